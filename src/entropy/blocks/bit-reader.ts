// Reading bit fields and tables; see "Tables" in docs/format.md. The kernels parse, and this reports their faults.
import { corrupt } from "../../base/errors.js";
import type { Address } from "../../base/memory.js";
import {
  LEVEL_OUT_OF_RANGE,
  MAX_GAMMA_ZEROS,
  NO_FAULT,
  SYMBOL_OUT_OF_RANGE,
  TOO_MANY_SYMBOLS,
  WRONG_SUM,
} from "./addresses.js";
import { kernels } from "./generated/decoder.js";

const TABLE_FAULTS: Record<number, string> = {
  [SYMBOL_OUT_OF_RANGE]: "a table lists a symbol above 255",
  [TOO_MANY_SYMBOLS]: "a table has more symbols than slots",
  [LEVEL_OUT_OF_RANGE]: "a frequency is out of range",
  [WRONG_SUM]: "a table's frequencies do not sum to its number of slots",
};

/** Reads a view of kernel memory. The kernels hold the position, so a new reader ends the one before. */
export class BitReader {
  private readonly start: number;
  private readonly end: number;

  constructor({ byteOffset, length }: Uint8Array) {
    this.start = 8 * byteOffset;
    this.end = 8 * (byteOffset + length);
    kernels.startBits(byteOffset);
  }

  /** A kernel's result means nothing if it read past the end, where an earlier call's bytes may lie. */
  private within(result: number): number {
    if (kernels.bitPosition() > this.end) throw corrupt("a block ends inside its tables");
    return result;
  }

  read(width: number): number {
    return this.within(kernels.readField(width));
  }

  readGamma(): number {
    const value = this.within(kernels.readGamma());
    if (value >= 2 << MAX_GAMMA_ZEROS) throw corrupt("a number in a table is too large");
    return value;
  }

  readTable(frequencies: Address, tableLog: number): void {
    const fault = this.within(kernels.readTable(frequencies, tableLog));
    if (fault !== NO_FAULT) throw corrupt(TABLE_FAULTS[fault]);
  }

  /** Returns the number of tables. */
  readContextMap(map: Address): number {
    const tables = this.within(kernels.readContextMap(map));
    if (tables === 0) throw corrupt("a context map is out of range");
    return tables;
  }

  /** Returns the size of the alphabet. */
  readPairTable(pairs: Address, frequencies: Address): number {
    const size = this.within(kernels.readPairTable(pairs, frequencies));
    if (size === 0) throw corrupt("a table of pairs is out of range");
    return size;
  }

  /** Checks the padding, and returns the number of bytes read. */
  finish(): number {
    if (this.read(-kernels.bitPosition() & 7) !== 0) throw corrupt("the padding after a table is not zero");
    return (kernels.bitPosition() - this.start) >> 3;
  }
}

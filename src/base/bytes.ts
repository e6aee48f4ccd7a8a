import { ceilLog2 } from "./bits.js";
import { corrupt } from "./errors.js";
import type { Span } from "./memory.js";

/** Seven bits to a byte, lowest first; the top bit says that more follow. */
export function varint(value: number): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
  bytes.push(rest);
  return bytes;
}

/** 0, -1, 1, -2 and so on as the varints 0, 1, 2, 3. */
export function signedVarint(value: number): number[] {
  return varint(value < 0 ? -2 * value - 1 : 2 * value);
}

/** Builds a varint a byte at a time. */
export class VarintReader {
  value = 0;
  private scale = 1;

  /** Returns whether another byte follows. */
  add(byte: number): boolean {
    this.value += (byte & 127) * this.scale;
    if (byte === 0 && this.scale > 1) throw corrupt("a number is padded with zeros");
    if (this.scale > 2 ** 49 || this.value > Number.MAX_SAFE_INTEGER) throw corrupt("a number is too large");
    this.scale *= 128;
    return byte >= 128;
  }
}

/** Reads the fields of a chunk's body. */
export class ByteReader {
  private readonly bytes: Uint8Array;
  private readonly overrun: string;
  private position = 0;

  constructor(bytes: Uint8Array, overrun = "a chunk ends before its blocks do") {
    this.bytes = bytes;
    this.overrun = overrun;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  private advance(count: number): number {
    if (count > this.remaining) throw corrupt(this.overrun);
    this.position += count;
    return this.position - count;
  }

  take(count: number): Uint8Array {
    return this.bytes.subarray(this.advance(count), this.position);
  }

  /** The same as a span, for a reader of kernel memory. */
  span(length: number): Span {
    return { address: this.bytes.byteOffset + this.advance(length), length };
  }

  byte(): number {
    return this.bytes[this.advance(1)];
  }

  int32(): number {
    return this.take(4).reduce((sum, byte, i) => sum | (byte << (8 * i)), 0);
  }

  varint(): number {
    const number = new VarintReader();
    while (number.add(this.byte()));
    return number.value;
  }

  signed(): number {
    const folded = this.varint();
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  }
}

export const NO_BYTES: Uint8Array<ArrayBuffer> = /* @__PURE__ */ new Uint8Array(0);

/** Joins parts into a whole of known size. It grows with what arrives, never with what is merely announced. */
export class Accumulator {
  private buffer = NO_BYTES;
  length = 0;

  /** Returns the whole once it has `size` bytes, and starts afresh. A part that is the whole is not copied. */
  add(part: Uint8Array, size: number): Uint8Array | undefined {
    if (part.length === size) return part;
    const length = this.length + part.length;
    if (length > this.buffer.length) {
      const larger = new Uint8Array(2 ** ceilLog2(length));
      larger.set(this.buffer.subarray(0, this.length));
      this.buffer = larger;
    }
    this.buffer.set(part, this.length);
    this.length = length < size ? length : 0;
    return length < size ? undefined : this.buffer.subarray(0, size);
  }
}

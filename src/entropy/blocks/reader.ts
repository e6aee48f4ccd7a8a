// Parsing and checking the blocks of a chunk. No coder sees what fails here.

import type { ByteReader } from "../../base/bytes.js";
import { corrupt, unsupported } from "../../base/errors.js";
import { allocate } from "../../base/memory.js";
import {
  FREQUENCIES_BYTES,
  MAX_LANES,
  MAX_TABLES,
  PAIR_LANES,
  PAIR_SLOTS,
  PAIR_TABLE_LOG,
} from "../codecs/addresses.js";
import { type Codec, type Tables, takesPairs } from "../codecs/index.js";
import { MIN_ADAPTIVE_TABLE_LOG, RATE_BITS } from "./adaptive.js";
import { BitReader } from "./bit-reader.js";
import {
  BLOCK_HAS_LENGTH,
  BLOCK_KIND_MASK,
  BLOCK_LANES_SHIFT,
  type BlockKind,
  blockKinds,
} from "./format.js";
import { loadPredefined, type StreamShape } from "./stream.js";
import { MIN_TABLE_LOG, TABLE_LOG_BITS, tablesAllowed } from "./table-limits.js";

export interface Block {
  kind: BlockKind;
  /** Its place in the stream. */
  start: number;
  length: number;
  lanes: number;
  /** Absent if it is stored or a run. A block that repeats a table has the same object as the one before. */
  tables: Tables | undefined;
  tableBytes: number;
  /** Of an adaptive block. */
  rate: number;
  /** The coded symbols, the stored bytes, or the byte of a run. */
  payload: Uint8Array;
}

const NOTHING = /* @__PURE__ */ new Uint8Array(0);

function checkSlots({ length }: Block, tables: number, tableLog: number): void {
  if (tables > tablesAllowed(length, tableLog))
    throw corrupt(`a block of ${length} bytes asks for too many table slots`);
}

/** Reads the streams of a chunk in order. Each block's tables replace those of the one before. */
export class BlockReader {
  private readonly reader: ByteReader;
  private readonly codec: Codec;
  private readonly frequencies = allocate(MAX_TABLES * FREQUENCIES_BYTES);
  private readonly map = allocate(256);
  private readonly predefinedTables: (Tables | undefined)[];
  private readonly shapes: StreamShape[];
  private streamsRead = 0;
  private symbolsLeft: number;
  private repeatable: Tables | undefined;

  constructor(reader: ByteReader, codec: Codec, shapes: StreamShape[]) {
    this.reader = reader;
    this.codec = codec;
    this.shapes = shapes;
    this.predefinedTables = shapes.map(({ predefined }) => predefined && loadPredefined(predefined));
    this.symbolsLeft = shapes.reduce((sum, { length }) => sum + length, 0);
    this.checkEnd();
  }

  *nextStream(): Generator<Block> {
    const { length, context } = this.shapes[this.streamsRead];
    const predefined = this.predefinedTables[this.streamsRead++];
    if (predefined && length > 0) this.repeatable = predefined;
    for (let start = 0; start < length; ) {
      const block = this.readHeader(start, length - start);
      if (block.kind === "context" && context === undefined)
        throw corrupt("a block asks for contexts in a stream that has none");
      this.symbolsLeft -= block.length;
      this.readContent(block);
      yield block;
      start += block.length;
    }
    this.checkEnd();
  }

  private checkEnd(): void {
    if (this.symbolsLeft === 0 && this.reader.remaining > 0)
      throw corrupt("a chunk goes on after its last block");
  }

  private readHeader(start: number, room: number): Block {
    const first = this.reader.byte();
    const kind = blockKinds[first & BLOCK_KIND_MASK];
    const lanes = 1 << (first >> BLOCK_LANES_SHIFT);
    const most = kind === "stored" || kind === "run" ? 1 : MAX_LANES;
    if (kind === "pairs" ? lanes !== PAIR_LANES : lanes > most) {
      throw unsupported(`block type ${first & ~BLOCK_HAS_LENGTH}`);
    }
    const length = first & BLOCK_HAS_LENGTH ? this.reader.varint() : room;
    if (first & BLOCK_HAS_LENGTH && (length < 1 || length >= room))
      throw corrupt("a block's length does not fit its stream");
    return { kind, start, length, lanes, tables: undefined, tableBytes: 0, rate: 0, payload: NOTHING };
  }

  private readContent(block: Block): void {
    const { reader, codec } = this;
    const { kind, length } = block;
    if (kind === "stored" || kind === "run") {
      block.payload = reader.take(kind === "run" ? 1 : length);
      return;
    }
    if (kind === "adaptive" && codec.coder.codec !== "rans")
      throw unsupported(`adaptive block in ${codec.label}`);
    if (kind === "pairs" && !takesPairs(codec)) throw unsupported(`block of pairs in ${codec.label}`);
    const content = reader.take(this.symbolsLeft === 0 ? reader.remaining : reader.varint());
    if (kind !== "repeat") {
      const bits = new BitReader(content);
      block.tables = kind === "pairs" ? this.readPairs(block, bits) : this.readTables(block, bits);
      block.tableBytes = bits.finish();
      this.repeatable = kind === "order0" ? block.tables : undefined;
    } else if (this.repeatable) block.tables = this.repeatable;
    else throw corrupt("a block repeats a table that is not there");
    block.payload = content.subarray(block.tableBytes);
  }

  private readPairs(block: Block, bits: BitReader): Tables {
    checkSlots(block, 1, PAIR_TABLE_LOG);
    const { frequencies } = this;
    const values = frequencies + 2 * PAIR_SLOTS;
    const pairs = { values, size: bits.readPairTable(values, frequencies) };
    return { tableLog: PAIR_TABLE_LOG, count: 1, frequencies, map: 0, pairs };
  }

  private readTables(block: Block, bits: BitReader): Tables {
    const { frequencies, map } = this;
    const { kind } = block;
    const tableLog = bits.read(TABLE_LOG_BITS);
    if (tableLog < (kind === "adaptive" ? MIN_ADAPTIVE_TABLE_LOG : MIN_TABLE_LOG))
      throw corrupt(`a table log of ${tableLog} is too small`);
    const count = kind === "order1" || kind === "context" ? bits.readContextMap(map) : 1;
    checkSlots(block, count, tableLog);
    if (kind === "adaptive") {
      block.rate = bits.read(RATE_BITS);
      if (block.rate === 0) throw corrupt("an adaptive block has a rate of 0");
    } else {
      for (let table = 0; table < count; table++)
        bits.readTable(frequencies + table * FREQUENCIES_BYTES, tableLog);
    }
    return { tableLog, count, frequencies, map };
  }
}

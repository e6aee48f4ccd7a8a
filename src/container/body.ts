// Parsing and checking the body of a coded chunk. No kernel sees what fails here.
import { type Codec, codecByTag } from "../codecs/index.js";
import { corrupt, unsupported } from "../errors.js";
import { MAX_LANES } from "../kernels/layout.js";
import { MIN_ADAPTIVE_TABLE_LOG, RATE_BITS } from "../model/adaptive.js";
import { BitReader } from "../model/bits.js";
import { type Layout, MAX_ALPHABET, MAX_WORD, PLAIN, planesOf } from "../model/layout.js";
import { MIN_TABLE_LOG, TABLE_LOG_BITS, tablesAllowed } from "../model/table-limits.js";
import { readContextMap, readTable } from "../model/table-reader.js";
import { ByteReader } from "./bytes.js";
import {
  BLOCK_HAS_LENGTH,
  BLOCK_KIND_MASK,
  BLOCK_LANES_SHIFT,
  type BlockKind,
  blockKinds,
  type ChunkKind,
} from "./format.js";

interface Tables {
  /** 0 in a block that is stored or a run. */
  tableLog: number;
  /** How many tables the block put in FREQUENCIES. */
  newTables: number;
  /** Of an adaptive block. */
  rate: number;
  tableBytes: number;
}

export interface Block extends Tables {
  kind: BlockKind;
  plane: number;
  /** Its place in the plane. */
  start: number;
  length: number;
  lanes: number;
  /** The stream, the stored bytes, or the byte of a run. */
  payload: Uint8Array;
}

export interface Body {
  codec: Codec;
  layout: Layout;
  /** The bytes before the first record, then those after the last. */
  loose: Uint8Array;
  /** Read on demand, as each one replaces the tables in kernel memory. */
  blocks: Iterable<Block>;
}

const NO_TABLES: Tables = { tableLog: 0, newTables: 0, rate: 0, tableBytes: 0 };

function readLayout(kind: ChunkKind, size: number, reader: ByteReader): Layout {
  if (kind === "records") {
    const shape = reader.byte();
    const [stride, offset, word] = [(shape & 15) + 1, shape >> 4, reader.byte()];
    if (word > MAX_WORD) throw unsupported(`record transform ${word}`);
    if (offset >= stride || offset + stride > size || (word > 0 && stride % word !== 0)) {
      throw corrupt("a chunk's records do not fit together");
    }
    return { kind, stride, offset, word };
  }
  if (kind === "packed") {
    const symbols = reader.byte();
    if (symbols < 2 || symbols > MAX_ALPHABET) throw corrupt(`a packed chunk has ${symbols} symbols`);
    return { kind, alphabet: Array.from(reader.take(symbols)) };
  }
  return PLAIN;
}

function readTables(kind: BlockKind, length: number, bytes: Uint8Array): Tables {
  const reader = new BitReader(bytes);
  const tableLog = reader.read(TABLE_LOG_BITS);
  const adaptive = kind === "adaptive";
  if (tableLog < (adaptive ? MIN_ADAPTIVE_TABLE_LOG : MIN_TABLE_LOG))
    throw corrupt(`a table log of ${tableLog} is too small`);
  const tables = kind === "order1" || kind === "crossPlane" ? readContextMap(reader) : 1;
  if (tables > tablesAllowed(length, tableLog))
    throw corrupt(`a block of ${length} bytes asks for too many table slots`);
  if (adaptive) {
    const rate = reader.read(RATE_BITS);
    if (rate === 0) throw corrupt("an adaptive block has a rate of 0");
    return { tableLog, newTables: 0, rate, tableBytes: reader.finish() };
  }
  for (let table = 0; table < tables; table++) readTable(reader, table, tableLog);
  return { tableLog, newTables: tables, rate: 0, tableBytes: reader.finish() };
}

function readBlockHeader(
  reader: ByteReader,
  room: number,
): { kind: BlockKind; lanes: number; length: number } {
  const first = reader.byte();
  const kind: BlockKind | undefined = blockKinds[first & BLOCK_KIND_MASK];
  const lanes = 1 << (first >> BLOCK_LANES_SHIFT);
  if (kind === undefined || lanes > (kind === "stored" || kind === "run" ? 1 : MAX_LANES)) {
    throw unsupported(`block type ${first & ~BLOCK_HAS_LENGTH}`);
  }
  if (!(first & BLOCK_HAS_LENGTH)) return { kind, lanes, length: room };
  const length = reader.varint();
  if (length < 1 || length >= room) throw corrupt("a block's length does not fit its plane");
  return { kind, lanes, length };
}

function* readBlocks(
  reader: ByteReader,
  { codec, layout }: Pick<Body, "codec" | "layout">,
  size: number,
): Generator<Block> {
  const planes = planesOf(layout, size);
  let repeatable: Tables | undefined;
  for (let plane = planes.count - 1; plane >= 0; plane--) {
    for (let start = 0; start < planes.length; ) {
      const { kind, lanes, length } = readBlockHeader(reader, planes.length - start);
      if (kind === "crossPlane" && plane === planes.count - 1)
        throw corrupt("the top plane has no neighbour");
      if (kind === "adaptive" && codec.coder.codec !== "rans")
        throw unsupported(`adaptive block in ${codec.label}`);
      let tables = NO_TABLES;
      let payload: Uint8Array;
      if (kind === "stored" || kind === "run") {
        payload = reader.take(kind === "run" ? 1 : length);
      } else {
        const endsChunk = plane === 0 && start + length === planes.length;
        const content = reader.take(endsChunk ? reader.remaining : reader.varint());
        if (kind !== "repeat") {
          tables = readTables(kind, length, content);
          repeatable = kind === "order0" ? { ...NO_TABLES, tableLog: tables.tableLog } : undefined;
        } else if (repeatable) tables = repeatable;
        else throw corrupt("a block repeats a table that is not there");
        payload = content.subarray(tables.tableBytes);
      }
      const { tableLog, newTables, rate, tableBytes } = tables;
      yield { kind, plane, start, length, lanes, payload, tableLog, newTables, rate, tableBytes };
      start += length;
    }
  }
  if (reader.remaining > 0) throw corrupt("a chunk goes on after its last block");
}

/** Opens the body of a chunk of any kind but stored, which holds `size` bytes. */
export function readBody(kind: ChunkKind, size: number, body: Uint8Array): Body {
  const reader = new ByteReader(body);
  const tag = reader.byte();
  const codec = codecByTag(tag);
  if (!codec) throw unsupported(`codec ${tag}`);
  const layout = readLayout(kind, size, reader);
  const loose = reader.take(
    layout.kind === "records" ? layout.offset + ((size - layout.offset) % layout.stride) : 0,
  );
  return { codec, layout, loose, blocks: readBlocks(reader, { codec, layout }, size) };
}

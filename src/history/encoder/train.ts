// Makes a dictionary file from samples: content that they share, and tables fitted to coding them from it.

import type { BinaryData } from "../../base/binary-data.js";
import { ByteReader, varint } from "../../base/bytes.js";
import { Digest } from "../../base/digest/index.js";
import { DEFAULT_LEVEL } from "../../select/levels.js";
import { countAt, HEADER_BYTES, LEVELS, MAGIC, readTables, VERSION } from "../dictionary.js";
import { GROUP_SIZE, TABLES, TOKENS } from "../format.js";
import { initialState } from "../history.js";
import { INCREMENT, symbolIn, type TableSet, tableIn } from "../tables.js";
import { chooseSegments, type Segment } from "./content.js";
import { type Corpus, gather, rankOf } from "./corpus.js";
import { MessageEncoder } from "./index.js";

/** The tables take at most this share of a file. */
const TABLE_SHARE = 0.25;
/** Each pass parses the samples under the tables of the one before. */
const PASSES = 3;
/** A pass parses about this many bytes at most. */
const PASS_BYTES = 1 << 21;
/** The samples are coded in this many groups; see `countSymbols`. More hide less of the content, and take longer. */
const FOLDS = 12;

/** The first `size` bytes of the segments. Those that start in `hidden` are left as zeros. */
function join({ bytes }: Corpus, segments: Segment[], size: number, hidden?: Segment): Uint8Array {
  const content = new Uint8Array(size);
  let length = 0;
  for (const { start, end } of segments) {
    const part = bytes.subarray(start, Math.min(end, start + size - length));
    if (!hidden || start < hidden.start || start >= hidden.end) content.set(part, length);
    length += part.length;
  }
  return content.subarray(0, length);
}

/**
 * Counts the symbols of the samples, TOKENS to a table. A sample that found itself in the content would teach the
 * tables that every message is one match, so each fold of the samples is coded without its own segments.
 */
function countSymbols(corpus: Corpus, segments: Segment[], size: number, model: TableSet): Int32Array {
  const { bytes, bounds } = corpus;
  const counts = new Int32Array(TABLES * TOKENS);
  const foldStart = (fold: number): number => Math.floor(((bounds.length - 1) * fold) / FOLDS);
  for (let fold = 0; fold < FOLDS; fold++) {
    const [first, end] = [foldStart(fold), foldStart(fold + 1)];
    const content = join(corpus, segments, size, { start: bounds[first], end: bounds[end] });
    const encoder = new MessageEncoder(initialState(content, model), DEFAULT_LEVEL);
    for (let sample = first; sample < end; sample++) {
      if (rankOf(sample) * bytes.length > PASS_BYTES) continue;
      encoder.encode(bytes.subarray(bounds[sample], bounds[sample + 1]));
      for (const observed of encoder.latest?.observations ?? []) {
        counts[tableIn(observed) * TOKENS + symbolIn(observed)]++;
        counts[(tableIn(observed) & -GROUP_SIZE) * TOKENS + symbolIn(observed)]++;
      }
    }
  }
  return counts;
}

function nearestLevel(count: number): number {
  let level = 0;
  while (level < LEVELS - 1 && countAt(level) * countAt(level + 1) < count * count) level++;
  return level;
}

/** The tables as a file holds them, without the symbols that were seen fewer than `least` times. */
function writeTables(counts: Int32Array, least: number): Uint8Array {
  const output: number[] = [];
  for (let table = 0, previous = -1; table < TABLES; table++) {
    const row = counts.subarray(table * TOKENS, (table + 1) * TOKENS);
    const scale = Math.min(
      INCREMENT,
      countAt(LEVELS - 1) / row.reduce((most, count) => Math.max(most, count), 1),
    );
    const entries: number[] = [];
    for (let symbol = 0, last = -1; symbol < TOKENS; symbol++) {
      if (row[symbol] < least || row[symbol] * scale < 1) continue;
      entries.push(LEVELS * (symbol - last - 1) + nearestLevel(row[symbol] * scale));
      last = symbol;
    }
    if (entries.length === 0) continue;
    output.push(...[table - previous, entries.length, ...entries].flatMap(varint));
    previous = table;
  }
  return Uint8Array.from([...output, 0]);
}

function fitTables(counts: Int32Array, room: number): Uint8Array {
  for (let least = 1; ; least = Math.ceil(1.3 * least)) {
    const tables = writeTables(counts, least);
    if (tables.length <= room) return tables;
  }
}

function writeFile(tables: Uint8Array, content: Uint8Array): Uint8Array {
  const file = new Uint8Array(HEADER_BYTES + tables.length + content.length);
  file.set([...MAGIC, VERSION]);
  file.set(tables, HEADER_BYTES);
  file.set(content, HEADER_BYTES + tables.length);
  const { checksum } = new Digest().add(file.subarray(HEADER_BYTES));
  new DataView(file.buffer).setInt32(MAGIC.length + 1, checksum, true);
  return file;
}

/** A dictionary file of at most `size` bytes. */
export function trainDictionary(samples: Iterable<BinaryData>, size: number): Uint8Array {
  const room = size - HEADER_BYTES;
  const corpus = gather(samples);
  const segments = chooseSegments(corpus, room);
  let tables: Uint8Array = Uint8Array.of(0);
  for (let pass = 0; pass < PASSES; pass++) {
    const counts = countSymbols(corpus, segments, room - tables.length, readTables(new ByteReader(tables)));
    tables = fitTables(counts, TABLE_SHARE * room);
  }
  return writeFile(tables, join(corpus, segments, room - tables.length));
}

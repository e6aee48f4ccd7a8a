// Makes a dictionary file from samples: content that they share, and tables fitted to coding them from it.
import { checkOptions, wholeNumber } from "../api/options.js";
import { asBytes, type BinaryData } from "../binary-data.js";
import { ByteReader, varint } from "../blocks/bytes.js";
import { Digest } from "../container/digest.js";
import { AnsError, describeValue } from "../errors.js";
import { type Corpus, chooseSegments, type Segment } from "./content.js";
import { countAt, HEADER_BYTES, MAGIC, MAX_LEVEL, readModel, VERSION } from "./dictionary.js";
import { MessageEncoder } from "./encoder.js";
import { FAMILY, MAX_CONTENT, MAX_MESSAGE, TABLES, TOKENS } from "./format.js";
import { type Model, symbolIn, tableIn } from "./model.js";
import { P } from "./tune.js";

export interface TrainOptions {
  /** The most bytes that the dictionary may take, from 256 to 4 MiB. Default 65,536. */
  size?: number;
}

const DEFAULT_SIZE = 1 << 16;
const MIN_SIZE = 256;
const MIN_SAMPLES = 8;
const MAX_CORPUS = 1 << 24;
const MAX_FITTED = 1 << 21;

function gather(samples: Iterable<BinaryData>): Corpus {
  if (
    typeof samples !== "object" ||
    samples === null ||
    !(Symbol.iterator in samples) ||
    ArrayBuffer.isView(samples)
  ) {
    throw new AnsError("INVALID_INPUT", `expected a list of samples, not ${describeValue(samples)}`);
  }
  const bytes = new Uint8Array(MAX_CORPUS + MAX_MESSAGE);
  let bounds = [0];
  let stride = 1;
  let seen = 0;
  for (const data of samples) {
    const sample = asBytes(data).subarray(0, MAX_MESSAGE);
    if (sample.length === 0 || seen++ % stride !== 0) continue;
    bytes.set(sample, bounds[bounds.length - 1]);
    bounds.push(bounds[bounds.length - 1] + sample.length);
    while (bounds[bounds.length - 1] > MAX_CORPUS) {
      const kept = [0];
      for (let index = 0; index + 1 < bounds.length; index += 2) {
        bytes.copyWithin(kept[kept.length - 1], bounds[index], bounds[index + 1]);
        kept.push(kept[kept.length - 1] + bounds[index + 1] - bounds[index]);
      }
      bounds = kept;
      stride *= 2;
    }
  }
  if (seen < MIN_SAMPLES) {
    throw new AnsError(
      "INVALID_INPUT",
      `too few samples: training needs at least ${MIN_SAMPLES} that are not empty, and got ${seen}`,
    );
  }
  return { bytes: bytes.subarray(0, bounds[bounds.length - 1]), bounds };
}

function countSymbols(
  { bytes, bounds }: Corpus,
  segments: Segment[],
  content: Uint8Array,
  model: Model,
): Int32Array {
  const counts = new Int32Array(TABLES * TOKENS);
  const encoder = new MessageEncoder({ content, model }, 5);
  encoder.encode(bytes.subarray(0, 1));
  let offset = 0;
  const placed = segments.map(({ start, end }) => ({
    start,
    end,
    at: (offset += end - start) - (end - start),
  }));
  const stride = Math.ceil(bytes.length / MAX_FITTED);
  const margin = bytes.length / P.hide;
  const hidden = placed.map(() => false);
  for (let sample = 0; sample + 1 < bounds.length; sample += stride) {
    placed.forEach(({ start, end, at }, index) => {
      const hide =
        end > bounds[sample] - margin &&
        start < bounds[sample + 1] + margin &&
        (index > 0 || (end > bounds[sample] && start < bounds[sample + 1]));
      if (hide === hidden[index]) return;
      hidden[index] = hide;
      for (let i = 0; i < end - start; i++) content[at + i] ^= 0x80;
    });
    encoder.encode(bytes.subarray(bounds[sample], bounds[sample + 1]));
    for (const observed of encoder.lesson) {
      counts[tableIn(observed) * TOKENS + symbolIn(observed)]++;
      counts[(tableIn(observed) & -FAMILY) * TOKENS + symbolIn(observed)]++;
    }
  }
  return counts;
}

function writeTables(counts: Int32Array, least: number): number[] {
  const output: number[] = [];
  let previous = -1;
  for (let table = 0; table < TABLES; table++) {
    const row = counts.subarray(table * TOKENS, (table + 1) * TOKENS);
    const scale = Math.min(P.f || P.inc, countAt(MAX_LEVEL) / Math.max(...row));
    const entries: number[][] = [];
    let last = -1;
    row.forEach((count, symbol) => {
      if (count < least || count * scale < 1) return;
      let level = 0;
      while (level < MAX_LEVEL && countAt(level) * countAt(level + 1) < (count * scale) ** 2) level++;
      entries.push(varint(16 * (symbol - last - 1) + level));
      last = symbol;
    });
    if (entries.length === 0) continue;
    output.push(...varint(table - previous), ...varint(entries.length), ...entries.flat());
    previous = table;
  }
  output.push(0);
  return output;
}

function cut(segments: Segment[], size: number): Segment[] {
  let left = size;
  return segments.flatMap(({ start, end }) => {
    const length = Math.min(end - start, left);
    left -= length;
    return length > 0 ? [{ start, end: start + length }] : [];
  });
}

function join(bytes: Uint8Array, segments: Segment[]): Uint8Array {
  const content = new Uint8Array(segments.reduce((total, { start, end }) => total + end - start, 0));
  let at = 0;
  for (const { start, end } of segments) {
    content.set(bytes.subarray(start, end), at);
    at += end - start;
  }
  return content;
}

/** A dictionary file for messages like these. The same samples give the same file. */
export function train(samples: Iterable<BinaryData>, options: TrainOptions = {}): Uint8Array {
  checkOptions(options, { size: wholeNumber(MIN_SIZE, MAX_CONTENT) });
  const room = (options.size ?? DEFAULT_SIZE) - HEADER_BYTES;
  const corpus = gather(samples);
  const ranked = chooseSegments(corpus, room);
  let tables: number[] = [0];
  for (let pass = 0; pass < P.passes; pass++) {
    const segments = cut(ranked, room - tables.length);
    const model = readModel(new ByteReader(Uint8Array.from(tables)));
    const counts = countSymbols(corpus, segments, join(corpus.bytes, segments), model);
    for (let least = 1; least === 1 || tables.length > room * P.share; least = Math.ceil(least * 1.3))
      tables = writeTables(counts, least);
  }
  const content = join(corpus.bytes, cut(ranked, room - tables.length));
  const file = new Uint8Array(HEADER_BYTES + tables.length + content.length);
  file.set([...MAGIC, VERSION]);
  file.set(tables, HEADER_BYTES);
  file.set(content, HEADER_BYTES + tables.length);
  new DataView(file.buffer).setInt32(
    MAGIC.length + 1,
    new Digest().add(file.subarray(HEADER_BYTES)).checksum,
    true,
  );
  return file;
}

// Random chunks of the method `numbers`, with no regard for what an encoder would choose.

import { CHUNK_KINDS } from "../format/decoder/methods.js";
import { READINGS, readLayout } from "../format/decoder/numbers/fields.js";
import { contextsOf } from "../format/decoder/numbers/series.js";
import { codecOf } from "../format/decoder/payloads.js";
import { div, Reader, sum } from "../format/decoder/reader.js";
import type { Random } from "../format/random.js";
import { varint } from "../format/writer/bits.js";
import { type Block, writeBlocks } from "../format/writer/blocks.js";
import { type Chunk, TANS } from "../format/writer/chunks.js";
import { bodyOf } from "../format/writer/frames.js";
import { randomBytes, randomMap, withOriginal } from "./valid-chunks.js";

const INTEGERS = [1, 2, 3, 4, 8].flatMap((width) => [width, 0x10 + width]);
const [F16, F32, F64, BF16] = [0x22, 0x24, 0x28, 0x32];
const TYPES = [...INTEGERS, F16, BF16, F32, F32, F64, F64, F64];
const SCALES = [10, 0.1, 1000, 3, 1e-45, 1e45, 5e-324, 1e-310, Number.MAX_VALUE];

/** The edges, all alike. */
export const EDGES: Block = { kind: 1, lanesLog: 0, tables: [], payload: [35] };

/** Of any magnitude below 2^`bits`. */
const anySize = (random: Random, bits: number) => random.below(2 ** random.between(0, bits));
const signed = (random: Random) =>
  varint(random.oneIn(12) ? 2 ** 32 - random.between(1, 2) : anySize(random, random.pick([6, 32])));
const several = (count: number, make: (i: number) => number[]) =>
  Array.from({ length: count }, (_, i) => make(i)).flat();

/** Gives the fields of a series that is present. */
export type SeriesMaker = (length: number, ofDictionary: boolean) => number[];

/** The head is long enough to keep the body shorter than the chunk. */
export function randomLayout(random: Random, count: number, makeSeries: SeriesMaker) {
  const types = Array.from({ length: random.between(1, 3) }, () => random.pick(TYPES));
  const widths = types.map((type) => type % 16);
  const stride = sum(widths);
  const series = (length: number, isAbsent: boolean, ofDictionary = false) =>
    isAbsent ? [0] : makeSeries(length, ofDictionary);
  const columns = types.flatMap((type, c) => [
    sum(widths.slice(c + 1)),
    type + (widths[c] > 1 && random.oneIn(2) ? 0x40 : 0),
    ...randomReading(random, type, count, (length) => series(length, random.oneIn(3), true)),
    ...randomPredictor(random, c, count),
    ...series(count, random.oneIn(6)),
    ...several(2, () => series(count, !random.oneIn(4))),
  ]);
  const head = columns.length + types.length * (600 + 16 * count);
  const row = random.pick([0, 2, 3, div(count, 4), div(count, 4) + 1, random.below(count), 2 ** 40]);
  return {
    size: head + count * stride + random.below(stride),
    fields: [...varint(head), stride - 1, ...varint(row), ...columns],
  };
}

function randomReading(random: Random, type: number, count: number, series: (length: number) => number[]) {
  const scaled = type === F32 || type === F64 ? ["quotient", "product"] : [];
  const name = random.pick([
    "multiple",
    "steps",
    "dictionary",
    ...scaled,
    ...(type === F64 ? ["single"] : []),
  ]);
  const byte = READINGS.indexOf(name);
  if (name === "single") return [byte];
  if (name === "dictionary") {
    const entries = random.oneIn(3) ? count : random.between(1, count);
    return [byte, ...varint(entries), ...several(2, () => series(entries))];
  }
  if (scaled.includes(name)) return [byte, ...new Uint8Array(Float64Array.of(random.pick(SCALES)).buffer)];
  return [byte, ...varint(random.pick([1, 2 ** 53 - 1, 1 + anySize(random, 52)]))];
}

function randomPredictor(random: Random, column: number, count: number) {
  if (random.oneIn(3)) return [0, ...signed(random)];
  const cuts = several(random.below(4), () => [random.below(count)]);
  const starts = [...new Set([0, ...cuts])].sort((a, b) => a - b);
  const sources = Array.from({ length: random.oneIn(8) ? 48 : random.below(10) }, () => [
    random.between(0, column),
    random.skewed(count),
  ]).filter(([back, lag]) => back > 0 || lag > 0);
  const stretches = starts.flatMap((start, i) => [
    ...(i + 1 < starts.length ? varint(starts[i + 1] - start) : []),
    random.below(16),
    ...several(1 + sources.filter(([, lag]) => lag <= start).length, () => signed(random)),
  ]);
  return [starts.length, sources.length, ...sources.flat().flatMap(varint), ...stretches];
}

export function randomNumbers(random: Random): Chunk {
  const count = random.between(1, random.pick([8, 100, 300]));
  const allTokens: Uint8Array[] = [];
  let numbered = 0;
  const { size, fields } = randomLayout(random, count, (length, ofDictionary) => {
    const precision = random.between(1, 6);
    const favourites = random.pick([0, 0, 1, 20]);
    const choices = randomBytes(random, 12).map((byte) => byte >> random.pick([0, 0, 4]));
    const tokens = new Uint8Array(length).map(() => random.pick(choices));
    const rawBits = Array.from(tokens, (token) => {
      const width = Math.max(0, div(token, 2 ** (precision + 1)) - 1);
      return 255 - token < favourites || width + precision >= 31 ? 0 : width;
    });
    const raw = randomBytes(random, div(sum(rawBits) + 7, 8));
    const context =
      ofDictionary || random.oneIn(3)
        ? [random.pick([0, random.between(20, 26)])]
        : randomNeighbours(random, numbered, count);
    allTokens.push(tokens);
    if (!ofDictionary) numbered++;
    return [
      precision,
      favourites,
      ...several(favourites, () => signed(random)),
      ...context,
      ...varint(raw.length),
      ...raw,
    ];
  });

  const { present } = readLayout(new Reader(Uint8Array.from(fields), "body-ends"), size, new Set());
  const earlier: Uint8Array[] = [];
  const blocks = present.flatMap((series, s) => {
    const tokens = allTokens[s];
    const scales =
      series.scaleLog &&
      Uint8Array.from(randomBytes(random, div(tokens.length - 1, 2 ** series.scaleLog) + 1));
    const contextOf = contextsOf(series, scales, earlier, new Set());
    const contexts = contextOf && tokens.map((_, i) => contextOf(i, (j) => tokens[j]));
    if (!series.ofDictionary) earlier.push(tokens);
    return [...(scales ? [blockOf(random, scales)] : []), blockOf(random, tokens, contexts)];
  });
  const chunk = {
    kind: CHUNK_KINDS.indexOf("numbers"),
    size,
    fields: [TANS, ...fields],
    blocks: [EDGES, ...blocks],
  };
  return bodyOf(chunk).length <= size ? withOriginal(chunk) : randomNumbers(random);
}

function randomNeighbours(random: Random, earlier: number, count: number) {
  const sources = Array.from({ length: random.between(1, 8) }, () => [
    random.between(0, earlier),
    random.pick([0, 32, random.below(count)]),
  ]).filter(([back, lag]) => lag < count && (back > 0 || lag >= 32));
  return [sources.length, ...sources.flat().flatMap(varint)];
}

function blockOf(random: Random, stream: Uint8Array, contexts?: Uint8Array) {
  const stored = { kind: "stored" };
  if (!contexts) return writeBlocks([stream], [stored], codecOf(TANS))[0];
  const plan = {
    kind: "context",
    r: 5,
    lanes: 2 ** random.below(6),
    map: randomMap(random, (tables) => tables <= 2),
  };
  return writeBlocks([stream, contexts], [stored, plan], codecOf(TANS))[1];
}

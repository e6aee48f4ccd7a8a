// Random chunks of the methods that have parts. Sizes come from below: a part of any method is drawn first, and
// the list or the mask is made to fit it.

import { MOST_DEPTH, MOST_TIMES_SIZE } from "../format/decoder/methods.js";
import { div } from "../format/decoder/reader.js";
import { span } from "../format/features.js";
import type { Random } from "../format/random.js";
import { type Chunk, coded, plain, stored } from "../format/writer/chunks.js";
import { bodyOf } from "../format/writer/frames.js";
import { constant, type Entry, masked, NOTHING, partsTotal, regions } from "../format/writer/nesting.js";
import { randomSequences } from "../methods/matches/inputs.js";
import { chunkOf, expand, partsOf } from "../methods/matches/writer.js";
import { randomBytes, randomChunk, randomCodec } from "./valid-chunks.js";
import { columnsWith } from "./valid-columns.js";
import { randomMixing } from "./valid-mixing.js";
import { randomNumbers } from "./valid-numbers.js";

/** `room` is how many levels of parts may lie within. */
type Maker = (random: Random, room: number) => Chunk;

const fits = (chunk: Chunk) =>
  bodyOf(chunk).length <= chunk.size && (chunk.parts ?? []).every(({ size }) => size <= chunk.size);

function drawUntil(holds: (chunk: Chunk) => boolean, draw: () => Chunk) {
  for (;;) {
    const chunk = draw();
    if (holds(chunk)) return chunk;
  }
}

function randomMatches(random: Random) {
  const sequences = randomSequences(random.between(1, 8), random);
  return chunkOf(partsOf(sequences), expand(sequences));
}

const randomStored = (random: Random) => stored(Uint8Array.from(randomBytes(random, random.between(1, 12))));
const randomConstant = (random: Random) => constant(random.between(1, 200), random.below(256));

function anyPart(random: Random, room: number): Chunk {
  const makers: Maker[] = random.oneIn(6)
    ? [randomNumbers, randomMixing]
    : [
        () => NOTHING,
        randomStored,
        randomConstant,
        randomMatches,
        randomChunk,
        ...(room > 0 ? [anyRegions, anyMask, anyColumns] : []),
      ];
  return drawUntil(fits, () => random.pick(makers)(random, room));
}

/** A part that holds just these bytes. */
function partHolding(random: Random, bytes: Uint8Array, room: number): Chunk {
  if (bytes.length === 0) return NOTHING;
  const inner = (some: Uint8Array) => partHolding(random, some, room - 1);
  const cut = random.below(bytes.length);
  const flat = [
    () => stored(bytes),
    () => coded(plain(bytes), [{ kind: "order0", r: 9 }], randomCodec(random)),
  ];
  const nesting = [
    () => regions([bytes.subarray(0, cut), bytes.subarray(cut)].map(inner)),
    () => masked([bytes[cut]], inner(bytes.map((byte) => Number(byte === bytes[cut]))), inner(bytes)),
  ];
  const part = random.pick(room > 0 && random.oneIn(3) ? nesting : flat)();
  return fits(part) ? part : stored(bytes);
}

function anyRegions(random: Random, room: number): Chunk {
  const parts = Array.from({ length: random.between(1, 4) }, () => anyPart(random, room - 1));
  if (random.oneIn(30)) parts.unshift(...new Array(256 - parts.length).fill(NOTHING));
  const entries = parts.flatMap(({ size }, part) => {
    const cuts =
      size === 0 && !random.oneIn(8) ? [] : span(0, random.skewed(12)).map(() => random.below(size + 1));
    const ends = size === 0 ? cuts : [...cuts.sort((a, b) => a - b), size];
    return ends.map((end, i): Entry => [part, end - (ends[i - 1] ?? 0)]);
  });
  const shuffled = span(1, entries.length).flatMap(() => entries.splice(random.below(entries.length), 1));
  return regions(parts, shuffled, (list) => partHolding(random, list, room - 1), randomCodec(random));
}

function anyMask(random: Random, room: number): Chunk {
  const wanted = random.between(1, 8);
  const other = drawUntil(
    ({ size }) => size > 0,
    () => anyPart(random, room - 1),
  );
  const isMask = other.size <= 200 && (other.size % wanted !== 0 || random.oneIn(2));
  const width = isMask ? wanted : span(1, wanted).findLast((width) => other.size % width === 0);
  const alphabet = random.pick([
    [0, 1],
    [0, 0, 0, 1],
    [0, ...randomBytes(random, 3)],
  ]);
  const drawn = new Uint8Array(isMask ? other.size * width : div(other.size, width)).map(() =>
    random.pick(alphabet),
  );
  const fitted = partHolding(random, drawn, room - 1);
  const [mask, values] = isMask ? [other, fitted] : [fitted, other];
  const edges = random.oneIn(3) ? NOTHING : anyPart(random, room - 1);
  const head = edges.size - random.below(Math.min(width, edges.size + 1));
  return masked(randomBytes(random, width), mask, values, edges, head, randomCodec(random));
}

const anyColumns: Maker = (random, room) =>
  columnsWith(random, (bytes) => partHolding(random, bytes, room - 1));

const outermost = (make: Maker) => (random: Random) =>
  drawUntil(
    (chunk) => fits(chunk) && partsTotal(chunk) <= MOST_TIMES_SIZE * chunk.size,
    () => make(random, MOST_DEPTH),
  );

export const randomRegions = outermost(anyRegions);
export const randomMask = outermost(anyMask);
export const randomColumns = outermost(anyColumns);

// Writing a parse's sequences as the streams and raw bits of the format.
import { log2 } from "../../../base/assembly/vectors";
import {
  CODED_BITS,
  EXCESS_BITS,
  EXCESS_CONTINUES,
  LONG_LENGTH,
  LONG_RUN,
  REPEATS,
  SHORTEST_MATCH,
} from "../format";
import { excessByte, rangeOf, tokenOf, widthOf } from "./codes";
import {
  DISTANCE,
  dropSequences,
  end,
  firstSequence,
  LENGTH,
  nextSequence,
  RUN,
  SEQUENCE_BYTES,
  start,
} from "./sequences";
import { LOW_COUNTS, RING, RING_PLACE_BYTES, RING_PLACES } from "./tables";

// The next byte of the chunk, and of each output.
let source = 0;
let tokens = 0;
let literals = 0;
let runs = 0;
let lengths = 0;
/** Distances wait here as u32, until all are known and it can be decided how to code them. */
let firstDistance = 0;
let nextDistance = 0;
/** An address in bits. The bits above it in its byte are zero. */
let raw: u64 = 0;
/** The place in RING of the latest distance. */
let top = 0;

export function sequenceCount(): i32 {
  return (nextDistance - firstDistance) >> 2;
}

export function literalsEnd(): i32 {
  return literals;
}

export function runsEnd(): i32 {
  return runs;
}

export function lengthsEnd(): i32 {
  return lengths;
}

export function rawEnd(): i32 {
  return <i32>((raw + 7) >> 3);
}

const SAMPLED_DISTANCES = 2048;
/** What a low bit must save on each distance to be worth doubling the number of codes, and what that costs in all. */
const LOW_BIT_SAVING: f32 = 0.04;
const LOW_BIT_TABLE_BITS: f32 = 150;

/** The entropy of the first `size` of LOW_COUNTS, which it then folds in half. */
function foldLowCounts(size: i32, total: f32): f32 {
  let bits: f32 = 0;
  for (let i = size - 1; i >= 0; i--) {
    const count = <f32>load<i32>(i << 2, LOW_COUNTS);
    if (count > 0) bits += count * log2(total / count);
  }
  for (let at = 0; at < 2 * size; at += 4) {
    store<i32>(at, load<i32>(at, LOW_COUNTS) + load<i32>(at + 2 * size, LOW_COUNTS), LOW_COUNTS);
  }
  return bits / total;
}

/** How many low bits of the distances are uneven enough to be coded, as they are where data is aligned. */
export function chooseLowBits(): i32 {
  const count = sequenceCount();
  const step = 4 * (1 + count / SAMPLED_DISTANCES);
  memory.fill(LOW_COUNTS, 0, 4 << CODED_BITS);
  let total: f32 = 0;
  for (let at = firstDistance + 8; at < nextDistance; at += step) {
    const distance = load<i32>(at);
    if (distance === load<i32>(at - 4) || distance === load<i32>(at - 8)) continue;
    const counter = (distance & ((1 << CODED_BITS) - 1)) << 2;
    store<i32>(counter, load<i32>(counter, LOW_COUNTS) + 1, LOW_COUNTS);
    total++;
  }
  let best = 0;
  let bestSaving: f32 = 0;
  for (let bits = CODED_BITS; bits > 0 && total > 0; bits--) {
    const price = LOW_BIT_SAVING * <f32>bits + (LOW_BIT_TABLE_BITS * <f32>((1 << bits) - 1)) / <f32>count;
    const saving = <f32>bits - foldLowCounts(1 << bits, total) - price;
    if (saving <= bestSaving) continue;
    best = bits;
    bestSaving = saving;
  }
  return best;
}

export function beginPacking(
  tokensAt: i32,
  distancesAt: i32,
  runsAt: i32,
  lengthsAt: i32,
  literalsAt: i32,
): void {
  source = start;
  tokens = tokensAt;
  firstDistance = nextDistance = distancesAt;
  literals = literalsAt;
  runs = runsAt;
  lengths = lengthsAt;
}

/** Raw bits are written eight bytes at a time, and slower than distances are read: they may start that far before them. */
export function beginDistances(rawAt: i32): void {
  raw = (<u64>rawAt) << 3;
  store<u8>(rawAt, 0);
  top = 0;
  memory.fill(RING_PLACES, 0, RING_PLACE_BYTES);
  for (let at = 0; at < 4 * 256; at += 16) v128.store(at, i32x4.splat(1), RING);
}

/** Returns the address after the excess. */
function writeExcess(from: i32, excess: i32): i32 {
  let at = from;
  let rest = excess;
  for (; rest >= EXCESS_CONTINUES; rest = (rest - EXCESS_CONTINUES) >> EXCESS_BITS) {
    store<u8>(at++, inline.always(excessByte(rest)));
  }
  store<u8>(at, rest);
  return at + 1;
}

/**
 * Takes the listed sequences into the tokens, excesses, literals and waiting distances, and writes up to 16 bytes past
 * the literals. The last sequence stays in the list unless `final`, since the parse may yet lengthen it.
 */
export function packSequences(final: bool): void {
  const kept = final ? 0 : SEQUENCE_BYTES;
  const stop = nextSequence - kept;
  let sequence = firstSequence;
  if (sequence >= stop) return;
  let token = tokens;
  let distanceAt = nextDistance;
  let next = source;
  let literalAt = literals;
  let runAt = runs;
  do {
    const run = load<i32>(sequence, RUN);
    const length = load<i32>(sequence, LENGTH);
    store<u8>(token++, inline.always(tokenOf(run, length)));
    store<i32>(distanceAt, load<i32>(sequence, DISTANCE));
    distanceAt += 4;
    v128.store(literalAt, v128.load(next));
    if (run <= 16) {
      store<u8>(runAt, run - LONG_RUN);
      runAt += <i32>(run >= LONG_RUN);
    } else {
      runAt = inline.always(writeExcess(runAt, run - LONG_RUN));
      for (let done = 16; done < run; done += 16) v128.store(literalAt + done, v128.load(next + done));
    }
    const excess = length - SHORTEST_MATCH - LONG_LENGTH;
    if (excess >= 0) lengths = inline.always(writeExcess(lengths, excess));
    literalAt += run;
    next += run + length;
    sequence += SEQUENCE_BYTES;
  } while (sequence < stop);
  dropSequences(kept);
  tokens = token;
  nextDistance = distanceAt;
  source = next;
  literals = literalAt;
  runs = runAt;
}

export function packLastLiterals(): void {
  memory.copy(literals, source, end - source);
  literals += end - source;
}

/** Writes the distance codes and raw bits of sequences [from, to), without a branch. */
export function packDistances(from: i32, to: i32, codes: i32, topBits: i32, lowBits: i32): void {
  const stop = codes + to;
  let distanceAt = firstDistance + (from << 2);
  let code = codes + from;
  let place = top;
  let at = raw;
  let pending = <u64>load<u8>(<u32>(at >> 3));
  do {
    const distance = load<i32>(distanceAt);
    const key = distance & (RING_PLACE_BYTES - 1);
    const seenAt = <i32>load<u8>(key, RING_PLACES);
    const age = (place - seenAt) & 255;
    // All ones for a new distance, and zero for a repeat offset.
    const isNew = (<i32>(load<i32>(seenAt << 2, RING) === distance) & <i32>(age < REPEATS)) - 1;
    place = (place + <i32>((age | isNew) !== 0)) & 255;
    store<i32>(place << 2, distance, RING);
    store<u8>(key, place, RING_PLACES);

    const high = (distance - 1) >> lowBits;
    const width = inline.always(widthOf(high, topBits));
    const range = inline.always(rangeOf(high, width, topBits));
    const newCode = REPEATS + ((range - high) << lowBits) + distance - 1;
    store<u8>(code, age ^ ((age ^ newCode) & isNew));
    const written = width & isNew;
    pending |= (<u64>(high & ((1 << written) - 1))) << (at & 7);
    store<u64>(<u32>(at >> 3), pending);
    pending >>= ((at & 7) + written) & ~7;
    at += written;
    distanceAt += 4;
  } while (++code < stop);
  top = place;
  raw = at;
}

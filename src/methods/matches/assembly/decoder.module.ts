// Turns decoded streams back into bytes, a batch of sequences at a time: first their distances, then their copies.
// Two short loops keep their values in registers, and let the second have many cache misses under way at once.
import { METHOD_TABLES } from "../../../base/zones";
import {
  BAD_DISTANCE,
  BATCH,
  DISTANCE_BITS,
  EXCESS_BITS,
  EXCESS_CONTINUES,
  LONG_LENGTH,
  LONG_RUN,
  LONGEST_EXCESS,
  NO_FAULT,
  OVERREAD,
  REPEATS,
  RUN_BITS,
  SHORTEST_MATCH,
  TOO_LONG,
  UNREAD,
} from "../format";

// For each distance code, a u32 in each of these. Its distance is BASE + (raw bits & MASK) + (an earlier one & KEEP).
const BASE = METHOD_TABLES;
const MASK = BASE + 4 * 256;
const KEEP = MASK + 4 * 256;
/** Two bytes: the number of raw bits, and how far the code moves the top of HISTORY. */
const WIDTH = KEEP + 4 * 256;
const PUSH = WIDTH + 1;
/** For each distance below 16, the shuffle that repeats so many bytes across a vector. */
const PATTERNS = WIDTH + 4 * 256;
/** Earlier distances, the latest at HISTORY when a batch starts. Every code loads from below it, if only to drop that. */
const HISTORY = PATTERNS + 16 * 16 + 4 * 256;
const HISTORY_KEPT = 4 * REPEATS;
const DISTANCES = HISTORY + 4 * BATCH + 64;

export function tableBytes(): i32 {
  return DISTANCES + 4 * BATCH - METHOD_TABLES;
}

let outputStart: u32 = 0;
let outputEnd: u32 = 0;
let output: u32 = 0;
let literals: u32 = 0;
let literalsEnd: u32 = 0;
let runs: u32 = 0;
let runsEnd: u32 = 0;
let lengths: u32 = 0;
let lengthsEnd: u32 = 0;
/** Addresses in bits. */
let raw: u64 = 0;
let rawEnd: u64 = 0;
let lowBits = 0;

export function beginOutput(start: i32, size: i32, literalsAt: i32, literalCount: i32): void {
  outputStart = output = start;
  outputEnd = start + size;
  literals = literalsAt;
  literalsEnd = literalsAt + literalCount;
  for (let distance = 1; distance < 16; distance++) {
    for (let i = 0, source = 0; i < 16; i++, source = source + 1 === distance ? 0 : source + 1) {
      store<u8>((distance << 4) + i, source, PATTERNS);
    }
  }
}

export function beginExcesses(runsAt: i32, runBytes: i32, lengthsAt: i32, lengthBytes: i32): void {
  runs = runsAt;
  runsEnd = runsAt + runBytes;
  lengths = lengthsAt;
  lengthsEnd = lengthsAt + lengthBytes;
}

export function beginDistances(rawAt: i32, rawBytes: i32, topBits: i32, newLowBits: i32): void {
  raw = (<u64>rawAt) << 3;
  rawEnd = (<u64>(rawAt + rawBytes)) << 3;
  lowBits = newLowBits;
  for (let code = 0; code < 256; code++) {
    const isRepeat = code < REPEATS;
    const high = (code - REPEATS) >> lowBits;
    // Past the greatest width, the base alone is too far for any chunk.
    const width = isRepeat ? 0 : min(max((high >> topBits) - 1, 0), DISTANCE_BITS - lowBits);
    const top = min(high - (width << topBits), 2 << topBits);
    const base = (top << (width + lowBits)) + ((code - REPEATS) & ((1 << lowBits) - 1)) + 1;
    store<u32>(code << 2, isRepeat ? 0 : base, BASE);
    store<u32>(code << 2, ((1 << width) - 1) << lowBits, MASK);
    store<u32>(code << 2, isRepeat ? -1 : 0, KEEP);
    store<u8>(code << 2, width, WIDTH);
    store<u8>(code << 2, code === 0 ? 0 : 4, PUSH);
    if (isRepeat) store<u32>(HISTORY - (code << 2), 1);
  }
}

/** Fills DISTANCES, without a branch. Reading `lowBits` early puts the raw bits in their place for free. */
function readDistances(codes: i32, count: i32): void {
  let at = raw - lowBits;
  let top = HISTORY;
  let i = 0;
  do {
    const entry = (<i32>load<u8>(codes + i)) << 2;
    const bits = load<u32>(<u32>(at >> 3)) >> (<u32>at & 7);
    const earlier = load<u32>(top - entry) & load<u32>(entry, KEEP);
    const distance = load<u32>(entry, BASE) + (bits & load<u32>(entry, MASK)) + earlier;
    at += <u64>load<u8>(entry, WIDTH);
    top += <i32>load<u8>(entry, PUSH);
    store<u32>(top, distance);
    store<u32>(i << 2, distance, DISTANCES);
  } while (++i < count);
  raw = at + lowBits;
  memory.copy(HISTORY + 4 - HISTORY_KEPT, top + 4 - HISTORY_KEPT, HISTORY_KEPT);
}

/** Where the latest call of `laterBytes` stopped. */
let afterExcess: u32 = 0;

/** What the bytes of an excess after its first, which start at `from`, add to it. That is below 2^24. */
function laterBytes(from: u32): u32 {
  let sum: u32 = 0;
  let at = from;
  for (let shift = EXCESS_BITS; shift < LONGEST_EXCESS * EXCESS_BITS; shift += EXCESS_BITS) {
    const byte = <u32>load<u8>(at++);
    sum += byte << shift;
    if (byte < <u32>EXCESS_CONTINUES) break;
  }
  afterExcess = at;
  return sum;
}

/** Copies at least `count` bytes, which is not 0, and fewer than 32 more. The source is 16 or more bytes away. */
function copyVectors(target: u32, source: u32, count: u32): void {
  let done: u32 = 0;
  do {
    v128.store(target + done, v128.load(source + done));
    v128.store(target + done, v128.load(source + done, 16), 16);
    done += 32;
  } while (done < count);
}

/** The same for a source fewer than 16 bytes back. */
function repeatPattern(target: u32, distance: u32, count: u32): void {
  const pattern = i8x16.swizzle(v128.load(target - distance), v128.load(distance << 4, PATTERNS));
  // The whole periods in a vector, less one if it ends with a whole one.
  const step = 15 - <u32>load<u8>((distance << 4) + 15, PATTERNS);
  let done: u32 = 0;
  do {
    v128.store(target + done, pattern);
    done += step;
  } while (done < count);
}

/**
 * Every copy starts within the output, and writes fewer than 64 bytes past its end: a short one by its fixed size, a
 * long one because its length is checked first. Literals are read no faster than output is written. Matches read
 * only bytes of this output, since a distance is at least 1 and is checked against the start.
 */
function copySequences(tokens: i32, count: i32): i32 {
  const start = outputStart;
  const end = outputEnd;
  let target = output;
  let literalAt = literals;
  let runAt = runs;
  let i = 0;
  do {
    const token = <u32>load<u8>(tokens + i);
    let run = token & LONG_RUN;
    const hasExcess = (run + 1) >> RUN_BITS;
    run += <u32>load<u8>(runAt) * hasExcess;
    runAt += hasExcess;
    v128.store(target, v128.load(literalAt));
    if (run > 16) {
      if (run >= <u32>(LONG_RUN + EXCESS_CONTINUES)) {
        run += inline.always(laterBytes(runAt));
        runAt = afterExcess;
      }
      if (target + run > end) break;
      inline.always(copyVectors(target + 16, literalAt + 16, run - 16));
    }
    target += run;
    literalAt += run;

    const distance = load<u32>(i << 2, DISTANCES);
    if (distance > target - start) {
      runs = runAt;
      return BAD_DISTANCE;
    }
    let length = (token >> RUN_BITS) + SHORTEST_MATCH;
    if (token >= <u32>(LONG_LENGTH << RUN_BITS)) {
      const excess = <u32>load<u8>(lengths++);
      length += excess;
      if (excess >= <u32>EXCESS_CONTINUES) {
        length += inline.always(laterBytes(lengths));
        lengths = afterExcess;
      }
      if (target + length > end) break;
      if (distance >= 16) inline.always(copyVectors(target, target - distance, length));
      if (distance < 16) inline.always(repeatPattern(target, distance, length));
    } else if (distance >= 16) {
      const source = target - distance;
      v128.store(target, v128.load(source));
      v128.store(target, v128.load(source, 16), 16);
    } else {
      inline.always(repeatPattern(target, distance, length));
    }
    target += length;
    if (target > end) break;
  } while (++i < count);
  output = target;
  literals = literalAt;
  runs = runAt;
  return i < count ? TOO_LONG : NO_FAULT;
}

/** Restores 1 to BATCH sequences. Each reads at most LONGEST_EXCESS bytes from the excesses and from the raw bits. */
export function restoreBatch(tokens: i32, codes: i32, count: i32): i32 {
  readDistances(codes, count);
  if (raw > rawEnd) return OVERREAD;
  const fault = copySequences(tokens, count);
  // What was read past the end of an excess is left from other chunks, and must not decide which fault is named.
  if (runs > runsEnd || lengths > lengthsEnd) return OVERREAD;
  return fault === NO_FAULT && literals > literalsEnd ? OVERREAD : fault;
}

/** Appends the literals that are left, which must fill the output. Nothing else may be left but zero padding. */
export function finish(): i32 {
  const rest = outputEnd - output;
  if (literalsEnd - literals < rest) return OVERREAD;
  if (literalsEnd - literals > rest || runs < runsEnd || lengths < lengthsEnd) return UNREAD;
  if (rawEnd - raw >= 8 || (raw < rawEnd && load<u8>(<u32>(raw >> 3)) >> (<u8>raw & 7) !== 0)) return UNREAD;
  memory.copy(output, literals, rest);
  return NO_FAULT;
}

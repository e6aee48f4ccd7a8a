// Filling the paper's `shuffle` array for one table: entry c_a + j is the slot of occurrence j of a.
import { OCCURRENCES, SHUFFLE, SORT_KEYS, SORT_STARTS } from "../addresses";
import { alphabet, frequencyOf, tableLog } from "./stream";

/** The whole parts of four numbers in 32.32 fixed point. */
function wholeParts(firstTwo: v128, lastTwo: v128): v128 {
  return i32x4.shuffle(firstTwo, lastTwo, 1, 3, 5, 7);
}

/**
 * Writes to SORT_KEYS the key floor((2j + phase) n / 2f) of each occurrence, doubled to serve as an offset. It writes
 * eight at a time, so that the loop runs just once for most symbols; the next symbol overwrites what runs over.
 *
 * The keys advance in 32.32 fixed point. The step is rounded up, by less than 2^-32 each of under 2f times, and
 * 2f / 2^32 <= 1 / 2f for f <= 2^15, so the error never carries a key past the next multiple of 1 / 2f.
 */
function writeKeys(frequencies: i32, phase: i32): void {
  const slots = <i64>(1 << tableLog);
  for (let symbol = 0, start = 0; symbol < alphabet; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    // Below 2^53, so the quicker floating-point quotient rounds down to the exact one.
    const halfStep = <i64>(<f64>((slots << 31) + frequency - 1) / frequency);
    const twoSteps = i64x2.splat(halfStep << 2);
    let keys = i64x2.replace_lane(i64x2.splat(halfStep * phase), 1, halfStep * (phase + 2));
    let at = start;
    start += frequency << 1;
    do {
      const second = i64x2.add(keys, twoSteps);
      const third = i64x2.add(second, twoSteps);
      const fourth = i64x2.add(third, twoSteps);
      const eight = i16x8.narrow_i32x4_u(
        inline.always(wholeParts(keys, second)),
        inline.always(wholeParts(third, fourth)),
      );
      v128.store(at, i16x8.shl(eight, 1), SORT_KEYS);
      keys = i64x2.add(fourth, twoSteps);
      at += 16;
    } while (at < start);
  }
}

/** Adds one to the counter of the key at `key`, and returns what the counter held before. */
function countKey(key: i32): i32 {
  const counter = <i32>load<u16>(key);
  const count = <i32>load<u16>(counter, SORT_STARTS);
  store<u16>(counter, count + 1, SORT_STARTS);
  return count;
}

/** Counts every key. With `assigning`, the counters hold the next free slot for each key, which goes to SHUFFLE. */
function countKeys(assigning: bool): void {
  let key = SORT_KEYS;
  const end = key + (2 << tableLog);
  do {
    const first = inline.always(countKey(key));
    const second = inline.always(countKey(key + 2));
    const third = inline.always(countKey(key + 4));
    const fourth = inline.always(countKey(key + 6));
    if (assigning) {
      const slots = key - (SORT_KEYS - SHUFFLE);
      store<u16>(slots, first);
      store<u16>(slots, second, 2);
      store<u16>(slots, third, 4);
      store<u16>(slots, fourth, 6);
    }
    key += 8;
  } while (key < end);
}

/** Turns each key's count into the sum of the counts before it. */
function sumCounts(): void {
  // Four running totals at once: the product adds each 16-bit count to those above it. No total passes 2^15.
  const EVERY_FIELD: u64 = 0x1000100010001;
  let before: u64 = 0;
  for (let counter = 0, end = 2 << tableLog; counter < end; counter += 8) {
    const counts = load<u64>(counter, SORT_STARTS);
    const ends = counts * EVERY_FIELD;
    store<u64>(counter, ends - counts + before * EVERY_FIELD, SORT_STARTS);
    before += ends >> 48;
  }
}

/** A counting sort of the occurrences: by their keys rounded down, and then by symbol. */
function sortByWholeKey(frequencies: i32, phase: i32): void {
  writeKeys(frequencies, phase);
  memory.fill(SORT_STARTS, 0, 2 << tableLog);
  inline.always(countKeys(false));
  sumCounts();
  inline.always(countKeys(true));
}

/** Goes on to the exact key (2j + phase) / f. Only neighbours with the same whole key can be out of order. */
function sortByExactKey(frequencies: i32, phase: i32): void {
  let index = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    for (let j = 0, frequency = frequencyOf(frequencies, symbol); j < frequency; j++, index++) {
      const slot = <i32>load<u16>(index << 1, SHUFFLE);
      store<i32>(slot << 2, ((2 * j + phase) << 8) | symbol, OCCURRENCES);
    }
  }
  for (let slot = 1; slot < 1 << tableLog; slot++) {
    const occurrence = load<i32>(slot << 2, OCCURRENCES);
    const frequency = frequencyOf(frequencies, occurrence & 255);
    let hole = slot;
    for (; hole > 0; hole--) {
      const other = load<i32>((hole - 1) << 2, OCCURRENCES);
      if ((other >> 8) * frequency <= (occurrence >> 8) * frequencyOf(frequencies, other & 255)) break;
      store<i32>(hole << 2, other, OCCURRENCES);
    }
    store<i32>(hole << 2, occurrence, OCCURRENCES);
  }
}

/** Derives `shuffle` from the paper's `range`, held in the low bytes of OCCURRENCES. */
function shuffleFromRange(frequencies: i32): void {
  for (let symbol = 0, start = 0; symbol < 256; symbol++) {
    store<u16>(symbol << 1, start, SORT_STARTS);
    start += frequencyOf(frequencies, symbol);
  }
  for (let slot = 0; slot < 1 << tableLog; slot++) {
    const symbol = <i32>load<u8>(slot << 2, OCCURRENCES);
    const index = <i32>load<u16>(symbol << 1, SORT_STARTS);
    store<u16>(symbol << 1, index + 1, SORT_STARTS);
    store<u16>(index << 1, slot, SHUFFLE);
  }
}

/** Lays the symbols into `range` in order, `stride` slots apart. */
function walkRange(frequencies: i32, stride: i32): void {
  const lastSlot = (1 << tableLog) - 1;
  for (let symbol = 0, slot = 0; symbol < 256; symbol++) {
    for (let left = frequencyOf(frequencies, symbol); left > 0; left--) {
      store<i32>(slot << 2, symbol, OCCURRENCES);
      slot = (slot + stride) & lastSlot;
    }
  }
}

function permuteRange(): void {
  let random: u32 = 0x9e3779b9;
  for (let slot = (1 << tableLog) - 1; slot > 0; slot--) {
    random ^= random << 13;
    random ^= random >> 17;
    random ^= random << 5;
    const other = random % <u32>(slot + 1);
    const symbol = load<i32>(slot << 2, OCCURRENCES);
    store<i32>(slot << 2, load<i32>(other << 2, OCCURRENCES), OCCURRENCES);
    store<i32>(other << 2, symbol, OCCURRENCES);
  }
}

/** The tags of the tANS codecs. */
enum Shuffle {
  Linear,
  Precise,
  Simple,
  Step,
  Random,
  None,
}

export function shuffle(tag: i32, frequencies: i32): void {
  const slots = 1 << tableLog;
  const phase = <i32>(tag !== Shuffle.Simple);
  if (tag <= Shuffle.Simple) sortByWholeKey(frequencies, phase);
  else walkRange(frequencies, tag === Shuffle.Step ? (slots >> 1) + (slots >> 3) + 3 : 1);
  if (tag === Shuffle.Linear) return;
  if (tag <= Shuffle.Simple) sortByExactKey(frequencies, phase);
  if (tag === Shuffle.Random) permuteRange();
  shuffleFromRange(frequencies);
}

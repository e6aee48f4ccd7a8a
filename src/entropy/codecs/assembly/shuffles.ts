// Filling the paper's `shuffle` array for one table: entry c_a + j is the slot of occurrence j of a.
import { OCCURRENCES, SHUFFLE, SORT_KEYS, SORT_STARTS } from "../addresses";
import { alphabet, frequencyOf, tableLog } from "./stream";

/**
 * Sorts the occurrences by floor((2j + phase) n / 2f), then by symbol, by counting.
 *
 * The keys advance in 32.32 fixed point. The step is rounded up, by less than 2^-32 each of under 2f times, and
 * 2f / 2^32 <= 1 / 2f for f <= 2^15, so the error never carries a key past the next multiple of 1 / 2f.
 */
function sortByWholeKey(frequencies: i32, phase: i32): void {
  const slots = 1 << tableLog;
  memory.fill(SORT_STARTS, 0, slots << 1);
  let at = 0;
  for (let symbol = 0; symbol < alphabet; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    // Below 2^53, so the quicker floating-point quotient rounds down to the exact one.
    const halfStep = <i64>(<f64>(((<i64>slots) << 31) + frequency - 1) / frequency);
    let key = halfStep * phase;
    for (const end = at + (frequency << 1); at < end; at += 2) {
      const bucket = (<i32>(key >> 32)) << 1;
      store<u16>(at, bucket, SORT_KEYS);
      store<u16>(bucket, load<u16>(bucket, SORT_STARTS) + 1, SORT_STARTS);
      key += halfStep << 1;
    }
  }

  // Four running totals at once: the product adds each 16-bit count to those above it. No total passes 2^15.
  const EVERY_FIELD: u64 = 0x1000100010001;
  let before: u64 = 0;
  for (let bucket = 0; bucket < slots << 1; bucket += 8) {
    const sizes = load<u64>(bucket, SORT_STARTS);
    const ends = sizes * EVERY_FIELD;
    store<u64>(bucket, ends - sizes + before * EVERY_FIELD, SORT_STARTS);
    before += ends >> 48;
  }

  for (at = 0; at < slots << 1; at += 2) {
    const bucket = <i32>load<u16>(at, SORT_KEYS);
    const slot = load<u16>(bucket, SORT_STARTS);
    store<u16>(bucket, slot + 1, SORT_STARTS);
    store<u16>(at, slot, SHUFFLE);
  }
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

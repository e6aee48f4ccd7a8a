// From 64-bit words to the values that come nearest to them, under each mode. Nothing here need be exact: what a
// value misses goes into the corrections.
import { EXTRA_BITS, REBIAS, realOf } from "./modes";

/** Adding this to a number below 2^51 leaves the nearest integer in the low bits. */
const ROUNDER: f64 = 6755399441055744;

/** The nearest 32-bit integer, or 0 if there is none, as for a NaN. */
function nearestValue(real: f64): i32 {
  return select<i32>(<i32>reinterpret<i64>(real + ROUNDER), 0, abs(real) < <f64>i32.MAX_VALUE);
}

/** Replaces words by the steps between them. The word before the first is kept at the address `last`. */
export function takeSteps(words: i32, count: i32, last: i32): void {
  let before = load<i64>(last);
  for (let at = words, end = words + (count << 3); at < end; at += 8) {
    const word = load<i64>(at);
    store<i64>(at, word - before);
    before = word;
  }
  store<i64>(last, before);
}

export function toMultiples(words: i32, values: i32, count: i32, factor: f64, mirror: i64): void {
  const inverse = 1 / factor;
  for (let i = 0; i < count; i++) {
    const word = load<i64>(words + (i << 3));
    const sign = (word >> 63) & mirror;
    store<i32>(values + (i << 2), inline.always(nearestValue(<f64>(word ^ sign) * inverse)) ^ <i32>sign);
  }
}

export function toScaled(words: i32, values: i32, count: i32, multiplier: f64, single: bool): void {
  for (let i = 0; i < count; i++) {
    const real = inline.always(realOf(load<i64>(words + (i << 3)), single));
    store<i32>(values + (i << 2), inline.always(nearestValue(real * multiplier)));
  }
}

export function toSingles(words: i32, values: i32, count: i32): void {
  for (let i = 0; i < count; i++) {
    const word = load<i64>(words + (i << 3));
    const sign = word >> 63;
    const magnitude = ((word ^ sign) - REBIAS) >> EXTRA_BITS;
    store<i32>(values + (i << 2), <i32>(min(max(magnitude, 0), <i64>i32.MAX_VALUE) ^ sign));
  }
}

/**
 * Writes what `words` exceed `guesses` by, as a signed low half and a high half. Returns which of the two hold
 * anything but zeros, in bits 0 and 1.
 */
export function takeCorrections(words: i32, guesses: i32, lows: i32, highs: i32, count: i32): i32 {
  let anyLow = 0;
  let anyHigh = 0;
  for (let i = 0; i < count; i++) {
    const miss = load<i64>(words + (i << 3)) - load<i64>(guesses + (i << 3));
    const high = <i32>((miss + 0x80000000) >> 32);
    store<i32>(lows + (i << 2), <i32>miss);
    store<i32>(highs + (i << 2), high);
    anyLow |= <i32>miss;
    anyHigh |= high;
  }
  return <i32>(anyLow !== 0) | ((<i32>(anyHigh !== 0)) << 1);
}

// A set of words is a hash table of 2^log slots of 16 bits, each 0 or one more than an index into `entries`.
const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
/** Words that crowd into one place are given up on, so that no input makes the search slow. */
const MOST_PROBES = 64;

/**
 * Gives each word its index among `entries`, appending those that are new to the `size` there. Returns the new
 * size, or -1 if that would pass `limit`, which must be below 2^16 and the number of slots.
 */
export function indexWords(
  words: i32,
  indices: i32,
  count: i32,
  slots: i32,
  log: i32,
  entries: i32,
  size: i32,
  limit: i32,
): i32 {
  const mask = (1 << log) - 1;
  let known = size;
  for (let i = 0; i < count; i++) {
    const word = load<u64>(words + (i << 3));
    let slot = <i32>(((word ^ (word >> 29)) * GOLDEN) >> (64 - log));
    let entry = <i32>load<u16>(slots + (slot << 1));
    for (let probes = 0; entry !== 0 && load<u64>(entries + (entry << 3) - 8) !== word; probes++) {
      if (probes === MOST_PROBES) return -1;
      slot = (slot + 1) & mask;
      entry = <i32>load<u16>(slots + (slot << 1));
    }
    if (entry === 0) {
      if (known === limit) return -1;
      store<u64>(entries + (known << 3), word);
      entry = ++known;
      store<u16>(slots + (slot << 1), entry);
    }
    store<i32>(indices + (i << 2), entry - 1);
  }
  return known;
}

/** Replaces each index by the 32-bit entry that it has in `table`. */
export function renumber(indices: i32, count: i32, table: i32): void {
  for (let at = indices, end = indices + (count << 2); at < end; at += 4) {
    store<i32>(at, load<i32>(table + (load<i32>(at) << 2)));
  }
}

// Turning a column's values into symbols or residuals, and estimating what those cost. The decoder's walk does the inverse.

import { CELL } from "../../../../analysis/text/addresses";
import { log2 } from "../../../../base/assembly/vectors";
import { DISTANT, NEW, RECALLED } from "../../format";
import { POWERS_END, preparePowers } from "./patterns";

/** How many of the `count` cells start before `address`. */
export function cellsBefore(cells: i32, count: i32, address: i32): i32 {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (load<i32>(cells + CELL * middle) < address) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The same, but quicker if the answer is small. */
function cellsAhead(cells: i32, count: i32, address: i32): i32 {
  let reach = 2;
  while (reach < count && load<i32>(cells + CELL * reach) < address) reach *= 2;
  return inline.always(cellsBefore(cells, min(reach, count), address));
}

/**
 * For each of `count` cells, writes as i64 the latest of another column's values, which have `width` bytes; or 0. A
 * visit of that column at the same address counts if `tie` is 1.
 */
export function align(
  cells: i32,
  count: i32,
  others: i32,
  otherCount: i32,
  values: i32,
  width: i32,
  tie: i32,
  latest: i32,
): void {
  let value: i64 = 0;
  for (let i = 0, seen = 0; i < count; i++) {
    const address = load<i32>(cells + CELL * i) + tie;
    if (seen < otherCount && load<i32>(others + CELL * seen) < address) {
      // In a table there is one more each time, and the processor soon expects that.
      if (++seen < otherCount && load<i32>(others + CELL * seen) < address)
        seen += cellsAhead(others + CELL * seen, otherCount - seen, address);
      value = width === 8 ? load<i64>(values + 8 * seen - 8) : load<i32>(values + 4 * seen - 4);
    }
    store<i64>(latest + 8 * i, value);
  }
}

/** How many words are what would be recalled under these keys. `table` is `mask` + 1 i32, all 0. */
export function countRecalled(ids: i32, keys: i32, count: i32, mask: i32, table: i32): i32 {
  let hits = 0;
  for (let i = 0, previous = 0; i < count; i++) {
    const cell = table + 4 * (load<i32>(keys + 8 * i) & mask);
    const held = load<i32>(cell);
    const id = load<i32>(ids + 4 * i) + 1;
    hits += <i32>(id === select(held, previous, held !== 0));
    store<i32>(cell, id);
    previous = id;
  }
  return hits;
}

/**
 * Writes the symbol of each word, and returns the end of the distances. `slots` has a symbol or 0 for each entry.
 * Without `table` nothing is recalled, and without `keys` there is one cell.
 */
export function symbolize(
  ids: i32,
  count: i32,
  slots: i32,
  keys: i32,
  mask: i32,
  table: i32,
  symbols: i32,
  distances: i32,
): i32 {
  let next = distances;
  for (let i = 0, previous = 0, entries = 0; i < count; i++) {
    const id = load<i32>(ids + 4 * i);
    let isRecalled = false;
    if (table !== 0) {
      const cell = table + (keys === 0 ? 0 : 4 * (load<i32>(keys + 8 * i) & mask));
      const held = load<i32>(cell);
      isRecalled = id + 1 === select(held, previous, held !== 0);
      previous = id + 1;
      store<i32>(cell, previous);
    }
    // Which words are recalled cannot be foreseen, so that is no branch. A word is never recalled when it is new.
    let symbol = <i32>load<u8>(slots + id);
    if ((symbol | <i32>isRecalled) === 0) {
      symbol = NEW;
      if (id < entries) {
        symbol = DISTANT;
        store<i32>(next, entries - 1 - id);
        next += 4;
      }
    }
    entries += <i32>(id === entries);
    store<u8>(symbols + i, select(RECALLED, symbol, isRecalled));
  }
  return next;
}

export function countIds(ids: i32, count: i32, counts: i32): void {
  for (let i = 0; i < count; i++) {
    const counter = counts + 4 * load<i32>(ids + 4 * i);
    store<i32>(counter, load<i32>(counter) + 1);
  }
}

/** Takes `weight` times each of `others` from the i64 values. */
export function subtract(values: i32, others: i32, weight: f64, count: i32, results: i32): void {
  for (let at = 0; at < 8 * count; at += 8)
    store<i64>(results + at, load<i64>(values + at) - <i64>weight * load<i64>(others + at));
}

/** How closely the slopes of the two halves must agree. Wider takes chance for a change of units. */
const SLOPE_TOLERANCE = 0.001;

/** The whole number by which the values rise for each rise of the others, if the start and the end agree on it; or 1. */
export function slopeOf(values: i32, others: i32, count: i32): f64 {
  const middle = 8 * (count >> 1);
  const last = 8 * (count - 1);
  const early =
    <f64>(load<i64>(values + middle) - load<i64>(values)) /
    <f64>(load<i64>(others + middle) - load<i64>(others));
  const late =
    <f64>(load<i64>(values + last) - load<i64>(values + middle)) /
    <f64>(load<i64>(others + last) - load<i64>(others + middle));
  return abs(early - late) < SLOPE_TOLERANCE * abs(early) ? nearest(early) : 1;
}

/** Subtracts what is recalled from each value. Without `keys` that is the one before. `table` is `mask` + 1 i32, all 0. */
export function differences(
  values: i32,
  count: i32,
  start: f64,
  keys: i32,
  mask: i32,
  table: i32,
  results: i32,
): void {
  let previous = <i64>start;
  for (let i = 0; i < count; i++) {
    const value = load<i64>(values + 8 * i);
    if (keys !== 0) {
      const cell = table + 4 * (load<i32>(keys + 8 * i) & mask);
      if (load<i32>(cell) !== 0) previous = load<i64>(load<i32>(cell));
      store<i32>(cell, values + 8 * i);
    }
    store<i64>(results + 8 * i, value - previous);
    previous = value;
  }
}

/** The median of five of the values. */
export function centreOf(values: i32, count: i32): f64 {
  let centre: i64 = 0;
  for (let one = 0; one < 5; one++) {
    const value = load<i64>(values + 8 * ((count * (2 * one + 1)) / 10));
    let below = 0;
    let above = 0;
    for (let other = 0; other < 5; other++) {
      const another = load<i64>(values + 8 * ((count * (2 * other + 1)) / 10));
      below += <i32>(another < value);
      above += <i32>(another > value);
    }
    if (below <= 2 && above <= 2) centre = value;
  }
  return <f64>centre;
}

/** The total number of bits in the values' magnitudes. */
export function totalBits(values: i32, count: i32): i32 {
  let bits = 0;
  for (let at = values; at < values + 8 * count; at += 8) bits += 64 - <i32>clz(abs(load<i64>(at)));
  return bits;
}

let least: i64 = 0;

/** The greatest of the values. */
export function greatestOf(values: i32, count: i32): f64 {
  let greatest = i64.MIN_VALUE;
  least = i64.MAX_VALUE;
  for (let at = values; at < values + 8 * count; at += 8) {
    greatest = max(greatest, load<i64>(at));
    least = min(least, load<i64>(at));
  }
  return <f64>greatest;
}

/** The least of the values that `greatestOf` was given last. */
export function lastLeast(): f64 {
  return <f64>least;
}

/** Writes each value less `centre` in `width` bytes. It runs up to 7 bytes over. */
export function narrow(values: i32, count: i32, centre: f64, width: i32, tape: i32): void {
  for (let i = 0; i < count; i++) store<i64>(tape + width * i, load<i64>(values + 8 * i) - <i64>centre);
}

/** For pricing: a u16 for each pair of a context and a symbol, and for each context; and the pairs in use. */
const PAIRS = POWERS_END;
const TOTALS = PAIRS + (2 << 16);
const USED = TOTALS + 2 * 256;
export const PRICED_AT_MOST = 1 << 14;
export const PRICING_END = USED + 2 * PRICED_AT_MOST + 2;
/** A sample's entropy is too low by about this for each distinct pair. The second is what a pair costs in a table. */
const PAIR_BIAS: f32 = 1;
const PAIR_BITS: f32 = 6;

export function beginPricing(): void {
  preparePowers();
  memory.fill(PAIRS, 0, USED - PAIRS);
}

/** The bits that these symbols take, under `contexts` unless that is 0. They are `share` of their stream, and pay that share of its tables. */
export function symbolBits(symbols: i32, contexts: i32, count: i32, share: f32): f32 {
  let next = USED;
  for (let i = 0; i < count; i++) {
    const pair = (contexts === 0 ? 0 : (<i32>load<u8>(contexts + i)) << 8) | load<u8>(symbols + i);
    const seen = <i32>load<u16>(2 * pair, PAIRS);
    store<u16>(2 * pair, seen + 1, PAIRS);
    store<u16>(next, pair);
    next += 2 * <i32>(seen === 0);
  }
  let bits: f32 = 0;
  for (let at = USED; at < next; at += 2) {
    const pair = <i32>load<u16>(at);
    const seen = <i32>load<u16>(2 * pair, PAIRS);
    store<u16>(2 * pair, 0, PAIRS);
    store<u16>(2 * (pair >> 8), load<u16>(2 * (pair >> 8), TOTALS) + seen, TOTALS);
    bits +=
      PAIR_BIAS + PAIR_BITS * share - (seen === 1 ? share - 1 : <f32>seen * inline.always(log2(<f32>seen)));
  }
  for (let at = USED; at < next; at += 2) {
    const total = <f32>load<u16>(2 * (<i32>load<u16>(at) >> 8), TOTALS);
    store<u16>(2 * (<i32>load<u16>(at) >> 8), 0, TOTALS);
    if (total > 0) bits += total * log2(total);
  }
  return bits;
}

/** The bits that i64 residuals take, less their median. Signs and lengths are priced as symbols in `scratch`, and other bits are raw. */
export function residualBits(residuals: i32, count: i32, scratch: i32): f32 {
  const centre = <i64>centreOf(residuals, count);
  let raw = 0;
  for (let i = 0; i < count; i++) {
    const residual = load<i64>(residuals + 8 * i) - centre;
    const size = 64 - <i32>clz(abs(residual));
    raw += max(0, size - 1);
    store<u8>(scratch + i, 2 * size + <i32>(residual < 0));
  }
  return <f32>raw + symbolBits(scratch, 0, count, 0);
}

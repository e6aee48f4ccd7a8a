// Histograms: 256 counts of 32 bits, passed by address.

import { sumIntegers } from "../../../base/assembly/vectors";
import { COUNTER_BANKS, HISTOGRAM_BYTES, SCRATCH_COUNTS } from "../addresses";

// Neighbouring bytes go to different banks, so that a run does not wait on one counter.
const BANK_0 = COUNTER_BANKS;
const BANK_1 = BANK_0 + HISTOGRAM_BYTES;
const BANK_2 = BANK_1 + HISTOGRAM_BYTES;
const BANK_3 = BANK_2 + HISTOGRAM_BYTES;
/** Fewer bytes are counted sooner than the banks are cleared and summed. */
const BANKED_FROM = 400;
/** See `countInContexts`. */
const RECOUNTED_BELOW = 1 << 15;
/** A rough count takes one run of bytes from each stretch of four runs. */
const RUN = 256;
const STRETCH = 4 * RUN;
/** A value that a rough count has not seen may still occur, and needs a slot. With more such values, the rest is counted. */
const MOST_UNSEEN = 16;

function tallyFour(at: i32, index: i32): void {
  const a = (<i32>load<u8>(at + index, 0)) << 2;
  const b = (<i32>load<u8>(at + index, 1)) << 2;
  const c = (<i32>load<u8>(at + index, 2)) << 2;
  const d = (<i32>load<u8>(at + index, 3)) << 2;
  store<i32>(a, load<i32>(a, BANK_0) + 1, BANK_0);
  store<i32>(b, load<i32>(b, BANK_1) + 1, BANK_1);
  store<i32>(c, load<i32>(c, BANK_2) + 1, BANK_2);
  store<i32>(d, load<i32>(d, BANK_3) + 1, BANK_3);
}

/** Adds the bytes of [from, to) to the banks. */
function tally(from: i32, to: i32): void {
  let at = from;
  for (const last = to - 16; at <= last; at += 16) {
    inline.always(tallyFour(at, 0));
    inline.always(tallyFour(at, 4));
    inline.always(tallyFour(at, 8));
    inline.always(tallyFour(at, 12));
  }
  for (; at < to; at++) {
    const counter = (<i32>load<u8>(at)) << 2;
    store<i32>(counter, load<i32>(counter, BANK_0) + 1, BANK_0);
  }
}

function sumBanks(counts: i32): void {
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const low = i32x4.add(v128.load(at, BANK_0), v128.load(at, BANK_1));
    v128.store(counts + at, i32x4.add(low, i32x4.add(v128.load(at, BANK_2), v128.load(at, BANK_3))));
  }
}

/** V8 makes `memory.fill` a call into its runtime, which takes longer than these stores. */
export function clearCounts(counts: i32): void {
  const zero = i32x4.splat(0);
  let at = counts;
  do {
    v128.store(at, zero);
    v128.store(at, zero, 16);
    v128.store(at, zero, 32);
    v128.store(at, zero, 48);
    at += 64;
  } while (at < counts + HISTOGRAM_BYTES);
}

/** Of 256 histograms, clears those whose context has a count in `contextCounts`. */
export function clearUsedHistograms(histograms: i32, contextCounts: i32): void {
  for (let context = 0; context < 256; context++) {
    if (load<i32>(contextCounts + (context << 2)) > 0) clearCounts(histograms + context * HISTOGRAM_BYTES);
  }
}

export function countBytes(bytes: i32, length: i32, counts: i32): void {
  if (length >= BANKED_FROM) {
    memory.fill(COUNTER_BANKS, 0, 4 * HISTOGRAM_BYTES);
    tally(bytes, bytes + length);
    sumBanks(counts);
    return;
  }
  clearCounts(counts);
  for (let at = bytes; at < bytes + length; at++) {
    const counter = counts + ((<i32>load<u8>(at)) << 2);
    store<i32>(counter, load<i32>(counter) + 1);
  }
}

/** Where the run of the stretch at this offset starts. Multiples of the golden ratio keep in step with no period of the data. */
function runIn(stretch: i32): i32 {
  return stretch + <i32>((<u32>(stretch / STRETCH) * 0x9e3779b9) >> 30) * RUN;
}

/** Adds whole stretches to the banks: an estimate if their runs hold nearly every value, and else the true counts. */
function estimate(bytes: i32, length: i32, before: i32): void {
  for (let at = 0; at < length; at += STRETCH) tally(bytes + runIn(at), bytes + runIn(at) + RUN);
  sumBanks(SCRATCH_COUNTS);
  subtractCounts(SCRATCH_COUNTS, SCRATCH_COUNTS, before);
  if (distinctSymbols(SCRATCH_COUNTS) >= 256 - MOST_UNSEEN) {
    for (let at = 0; at < HISTOGRAM_BYTES; at += 4)
      store<i32>(at, load<i32>(at, BANK_0) + max(1, 3 * load<i32>(at, SCRATCH_COUNTS)), BANK_0);
    return;
  }
  for (let at = 0; at < length; at += STRETCH) {
    tally(bytes + at, bytes + runIn(at));
    tally(bytes + runIn(at) + RUN, bytes + at + STRETCH);
  }
}

/**
 * Fills a histogram for all that is before each segment, and one for the whole, so that the counts of any run of
 * segments are the difference of two histograms. Even if `roughly`, a value that occurs never has a count of 0.
 */
export function countSegments(bytes: i32, length: i32, segment: i32, prefixes: i32, roughly: bool): void {
  memory.fill(COUNTER_BANKS, 0, 4 * HISTOGRAM_BYTES);
  memory.fill(prefixes, 0, HISTOGRAM_BYTES);
  let counts = prefixes;
  for (let at = 0; at < length; at += segment) {
    const size = min(segment, length - at);
    const estimated = roughly ? size & -STRETCH : 0;
    if (estimated > 0) estimate(bytes + at, estimated, counts);
    tally(bytes + at + estimated, bytes + at + size);
    counts += HISTOGRAM_BYTES;
    sumBanks(counts);
  }
}

/** The offset of the counter for the symbol and context at `index`, among 256 histograms. */
export function pairCounter(symbols: i32, contexts: i32, index: i32): i32 {
  return ((<i32>load<u8>(contexts + index)) << 10) | ((<i32>load<u8>(symbols + index)) << 2);
}

function countPair(symbols: i32, contexts: i32, index: i32, pairs: i32): void {
  const counter = pairs + inline.always(pairCounter(symbols, contexts, index));
  store<i32>(counter, load<i32>(counter) + 1);
}

/**
 * Fills `totals` with how often each context occurs, and for each one that does, its histogram among the 256 at `pairs`.
 * The other histograms may hold anything.
 */
export function countInContexts(symbols: i32, contexts: i32, count: i32, pairs: i32, totals: i32): void {
  // A short stream is quicker to count twice than all the histograms are to clear and to sum.
  if (count < RECOUNTED_BELOW) {
    countBytes(contexts, count, totals);
    clearUsedHistograms(pairs, totals);
    addPairs(symbols, contexts, count, pairs);
    return;
  }
  countPairs(symbols, contexts, count, pairs);
  for (let context = 0; context < 256; context++)
    store<i32>(totals + (context << 2), totalCount(pairs + context * HISTOGRAM_BYTES));
}

/** Fills a histogram for each of the 256 contexts. */
export function countPairs(symbols: i32, contexts: i32, count: i32, pairs: i32): void {
  memory.fill(pairs, 0, 256 * HISTOGRAM_BYTES);
  addPairs(symbols, contexts, count, pairs);
}

function addPairs(symbols: i32, contexts: i32, count: i32, pairs: i32): void {
  const bulk = count & ~3;
  for (let at = symbols, contextAt = contexts, end = symbols + bulk; at < end; at += 4, contextAt += 4) {
    inline.always(countPair(at, contextAt, 0, pairs));
    inline.always(countPair(at, contextAt, 1, pairs));
    inline.always(countPair(at, contextAt, 2, pairs));
    inline.always(countPair(at, contextAt, 3, pairs));
  }
  for (let i = bulk; i < count; i++) countPair(symbols, contexts, i, pairs);
}

export function addCounts(result: i32, a: i32, b: i32): void {
  for (let at = 0; at < HISTOGRAM_BYTES; at += 32) {
    v128.store(result + at, i32x4.add(v128.load(a + at), v128.load(b + at)));
    v128.store(result + at, i32x4.add(v128.load(a + at, 16), v128.load(b + at, 16)), 16);
  }
}

export function subtractCounts(result: i32, a: i32, b: i32): void {
  for (let at = 0; at < HISTOGRAM_BYTES; at += 32) {
    v128.store(result + at, i32x4.sub(v128.load(a + at), v128.load(b + at)));
    v128.store(result + at, i32x4.sub(v128.load(a + at, 16), v128.load(b + at, 16)), 16);
  }
}

export function totalCount(counts: i32): i32 {
  let totals = i32x4.splat(0);
  for (let at = counts; at < counts + HISTOGRAM_BYTES; at += 64) {
    const first = i32x4.add(v128.load(at), v128.load(at, 16));
    totals = i32x4.add(totals, i32x4.add(first, i32x4.add(v128.load(at, 32), v128.load(at, 48))));
  }
  return sumIntegers(totals);
}

/** A bit for each of the sixteen counts at `at`, set if it is above zero. Narrowing saturates, so none turns to zero. */
export function presentOfSixteen(at: i32): i32 {
  const first = i16x8.narrow_i32x4_s(v128.load(at), v128.load(at, 16));
  const last = i16x8.narrow_i32x4_s(v128.load(at, 32), v128.load(at, 48));
  return i8x16.bitmask(i8x16.gt_s(i8x16.narrow_i16x8_s(first, last), i8x16.splat(0)));
}

export function distinctSymbols(counts: i32): i32 {
  let present = 0;
  for (let at = counts; at < counts + HISTOGRAM_BYTES; at += 64)
    present += popcnt(inline.always(presentOfSixteen(at)));
  return present;
}

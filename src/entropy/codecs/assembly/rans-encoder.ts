// The encoder of rANS with fixed accuracy k. With R = r + k, a state lies in [2^R, 2^(R+1)); R is at most 23.
// rans-vector-encoder.ts is faster on long blocks whose states fit in 16 bits.
import { STATES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../addresses";
import { pushEights, setVectorEntry, suitsVectorEncoder } from "./rans-vector-encoder";
import { entryOf, fourAtATime, frequencyOf, lanes, moveTo, peek, poke, position, tableLog } from "./stream";

// There are 16 bytes for each symbol. With t = r - floor(log f), a push emits t or t - 1 bits.
const FREQUENCY = SYMBOL_TABLES;
const START = SYMBOL_TABLES + 2;
/** 2^(r-t) and 2^t. Vectors cannot shift each lane by its own amount, but they can multiply. */
const SCALE = SYMBOL_TABLES + 4;
const SPAN = SYMBOL_TABLES + 6;
/** Algorithm 2's d. */
const WIDTH_BIAS = SYMBOL_TABLES + 8;

export function ransBuildEncoder(table: i32, frequencies: i32, accuracy: i32): void {
  for (let symbol = 0, start = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    const entry = table * SYMBOL_TABLE_BYTES + (symbol << 4);
    const log = 31 - clz(frequency);
    const width = tableLog - log;
    store<u16>(entry, frequency, FREQUENCY);
    store<u16>(entry, start, START);
    store<u16>(entry, (<i32>1) << log, SCALE);
    store<u16>(entry, (<i32>1) << width, SPAN);
    store<i32>(entry, (width << (tableLog + accuracy + 1)) - (frequency << (width + accuracy)), WIDTH_BIAS);
    inline.always(setVectorEntry(entry, frequency, start, accuracy));
    start += frequency;
  }
}

// Algorithm 2's division, for x below f 2^k, by k steps of compare-and-subtract. One word holds the remainder
// above the quotient, so that subtracting (f 2^8 - 1) 2^i takes f 2^i from the one and adds 2^i to the other. The
// result is negative, and as unsigned the greater, exactly when that step should not subtract.
// Where `accuracy` is a constant of 4 or less, the compiler leaves the steps in a straight line.
export const QUOTIENT_BITS = 8;
export const QUOTIENT_MASK = (1 << QUOTIENT_BITS) - 1;

export function divide(x: u32, frequency: u32, accuracy: i32): u32 {
  const unit = (frequency << QUOTIENT_BITS) - 1;
  let both = x << QUOTIENT_BITS;
  if (accuracy > 4) for (let i = accuracy - 1; i >= 4; i--) both = min(both, both - (unit << i));
  if (accuracy > 3) both = min(both, both - (unit << 3));
  if (accuracy > 2) both = min(both, both - (unit << 2));
  if (accuracy > 1) both = min(both, both - (unit << 1));
  if (accuracy > 0) both = min(both, both - unit);
  return both;
}

function step(both: v128, units: v128, i: i32): v128 {
  return i32x4.min_u(both, i32x4.sub(both, i32x4.shl(units, i)));
}

function divideFour(x: v128, frequencies: v128, accuracy: i32): v128 {
  const units = i32x4.sub(i32x4.shl(frequencies, QUOTIENT_BITS), i32x4.splat(1));
  let both = i32x4.shl(x, QUOTIENT_BITS);
  if (accuracy > 4) for (let i = accuracy - 1; i >= 4; i--) both = inline.always(step(both, units, i));
  if (accuracy > 3) both = inline.always(step(both, units, 3));
  if (accuracy > 2) both = inline.always(step(both, units, 2));
  if (accuracy > 1) both = inline.always(step(both, units, 1));
  if (accuracy > 0) both = inline.always(step(both, units, 0));
  return both;
}

/** Algorithm 2, on the symbols from `from` up to `count`. */
function pushSingly(
  symbols: i32,
  contexts: i32,
  from: i32,
  count: i32,
  inContext: bool,
  accuracy: i32,
): void {
  const r = tableLog;
  const laneMask = (lanes << 2) - 1;
  let at = position;
  let bits = peek(at);
  for (let i = count - 1; i >= from; i--) {
    const entry = inline.always(entryOf(symbols, contexts, i, inContext, 4));
    const lane = (i << 2) & laneMask;
    const state = load<u32>(lane, STATES);
    const frequency = <u32>load<u16>(entry, FREQUENCY);
    const width = (state + load<u32>(entry, WIDTH_BIAS)) >> (r + accuracy + 1);
    const x = state >> width;
    const both = inline.always(divide(x - (frequency << accuracy), frequency, accuracy));
    const quotient = (1 << accuracy) + (both & QUOTIENT_MASK);
    store<u32>(lane, (quotient << r) + load<u16>(entry, START) + (both >> QUOTIENT_BITS), STATES);
    bits = (bits << width) | (state - (x << width));
    at -= width;
    inline.always(poke(at, bits));
  }
  moveTo(at);
}

/** The first 8 bytes of the entries of two symbols. */
function twoEntries(symbols: i32, contexts: i32, index: i32, inContext: bool): v128 {
  const first = v128.load64_zero(inline.always(entryOf(symbols, contexts, index, inContext, 4)), FREQUENCY);
  return v128.load64_lane(
    inline.always(entryOf(symbols, contexts, index + 1, inContext, 4)),
    first,
    1,
    FREQUENCY,
  );
}

/** The same on four lanes at once. A state times SCALE has at most 2r + k + 1 bits, which must fit in 32. */
function pushFours(symbols: i32, contexts: i32, count: i32, inContext: bool, accuracy: i32): void {
  const r = tableLog;
  const laneMask = (lanes << 2) - 1;
  const low16 = i32x4.splat(0xffff);
  const slotCount = i32x4.splat(1 << r);
  const leadingOne = i32x4.splat(1 << (r + accuracy));
  let at = position;
  let bits = peek(at);
  let i = count;
  do {
    i -= 4;
    const first = inline.always(twoEntries(symbols + i, contexts + i, 0, inContext));
    const last = inline.always(twoEntries(symbols + i, contexts + i, 2, inContext));
    const ranges = i32x4.shuffle(first, last, 0, 2, 4, 6);
    const powers = i32x4.shuffle(first, last, 1, 3, 5, 7);
    const frequencies = v128.and(ranges, low16);

    const lane = (i << 2) & laneMask;
    const states = v128.load(lane, STATES);
    const scaled = i32x4.mul(states, v128.and(powers, low16));
    const oneBitFewer = i32x4.shr_s(i32x4.sub(scaled, i32x4.mul(frequencies, leadingOne)), 31);
    const x = i32x4.shr_u(i32x4.add(scaled, v128.and(scaled, oneBitFewer)), r);
    const both = inline.always(
      divideFour(i32x4.sub(x, i32x4.shl(frequencies, accuracy)), frequencies, accuracy),
    );
    const top = i32x4.add(leadingOne, i32x4.mul(v128.and(both, i32x4.splat(QUOTIENT_MASK)), slotCount));
    v128.store(
      lane,
      i32x4.add(top, i32x4.add(i32x4.shr_u(ranges, 16), i32x4.shr_u(both, QUOTIENT_BITS))),
      STATES,
    );

    // Each lane emits its state modulo a power of two. Join them as digits: first in pairs, then the two pairs.
    const spans = i32x4.sub(i32x4.shr_u(powers, 16), v128.and(i32x4.shr_u(powers, 17), oneBitFewer));
    const digits = v128.andnot(states, i32x4.neg(spans));
    const pairs = i32x4.add(i32x4.mul(i64x2.shr_u(digits, 32), spans), digits);
    const pairSpans = i32x4.mul(i64x2.shr_u(spans, 32), spans);
    const lowSpan = <u64>(<u32>i32x4.extract_lane(pairSpans, 0));
    const emitted = <u64>(<u32>i32x4.extract_lane(pairs, 2)) * lowSpan + <u32>i32x4.extract_lane(pairs, 0);
    const width = <i32>ctz(lowSpan * <u32>i32x4.extract_lane(pairSpans, 2));
    bits = (bits << width) | emitted;
    at -= width;
    inline.always(poke(at, bits));
  } while (i > 0);
  moveTo(at);
}

function encode(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  const bulk = fourAtATime() && 2 * tableLog + accuracy < 32 ? count & ~3 : 0;
  inline.always(pushSingly(symbols, contexts, bulk, count, contexts !== 0, accuracy));
  if (bulk > 0 && contexts === 0) inline.always(pushFours(symbols, 0, bulk, false, accuracy));
  if (bulk > 0 && contexts !== 0) inline.always(pushFours(symbols, contexts, bulk, true, accuracy));
}

export function ransEncode(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  if (suitsVectorEncoder(accuracy)) {
    const bulk = count & ~7;
    pushSingly(symbols, contexts, bulk, count, contexts !== 0, accuracy);
    pushEights(symbols, contexts, bulk, accuracy);
    return;
  }
  if (accuracy === 1) inline.always(encode(symbols, contexts, count, 1));
  if (accuracy === 2) inline.always(encode(symbols, contexts, count, 2));
  if (accuracy === 3) inline.always(encode(symbols, contexts, count, 3));
  if (accuracy === 4) inline.always(encode(symbols, contexts, count, 4));
  if (accuracy < 1 || accuracy > 4) inline.always(encode(symbols, contexts, count, accuracy));
}

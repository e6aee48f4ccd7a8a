// rANS with fixed accuracy k. With R = r + k, a state lies in [2^R, 2^(R+1)); R is at most 23.
import { STATES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../layout";
import { popFour, popOne } from "./rans-lookup";
import {
  cursor,
  entriesFor,
  fourAtATime,
  frequencyOf,
  lanes,
  peek,
  pending,
  pendingCount,
  position,
  saveReader,
  saveWriter,
  spill,
  tableLog,
  writeBits,
} from "./stream";

// The encoder keeps 16 bytes for each symbol. With t = r - floor(log f), a push emits t or t - 1 bits.
const FREQUENCY = SYMBOL_TABLES;
const START = SYMBOL_TABLES + 2;
/** 2^(r-t) and 2^t. Vectors cannot shift each lane by its own amount, but they can multiply. */
const SCALE = SYMBOL_TABLES + 4;
const SPAN = SYMBOL_TABLES + 6;
/** Algorithm 2's d. */
const WIDTH_BIAS = SYMBOL_TABLES + 8;

export function ransBuildEncoder(table: i32, accuracy: i32): void {
  for (let symbol = 0, start = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(table, symbol);
    if (frequency === 0) continue;
    const entry = table * SYMBOL_TABLE_BYTES + (symbol << 4);
    const log = 31 - clz(frequency);
    const width = tableLog - log;
    store<u16>(entry, frequency, FREQUENCY);
    store<u16>(entry, start, START);
    store<u16>(entry, (<i32>1) << log, SCALE);
    store<u16>(entry, (<i32>1) << width, SPAN);
    store<i32>(entry, (width << (tableLog + accuracy + 1)) - (frequency << (width + accuracy)), WIDTH_BIAS);
    start += frequency;
  }
}

function entryOf(symbols: i32, contexts: i32, index: i32, inContext: bool): i32 {
  const entry = (<i32>load<u8>(symbols + index)) << 4;
  return inContext ? entry + inline.always(entriesFor(contexts, index)) : entry;
}

/** Algorithm 2. */
function pushOne(lane: i32, entry: i32, accuracy: i32): void {
  const state = load<i32>(lane, STATES);
  const frequency = <i32>load<u16>(entry, FREQUENCY);
  const width = (state + load<i32>(entry, WIDTH_BIAS)) >> (tableLog + accuracy + 1);
  inline.always(writeBits(state, width));
  let x = (state >> width) - (frequency << accuracy);
  let quotient = 1;
  for (let i = accuracy - 1; i >= 0; i--) {
    const less = x - (frequency << i);
    x = select(less, x, less >= 0);
    quotient = 2 * quotient + <i32>(less >= 0);
  }
  store<i32>(lane, (quotient << tableLog) + <i32>load<u16>(entry, START) + x, STATES);
}

/** One compare-and-subtract step: x - divisor where that is not negative, which as unsigned is the lesser. */
function reduce(x: v128, divisor: v128): v128 {
  return i32x4.min_u(x, i32x4.sub(x, divisor));
}

/** Appends to `misses` a digit of -1 where that step does not subtract, and of 0 where it does. */
function noteMiss(misses: v128, x: v128, divisor: v128): v128 {
  return i32x4.add(i32x4.add(misses, misses), i32x4.gt_s(divisor, x));
}

/**
 * Algorithm 2 on four lanes at once. A state times SCALE has at most 2r + k + 1 bits, which must fit in 32.
 * Where `accuracy` is a constant of 4 or less, the compiler leaves its steps in a straight line.
 */
function pushFours(symbols: i32, contexts: i32, count: i32, inContext: bool, accuracy: i32): void {
  const r = tableLog;
  const laneMask = (lanes << 2) - 1;
  const low16 = i32x4.splat(0xffff);
  const fullQuotient = i32x4.splat((2 << accuracy) - 1);
  let at = cursor;
  let bits = pending;
  let bitCount = pendingCount;
  for (let i = count - 4; i >= 0; i -= 4) {
    let first = v128.load64_zero(inline.always(entryOf(symbols + i, contexts + i, 0, inContext)), FREQUENCY);
    first = v128.load64_lane(
      inline.always(entryOf(symbols + i, contexts + i, 1, inContext)),
      first,
      1,
      FREQUENCY,
    );
    let last = v128.load64_zero(inline.always(entryOf(symbols + i, contexts + i, 2, inContext)), FREQUENCY);
    last = v128.load64_lane(
      inline.always(entryOf(symbols + i, contexts + i, 3, inContext)),
      last,
      1,
      FREQUENCY,
    );
    const ranges = i32x4.shuffle(first, last, 0, 2, 4, 6);
    const powers = i32x4.shuffle(first, last, 1, 3, 5, 7);
    const frequency = v128.and(ranges, low16);

    const lane = (i << 2) & laneMask;
    const states = v128.load(lane, STATES);
    const scaled = i32x4.mul(states, v128.and(powers, low16));
    const least = i32x4.shl(frequency, accuracy);
    const oneBitFewer = i32x4.gt_s(least, i32x4.shr_u(scaled, r));
    let x = i32x4.sub(i32x4.shr_u(i32x4.add(scaled, v128.and(scaled, oneBitFewer)), r), least);

    let misses = i32x4.splat(0);
    if (accuracy > 4) {
      for (let bit = accuracy - 1; bit >= 4; bit--) {
        misses = inline.always(noteMiss(misses, x, i32x4.shl(frequency, bit)));
        x = inline.always(reduce(x, i32x4.shl(frequency, bit)));
      }
    }
    if (accuracy > 3) {
      misses = inline.always(noteMiss(misses, x, i32x4.shl(frequency, 3)));
      x = inline.always(reduce(x, i32x4.shl(frequency, 3)));
    }
    if (accuracy > 2) {
      misses = inline.always(noteMiss(misses, x, i32x4.shl(frequency, 2)));
      x = inline.always(reduce(x, i32x4.shl(frequency, 2)));
    }
    if (accuracy > 1) {
      misses = inline.always(noteMiss(misses, x, i32x4.shl(frequency, 1)));
      x = inline.always(reduce(x, i32x4.shl(frequency, 1)));
    }
    if (accuracy > 0) {
      misses = inline.always(noteMiss(misses, x, frequency));
      x = inline.always(reduce(x, frequency));
    }
    const slots = i32x4.add(i32x4.shr_u(ranges, 16), x);
    v128.store(lane, i32x4.add(i32x4.shl(i32x4.add(fullQuotient, misses), r), slots), STATES);

    // Each lane emits its state modulo a power of two. Join them as digits: first in pairs, then the two pairs.
    const spans = i32x4.sub(i32x4.shr_u(powers, 16), v128.and(i32x4.shr_u(powers, 17), oneBitFewer));
    const digits = v128.andnot(states, i32x4.neg(spans));
    const pairs = i32x4.add(i32x4.mul(i64x2.shr_u(digits, 32), spans), digits);
    const pairSpans = i32x4.mul(i64x2.shr_u(spans, 32), spans);
    const lowSpan = <u64>(<u32>i32x4.extract_lane(pairSpans, 0));
    const emitted = <u64>(<u32>i32x4.extract_lane(pairs, 2)) * lowSpan + <u32>i32x4.extract_lane(pairs, 0);
    const width = <i32>ctz(lowSpan * <u32>i32x4.extract_lane(pairSpans, 2));
    bits = (bits << width) | emitted;
    bitCount += width;
    inline.always(spill(at, bits, bitCount));
    at -= bitCount >> 3;
    bitCount &= 7;
  }
  saveWriter(at, bits, bitCount);
}

function encode(symbols: i32, contexts: i32, count: i32, inContext: bool, accuracy: i32): void {
  const bulk = fourAtATime() && 2 * tableLog + accuracy < 32 ? count & ~3 : 0;
  for (let i = count - 1; i >= bulk; i--) {
    const entry = inline.always(entryOf(symbols, contexts, i, inContext));
    inline.always(pushOne((i & (lanes - 1)) << 2, entry, accuracy));
  }
  if (accuracy === 1) inline.always(pushFours(symbols, contexts, bulk, inContext, 1));
  else if (accuracy === 2) inline.always(pushFours(symbols, contexts, bulk, inContext, 2));
  else if (accuracy === 3) inline.always(pushFours(symbols, contexts, bulk, inContext, 3));
  else if (accuracy === 4) inline.always(pushFours(symbols, contexts, bulk, inContext, 4));
  else inline.always(pushFours(symbols, contexts, bulk, inContext, accuracy));
}

/** `contexts` is the address of a context for each symbol, or 0 to use table 0 throughout. */
export function ransEncode(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  if (contexts === 0) inline.always(encode(symbols, 0, count, false, accuracy));
  else inline.always(encode(symbols, contexts, count, true, accuracy));
}

/** Every x is at least 2^k, so reading bits until it has R + 1 again gives a valid state from any input. */
function decode(symbols: i32, contexts: i32, count: i32, inContext: bool, accuracy: i32): void {
  const r = tableLog;
  const laneMask = (lanes << 2) - 1;
  const bulk = fourAtATime() ? count & ~3 : 0;
  const slotMask = i32x4.splat((1 << r) - 1);
  const fraction = i32x4.splat((1 << 23) - 1);
  const fullExponent = i32x4.splat(127 + r + accuracy);
  const one = i32x4.splat(1 << (r + accuracy));
  let at = position;
  for (let i = 0; i < bulk; i += 4) {
    const lane = (i << 2) & laneMask;
    const x = inline.always(
      popFour(v128.load(lane, STATES), r, slotMask, symbols + i, contexts + i, inContext),
    );
    // As a float, x is already shifted: its exponent says how far, and its fraction holds the result.
    const float = f32x4.convert_i32x4_s(x);
    const widths = i32x4.sub(fullExponent, i32x4.shr_u(float, 23));
    const shifted = v128.or(i32x4.shr_u(v128.and(float, fraction), 23 - r - accuracy), one);
    const spans = f32x4.add(i32x4.shl(i32x4.add(widths, i32x4.splat(127)), 23), f32x4.splat(8388607));

    // The running totals of the widths, one in each byte.
    const halves = i16x8.narrow_i32x4_u(widths, widths);
    const ends = <u32>i32x4.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0) * 0x01010101;
    const window = inline.always(peek(at));
    let fields = i32x4.splat(<i32>window);
    fields = i32x4.replace_lane(fields, 1, <i32>(window >> ends));
    fields = i32x4.replace_lane(fields, 2, <i32>(window >> (ends >> 8)));
    fields = i32x4.replace_lane(fields, 3, <i32>(window >> (ends >> 16)));
    at += ends >> 24;
    v128.store(lane, v128.or(shifted, v128.and(v128.and(fields, fraction), spans)), STATES);
  }
  for (let i = bulk; i < count; i++) {
    const lane = (i << 2) & laneMask;
    const x = inline.always(popOne(load<u32>(lane, STATES), symbols + i, contexts + i, inContext));
    const width = clz(x) - (31 - r - accuracy);
    store<u32>(lane, (x << width) | (<u32>peek(at) & ((1 << width) - 1)), STATES);
    at += width;
  }
  saveReader(at);
}

export function ransDecode(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  if (contexts === 0) inline.always(decode(symbols, 0, count, false, accuracy));
  else inline.always(decode(symbols, contexts, count, true, accuracy));
}

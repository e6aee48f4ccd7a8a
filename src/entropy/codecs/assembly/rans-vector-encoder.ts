// The encoder of rANS with fixed accuracy k for long blocks: eight lanes or more, r <= 12, and states that fit in 16
// bits. It writes the same bits as rans-encoder.ts.
//
// Algorithm 2 drops t or t + 1 bits of the state and divides the rest by f. Vectors cannot cheaply shift each lane by its
// own amount, so this keeps t of those bits and divides by f 2^t. The quotient is the same, and only the remainder
// needs the shift.
import {
  STATES,
  STEP_TABLE_LOG,
  SYMBOL_TABLES,
  TRAIL,
  TRAIL_BYTES,
  VECTOR_SLOTS,
  WIDTH_BITS,
} from "../addresses";
import { statesFitSixteenBits } from "./rans-steps";
import { entryOf, lanes, tableLog } from "./stream";
import { emitTrail, GROUP_BYTES } from "./trail";
import { bitsFrom, evenLanes, highHalves, lowHalves } from "./vectors";

/**
 * The last 32 bits of each symbol's 16 bytes. Let f 2^t lie in (2^(r-1), 2^r], so that a push emits t or t + 1 bits.
 * The high half is f 2^(t+k), and the low half is c above t + 1.
 */
const ENTRY = SYMBOL_TABLES + 12;
const WIDTH_MASK = (1 << WIDTH_BITS) - 1;
/** The steps of the division are written out, up to this many. */
const MAX_ACCURACY = 4;
/** Half of the trail takes the widths of a batch of pushes, and half the slots before them. */
const BATCH_BYTES = TRAIL_BYTES / 2;

export function suitsVectorEncoder(accuracy: i32): bool {
  const isWrittenOut = accuracy >= 1 && accuracy <= MAX_ACCURACY;
  return lanes >= 8 && tableLog <= STEP_TABLE_LOG && isWrittenOut && statesFitSixteenBits(accuracy);
}

export function setVectorEntry(entry: i32, frequency: i32, start: i32, accuracy: i32): void {
  const t = tableLog - (32 - clz(frequency - 1));
  store<i32>(entry, (frequency << (16 + t + accuracy)) | (start << WIDTH_BITS) | (t + 1), ENTRY);
}

/** The entries of every other symbol of eight, from `index` on. */
function gather(symbols: i32, contexts: i32, index: i32, inContext: bool): v128 {
  let all = v128.load32_zero(inline.always(entryOf(symbols, contexts, index, inContext, 4)), ENTRY);
  all = v128.load32_lane(inline.always(entryOf(symbols, contexts, index + 2, inContext, 4)), all, 1, ENTRY);
  all = v128.load32_lane(inline.always(entryOf(symbols, contexts, index + 4, inContext, 4)), all, 2, ENTRY);
  return v128.load32_lane(inline.always(entryOf(symbols, contexts, index + 6, inContext, 4)), all, 3, ENTRY);
}

/** What `shiftEachRight` adds to a width to look up the low byte of its multiplier, and the high byte. */
function offsetsFor(extraShift: i32): v128 {
  return i16x8.splat(<i16>((extraShift << 8) | ((extraShift - 8) & 255)));
}

/**
 * Shifts each value, which is below 2^15, right by its own width plus the extra shift that `offsets` were made for. It
 * multiplies by 2^(15 - shift), and drops 15 bits.
 */
function shiftEachRight(values: v128, widths: v128, offsets: v128): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  const scales = i8x16.swizzle(powers, i8x16.add(i16x8.mul(widths, i8x16.splat(1)), offsets));
  const evenValues = inline.always(evenLanes(values));
  const even = i32x4.dot_i16x8_s(evenValues, scales);
  const odd = i32x4.dot_i16x8_s(v128.xor(values, evenValues), scales);
  return inline.always(bitsFrom(even, odd, 15));
}

/** One compare-and-subtract. A difference that would be negative is, as unsigned, the greater. */
function subtractIfPossible(values: v128, amounts: v128): v128 {
  return i16x8.min_u(values, i16x8.sub(values, amounts));
}

/**
 * The k steps of Algorithm 2's division, for dividends below `multiples`, which are the divisors times 2^k. Each step
 * doubles the dividend, and subtracts one less than the multiple if it can, which leaves a bit of the quotient in the
 * lowest place. The result is the remainder above the quotient's k bits.
 */
function divide(dividends: v128, multiples: v128, accuracy: i32): v128 {
  const amounts = i16x8.sub(multiples, i16x8.splat(1));
  let both = inline.always(subtractIfPossible(i16x8.add(dividends, dividends), amounts));
  if (accuracy > 1) both = inline.always(subtractIfPossible(i16x8.add(both, both), amounts));
  if (accuracy > 2) both = inline.always(subtractIfPossible(i16x8.add(both, both), amounts));
  if (accuracy > 3) both = inline.always(subtractIfPossible(i16x8.add(both, both), amounts));
  return both;
}

/** Pushes the symbols from `first` up to `end`, last first, and fills the trail for them. */
function pushBatch(symbols: i32, contexts: i32, first: i32, end: i32, inContext: bool, accuracy: i32): void {
  const laneMask = (lanes << 1) - 1;
  const twoToK = i16x8.splat(<i16>((<i32>1) << accuracy));
  const twoToR = i16x8.splat(<i16>((<i32>1) << tableLog));
  const quotientMask = i16x8.splat(<i16>(((<i32>1) << accuracy) - 1));
  // The remainder lies t + k bits up, which is k - 1 more than the entry's t + 1.
  const scaleOffsets = inline.always(offsetsFor(accuracy - 1));
  let group = (end - first) << 1;
  let i = end;
  do {
    i -= 8;
    group -= GROUP_BYTES;
    const even = inline.always(gather(symbols + i, contexts + i, 0, inContext));
    const odd = inline.always(gather(symbols + i, contexts + i, 1, inContext));
    const lane = (i << 1) & laneMask;
    const states = v128.load(lane, VECTOR_SLOTS);

    // A state of twice f 2^(t+k) or more emits t + 1 bits, so it is halved first. The quotient always has a leading one,
    // which is subtracted here. If half the state is too small for that, its difference is, as unsigned, the greater.
    const multiples = inline.always(highHalves(even, odd));
    const unhalved = i16x8.sub(states, multiples);
    const dividends = i16x8.min_u(unhalved, i16x8.sub(i16x8.shr_u(states, 1), multiples));
    const both = inline.always(divide(dividends, multiples, accuracy));

    const low = inline.always(lowHalves(even, odd));
    const longerWidths = v128.and(low, i16x8.splat(<i16>WIDTH_MASK));
    const widths = i16x8.add(longerWidths, i16x8.eq(dividends, unhalved));
    const remainders = inline.always(shiftEachRight(both, longerWidths, scaleOffsets));
    const slots = i16x8.add(i16x8.shr_u(low, WIDTH_BITS), remainders);
    const quotients = v128.or(v128.and(both, quotientMask), twoToK);
    v128.store(lane, i16x8.add(i16x8.mul(quotients, twoToR), slots), VECTOR_SLOTS);
    v128.store(group, widths, TRAIL);
    v128.store(group, i16x8.shl(states, WIDTH_BITS), TRAIL + BATCH_BYTES);
  } while (group > 0);
}

/** `count` is a multiple of eight. */
export function pushEights(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  for (let lane = 0; lane < lanes; lane++) store<u16>(lane << 1, load<u32>(lane << 2, STATES), VECTOR_SLOTS);
  for (let end = count; end > 0; end -= BATCH_BYTES / 2) {
    const first = max(0, end - BATCH_BYTES / 2);
    if (contexts === 0) inline.always(pushBatch(symbols, 0, first, end, false, accuracy));
    if (contexts !== 0) inline.always(pushBatch(symbols, contexts, first, end, true, accuracy));
    emitTrail((end - first) << 1, BATCH_BYTES);
  }
  for (let lane = 0; lane < lanes; lane++) store<u32>(lane << 2, load<u16>(lane << 1, VECTOR_SLOTS), STATES);
}

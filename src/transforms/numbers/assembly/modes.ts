// From a column's 32-bit values to the 64-bit words that they stand for. Both directions use these, so that the
// encoder's corrections are exact whatever values it picks. Any bits are a valid input.
import { orderedWide } from "./words";

/** A float's word is multiplied as a magnitude: `mirror` is then -1, and otherwise 0. */
export function multiples(values: i32, words: i32, count: i32, factor: i64, mirror: i64): void {
  for (let i = 0; i < count; i++) {
    const value = <i64>load<i32>(values + (i << 2));
    const sign = (value >> 63) & mirror;
    store<i64>(words + (i << 3), ((value ^ sign) * factor) ^ sign);
  }
}

/** Each value times or over `scale`, as an f64 or rounded again to an f32. It rounds `count` up to two. */
export function scaled(values: i32, words: i32, count: i32, scale: f64, divides: bool, single: bool): void {
  const scales = f64x2.splat(scale);
  for (let from = values, to = words, end = values + (count << 2); from < end; from += 8, to += 16) {
    const whole = f64x2.convert_low_i32x4_s(v128.load64_zero(from));
    const real = divides ? f64x2.div(whole, scales) : f64x2.mul(whole, scales);
    if (single) {
      const bits = f32x4.demote_f64x2_zero(real);
      v128.store(to, i64x2.extend_low_i32x4_s(v128.xor(bits, i32x4.shr_u(i32x4.shr_s(bits, 31), 1))));
    } else v128.store(to, v128.xor(real, i64x2.shr_u(i64x2.shr_s(real, 63), 1)));
  }
}

/** The difference of the exponent biases of f64 and f32, in the place of an f64's exponent. */
export const REBIAS: i64 = (<i64>(1023 - 127)) << 52;
/** How many more bits an f64's mantissa has. */
export const EXTRA_BITS: i64 = 29;

/** From the words of f32 to those of the same numbers as f64. That is exact for zeros and normal numbers. */
export function promoted(values: i32, words: i32, count: i32): void {
  for (let i = 0; i < count; i++) {
    const value = <i64>load<i32>(values + (i << 2));
    const sign = value >> 63;
    const magnitude = value ^ sign;
    store<i64>(words + (i << 3), select<i64>((magnitude << EXTRA_BITS) + REBIAS, 0, magnitude !== 0) ^ sign);
  }
}

/** An index outside the dictionary stands for its last entry. */
export function lookedUp(values: i32, words: i32, count: i32, entries: i32, size: i32): void {
  for (let i = 0; i < count; i++) {
    const index = min(load<u32>(values + (i << 2)), <u32>(size - 1));
    store<i64>(words + (i << 3), load<i64>(entries + (index << 3)));
  }
}

/** Adds signed 32-bit corrections, moved up by `shift` bits. It rounds `count` up to two. */
export function correct(words: i32, corrections: i32, count: i32, shift: i32): void {
  for (let from = corrections, at = words, end = words + (count << 3); at < end; from += 8, at += 16) {
    v128.store(at, i64x2.add(v128.load(at), i64x2.shl(v128.load32x2_s(from), shift)));
  }
}

/** Turns steps into running totals. The total so far is kept at the address `total`. */
export function accumulate(words: i32, count: i32, total: i32): void {
  let sum = load<i64>(total);
  for (let at = words, end = words + (count << 3); at < end; at += 8) {
    sum += load<i64>(at);
    store<i64>(at, sum);
  }
  store<i64>(total, sum);
}

/** The number that a float's word stands for. */
export function realOf(word: i64, single: bool): f64 {
  const low = <i32>word;
  return single ? <f64>reinterpret<f32>(low ^ ((low >> 31) >>> 1)) : reinterpret<f64>(orderedWide(word));
}

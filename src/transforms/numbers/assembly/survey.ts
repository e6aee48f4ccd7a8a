// Rough costs of samples, for finding their shape. They steer the encoder; nothing in the format depends on them.
import { ONE_BIT, offsetFor, roughCosts } from "../../../base/assembly/rough-costs";
import { sumFloats, sumIntegers } from "../../../base/assembly/vectors";

/** The mean cost of `count` residuals, a multiple of four, in bits. */
export function roughBits(residuals: i32, count: i32): f32 {
  let sums = i32x4.splat(0);
  for (let at = residuals, end = residuals + (count << 2); at < end; at += 16) {
    sums = i32x4.add(sums, inline.always(roughCosts(v128.load(at), 0, offsetFor(0))));
  }
  return <f32>sumIntegers(sums) / (ONE_BIT * <f32>count);
}

/**
 * Writes six floats to `results`: the mean costs of words less a distant one, of their steps, of the changes in
 * their steps, and of their steps less those of `others`; the share of steps that are not 0; and the mean cost of two
 * steps together. It reads `count` words, a multiple of eight, and two more. They come in windows, a power of two
 * long, and no step crosses from one to the next.
 */
export function surveyWords(
  words: i32,
  others: i32,
  count: i32,
  window: i32,
  spare: i32,
  results: i32,
): void {
  const zero = i32x4.splat(0);
  const offset = offsetFor(spare);
  let distant = zero;
  let first = zero;
  let second = zero;
  let across = zero;
  let double = zero;
  let still = zero;
  let seen = 0;
  for (let at = 0, end = count << 2, inWindow = 4 * window - 1; at < end; at += 16) {
    if (((at + 16) & inWindow) === 0) continue;
    seen += 4;
    const before = v128.load(words + at, 4);
    const steps = i32x4.sub(v128.load(words + at, 8), before);
    const lastSteps = i32x4.sub(before, v128.load(words + at));
    const changes = i32x4.sub(steps, lastSteps);
    const otherSteps = i32x4.sub(v128.load(others + at, 8), v128.load(others + at, 4));
    const gaps = i32x4.sub(before, v128.load(words + end - 16 - at));
    distant = i32x4.add(distant, inline.always(roughCosts(gaps, spare, offset)));
    first = i32x4.add(first, inline.always(roughCosts(steps, spare, offset)));
    second = i32x4.add(second, inline.always(roughCosts(changes, spare, offset)));
    across = i32x4.add(across, inline.always(roughCosts(i32x4.sub(steps, otherSteps), spare, offset)));
    double = i32x4.add(double, inline.always(roughCosts(i32x4.add(steps, lastSteps), spare, offset)));
    still = i32x4.sub(still, i32x4.eq(steps, zero));
  }
  const unit = ONE_BIT * <f32>seen;
  store<f32>(results, <f32>sumIntegers(distant) / unit);
  store<f32>(results, <f32>sumIntegers(first) / unit, 4);
  store<f32>(results, <f32>sumIntegers(second) / unit, 8);
  store<f32>(results, <f32>sumIntegers(across) / unit, 12);
  store<f32>(results, 1 - <f32>sumIntegers(still) / <f32>seen, 16);
  store<f32>(results, <f32>sumIntegers(double) / unit, 20);
}

/** How far the steps of two columns go the same way or opposite ways, from 0 to 1. It reads one word more. */
export function correlation(words: i32, others: i32, count: i32): f32 {
  const one = f32x4.splat(1);
  let agreed = f32x4.splat(0);
  for (let at = 0; at < count << 2; at += 16) {
    const steps = f32x4.convert_i32x4_s(i32x4.sub(v128.load(words + at, 4), v128.load(words + at)));
    const otherSteps = f32x4.convert_i32x4_s(i32x4.sub(v128.load(others + at, 4), v128.load(others + at)));
    agreed = f32x4.add(agreed, f32x4.pmax(f32x4.pmin(f32x4.mul(steps, otherSteps), one), f32x4.neg(one)));
  }
  return abs(sumFloats(agreed)) / <f32>count;
}

/** The greatest common divisor of the steps between `count` wide words, or of their magnitudes if mirrored. */
export function commonFactor(words: i32, count: i32, mirror: i64): f64 {
  let factor: u64 = 0;
  for (let at = words + 8; at < words + (count << 3) && factor !== 1; at += 8) {
    const word = load<i64>(at);
    const before = load<i64>(at - 8);
    let other = <u64>abs((word ^ ((word >> 63) & mirror)) - (before ^ ((before >> 63) & mirror)));
    while (other !== 0) {
      const rest = factor % other;
      factor = other;
      other = rest;
    }
  }
  return <f64>factor;
}

// What histograms cost to code, in bits. These steer the encoder's choices; nothing in the format depends on them.

import { log2, log2s, sumFloats } from "../../../base/assembly/vectors";
import { HISTOGRAM_BYTES, SCRATCH_COUNTS } from "../addresses";
import { addCounts, totalCount } from "./counts";

// A stored frequency is precise to about the square root of its count, so it costs up to half the count's bits,
// and less when its neighbours predict it.
const BITS_PER_ENTRY: f32 = 2.5;
/** Each run of symbols that are present, or absent, has its length stored. */
const BITS_PER_RUN: f32 = 2.5;
const SHARE_OF_COUNT_BITS: f32 = 0.35;

/** The entropy of the counts, plus an estimate of their table. */
export function codedBits(counts: i32): f32 {
  const logTotal = f32x4.splat(log2(<f32>totalCount(counts)));
  let bits = f32x4.splat(0);
  let runs = 0;
  for (let at = 0, lastFour = 0; at < HISTOGRAM_BYTES; at += 16) {
    const whole = v128.load(counts + at);
    const present = i32x4.gt_s(whole, i32x4.splat(0));
    const four = i32x4.bitmask(present);
    runs += popcnt((four ^ ((four << 1) | (lastFour >> 3))) & 15);
    lastFour = four;
    if (four === 0) continue;
    const count = f32x4.convert_i32x4_s(whole);
    const log = inline.always(log2s(count));
    const entry = f32x4.add(f32x4.splat(BITS_PER_ENTRY), f32x4.mul(log, f32x4.splat(SHARE_OF_COUNT_BITS)));
    bits = f32x4.add(bits, v128.and(f32x4.add(f32x4.mul(count, f32x4.sub(logTotal, log)), entry), present));
  }
  return sumFloats(bits) + BITS_PER_RUN * <f32>runs;
}

export function mergedBits(a: i32, b: i32): f32 {
  addCounts(SCRATCH_COUNTS, a, b);
  return codedBits(SCRATCH_COUNTS);
}

/** The cost of the counts under a table of u16 frequencies; infinite if a symbol that occurs has no slot. */
export function crossBits(counts: i32, frequencies: i32, tableLog: i32): f32 {
  const zero = i32x4.splat(0);
  const logTotal = f32x4.splat(<f32>tableLog);
  let bits = zero;
  let missing = zero;
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const count = v128.load(counts + at);
    if (!v128.any_true(count)) continue;
    const frequency = v128.load16x4_u(frequencies + (at >> 1));
    missing = v128.or(missing, v128.and(count, i32x4.eq(frequency, zero)));
    const each = f32x4.sub(logTotal, inline.always(log2s(f32x4.convert_i32x4_s(frequency))));
    bits = f32x4.add(bits, f32x4.mul(f32x4.convert_i32x4_s(count), each));
  }
  return v128.any_true(missing) ? Infinity : sumFloats(bits);
}

/** About what the counts cost once they are rounded to 2^tableLog slots, with at least one each. */
export function roundedBits(counts: i32, tableLog: i32): f32 {
  const total = <f32>totalCount(counts);
  const scale = f32x4.splat(<f32>(1 << tableLog) / total);
  const one = f32x4.splat(1);
  let slots = f32x4.splat(0);
  let saved = f32x4.splat(0);
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const whole = v128.load(counts + at);
    if (!v128.any_true(whole)) continue;
    const count = f32x4.convert_i32x4_s(whole);
    const frequency = f32x4.pmax(f32x4.nearest(f32x4.mul(count, scale)), f32x4.pmin(count, one));
    slots = f32x4.add(slots, frequency);
    saved = f32x4.add(saved, f32x4.mul(count, inline.always(log2s(frequency))));
  }
  return total * log2(sumFloats(slots)) - sumFloats(saved);
}

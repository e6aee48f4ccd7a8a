// Comparing a column of i32 values with itself, by where it rises.
import { ONE_BIT, offsetFor, roughCosts } from "../../base/assembly/rough-costs";
import { sumIntegers } from "../../base/assembly/vectors";

function rises(values: i32, offset: i32): v128 {
  return i32x4.gt_s(v128.load(values + offset + 8), v128.load(values + offset));
}

/** For sixteen values, all ones where the value two on is greater. */
function sixteenRises(values: i32): v128 {
  const low = i16x8.narrow_i32x4_s(inline.always(rises(values, 0)), inline.always(rises(values, 16)));
  const high = i16x8.narrow_i32x4_s(inline.always(rises(values, 32)), inline.always(rises(values, 48)));
  return i8x16.narrow_i16x8_s(low, high);
}

/** Shifts a rise into each of `count` bytes, a multiple of sixteen. */
export function markRises(values: i32, marks: i32, count: i32): void {
  for (let from = values, at = marks; at < marks + count; from += 64, at += 16) {
    const old = v128.load(at);
    v128.store(at, i8x16.sub(i8x16.add(old, old), inline.always(sixteenRises(from))));
  }
}

/** Writes a bit for each of `count` rises, a multiple of sixteen. */
export function packRises(values: i32, bits: i32, count: i32): void {
  for (let from = values, at = bits; from < values + 4 * count; from += 64, at += 2)
    store<u16>(at, i8x16.bitmask(inline.always(sixteenRises(from))));
}

function differing(marks: i32, others: i32, offset: i32): i64 {
  return popcnt(load<i64>(marks + offset) ^ load<i64>(others + offset));
}

/** For each lag below `lags`, in 16 bits: how many bits of the first `count` marks, a multiple of 64, differ. */
export function compareMarks(marks: i32, count: i32, lags: i32, scores: i32): void {
  for (let lag = 0; lag < lags; lag++) {
    let sum: i64 = 0;
    let at = marks;
    do {
      const others = at + lag;
      sum += inline.always(differing(at, others, 0)) + inline.always(differing(at, others, 8));
      sum += inline.always(differing(at, others, 16)) + inline.always(differing(at, others, 24));
      sum += inline.always(differing(at, others, 32)) + inline.always(differing(at, others, 40));
      sum += inline.always(differing(at, others, 48)) + inline.always(differing(at, others, 56));
      at += 64;
    } while (at < marks + count);
    store<u16>(scores + (lag << 1), <u16>sum);
  }
}

/** The lag in [from, to) with the lowest score of those that are no higher than any within two of them, or 0. */
export function deepestDip(scores: i32, from: i32, to: i32): i32 {
  let best = 0;
  let lowest = <i32>u16.MAX_VALUE;
  for (let lag = from; lag < to; lag++) {
    const at = scores + (lag << 1);
    const score = <i32>load<u16>(at);
    if (score >= lowest) continue;
    if (score > <i32>min(min(load<u16>(at - 4), load<u16>(at - 2)), min(load<u16>(at, 2), load<u16>(at, 4))))
      continue;
    best = lag;
    lowest = score;
  }
  return best;
}

const PROBE_BITS = 56;

function probeAt(bits: i32, position: i32): u64 {
  return (load<u64>(bits + (position >> 3)) >> (position & 7)) << (64 - PROBE_BITS);
}

/** The bits by which `probe` differs from the position `shift` after the start of `word`, less `allowed`. */
function excess(probe: u64, word: u64, shift: i32, allowed: i32): i32 {
  return <i32>popcnt(probe ^ ((word >> shift) << (64 - PROBE_BITS))) - allowed;
}

/** Passes over positions, a whole byte of them at a time, for as long as none differs from `probe` in fewer than `allowed` bits. */
function skipFarLags(bits: i32, probe: u64, from: i32, last: i32, allowed: i32): i32 {
  if ((from & 7) !== 0) return from;
  let position = from;
  for (; position + 8 <= last; position += 8) {
    const word = load<u64>(bits + (position >> 3));
    let signs = excess(probe, word, 0, allowed) | excess(probe, word, 1, allowed);
    signs |= excess(probe, word, 2, allowed) | excess(probe, word, 3, allowed);
    signs |= excess(probe, word, 4, allowed) | excess(probe, word, 5, allowed);
    signs |= excess(probe, word, 6, allowed) | excess(probe, word, 7, allowed);
    if (signs < 0) break;
  }
  return position;
}

/**
 * Of the lags from `first` to `last` in steps, the one at which the fewest rises differ after the `count` positions
 * that `probes` lists, or 0 if none comes below `share` of them. A lag is dropped as soon as it falls well behind the
 * best, so most take one comparison. A longer lag must be clearly better, since it may be a multiple.
 */
export function closestLag(
  bits: i32,
  probes: i32,
  count: i32,
  first: i32,
  last: i32,
  step: i32,
  share: f32,
): i32 {
  const SLACK = 6;
  const origin = load<i32>(probes);
  const firstProbe = probeAt(bits, origin);
  let best = 0;
  // The most that may differ in all the probes.
  let allowed = <i32>(share * <f32>PROBE_BITS * <f32>count);
  let allowedFirst = allowed / count + SLACK;
  for (let lag = first; lag <= last && allowed > 0; lag += step) {
    if (step === 1)
      lag = inline.always(skipFarLags(bits, firstProbe, origin + lag, origin + last, allowedFirst)) - origin;
    let sum = <i32>popcnt(firstProbe ^ inline.always(probeAt(bits, origin + lag)));
    if (sum >= allowedFirst) continue;
    let done = 1;
    for (; done < count && (sum - SLACK) * count < allowed * done; done++) {
      const position = load<i32>(probes + 4 * done);
      sum += <i32>(
        popcnt(inline.always(probeAt(bits, position)) ^ inline.always(probeAt(bits, position + lag)))
      );
    }
    if (done < count || sum >= allowed) continue;
    best = lag;
    allowed = sum - (sum >> 3) - 2;
    allowedFirst = allowed / count + SLACK;
  }
  return best;
}

/** Reads every `stride`th byte as a value. */
export function gatherBytes(from: i32, stride: i32, values: i32, count: i32): void {
  for (let i = 0; i < count; i++) store<i32>(values + 4 * i, load<u8>(from + i * stride));
}

/** About the bits of `count` residuals under a stencil: pairs of an offset and a weight in quarters. */
export function stencilBits(values: i32, count: i32, terms: i32, termCount: i32): f32 {
  let sums = i32x4.splat(0);
  for (let at = values; at < values + 4 * count; at += 16) {
    const last = v128.load(at - 4);
    let expected = i32x4.splat(2);
    for (let term = terms; term < terms + 8 * termCount; term += 8)
      expected = i32x4.add(expected, i32x4.mul(v128.load(at + load<i32>(term)), v128.load32_splat(term, 4)));
    const residuals = i32x4.sub(i32x4.sub(v128.load(at), last), i32x4.shr_s(expected, 2));
    sums = i32x4.add(sums, inline.always(roughCosts(residuals, 0, offsetFor(0))));
  }
  return <f32>sumIntegers(sums) / ONE_BIT;
}

/**
 * Of the lags from `first` to `last`, the one at which values are nearest in size. Four are compared at each of the
 * `count` addresses that `probes` lists, and a float's bits serve as its logarithm.
 */
export function nearestLevel(probes: i32, count: i32, first: i32, last: i32): i32 {
  let best = 0;
  let lowest = i32.MAX_VALUE;
  for (let lag = first; lag <= last; lag++) {
    let sums = i32x4.splat(0);
    for (let probe = probes; probe < probes + 4 * count; probe += 4) {
      const at = load<i32>(probe);
      const gaps = i32x4.abs(i32x4.sub(v128.load(at), v128.load(at + 4 * lag)));
      sums = i32x4.add(sums, i32x4.shr_u(f32x4.convert_i32x4_s(i32x4.sub(gaps, i32x4.splat(-1))), 16));
    }
    const sum = inline.always(sumIntegers(sums));
    best = select(lag, best, sum < lowest);
    lowest = min(lowest, sum);
  }
  return best;
}

// The sums that least squares needs, over a sample of a column. A sample is runs of sixteen values; `starts` lists,
// in 32 bits each, how many bytes into the column each run begins.
import { sumFloats } from "../../../base/assembly/vectors";
import { applyTerms } from "./terms";

const RUN = 16;

export function sampleValues(values: i32, starts: i32, runs: i32, out: i32): void {
  for (let run = 0; run < runs; run++) {
    const from = values + load<i32>(starts + (run << 2));
    for (let at = 0; at < 4 * RUN; at += 16) v128.store(out + run * 4 * RUN + at, v128.load(from + at));
  }
}

export function takeResiduals(
  values: i32,
  residuals: i32,
  count: i32,
  terms: i32,
  termCount: i32,
  bias: i32,
  shift: i32,
): void {
  inline.always(applyTerms(values, residuals, count, terms, termCount, bias, shift, true));
}

export function sampleResiduals(
  values: i32,
  starts: i32,
  runs: i32,
  out: i32,
  terms: i32,
  termCount: i32,
  bias: i32,
  shift: i32,
): void {
  for (let run = 0; run < runs; run++) {
    takeResiduals(
      values + load<i32>(starts + (run << 2)),
      out + run * 4 * RUN,
      RUN,
      terms,
      termCount,
      bias,
      shift,
    );
  }
}

function sizesAt(residuals: i32): v128 {
  return f32x4.abs(f32x4.convert_i32x4_s(v128.load(residuals)));
}

/**
 * Replaces each residual by a float: how much its value should count in a fit. That is less in a noisy run, and less
 * again for an outlier, since the cost of a residual is nearer its logarithm than its square.
 */
export function weigh(residuals: i32, runs: i32): void {
  for (let run = residuals; run < residuals + runs * 4 * RUN; run += 4 * RUN) {
    let sums = f32x4.splat(0);
    for (let at = run; at < run + 4 * RUN; at += 16) sums = f32x4.add(sums, inline.always(sizesAt(at)));
    const floor = f32x4.splat((2 * sumFloats(sums)) / <f32>RUN + 1);
    for (let at = run; at < run + 4 * RUN; at += 16) {
      v128.store(at, f32x4.div(f32x4.splat(1), f32x4.add(floor, inline.always(sizesAt(at)))));
    }
  }
}

export function toDoubles(floats: i32, doubles: i32, count: i32): void {
  for (let i = 0; i < count; i += 2) {
    v128.store(doubles + (i << 3), f64x2.promote_low_f32x4(v128.load64_zero(floats + (i << 2))));
  }
}

/**
 * Writes (plus - minus) * weight, as f64, for each value of the sample, with `centre` in place of a `minus` of 0. Its
 * square is added to `norms`.
 */
export function gatherFeature(
  plus: i32,
  minus: i32,
  centre: i32,
  starts: i32,
  runs: i32,
  weights: i32,
  out: i32,
  norms: i32,
): void {
  const centres = i32x4.splat(centre);
  for (let run = 0, to = 0; run < runs; run++) {
    const start = load<i32>(starts + (run << 2));
    for (let at = start; at < start + 4 * RUN; at += 16, to += 32) {
      const four = i32x4.sub(v128.load(plus + at), minus === 0 ? centres : v128.load(minus + at));
      inline.always(storeFeature(four, to, weights, out, norms));
      inline.always(storeFeature(i64x2.shuffle(four, four, 1, 1), to + 16, weights, out, norms));
    }
  }
}

function storeFeature(two: v128, at: i32, weights: i32, out: i32, norms: i32): void {
  const weighted = f64x2.mul(f64x2.convert_low_i32x4_s(two), v128.load(weights + at));
  v128.store(out + at, weighted);
  v128.store(norms + at, f64x2.add(v128.load(norms + at), f64x2.mul(weighted, weighted)));
}

/**
 * Shrinks the points whose norms are far above the geometric mean. A value beside a gap in the data may be easy to
 * predict and yet have a wild feature, which alone would force that feature's weight to 0.
 */
export function tameOutliers(rows: i32, pitch: i32, size: i32, points: i32, norms: i32): void {
  const WILD: f64 = 256;
  let logs: i64 = 0;
  for (let at = 0; at < points << 3; at += 8) logs += reinterpret<i64>(load<f64>(norms + at) + 1) >> 32;
  const limit = WILD * reinterpret<f64>((logs / points) << 32);
  for (let at = 0; at < points << 3; at += 8) {
    const norm = load<f64>(norms + at);
    if (norm <= limit) continue;
    const scale = limit / norm;
    for (let cell = rows + at; cell < rows + size * pitch; cell += pitch)
      store<f64>(cell, load<f64>(cell) * scale);
  }
}

function addSum(cell: i32, sums: v128): void {
  store<f64>(cell, load<f64>(cell) + f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1));
}

/**
 * Adds the products of each of `size` rows, an even number, with itself and the rows before it, to a square matrix of
 * f64. Rows have `points` numbers, an even number too, and lie `pitch` bytes apart.
 */
export function multiplyRows(rows: i32, pitch: i32, size: i32, points: i32, matrix: i32): void {
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 2) {
      let upperLeft = f64x2.splat(0);
      let upperRight = upperLeft;
      let lowerLeft = upperLeft;
      let lowerRight = upperLeft;
      const across = (j - i) * pitch;
      let at = rows + i * pitch;
      const end = at + (points << 3);
      do {
        const upper = v128.load(at);
        const lower = v128.load(at + pitch);
        const left = v128.load(at + across);
        const right = v128.load(at + across + pitch);
        upperLeft = f64x2.add(upperLeft, f64x2.mul(upper, left));
        upperRight = f64x2.add(upperRight, f64x2.mul(upper, right));
        lowerLeft = f64x2.add(lowerLeft, f64x2.mul(lower, left));
        lowerRight = f64x2.add(lowerRight, f64x2.mul(lower, right));
        at += 16;
      } while (at < end);
      const cell = matrix + ((i * size + j) << 3);
      addSum(cell, upperLeft);
      addSum(cell + 8, upperRight);
      addSum(cell + (size << 3), lowerLeft);
      addSum(cell + (size << 3) + 8, lowerRight);
    }
  }
}

function either(lanes: v128): i32 {
  const halves = v128.or(lanes, i64x2.shuffle(lanes, lanes, 1, 1));
  return i32x4.extract_lane(halves, 0) | i32x4.extract_lane(halves, 1);
}

/** The bits of the largest magnitude among `count` values, rounded up to four, or -1 if they are all 0. */
export function magnitudeBits(values: i32, count: i32): i32 {
  let folded = i32x4.splat(0);
  for (let at = values, end = values + (count << 2); at < end; at += 16) {
    const four = v128.load(at);
    folded = v128.or(folded, v128.xor(i32x4.add(four, four), i32x4.shr_s(four, 31)));
  }
  return 31 - clz(either(folded));
}

/** Makes each value whose byte in `mask` is not 0 what the terms predict, so that its residual is 0. */
export function extrapolate(
  values: i32,
  mask: i32,
  count: i32,
  terms: i32,
  termCount: i32,
  bias: i32,
  shift: i32,
): void {
  for (let i = 0, at = values; i < count; i++, at += 4) {
    if (load<u8>(mask + i) === 0) continue;
    let sum = bias;
    for (let term = terms; term < terms + 8 * termCount; term += 8)
      sum += load<i32>(at + load<i32>(term)) * load<i32>(term, 4);
    store<i32>(at, load<i32>(at - 4) + (sum >> shift));
  }
}

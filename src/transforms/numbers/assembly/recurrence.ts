// Values from residuals. Each needs the one before it, so the work is divided by how far back a term looks.
//
// Far terms, and those on other columns, are summed in bulk beforehand. The two nearest are scalar, which keeps the
// chain from one value to the next at six cycles. Those between wait in vectors: each new value is multiplied by all
// their weights at once, and the partial sums move down a lane at each step.
import { applyTerms } from "./terms";

/** With no near terms, a value is a running total. It rounds `count` up to four. */
function integrate(values: i32, residuals: i32, sums: i32, count: i32, shift: i32): void {
  const zero = i32x4.splat(0);
  let before = v128.load32_splat(values - 4);
  let at = 0;
  do {
    let steps = i32x4.add(v128.load(residuals + at), i32x4.shr_s(v128.load(sums + at), shift));
    steps = i32x4.add(steps, i64x2.shl(steps, 32));
    steps = i32x4.add(steps, i32x4.shuffle(zero, i32x4.shuffle(steps, steps, 1, 1, 1, 1), 2, 3, 4, 5));
    const four = i32x4.add(steps, before);
    v128.store(values + at, four);
    before = i32x4.shuffle(four, four, 3, 3, 3, 3);
    at += 16;
  } while (at < count << 2);
}

function advance(sums: v128, later: v128, value: v128, weights: v128): v128 {
  return i32x4.add(i32x4.shuffle(sums, later, 1, 2, 3, 4), i32x4.mul(value, weights));
}

/** `near` holds the weights of lags 1 to 2 + 4 `vectors`, and that many values before `values` must be readable. */
function recur(
  values: i32,
  residuals: i32,
  sums: i32,
  count: i32,
  near: i32,
  shift: i32,
  vectors: i32,
): void {
  const zero = i32x4.splat(0);
  const weights0 = v128.load(near, 8);
  const weights1 = v128.load(near, 24);
  const weights2 = v128.load(near, 40);
  const weights3 = v128.load(near, 56);
  let waiting0 = zero;
  let waiting1 = zero;
  let waiting2 = zero;
  let waiting3 = zero;
  for (let at = values - 8 - 16 * vectors; at < values - 8; at += 4) {
    const value = v128.load32_splat(at);
    waiting0 = inline.always(advance(waiting0, waiting1, value, weights0));
    if (vectors > 1) waiting1 = inline.always(advance(waiting1, waiting2, value, weights1));
    if (vectors > 2) waiting2 = inline.always(advance(waiting2, waiting3, value, weights2));
    if (vectors > 2) waiting3 = inline.always(advance(waiting3, zero, value, weights3));
  }

  const nearest = load<i32>(near);
  const second = load<i32>(near, 4);
  const end = values + (count << 2);
  const toResiduals = residuals - values;
  const toSums = sums - values;
  let last = load<i32>(values - 4);
  let at = values - 8;
  do {
    const older = load<i32>(at);
    let sum = load<i32>(at + toSums + 8) + older * second;
    if (vectors > 0) {
      sum += i32x4.extract_lane(waiting0, 0);
      const value = i32x4.splat(older);
      waiting0 = inline.always(advance(waiting0, waiting1, value, weights0));
      if (vectors > 1) waiting1 = inline.always(advance(waiting1, waiting2, value, weights1));
      if (vectors > 2) waiting2 = inline.always(advance(waiting2, waiting3, value, weights2));
      if (vectors > 2) waiting3 = inline.always(advance(waiting3, zero, value, weights3));
    }
    last = load<i32>(at + toResiduals + 8) + last + ((sum + last * nearest) >> shift);
    store<i32>(at, last, 8);
    at += 4;
  } while (at < end - 8);
}

/**
 * Restores `count` values, `run` at a time. No far term may read a value of the same run. `order` is the longest lag
 * in `near`. Up to fifteen values past the end are overwritten, in `values` and in `sums`.
 */
export function restoreValues(
  values: i32,
  residuals: i32,
  sums: i32,
  count: i32,
  run: i32,
  far: i32,
  farCount: i32,
  near: i32,
  order: i32,
  bias: i32,
  shift: i32,
): void {
  for (let done = 0; done < count; done += run) {
    const length = min(run, count - done);
    const to = values + (done << 2);
    const from = residuals + (done << 2);
    inline.always(applyTerms(to, sums, length, far, farCount, bias, 0, false));
    if (order === 0) integrate(to, from, sums, length, shift);
    if (order > 0 && order <= 2) inline.always(recur(to, from, sums, length, near, shift, 0));
    if (order > 2 && order <= 6) inline.always(recur(to, from, sums, length, near, shift, 1));
    if (order > 6 && order <= 10) inline.always(recur(to, from, sums, length, near, shift, 2));
    if (order > 10) inline.always(recur(to, from, sums, length, near, shift, 4));
  }
}

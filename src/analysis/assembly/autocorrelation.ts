import { sumIntegers } from "../../base/assembly/vectors";

/** In quarters of a bit, a distance costs this much, less what it saves by being below 15, plus more for each whole 16. */
const USUAL_COST = 20;

/** What each of sixteen bytes costs beyond USUAL_COST, given the one `lag` later. */
function extraCosts(at: i32, lag: i32): v128 {
  const distances = i8x16.abs(i8x16.sub(v128.load(at), v128.load(at + lag)));
  // An index above 15 gives 0.
  const savings = i8x16.swizzle(i8x16(20, 13, 10, 8, 7, 6, 5, 4, 3, 3, 2, 2, 1, 1, 0, 0), distances);
  const sixteens = v128.and(i16x8.shr_u(distances, 4), i8x16.splat(15));
  return i8x16.sub(
    i8x16.swizzle(i8x16(0, 2, 5, 7, 8, 9, 10, 11, 12, 0, 0, 0, 0, 0, 0, 0), sixteens),
    savings,
  );
}

/**
 * How unlike each of `count` bytes is to the one `lag` later, in quarters of a bit, for each lag from `first` to
 * `last`. It is added to `costs[lag - first]`. `count` is a multiple of 64, and at most 4096.
 */
export function addLagCosts(bytes: i32, count: i32, first: i32, last: i32, costs: i32): void {
  for (let lag = first, cost = costs; lag <= last; lag++, cost += 4) {
    let sums = i16x8.splat(0);
    let at = bytes;
    do {
      // Four of these still fit in a signed byte.
      let four = inline.always(extraCosts(at, lag));
      four = i8x16.add(four, inline.always(extraCosts(at + 16, lag)));
      four = i8x16.add(four, inline.always(extraCosts(at + 32, lag)));
      four = i8x16.add(four, inline.always(extraCosts(at + 48, lag)));
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_s(four));
      at += 64;
    } while (at < bytes + count);
    const extra = inline.always(sumIntegers(i32x4.extadd_pairwise_i16x8_s(sums)));
    store<i32>(cost, load<i32>(cost) + USUAL_COST * count + extra);
  }
}

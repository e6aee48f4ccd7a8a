import { sumIntegers } from "../../base/assembly/vectors";

/**
 * How unlike each of `count` bytes is to the one `lag` later, in quarters of a bit, for each lag from `first` to
 * `last`. It is added to `costs[lag - first]`. `count` is a multiple of 16, and at most 4096.
 */
export function addLagCosts(bytes: i32, count: i32, first: i32, last: i32, costs: i32): void {
  // One table for distances up to 15, and what each further 16 adds.
  const near = i8x16(0, 7, 10, 12, 13, 14, 15, 16, 17, 17, 18, 18, 19, 19, 20, 20);
  const far = i8x16(0, 2, 5, 7, 8, 9, 10, 11, 12, 0, 0, 0, 0, 0, 0, 0);
  const fifteen = i8x16.splat(15);
  for (let lag = first, cost = costs; lag <= last; lag++, cost += 4) {
    let sums = i16x8.splat(0);
    let at = bytes;
    do {
      const distances = i8x16.abs(i8x16.sub(v128.load(at), v128.load(at + lag)));
      const low = i8x16.swizzle(near, i8x16.min_u(distances, fifteen));
      const high = i8x16.swizzle(far, v128.and(i16x8.shr_u(distances, 4), fifteen));
      sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(i8x16.add(low, high)));
      at += 16;
    } while (at < bytes + count);
    store<i32>(cost, load<i32>(cost) + sumIntegers(i32x4.extadd_pairwise_i16x8_u(sums)));
  }
}

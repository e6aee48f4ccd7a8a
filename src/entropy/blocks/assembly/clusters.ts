// Finding the cluster whose table would code a context best, as a dot product of 16-bit shares and costs.

import { log2, log2s, roundToIntegers, sumIntegers } from "../../../base/assembly/vectors";
import { FREQUENCIES_BYTES } from "../../codecs/addresses";
import { CLUSTER_COSTS, HISTOGRAM_BYTES, SCRATCH_COUNTS } from "../addresses";
import { totalCount } from "./counts";

/** Costs are in 1/1024 bit and under 32 bits; shares sum to about 2^14. So a dot product stays below 2^30. */
const COST_UNIT: f32 = 1024;
const ALL_SHARES: f32 = 16384;
/** A symbol that the cluster has not seen is priced as if it had been seen this often. */
const UNSEEN: f32 = 0.125;

/** Stores four values as i16. */
function storeNarrow(at: i32, values: v128): void {
  const whole = roundToIntegers(values);
  v128.store64_lane(at, i16x8.narrow_i32x4_s(whole, whole), 0);
}

/** Brings a cluster's costs up to date with its counts. */
export function priceCluster(cluster: i32, counts: i32): void {
  const logTotal = f32x4.splat(log2(<f32>totalCount(counts) + 1));
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const count = f32x4.pmax(f32x4.convert_i32x4_s(v128.load(counts + at)), f32x4.splat(UNSEEN));
    const cost = f32x4.mul(f32x4.sub(logTotal, inline.always(log2s(count))), f32x4.splat(COST_UNIT));
    inline.always(storeNarrow(CLUSTER_COSTS + cluster * FREQUENCIES_BYTES + (at >> 1), cost));
  }
}

export function closestCluster(counts: i32, clusters: i32): i32 {
  const scale = f32x4.splat(ALL_SHARES / <f32>totalCount(counts));
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const share = f32x4.mul(f32x4.convert_i32x4_s(v128.load(counts + at)), scale);
    inline.always(storeNarrow(SCRATCH_COUNTS + (at >> 1), share));
  }
  let closest = 0;
  let least = i32.MAX_VALUE;
  for (let cluster = 0; cluster < clusters; cluster++) {
    const costs = cluster * FREQUENCIES_BYTES;
    let sums = i32x4.splat(0);
    for (let at = 0; at < FREQUENCIES_BYTES; at += 32) {
      const low = i32x4.dot_i16x8_s(v128.load(at, SCRATCH_COUNTS), v128.load(costs + at, CLUSTER_COSTS));
      const high = i32x4.dot_i16x8_s(
        v128.load(at, SCRATCH_COUNTS + 16),
        v128.load(costs + at, CLUSTER_COSTS + 16),
      );
      sums = i32x4.add(sums, i32x4.add(low, high));
    }
    const cost = inline.always(sumIntegers(sums));
    if (cost < least) {
      least = cost;
      closest = cluster;
    }
  }
  return closest;
}

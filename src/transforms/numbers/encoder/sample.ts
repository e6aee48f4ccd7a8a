// Samples of records, and of columns.

import { spread } from "../../../base/lists.js";
import { type Address, allocate, heap, heap32 } from "../../../base/memory.js";
import { MAX_CHUNK } from "../../../base/zones.js";

/** Records one after another. */
export interface Records {
  address: Address;
  stride: number;
  count: number;
}

/** Windows of records, end to end. Their length is a power of two. */
export interface Sample extends Records {
  window: number;
}

/** Runs of RUN values. `starts` lists how many bytes into a column each begins. */
export interface Runs {
  starts: Address;
  runs: number;
}

export const RUN = 16;
/** Windows of records are long, because the step from one to the next is no step of the data. */
const WINDOW = 64;

/** About `wanted` of the records. */
export function sampleRecords(records: Records, wanted: number, window = WINDOW): Sample {
  const { stride, count } = records;
  if (count <= Math.max(wanted, window))
    return { address: records.address, stride, count, window: MAX_CHUNK };
  const starts = spread(count, Math.ceil(wanted / window), window);
  const bytes = window * stride;
  const address = allocate(starts.length * bytes);
  starts.forEach((start, i) => {
    const from = records.address + start * stride;
    heap.copyWithin(address + i * bytes, from, from + bytes);
  });
  return { address, stride, count: starts.length * window, window };
}

/** About `points` values from those in [first, end), of which there must be at least RUN. */
export function sampleRuns(first: number, end: number, points: number): Runs {
  const runs = Math.max(1, Math.floor(Math.min(points, end - first) / RUN));
  const starts = allocate(4 * runs);
  heap32.set(
    spread(end - first, runs, RUN).map((start) => 4 * (first + start)),
    starts >> 2,
  );
  return { starts, runs };
}

/** Leaves out the runs that touch a mask, in their own row or the one above, unless that is all. Returns the share kept. */
export function avoidMask(sample: Runs, mask: Address, row: number): number {
  const starts = heap32.subarray(sample.starts >> 2, (sample.starts >> 2) + sample.runs);
  const kept = starts.filter((start) =>
    [-2, RUN, -row - 1, RUN - row].every((off) => heap[mask + start / 4 + Math.min(off, RUN - 1)] === 0),
  );
  if (kept.length === 0) return 1;
  starts.set(kept);
  sample.runs = kept.length;
  return kept.length / starts.length;
}

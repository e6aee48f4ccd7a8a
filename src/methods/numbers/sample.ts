// Samples of records, and of columns.

import { type Address, allocate, heap, heap32 } from "../../kernels/memory.js";
import { MAX_CHUNK } from "../../kernels/zones.js";
import { times } from "../../lists.js";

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
/** Fewer records than this show no shape, and could not pay for the tables of their fields. */
export const FEWEST_RECORDS = 32;
/** Windows of records are long, because the step from one to the next is no step of the data. */
const WINDOW = 64;

/** Where `windows` windows start, spread over `length` places by steps of the golden ratio, to avoid any period. */
export function spread(length: number, windows: number, window: number): number[] {
  const spare = Math.max(0, length / windows - window);
  const last = Math.max(0, length - window);
  return times(windows, (i) =>
    Math.min(last, Math.floor((i * length) / windows + spare * (((i + 1) * 0.618034) % 1))),
  );
}

/** About `wanted` of the records. */
export function sampleRecords(records: Records, wanted: number, window = WINDOW): Sample {
  const { stride, count } = records;
  if (count <= Math.max(wanted, window)) return { ...records, window: MAX_CHUNK };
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

export function least<Item>(items: Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.indexOf(Math.min(...costs))];
}

/** The number with this share of the others below it. */
export function quantile(numbers: ArrayLike<number>, share: number): number {
  return Float64Array.from(numbers).sort()[Math.floor(share * (numbers.length - 1))];
}

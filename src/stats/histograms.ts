// Counting bytes with the kernels. Totals are kept as doubles, which are exact up to 2^53.
import { type Address, heap, heap32, kernels } from "../kernels/index.js";
import { COUNTS, DELTAS, PAIR_COUNTS } from "../kernels/layout.js";

export const SYMBOLS = 256;

/** Free between chunks, and never where `encodePiece` leaves its result, so that can be read while counting. */
const SCRATCH = DELTAS;

function countsAt(address: Address, length: number): Int32Array {
  return heap32.subarray(address >> 2, (address >> 2) + length);
}

/** How often each symbol occurs in up to a chunk of bytes: a view that the next count overwrites. */
export function countBytes(bytes: Uint8Array): Int32Array {
  heap.set(bytes, SCRATCH);
  kernels.countBytes(SCRATCH, bytes.length, COUNTS);
  return countsAt(COUNTS, SYMBOLS);
}

/** How often b follows a, at index 256 a + b: a view that the next count overwrites. */
export function countPairs(bytes: Uint8Array): Int32Array {
  heap.set(bytes, SCRATCH);
  kernels.countPairs(SCRATCH + 1, SCRATCH, bytes.length - 1);
  return countsAt(PAIR_COUNTS, SYMBOLS * SYMBOLS);
}

export function addCounts(totals: Float64Array, counts: ArrayLike<number>): void {
  for (let index = 0; index < totals.length; index++) totals[index] += counts[index];
}

// Counting bytes with the kernels. Totals are kept as doubles, which are exact up to 2^53.

import { type Address, allocate, copyIn, heap32, withMemory } from "../base/memory.js";
import { kernels } from "../entropy/blocks/generated/encoder.js";

export const SYMBOLS = 256;

function tally(
  bytes: Uint8Array,
  counters: number,
  count: (bytes: Address, counts: Address) => void,
): Int32Array {
  return withMemory(bytes.length, () => {
    const counts = allocate(4 * counters);
    count(copyIn(bytes).address, counts);
    return heap32.slice(counts >> 2, (counts >> 2) + counters);
  });
}

/** How often each symbol occurs in up to a chunk of bytes. */
export function countBytes(bytes: Uint8Array): Int32Array {
  return tally(bytes, SYMBOLS, (at, counts) => kernels.countBytes(at, bytes.length, counts));
}

/** How often b follows a, at index 256 a + b. */
export function countPairs(bytes: Uint8Array): Int32Array {
  return tally(bytes, SYMBOLS * SYMBOLS, (at, counts) =>
    kernels.countPairs(at + 1, at, bytes.length - 1, counts),
  );
}

export function addCounts(totals: Float64Array, counts: ArrayLike<number>): void {
  for (let index = 0; index < totals.length; index++) totals[index] += counts[index];
}

// Finding the symbol that owns a slot. The slots are cut into equal buckets, which outnumber the common symbols, so
// the symbol that starts a slot's bucket is nearly always the one. The kernels do the same.
import { bitLength } from "../reference/bits.js";
import type { Table } from "../reference/table.js";

/** A model has at least a bucket for each symbol and 2^3 for each common one, up to 2^16 in all. */
const EXTRA_BUCKET_BITS = 3;
const MAX_BUCKET_BITS = 16;
/** Rare symbols, which hold at most this share of the slots, earn no extra buckets: small tables stay in the cache. */
const RARE_SHARE = 1 / 32;

/** The base-2 logarithm of the number of buckets. */
export function bucketBitsOf({ frequencies, slots, tableLog }: Table): number {
  const least = (RARE_SHARE * slots) / frequencies.length;
  const common = frequencies.reduce((count, frequency) => count + Number(frequency >= least), 0);
  const wanted = Math.max(bitLength(common - 1) + EXTRA_BUCKET_BITS, bitLength(frequencies.length - 1));
  return Math.min(wanted, MAX_BUCKET_BITS, tableLog);
}

/** A table made ready for `Stack.pop`. The numbers are all signed, which V8 keeps as small integers. */
export interface Buckets {
  readonly precision: number;
  readonly cumulative: Int32Array;
  /** A slot shifted right by this much is its bucket. */
  readonly shift: number;
  /** The symbol of each bucket's first slot; then the last symbol. */
  readonly firsts: Uint16Array;
}

export function makeBuckets(table: Table): Buckets {
  const bits = bucketBitsOf(table);
  const cumulative = new Int32Array(table.cumulative.buffer);
  const shift = table.tableLog - bits;
  const firsts = new Uint16Array((1 << bits) + 1).fill(table.frequencies.length - 1, -1);
  for (let bucket = 0, symbol = 0; bucket < 1 << bits; bucket++) {
    while (cumulative[symbol + 1] <= bucket << shift) symbol++;
    firsts[bucket] = symbol;
  }
  return { precision: table.tableLog, cumulative, shift, firsts };
}

/** For a slot beyond its bucket's first symbol. A binary search keeps even a bucket of rare symbols cheap. */
export function searchBucket({ cumulative, shift, firsts }: Buckets, slot: number): number {
  let low = firsts[slot >> shift] + 1;
  let high = firsts[(slot >> shift) + 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (slot < cumulative[middle + 1]) high = middle;
    else low = middle + 1;
  }
  return low;
}

// The encoder's share of the method tables.
import { METHOD_TABLES } from "../../../kernels/zones";

/** The packer's latest 256 distances as u32, in a ring; and for the low bits of a distance, its place there as u8. */
export const RING = METHOD_TABLES;
export const RING_PLACES = RING + 4 * 256;
export const RING_PLACE_BYTES = 4096;
/** A histogram of the low bits of distances. */
export const LOW_COUNTS = RING_PLACES + RING_PLACE_BYTES;
/** The counts and prices of the optimal parse. */
export const PRICING = LOW_COUNTS + 64;
const PRICING_BYTES = 576 << 10;

/** The hash tables of u32 entries. A parse with two has one of up to 2^17 for short strings, and then one for long. */
export const HASHES = PRICING + PRICING_BYTES;
export const LONG_HASHES = HASHES + (4 << 17);
const HASH_BYTES = 4 << 20;

export function tableBytes(): i32 {
  return HASHES + HASH_BYTES - METHOD_TABLES;
}

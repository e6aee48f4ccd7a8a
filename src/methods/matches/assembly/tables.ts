// The encoder's share of the method tables.
import { METHOD_TABLES } from "../../../base/zones";

/** The packer's latest 256 distances as u32, in a ring; and for the low bits of a distance, its place there as u8. */
export const RING = METHOD_TABLES;
export const RING_PLACES = RING + 4 * 256;
export const RING_PLACE_BYTES = 4096;
/** A histogram of the low bits of distances. */
export const LOW_COUNTS = RING_PLACES + RING_PLACE_BYTES;
/** The counts and prices of the optimal parse. */
export const PRICING = LOW_COUNTS + 64;
const PRICING_BYTES = 576 << 10;

/** The fast parses find candidates for this many positions at a time. */
export const WINDOW = 2048;
/** For each of those: a byte that is all ones if it has a candidate; its distance as u32; and that from the long table. */
export const FOUND = PRICING + PRICING_BYTES;
export const CANDIDATES = FOUND + WINDOW + 64;
export const LONG_CANDIDATES = CANDIDATES + 4 * WINDOW + 64;

/** Hash tables of up to 2^19 entries of u32: one for short strings, and one for long. */
const HASH_BYTES = 4 << 19;
export const HASHES = LONG_CANDIDATES + 4 * WINDOW + 64;
export const LONG_HASHES = HASHES + HASH_BYTES;

export function tableBytes(): i32 {
  return LONG_HASHES + HASH_BYTES - METHOD_TABLES;
}

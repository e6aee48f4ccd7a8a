// The hash's zone of memory. TypeScript and AssemblyScript both read this file.
import { GAP, HASH_ZONE } from "../zones.js";

/** XXH64 takes this many bytes at a time, and keeps as many: four sums. The first 8 become the hash. */
export const STRIPE = 32;
export const SUMS = HASH_ZONE;
/** Bytes from outside kernel memory pass through here, few enough to stay in the cache. */
export const STAGE = SUMS + GAP;
export const STAGE_BYTES = 1 << 15;
export const HASH_ZONE_END = STAGE + STAGE_BYTES;

// The block layer's zone of memory: scratch that no kernel's caller sees. And what its kernels agree on.
// TypeScript and AssemblyScript both read this file.

import { BLOCK_ZONE, GAP } from "../../base/zones.js";
import { FREQUENCIES_BYTES, MAX_TABLES } from "../codecs/addresses.js";

/** A table's levels are Rice codes, whose parameter follows a running mean that is kept times four. */
export const INITIAL_MEAN = 4;
export const LONGEST_UNARY = 4;
export const MAX_GAMMA_ZEROS = 16;

/** What reading a table may find. */
export const NO_FAULT = 0;
export const SYMBOL_OUT_OF_RANGE = 1;
export const TOO_MANY_SYMBOLS = 2;
export const LEVEL_OUT_OF_RANGE = 3;
export const WRONG_SUM = 4;

/** 256 counts of 32 bits. */
export const HISTOGRAM_BYTES = 1024;

/** u8 for each symbol present, ascending; then for each an i32 level, and as f64 what one more slot would save. */
export const TABLE_SYMBOLS = BLOCK_ZONE;
export const TABLE_LEVELS = TABLE_SYMBOLS + 256 + 64;
export const SLOT_SAVINGS = TABLE_LEVELS + 4 * 256;
/** The adaptive model's u32 weights. */
export const WEIGHTS = SLOT_SAVINGS + 8 * 256;
export const COUNTER_BANKS = WEIGHTS + HISTOGRAM_BYTES;
export const SCRATCH_COUNTS = COUNTER_BANKS + 4 * HISTOGRAM_BYTES + GAP;
/** The histogram of a sample, and one for each of its contexts. */
export const SAMPLE_COUNTS = SCRATCH_COUNTS + 2 * HISTOGRAM_BYTES;
export const SAMPLE_PAIR_COUNTS = SAMPLE_COUNTS + HISTOGRAM_BYTES + GAP;
/** For each cluster of contexts, each symbol's cost as i16. */
export const CLUSTER_COSTS = SAMPLE_PAIR_COUNTS + 256 * HISTOGRAM_BYTES + GAP;
export const BLOCK_ZONE_END = CLUSTER_COSTS + MAX_TABLES * FREQUENCIES_BYTES + GAP;

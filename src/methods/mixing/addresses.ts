// The method's hot tables, and the constants that size them. TypeScript and AssemblyScript both read this file.
import { GAP, METHOD_TABLES } from "../../base/zones.js";

/** The paper's r: probabilities are counted in 2^16 slots. */
export const TABLE_LOG = 16;
/** The encoder keeps this many steps before it codes them, last first. */
export const SPAN_STEPS = 1 << 18;

/** The contexts of a decision, each in one lane of a vector. */
export const LANES = 8;
/** A check and a tree of 15 counters, in 16 bits each. */
export const SLOT_BYTES = 32;
/** Sets of weights that are added up, the rows of each, and the 16 weights of a row. */
export const SETS = 4;
export const ROWS = 512;
export const ROW_BYTES = 32;
/** A map has an entry for each count of a counter and each 64th of its probability, in every lane. */
export const MAPS = 4;
export const MAP_BYTES = 16 * 64 * LANES * 2;
export const MAX_LOGIT = 4095;

/** u32 for each lane: its context, the hash of that, and the address of its slot. */
export const CONTEXTS = METHOD_TABLES;
export const HASHES = CONTEXTS + 4 * LANES;
export const SLOTS = HASHES + 4 * LANES;
/** u16 for each logit from -MAX_LOGIT up: its probability. */
export const SQUASH = SLOTS + 8 * LANES + 32;
export const WEIGHTS = SQUASH + 4 * (MAX_LOGIT + 1);
export const MAP_ENTRIES = WEIGHTS + SETS * ROWS * ROW_BYTES;

/** u32 for each of the 16 contexts that the byte model offers, and a byte for each lane with the one that it takes. */
export const MENU = MAP_ENTRIES + MAPS * MAP_BYTES;
export const MENU_CHOICES = MENU + 64;
/** Two u16 for each branch of the tree: a branch, or LEAF plus a symbol. Entry 0 is the root. */
export const TREE = MENU_CHOICES + 64;
export const LEAF = 256;
/** The token of a residual of 0. */
export const ZERO_TOKEN = 128;
/** u32 for each hash of the latest separators: where they last ended. */
export const FIELD_STARTS = TREE + 4 * LEAF;
export const FIELD_LOG = 14;

/** For numbers: 16 i16 each for the filter's weights and its inputs, and two u32 for each of a predictor's terms. */
export const FILTER = FIELD_STARTS + (4 << FIELD_LOG);
export const FILTER_INPUTS = FILTER + 32;
export const TERMS = FILTER_INPUTS + 32;

/** u32 for each step of a span: its first slot and, above that, its number of slots. */
export const STEPS = TERMS + GAP;
export const TABLES_BYTES = STEPS + 4 * SPAN_STEPS + GAP - METHOD_TABLES;

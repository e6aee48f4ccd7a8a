// The codecs' zone of memory, and the limits that it is sized for. TypeScript and AssemblyScript both read this file.
import { CODEC_ZONE, GAP } from "../../base/zones.js";

export const MAX_LANES = 32;
export const MAX_TABLE_LOG = 15;
/** Tables of one block, and their slots in all. */
export const MAX_TABLES = 256;
export const MAX_SLOTS = 1 << 18;

/** A table whose symbols are pairs of bytes has this r, and these lanes. */
export const PAIR_TABLE_LOG = 12;
export const PAIR_SLOTS = 4096;
export const PAIR_LANES = 32;

/** The fastest loops keep a slot above a number of bits in one u16, called a step. That limits their r. */
export const WIDTH_BITS = 4;
export const STEP_TABLE_LOG = 16 - WIDTH_BITS;

/** 256 frequencies of 16 bits. */
export const FREQUENCIES_BYTES = 512;
/** 256 entries of up to 16 bytes, and a little more so that tables fall in different cache sets. */
export const SYMBOL_TABLE_BYTES = 4096 + 192;

/** u32 for each lane. */
export const STATES = CODEC_ZONE;
/** The same modulo 2^r, for the rANS decoders. */
export const STATE_SLOTS = STATES + 4 * MAX_LANES;
/** u16 for each lane, for the coders that take eight lanes at a time: a slot or a state, and a quotient by 2^r. */
export const VECTOR_SLOTS = STATE_SLOTS + 4 * MAX_LANES;
export const LANE_QUOTIENTS = VECTOR_SLOTS + 2 * MAX_LANES;
/** The encoder's latest steps as u16, and after them those of the round before; see assembly/trail.ts. */
export const TRAIL = LANE_QUOTIENTS + 2 * MAX_LANES;
export const TRAIL_BYTES = 1024;
/** u32 for each context: the offset of its table in SYMBOL_TABLES, and its first slot. */
export const CONTEXT_ENTRIES = TRAIL + TRAIL_BYTES + 2 * MAX_LANES;
export const CONTEXT_SLOTS = CONTEXT_ENTRIES + 1024;
/** 16 shuffle patterns that deal words to the lanes of standard rANS. */
export const REFILL_PATTERNS = CONTEXT_SLOTS + 1024;
/** What each codec keeps for each symbol, and for each slot. */
export const SYMBOL_TABLES = REFILL_PATTERNS + 256;
export const SLOT_TABLES = SYMBOL_TABLES + MAX_TABLES * SYMBOL_TABLE_BYTES + GAP;
/** The tANS encoder's u32 for each of the 65,536 pairs, after the one table of slots that they use. */
export const PAIR_ENTRIES = SLOT_TABLES + 8 * PAIR_SLOTS;
/** The paper's `shuffle` array, as u16, and two arrays of the same size for building it. */
export const SHUFFLE = SLOT_TABLES + 8 * MAX_SLOTS + GAP;
export const SORT_KEYS = SHUFFLE + (2 << MAX_TABLE_LOG) + GAP;
export const SORT_STARTS = SORT_KEYS + (2 << MAX_TABLE_LOG) + GAP;
/** u32 for each slot: the occurrences in table order, for the shuffles that sort exactly. */
export const OCCURRENCES = SORT_STARTS + (2 << MAX_TABLE_LOG) + GAP;
export const CODEC_ZONE_END = OCCURRENCES + (4 << MAX_TABLE_LOG) + GAP;

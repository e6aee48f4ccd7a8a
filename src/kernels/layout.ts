// The map of the core kernels' memory. TypeScript and AssemblyScript both read this file.
// The memory never grows, so views of it stay valid; pages that are never touched cost nothing.

// Limits of the format. Every region is sized for them, so checking them is what keeps a kernel in bounds.
export const MAX_CHUNK = 1 << 22;
export const MAX_STRIDE = 16;
export const MAX_LANES = 32;
export const MAX_TABLE_LOG = 15;
/** Tables of one block, and their slots in all. */
export const MAX_TABLES = 256;
export const MAX_SLOTS = 1 << 18;

/** A table's levels are Rice codes, whose parameter follows a running mean that is kept times four. */
export const INITIAL_MEAN = 4;
export const LONGEST_UNARY = 4;
/** An adaptive block changes table after this many symbols, once it is under way. */
export const ADAPTIVE_SPAN = 1024;
/** The block splitter looks at a plane in at most this many segments. */
export const MAX_SEGMENTS = 2048;
export const MAX_SAMPLE = 1 << 18;

/** 256 counts of 32 bits. */
export const HISTOGRAM_BYTES = 1024;
/** 256 frequencies of 16 bits. */
export const FREQUENCIES_BYTES = 512;
/** 256 entries of up to 16 bytes, and a little more so that tables fall in different cache sets. */
export const SYMBOL_TABLE_BYTES = 4096 + 192;

/** Between regions: room for loads and stores that run over, and a stagger against cache aliasing. */
const GAP = 1088;

// Coding.
/** u32 for each lane. */
export const STATES = GAP;
/** The same modulo 2^r, for the rANS decoders. */
export const STATE_SLOTS = STATES + 4 * MAX_LANES;
/** The tANS encoder's latest steps, and after them the 16 bytes of the round before. */
export const TRAIL = STATE_SLOTS + 4 * MAX_LANES;
export const TRAIL_BYTES = 1024;
/** u8 for each context: the table that it selects. */
export const CONTEXT_MAP = TRAIL + TRAIL_BYTES + 64;
/** u32 for each context: the offset of its table in SYMBOL_TABLES, and its first slot. */
export const CONTEXT_ENTRIES = CONTEXT_MAP + 256;
export const CONTEXT_SLOTS = CONTEXT_ENTRIES + 1024;
/** 16 shuffle patterns that deal words to the lanes of standard rANS. */
export const REFILL_PATTERNS = CONTEXT_SLOTS + 1024;
/** The adaptive model's u32 weights. */
export const WEIGHTS = REFILL_PATTERNS + 256;
/** The up to 16 bytes of a packed chunk, then what each packed byte expands to. */
export const ALPHABET = WEIGHTS + HISTOGRAM_BYTES;
export const EXPANSIONS = ALPHABET + 16;
/** What each codec keeps for each symbol, and for each slot. */
export const SYMBOL_TABLES = EXPANSIONS + 8 * 256 + 48;
export const SLOT_TABLES = SYMBOL_TABLES + MAX_TABLES * SYMBOL_TABLE_BYTES + GAP;
/** The tables of one block, or one for each span of an adaptive block. */
export const FREQUENCIES = SLOT_TABLES + 8 * MAX_SLOTS + GAP;
/** The paper's `shuffle` array, as u16, and two arrays of the same size for building it. */
export const SHUFFLE = FREQUENCIES + (MAX_CHUNK / ADAPTIVE_SPAN + 8) * FREQUENCIES_BYTES + GAP;
export const SORT_KEYS = SHUFFLE + (2 << MAX_TABLE_LOG) + GAP;
export const SORT_STARTS = SORT_KEYS + (2 << MAX_TABLE_LOG) + GAP;
/** u32 for each slot: the occurrences in table order, for the shuffles that sort exactly. */
export const OCCURRENCES = SORT_STARTS + (2 << MAX_TABLE_LOG) + GAP;

// The table being written or read.
/** u8 for each symbol present, ascending; then for each an i32 level, and as f64 what one more slot would save. */
export const TABLE_SYMBOLS = OCCURRENCES + (4 << MAX_TABLE_LOG) + GAP;
export const TABLE_LEVELS = TABLE_SYMBOLS + 256 + 64;
export const SLOT_SAVINGS = TABLE_LEVELS + 4 * 256;
/** A block's tables as bits. No symbol takes more than 8 bytes. */
export const STORED_TABLES = SLOT_SAVINGS + 8 * 256;

// Modelling.
export const ZERO_COUNTS = STORED_TABLES + MAX_TABLES * 256 * 8 + GAP;
export const COUNTS = ZERO_COUNTS + HISTOGRAM_BYTES;
export const COUNTER_BANKS = COUNTS + HISTOGRAM_BYTES;
export const SCRATCH_COUNTS = COUNTER_BANKS + 4 * HISTOGRAM_BYTES + GAP;
/** Histogram i counts everything before segment i. */
export const PREFIX_COUNTS = SCRATCH_COUNTS + 2 * HISTOGRAM_BYTES;
/** A histogram for each context. The sample's are all zero between calls. */
export const PAIR_COUNTS = PREFIX_COUNTS + (MAX_SEGMENTS + 1) * HISTOGRAM_BYTES + GAP;
export const SAMPLE_PAIR_COUNTS = PAIR_COUNTS + 256 * HISTOGRAM_BYTES + GAP;
/** For each cluster of contexts: its histogram, and each symbol's cost as i16. */
export const CLUSTER_COUNTS = SAMPLE_PAIR_COUNTS + 256 * HISTOGRAM_BYTES + GAP;
export const CLUSTER_COSTS = CLUSTER_COUNTS + MAX_TABLES * HISTOGRAM_BYTES + GAP;
export const SAMPLE = CLUSTER_COSTS + MAX_TABLES * FREQUENCIES_BYTES + GAP;

// A chunk at each stage, from original bytes to coded ones.
export const DATA = SAMPLE + MAX_SAMPLE + GAP;
export const DELTAS = DATA + MAX_CHUNK + GAP;
export const PLANES = DELTAS + MAX_CHUNK + GAP;
/** An order-1 block in coding order. The MAX_LANES bytes before it stay zero: they are the first contexts. */
export const LANES = PLANES + MAX_CHUNK + GAP;
/** A chunk's body. It is never larger than the chunk, but the encoder finds that out a block late. */
export const BODY = LANES + MAX_CHUNK + GAP;
/**
 * Encoders write downwards from here, at most 2 bytes a symbol. Decoders read no faster, so one that runs off the
 * end of a damaged body stays below this address.
 */
export const STREAM_END = BODY + 4 * MAX_CHUNK + GAP;

export const MEMORY_PAGES = ((STREAM_END + GAP) >> 16) + 1;

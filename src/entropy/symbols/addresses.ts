// The map of the symbol kernels' memory. TypeScript and AssemblyScript both read this file.

/** Limits of the format. */
export const MAX_ALPHABET = 1 << 16;
export const MAX_PRECISION = 24;
export const LANES = 4;
export const STATE_BYTES = 8;
export const WORD_BYTES = 4;

/** The most models that one message may use. */
export const MAX_MODELS = 1 << 16;
/** The most symbols that one call of a kernel takes. A symbol moves at most one word. */
export const BLOCK = 1 << 13;

/** Between regions: room for a load or store of one word too many, and a stagger against cache aliasing. */
const GAP = 320;

/** u64 for each lane. */
export const STATES = GAP;
/** u32 for each symbol to encode. */
export const SYMBOLS = STATES + LANES * STATE_BYTES + GAP;
/** u16 for each symbol decoded. */
export const DECODED = SYMBOLS + 4 * BLOCK + GAP;
/** u32 for each symbol: the index of its model, which `resolveModels` turns into that model's address. */
export const CHOICES = DECODED + 2 * BLOCK + GAP;
/** The encoder fills this from the end; the decoder reads it from the start. */
export const WORDS = CHOICES + 4 * BLOCK + GAP;
export const WORDS_END = WORDS + WORD_BYTES * BLOCK;
/** u32 for each model of the message: its address. */
export const DIRECTORY = WORDS_END + GAP;
/** Models, one after another, for as far as the memory has grown. */
export const MODELS = DIRECTORY + 4 * MAX_MODELS + GAP;

// The fields of a model, as offsets from its address.
/** u32: the number of symbols. */
export const ALPHABET = 0;
/** u32: r. */
export const PRECISION = 4;
/** u32: 2^r - 1. */
export const SLOT_MASK = 8;
/** u32: a slot shifted right by this much is its bucket. */
export const BUCKET_SHIFT = 12;
/** u32: the address of a u16 for each bucket, the symbol of its first slot; then the last symbol. */
export const BUCKETS = 16;
/** u32 for each symbol, its first slot; then 2^r. */
export const CUMULATIVE = 20;

// The constants of docs/format/columns.md. TypeScript and AssemblyScript both read this file.

export const MAX_SOURCES = 4096;
export const MAX_COLUMNS = 16384;
/** For each byte of the chunk: the bytes of its streams, and the visits of its walk. */
export const MAX_GROWTH = 4;
/** Cells, entries and slots beyond one for each byte. */
export const SPARE_CELLS = 4096;
export const MAX_KEY_BITS = 16;
export const MAX_TERMS = 4;
export const MAX_PIECES = 16;
export const MAX_LEAST = 20;
export const MAX_DECIMALS = 27;

// How a source is coded. Above BY_TAPE, its contexts are an earlier source.
export const PART = 0;
export const STREAM = 1;
export const BY_TAPE = 2;

// Kinds of column.
export const NOTHING = 0;
export const TEXT = 1;
export const WORDS = 2;
export const NUMBERS = 3;
export const FLOATS = 4;

// Symbols of words.
export const RECALLED = 0;
export const NEW = 1;
export const DISTANT = 2;
export const TWIN = 3;
export const FIRST_SLOT = 4;
export const MAX_SLOTS = 252;

// Sets of digits.
export const DECIMAL = 0;
export const LOWER_HEX = 1;
export const UPPER_HEX = 2;

// Strings on a tape.
export const TERMINATOR = 10;
export const ESCAPE = 27;
export const ESCAPE_FLIP = 64;

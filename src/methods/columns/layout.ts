// The graph as the decoder's kernel holds it, in offsets of i32 fields unless they say otherwise. A link is the
// address of a column, and a tape that of its cursor. TypeScript and AssemblyScript both read this file.

// A tape.
export const CURSOR = 0;
export const TAPE_END = 4;
export const TAPE_BYTES = 8;

// Any column. LATEST and PREVIOUS are i64.
export const LATEST = 0;
export const PREVIOUS = 8;
export const KIND = 16;
export const NEXT = 20;
export const SUFFIX = 24;
export const SUFFIX_LENGTH = 28;
export const FIRST_TAPE = 32;
export const SECOND_TAPE = 36;
export const THIRD_TAPE = 40;
export const KEY = 44;
/** Each cell is an i64, and then an i32 that is 0 while it is empty. */
export const CELLS = 48;
export const CELL_MASK = 52;
export const CELL_BYTES = 12;
/** The last value of text or words. */
export const STRING = 56;
export const STRING_LENGTH = 60;

// Words. A slot holds its entry's number plus one, and a 0 follows the last slot.
export const ENTRIES = 64;
export const ENTRY_COUNT = 68;
export const ENTRY_LIMIT = 72;
export const SLOTS = 76;
export const SLOT_COUNT = 80;
export const TWIN_COLUMN = 84;

// Numbers, and floats, which have one piece. STEP is an i64.
export const STEP = 64;
export const WIDTH = 72;
export const STORES = 76;
export const TERMS = 80;
export const TERMS_END = 84;
export const PIECES = 88;
export const PIECES_END = 92;
/** SHORT_BELOW if it has one piece, which is short and has no prefix, place or radix; or else 0. */
export const PLAIN_BELOW = 96;
/** Where the last value that it wrote piece by piece lies in the output, or 0; and its length. */
export const WRITTEN = 100;
export const WRITTEN_LENGTH = 104;
export const COLUMN_BYTES = 112;

// An entry. Its link is 0 unless the column branches.
export const ENTRY_STRING = 0;
export const ENTRY_LENGTH = 4;
export const ENTRY_LINK = 8;
export const ENTRY_BYTES = 12;

// A term. WEIGHT is an i64.
export const WEIGHT = 0;
export const TERM_COLUMN = 8;
export const TERM_BYTES = 16;

// A piece. PLACE and RADIX are i64, and the last six are bytes.
export const PLACE = 0;
export const RADIX = 8;
export const PREFIX = 16;
export const PREFIX_LENGTH = 20;
export const DIGITS = 24;
export const LEAST = 25;
export const DECIMALS = 26;
export const KEPT = 27;
export const POINT = 28;
/** Not 0 if its digits are decimal, and `least` and `decimals` come to at most 8. */
export const IS_SHORT = 29;
export const SHORT_BELOW = 100000000;
export const PIECE_BYTES = 32;

// What the walk can find wrong.
export const NO_FAULT = 0;
export const TAPE_ENDS = 1;
export const NO_ENTRY = 2;
export const TOO_LONG = 3;
export const TOO_MANY_DECIMALS = 4;

// A pattern as the kernel reads it. TypeScript and AssemblyScript both read this file.

// A group of digits in a pattern, as i32. It has the fields of a piece of the format, and the list of values that it adds to.
export const G_PREFIX = 0;
export const G_PREFIX_LENGTH = 4;
export const G_DIGITS = 8;
export const G_SIGNED = 12;
export const G_LEAST = 16;
/** The most digits before the point, and the fewest after it, that a matching cell may have. */
export const G_MOST = 20;
export const G_FEWEST = 24;
export const G_DECIMALS = 28;
export const G_KEPT = 32;
export const G_POINT = 36;
export const G_VALUES = 40;
/** Whether it is the first group of its number. */
export const G_OPENS = 44;
/** Both i64. */
export const G_PLACE = 48;
export const G_RADIX = 56;
export const GROUP_BYTES = 64;

// A run of digits in a cell, as i32.
/** Where it starts with any sign, and where its first digit is. */
export const R_START = 0;
export const R_FIRST = 4;
/** How many digits it has before any point, and after. */
export const R_WHOLE = 8;
export const R_DECIMALS = 12;
export const R_END = 16;
export const RUN_BYTES = 20;

/** A cell with more runs, or a longer one, has no pattern. */
export const MOST_RUNS = 10;
export const LONGEST_CELL = 200;

// A cell split into runs, as i32: a copy of the cell, a hash of the text around its runs, their number, and the runs.
export const S_HASH = 8;
export const S_COUNT = 12;
export const S_RUNS = 16;
export const SPLIT_BYTES = S_RUNS + MOST_RUNS * RUN_BYTES;

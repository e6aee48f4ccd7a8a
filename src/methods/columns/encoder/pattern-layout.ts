// A pattern as the kernel reads it. TypeScript and AssemblyScript both read this file.

// A group of digits in a pattern, as i32. It is a piece of the format, and says which values to add it to.
export const G_PREFIX = 0;
export const G_PREFIX_LENGTH = 4;
export const G_DIGITS = 8;
export const G_SIGNED = 12;
export const G_LEAST = 16;
/** The most digits before the point, and the fewest after it that are taken. */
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

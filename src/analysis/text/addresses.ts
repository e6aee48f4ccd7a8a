// What the encoder's kernels and their callers agree on. TypeScript and AssemblyScript both read this file.

/** A string of the input: its address and its length, as i32. The address is also the time of its visit. */
export const CELL = 8;

/** Field 0 is none: what is given to it stays in the text between the cells. */
export const MAX_FIELDS = 1 << 14;
/** How many of the fields before it each one notes. */
export const NEIGHBOURS = 16;

// A field, as i32.
export const COUNT = 0;
/** Where its next cell goes, and the next text after one; 0 if they are not wanted. */
export const CELLS_AT = 4;
export const GAPS_AT = 8;
export const FOLLOWERS_AT = 12;
/** The text after its first cell, and the field after that; and whether any other differs. */
export const GAP = 16;
export const GAP_LENGTH = 20;
export const FOLLOWER = 24;
export const VARIES = 28;
/** Where its middle cell goes, and then the number of that among all cells. */
export const MIDDLE = 32;
export const MIDDLE_CELL = 36;
/** What the scanner tells it by. */
export const KEY = 40;
export const FIELD_BYTES = 44;

/** What `priceCells` keeps for the cells of a field, and again for its gaps. */
export const TALLY_BYTES = 20;

// What the text kernels and their callers agree on. TypeScript and AssemblyScript both read this file.

/** A string of the input: its address and its length, as i32. Addresses also give the order in which cells are written. */
export const CELL = 8;

/** Fields are numbered from 1. Cells of further fields stay in the gaps. */
export const MAX_FIELDS = 1 << 14;
/** A field's neighbours are sought among this many cells before one of its own. */
export const NEIGHBOURS = 32;

// A field, as i32.
export const COUNT = 0;
/** The ends of its lists of cells, of their gaps, and of the fields that follow those. The last two may be 0 for none. */
export const CELLS_AT = 4;
export const GAPS_AT = 8;
export const FOLLOWERS_AT = 12;
/** The gap after its first cell, and the field after that; and whether any other cell is followed by something else. */
export const GAP = 16;
export const GAP_LENGTH = 20;
export const FOLLOWER = 24;
export const VARIES = 28;
/** The middle of its list of cells, and the number of the cell there among all the cells of the text. */
export const MIDDLE = 32;
export const MIDDLE_CELL = 36;
/** What the scanner tells it by. */
export const KEY = 40;
export const FIELD_BYTES = 44;

/** What `priceCells` keeps for the cells of a field, and again for its gaps. */
export const TALLY_BYTES = 32;

/** The first items of a JSON array have a field each, as coordinates need, unless they are strings. The rest share one. */
export const ARRAY_PLACES = 4;
/** An array with no key of its own is likely a row of a table. This many of its items have a field each, strings too. */
export const ROW_PLACES = 64;

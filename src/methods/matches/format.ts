// The constants of docs/format/matches.md. TypeScript and AssemblyScript both read this file.

export const SHORTEST_MATCH = 2;

// A token holds a run of literals in its low bits, and above them the length of the match that follows, less
// SHORTEST_MATCH. The greatest value of either field says that an excess is to be added.
export const RUN_BITS = 3;
export const LONG_RUN = 7;
export const LONG_LENGTH = 31;

/** A byte of an excess from this value up is followed by another, which counts 2^EXCESS_BITS times as much. */
export const EXCESS_CONTINUES = 224;
export const EXCESS_BITS = 5;
export const LONGEST_EXCESS = 4;

/** Distance codes below this name an earlier distance. */
export const REPEATS = 8;
/** Any other holds a distance's magnitude and up to this many of its bits, some from the top and some from the bottom. */
export const CODED_BITS = 3;
export const DISTANCE_BITS = 22;

// The results of the decoder's kernel: no fault, or what it found wrong.
export const NO_FAULT = 0;
export const BAD_DISTANCE = 1;
export const TOO_LONG = 2;
export const OVERREAD = 3;
export const UNREAD = 4;

/** The decoder takes this many sequences at a time, and looks for reading past a stream's end after each batch. */
export const BATCH = 2048;

// The tables that encoder/deal.ts shares with its kernels. Both languages read this file.

/** How a field's values may be joined to their neighbours, as flags in a byte. The low two say what a run is made of. */
export const STARTS_FIXED_RUN = 1;
export const STARTS_TEXT_RUN = 2;
/** The same two flags, shifted up by this, say which runs a value may continue. */
export const CONTINUES_SHIFT = 2;

/** Runs are counted by their first field and their length. All those of this length or more are counted together. */
export const LONG_RUN = 63;
export const LENGTH_CLASSES = LONG_RUN + 1;

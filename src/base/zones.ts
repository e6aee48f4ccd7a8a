// How the one memory is divided. Each zone's owner maps it in an addresses.ts of its own; the rest of the memory is
// handed out by memory.ts. TypeScript and AssemblyScript both read this file.

/** The format's limit on a chunk, and so on a stream. */
export const MAX_CHUNK = 1 << 22;

/** Between regions: room for loads and stores that run over, and a stagger against cache aliasing. */
export const GAP = 1088;

export const CODEC_ZONE = GAP;
export const BLOCK_ZONE = 7 << 19;
export const HASH_ZONE = 9 << 19;
/** For the hot tables of whichever method is running; see `claimTables`. */
export const METHOD_TABLES = 5 << 20;

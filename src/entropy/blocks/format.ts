// The numbers of "Blocks" in docs/format.md. They are permanent.

/** The low three bits of a block's first byte are its position in this list. */
export const blockKinds = [
  "stored",
  "run",
  "order0",
  "repeat",
  "order1",
  "context",
  "adaptive",
  "pairs",
] as const;
export type BlockKind = (typeof blockKinds)[number];
export const BLOCK_KIND_MASK = 0x07;
/** Set when a length follows; otherwise the block runs to the end of its stream. */
export const BLOCK_HAS_LENGTH = 0x08;
/** The rest of the byte is the base-2 logarithm of the number of lanes. */
export const BLOCK_LANES_SHIFT = 4;

export const blockModels = ["auto", "order0", "order1", "adaptive"] as const;
export type BlockModel = (typeof blockModels)[number];

/** How hard to search, and what the decoder's time is worth in bits. */
export interface Effort {
  /** Bytes of each chunk on which `auto` tries methods and contexts. */
  sample: number;
  /** Whether `auto` considers contexts. */
  contexts: boolean;
  /** Whether to price every context on the whole stream, and on its halves, rather than trust the sample. */
  exhaustive: boolean;
  /** Blocks start at multiples of this, or of less in a short stream. */
  segment: number;
  /** Whether a segment that has nearly every byte value may be counted from a quarter of it. */
  roughCounts: boolean;
  /** What a new table must save for each slot, to pay for building it and keeping it in cache. */
  bitsPerSlot: number;
  /** The largest r chosen unasked. */
  maxTableLog: number;
  /** The share of the size that a slower method must save. */
  margin: number;
  /** By what share pairs may be larger than order 0, in return for their speed. If negative, what they must save. */
  pairAllowance: number;
}

export interface BlockSettings {
  blockModel: BlockModel;
  effort: Effort;
  /** Whether a step may code two bytes. */
  pairs: boolean;
  /** Left to the encoder when undefined. */
  tableLog: number | undefined;
  blockSize: number;
}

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
  /** How many plans, the most promising first, are encoded in full to find the smallest. */
  trials: number;
  /** The share by which a plan may be expected to lose, and yet be tried. */
  doubt: number;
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
  /** The share of the size that two bytes in a step may cost. */
  pairAllowance: number;
}

const FASTEST: Effort = {
  sample: 1 << 13,
  contexts: false,
  exhaustive: false,
  trials: 1,
  doubt: 0,
  segment: 1 << 16,
  roughCounts: true,
  bitsPerSlot: 1.5,
  maxTableLog: 12,
  margin: 0.01,
  pairAllowance: 0.008,
};
const FAST: Effort = {
  ...FASTEST,
  segment: 1 << 14,
  roughCounts: false,
  bitsPerSlot: 0.25,
  pairAllowance: 0.002,
};
const BALANCED: Effort = { ...FAST, sample: 1 << 14, contexts: true, segment: 1 << 13, bitsPerSlot: 0.1 };
const THOROUGH: Effort = {
  ...BALANCED,
  sample: 1 << 16,
  exhaustive: true,
  trials: 2,
  doubt: 0.02,
  segment: 1 << 11,
  bitsPerSlot: 0.01,
  maxTableLog: 14,
  margin: 0.001,
  pairAllowance: -0.005,
};
const BEST: Effort = {
  ...THOROUGH,
  sample: 1 << 18,
  trials: 4,
  doubt: 0.08,
  segment: 1 << 9,
  bitsPerSlot: 0,
  maxTableLog: 15,
  margin: 0,
};

const byLevel = [FASTEST, FAST, FAST, BALANCED, BALANCED, BALANCED, THOROUGH, THOROUGH, BEST];

/** Whoever names no model is promised quick decoding at every level, so tables stay few and fit the fastest loops. */
const QUICK_TO_DECODE = { bitsPerSlot: 0.035, maxTableLog: 12 };

export function effortOf(level: number, modelNamed = false): Effort {
  const effort = byLevel[level - 1];
  if (modelNamed) return { ...effort, roughCounts: false };
  return effort.exhaustive ? { ...effort, ...QUICK_TO_DECODE } : effort;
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

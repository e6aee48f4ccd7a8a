// Coding two bytes in each table step, where they are skewed enough for their pairs to fit one table.

import { varint } from "../../base/bytes.js";
import { allocate, heap, type Span, scoped } from "../../base/memory.js";
import { PAIR_SLOTS, PAIR_TABLE_LOG } from "../codecs/addresses.js";
import { encodePairs } from "../codecs/encoder.js";
import type { Coding, Tables } from "../codecs/index.js";
import { kernels } from "./generated/encoder.js";
import { order0Bits, takeSample } from "./sample.js";
import type { Effort } from "./settings.js";
import { splitBlocks } from "./split.js";

export interface PairPlan {
  kind: "pairs";
  length: number;
  tables: Tables;
  stored: Uint8Array;
  /** Its expected size over that at order 0: with one table, and with as many as pay. */
  overUnsplit: number;
  overSplit: number;
}

/** A shorter block does not pay back the time that its table takes. */
const SHORTEST_BLOCK = 1 << 17;
/** If a small first sample has more bits a byte than this, there will be too many different pairs for one table. */
const MOST_BITS = 6.5;
const FIRST_SAMPLE = 1 << 11;
/** The table is fitted to a quarter of the block, or to as many pairs as 16 bits can count. */
const SAMPLE_SHARE = 4;
const LARGEST_SAMPLE = (1 << 17) - 128;
/** The pieces of the sample. A pair that is common only between them gets escaped, so they are many. */
const WINDOWS = 256;
/** What the coder itself loses on a pair is about this times symbols / slots. */
const CROWDING_BITS = 0.03;
/** Two gamma codes take at most 58 bits. */
const STORED_PAIR_BYTES = 8;

/** A table of pairs for the block, if they are few enough. */
export function planPairs(block: Span, effort: Effort): PairPlan | undefined {
  const { length } = block;
  if (length < SHORTEST_BLOCK || scoped(() => order0Bits(takeSample(block, FIRST_SAMPLE))) > MOST_BITS)
    return undefined;
  const [frequencies, values, tallies] = [0, 1, 2].map(() => allocate(2 * PAIR_SLOTS));
  const start = allocate(STORED_PAIR_BYTES * PAIR_SLOTS);
  return scoped(() => {
    const sample = takeSample(block, Math.min(length / SAMPLE_SHARE, LARGEST_SAMPLE), 4, WINDOWS);
    const total = sample.length / 2;
    const counts = allocate(2 << 16);
    kernels.countWords(sample.address, total, counts);
    const size = kernels.listPairs(counts, total, values, tallies);
    // One pair alone is better as a run.
    if (size < 3) return undefined;
    const sampleBits =
      kernels.scalePairs(tallies, size, total, frequencies) + (CROWDING_BITS * total * size) / PAIR_SLOTS;
    const stored = heap.subarray(
      start,
      (kernels.writePairTable(8 * start, values, frequencies, size) + 7) >> 3,
    );
    const share = sample.length / length;
    const bits = sampleBits + 8 * stored.length * share;
    const order0 = splitBlocks(sample, {
      ...effort,
      bitsPerSlot: 0,
      segment: Math.ceil(effort.segment * share),
    });
    const tables = { tableLog: PAIR_TABLE_LOG, count: 1, frequencies, map: 0, pairs: { values, size } };
    return {
      kind: "pairs",
      length,
      tables,
      stored,
      overUnsplit: bits / order0.unsplitBits,
      overSplit: bits / order0.bits,
    };
  });
}

/** The parts of a block's content after its table. `coding.count` is in bytes. */
export function writePairs(coding: Coding): ArrayLike<number>[] {
  const { symbols, count } = coding;
  const { escapes, payload } = encodePairs({ ...coding, count: count >> 1 });
  return [
    varint(escapes.length / 2),
    escapes,
    heap.subarray(symbols + (count & ~1), symbols + count),
    payload,
  ];
}

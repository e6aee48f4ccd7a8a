// Cutting bytes into order-0 blocks where their statistics change, in linear time.

import { ceilLog2 } from "../../base/bits.js";
import { type Address, allocate, type Span } from "../../base/memory.js";
import { HISTOGRAM_BYTES } from "./addresses.js";
import { kernels } from "./generated/encoder.js";
import type { Effort } from "./settings.js";

/** A run of segments that share a table. */
interface Run {
  first: number;
  end: number;
  /** Estimated, with the block's overhead. */
  bits: number;
}

export interface Split {
  segment: number;
  /** Histogram i counts everything before segment i. */
  prefixes: Address;
  runs: Run[];
  bits: number;
  /** The estimate for one table over all of it. */
  unsplitBits: number;
}

/** About what a block's header and states take. */
const BLOCK_BITS = 96;
/** The decoder's time for a new table is priced as if the table had this many slots. */
const TYPICAL_SLOTS = 2048;
/** Shorter segments would place cuts more exactly, but each takes as long to price as hundreds of bytes do to count. */
export const SHORTEST_SEGMENT = 512;
/** A shorter segment is always counted in full, because a sample of it would show changes that are only chance. */
const SHORTEST_ROUGH = 1 << 16;
/** Bounds the memory for histograms, at 1 KiB each. */
const MAX_SEGMENTS = 2048;
/** A short stream gets shorter segments than the effort asks for, so that it has about this many places for a cut. */
const FEWEST_SEGMENTS = 16;

export function blockOverhead(effort: Effort): number {
  return BLOCK_BITS + effort.bitsPerSlot * TYPICAL_SLOTS;
}

function countRun(prefixes: Address, first: number, end: number, counts: Address): Address {
  kernels.subtractCounts(counts, prefixes + end * HISTOGRAM_BYTES, prefixes + first * HISTOGRAM_BYTES);
  return counts;
}

export function countAll({ address, length }: Span): Address {
  const counts = allocate(HISTOGRAM_BYTES);
  kernels.countBytes(address, length, counts);
  return counts;
}

export function countsOf({ prefixes }: Split, { first, end }: Run): Address {
  return countRun(prefixes, first, end, allocate(HISTOGRAM_BYTES));
}

/** Finds the best cuts among repeated halvings, then joins neighbours that the halving kept apart. */
export function splitBlocks({ address, length }: Span, effort: Effort): Split {
  const wanted = Math.min(effort.segment, 1 << ceilLog2(Math.ceil(length / FEWEST_SEGMENTS)));
  const segment = Math.max(wanted, SHORTEST_SEGMENT, Math.ceil(length / MAX_SEGMENTS));
  const segments = Math.ceil(length / segment);
  const overhead = blockOverhead(effort);
  const prefixes = allocate((segments + 1) * HISTOGRAM_BYTES);
  const counts = allocate(HISTOGRAM_BYTES);
  kernels.countSegments(address, length, segment, prefixes, effort.roughCounts && segment >= SHORTEST_ROUGH);

  function measure(first: number, end: number): Run {
    countRun(prefixes, first, end, counts);
    const storedBits = 8 * (Math.min(end * segment, length) - first * segment);
    return { first, end, bits: Math.min(kernels.codedBits(counts), storedBits) + overhead };
  }

  const pieces: Run[] = [];
  function halve(whole: Run): number {
    const mark = pieces.length;
    const middle = (whole.first + whole.end) >> 1;
    if (middle > whole.first) {
      const bits = halve(measure(whole.first, middle)) + halve(measure(middle, whole.end));
      if (bits < whole.bits) return bits;
    }
    pieces.length = mark;
    pieces.push(whole);
    return whole.bits;
  }
  const unsplit = measure(0, segments);
  let bits = halve(unsplit);

  const runs = [pieces[0]];
  for (const piece of pieces.slice(1)) {
    const last = runs[runs.length - 1];
    const joined = measure(last.first, piece.end);
    const saving = last.bits + piece.bits - joined.bits;
    if (saving >= 0) {
      runs[runs.length - 1] = joined;
      bits -= saving;
    } else {
      runs.push(piece);
    }
  }
  return { segment, prefixes, runs, bits, unsplitBits: unsplit.bits };
}

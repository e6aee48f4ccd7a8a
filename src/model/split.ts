// Cutting bytes into order-0 blocks where their statistics change, in linear time.
import { type Address, kernels } from "../kernels/index.js";
import { COUNTS, HISTOGRAM_BYTES, MAX_SEGMENTS, PREFIX_COUNTS } from "../kernels/layout.js";
import { ceilLog2 } from "./bits.js";
import type { Effort } from "./settings.js";

/** A run of segments that share a table. */
export interface Span {
  first: number;
  end: number;
  /** Estimated, with the block's overhead. */
  bits: number;
}

export interface Split {
  segment: number;
  spans: Span[];
  bits: number;
  /** The estimate for one table over all of it. */
  unsplitBits: number;
}

/** A block's header and states, and the slots of a typical table. */
const BLOCK_BITS = 96;
const TYPICAL_SLOTS = 2048;
const SHORTEST_SEGMENT = 512;
/** Short inputs are looked at more finely than the effort asks, in about this many segments. */
const FEWEST_SEGMENTS = 16;

export function blockOverhead(effort: Effort): number {
  return BLOCK_BITS + effort.bitsPerSlot * TYPICAL_SLOTS;
}

/** Puts the counts of segments [first, end) of the latest split in COUNTS. */
export function loadCounts(first: number, end: number): void {
  kernels.subtractCounts(
    COUNTS,
    PREFIX_COUNTS + end * HISTOGRAM_BYTES,
    PREFIX_COUNTS + first * HISTOGRAM_BYTES,
  );
}

/** Finds the best cuts among repeated halvings, then joins neighbours that the halving kept apart. */
export function splitBlocks(bytes: Address, length: number, effort: Effort): Split {
  const wanted = Math.min(effort.segment, 1 << ceilLog2(Math.ceil(length / FEWEST_SEGMENTS)));
  const segment = Math.max(wanted, SHORTEST_SEGMENT, Math.ceil(length / MAX_SEGMENTS));
  const segments = Math.ceil(length / segment);
  const overhead = blockOverhead(effort);
  kernels.countSegments(bytes, length, segment);

  function measure(first: number, end: number): Span {
    loadCounts(first, end);
    const storedBits = 8 * (Math.min(end * segment, length) - first * segment);
    return { first, end, bits: Math.min(kernels.codedBits(COUNTS), storedBits) + overhead };
  }

  const pieces: Span[] = [];
  function halve(whole: Span): number {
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

  const spans = [pieces[0]];
  for (const piece of pieces.slice(1)) {
    const last = spans[spans.length - 1];
    const joined = measure(last.first, piece.end);
    const saving = last.bits + piece.bits - joined.bits;
    if (saving >= 0) {
      spans[spans.length - 1] = joined;
      bits -= saving;
    } else {
      spans.push(piece);
    }
  }
  return { segment, spans, bits, unsplitBits: unsplit.bits };
}

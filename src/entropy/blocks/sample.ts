// Estimating what a stream would cost, from a sample.

import { scatter } from "../../base/lists.js";
import { allocate, heap, type Span, scoped } from "../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { Effort } from "./settings.js";
import type { ContextKind, Stream, StreamEstimate } from "./stream.js";

/** A sample is taken in this many pieces. More would cover the stream more evenly, but cut more contexts and repeats. */
const WINDOWS = 32;
/** A sample is also priced with a table for each of its regions. More regions notice shorter changes, and take longer. */
const MOST_REGIONS = 8;
const SHORTEST_REGION = 512;
/** A shorter stream is priced with one table only, to save time. At 2048, some logs grow by 5%. */
const SHORTEST_WITH_SEVERAL_TABLES = 1536;
/** Contexts slow the decoder, so they must save this many times the effort's margin. */
const CONTEXT_MARGINS = 2;
/** The bits that a stored table takes for each symbol, beyond those that leave-one-out pricing already charges. */
const ENTRY_BITS = 2.5;

/**
 * About `budget` of the bytes, in windows spread over them. Each starts and ends at a multiple of `stride`, so the
 * sample has the records of the whole.
 */
export function takeSample(whole: Span, budget: number, stride = 1, windows = WINDOWS): Span {
  if (whole.length <= budget) return whole;
  const window = Math.floor(budget / windows / stride) * stride;
  const spare = whole.length / windows - window;
  const address = allocate(windows * window);
  for (let i = 0; i < windows; i++) {
    const near = (i * whole.length) / windows + spare * scatter(i);
    const start = whole.address + Math.floor(near / stride) * stride;
    heap.copyWithin(address + i * window, start, start + window);
  }
  return { address, length: windows * window };
}

/** What each byte costs at order 0, with its table left out. */
export function order0Bits({ address, length }: Span): number {
  kernels.countSample(address, length, 1);
  return Math.min(8, kernels.order0Bits(length) / length);
}

/**
 * Prices all of `sample`, at order 0 alone unless the effort allows contexts. `share` is the sample's length over its
 * stream's; the sample is charged that share of the tables.
 */
export function estimateSample(sample: Stream, effort?: Effort, share = 0): StreamEstimate {
  const { address, length, contexts } = sample;
  const tableBits = (): number => (share * ENTRY_BITS * kernels.entriesMet()) / length;
  const hasOneTable = share === 1 && length < SHORTEST_WITH_SEVERAL_TABLES;
  const regions = hasOneTable ? 1 : Math.min(MOST_REGIONS, Math.floor(length / SHORTEST_REGION));
  const inRegions = kernels.countSample(address, length, regions) / length;
  const withoutTable = kernels.order0Bits(length) / length;
  const order0 = Math.min(8, withoutTable + tableBits());
  // A table for each region stands for block splitting. It matters where the alignment of records changes, as between the
  // members of an archive: counted together, their byte planes all look alike.
  const regionTables = Math.max(0, order0 - withoutTable) * MOST_REGIONS;
  const regional = Math.min(order0, inRegions + regionTables);
  const result: StreamEstimate = { order0, regional, context: undefined, bits: order0 };
  if (!effort?.contexts || hasOneTable || length < 2) return result;
  const consider = (context: ContextKind, predicted: number): void => {
    const bits = predicted + tableBits();
    if (bits >= result.bits || bits >= order0 * (1 - CONTEXT_MARGINS * effort.margin)) return;
    result.context = context;
    result.bits = bits;
  };
  consider("order1", kernels.bitsInContext(address + 1, address, length - 1) / (length - 1));
  if (contexts) consider("context", kernels.bitsInContext(address, contexts, length) / length);
  return result;
}

/** A sixteenth of a stream, within limits. On a short one, the effort's whole sample would take longer than coding. */
export function sampleSize(length: number, { sample, exhaustive }: Effort): number {
  return exhaustive ? sample : Math.min(sample, Math.max(sample / 4, length >> 4));
}

/** Estimates the cost of a stream, which is not empty, from a sample of it. */
export function sampleStream(stream: Stream, effort: Effort): StreamEstimate {
  const { length, contexts } = stream;
  const budget = sampleSize(length, effort);
  if (length <= budget) return estimateSample(stream, effort, 1);
  return scoped(() => {
    const sample: Stream = takeSample(stream, budget);
    if (contexts) sample.contexts = takeSample({ address: contexts, length }, budget).address;
    return estimateSample(sample, effort, budget / length);
  });
}

/** The bits that each symbol is expected to take. */
export function expectedBits({ bits, regional }: StreamEstimate): number {
  return Math.min(bits, regional);
}

// Estimating what a stream would cost, from a sample.

import { scatter } from "../../base/lists.js";
import { type Address, allocate, heap, type Span, scoped } from "../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { Effort } from "./settings.js";
import type { ContextKind, Stream, StreamEstimate } from "./stream.js";

const WINDOWS = 32;
const MOST_REGIONS = 8;
const SHORTEST_REGION = 250;
/** A whole stream this short cannot pay for a second table. */
const ONE_TABLE = 1536;
/** A context costs decoding time, as a method does, but much more of it. */
const CONTEXT_MARGINS = 2;
/** What an entry of a table costs, beyond what it costs to predict each byte without itself. */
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
  return Math.min(8, kernels.predictBits(address, length) / length);
}

/**
 * The cost for each byte with a table for each region, as block splitting would give. It matters where the
 * alignment of records changes, as between the members of an archive: pooled, their planes all look alike.
 */
function regionalBits(symbols: Address, length: number): number {
  const regions = Math.min(MOST_REGIONS, Math.floor(length / SHORTEST_REGION));
  if (regions < 2) return Infinity;
  const region = Math.floor(length / regions);
  let bits = 0;
  for (let i = 0; i < regions; i++)
    bits += Math.min(8 * region, kernels.predictBits(symbols + i * region, region));
  return bits / (region * regions);
}

/**
 * Judges all of `sample`, at order 0 alone unless the effort allows contexts. If it is that `share` of its stream, it
 * is charged as much of the tables.
 */
export function estimateSample(sample: Stream, effort?: Effort, share = 0): StreamEstimate {
  const { address, length, contexts } = sample;
  const tableBits = (): number => (share * ENTRY_BITS * kernels.entriesMet()) / length;
  const unaided = kernels.predictBits(address, length) / length;
  const order0 = Math.min(8, unaided + tableBits());
  if (share === 1 && length < ONE_TABLE)
    return { order0, regional: order0, context: undefined, bits: order0 };
  const regional = Math.min(
    order0,
    regionalBits(address, length) + Math.max(0, order0 - unaided) * MOST_REGIONS,
  );
  const result: StreamEstimate = { order0, regional, context: undefined, bits: order0 };
  if (!effort?.contexts || length < 2) return result;
  const consider = (context: ContextKind, predicted: number): void => {
    const bits = predicted + tableBits();
    if (bits >= result.bits || bits >= order0 * (1 - CONTEXT_MARGINS * effort.margin)) return;
    result.context = context;
    result.bits = bits;
  };
  consider("order1", kernels.predictBitsInContext(address + 1, address, length - 1) / (length - 1));
  if (contexts) consider("context", kernels.predictBitsInContext(address, contexts, length) / length);
  return result;
}

/** A short stream gets less than the effort's sample, which would take longer than coding it. */
export function sampleSize(length: number, { sample, exhaustive }: Effort): number {
  return exhaustive ? sample : Math.min(sample, Math.max(sample / 4, length >> 4));
}

/** Judges a stream that is not empty by a sample of it. */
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

// Deciding where a stream is cut into blocks, and which of them have contexts.

import { type Address, type Span, scoped } from "../../base/memory.js";
import { type Codec, NO_CONTEXTS, takesPairs } from "../codecs/index.js";
import { toCodingOrder } from "./coding-order.js";
import { type Clustering, clusterContexts } from "./contexts.js";
import { FAST_LANES, lanesFor } from "./lanes.js";
import { type PairPlan, planPairs } from "./pair-encoder.js";
import { sampleStream } from "./sample.js";
import type { BlockSettings, Effort } from "./settings.js";
import { blockOverhead, countAll, countsOf, SHORTEST_SEGMENT, type Split, splitBlocks } from "./split.js";
import type { ContextKind, Stream, StreamEstimate } from "./stream.js";

/** Part of a stream. */
interface Stretch extends Span {
  contexts: Address;
}

export interface ContextPlan {
  kind: ContextKind;
  length: number;
  /** Set at order 1, where the order of the symbols depends on the number of lanes. */
  lanes: number | undefined;
  symbols: Address;
  contexts: Address;
  clustering: Clustering;
}

/** A block before its tables are fitted. */
export type BlockPlan =
  | { kind: "stored"; length: number }
  | { kind: "adaptive"; length: number }
  | { kind: "order0"; length: number; counts: Address }
  | ContextPlan
  | PairPlan;

/** What selects a symbol's table: a context, or nothing. */
type TableChoice = ContextKind | "order0";

interface Job {
  codec: Codec;
  settings: BlockSettings;
  /** Called for each block in order. The plan's memory is freed when it returns. */
  take(plan: BlockPlan): void;
}

/** If a sample shows contexts or pairs to save this share, they are used without first counting the stream at order 0. */
const CLEAR_GAIN = 0.06;
/** In a stream no longer than this, the tables cost too much for even such a gain to be trusted. */
const LONGEST_CHECKED = 1 << 12;
/** Where no context was worth having, pairs save at most about this share. They are tried only if that would be enough. */
const MOST_PAIR_GAIN = 0.01;
/** No shorter block can gain. These limits only bound the time for each byte when the user asks for tiny blocks. */
const SHORTEST_CODED = 2;
const SHORTEST_WITH_CONTEXTS = 64;
/** The exhaustive search stops halving here. Each further halving would price the whole stream once more. */
const SHORTEST_HALF = 1 << 14;
/** How a mixed stream is cut into sections before contexts are chosen. A cut is priced as several tables. */
const SECTIONS = { segment: 1 << 14, bitsPerSlot: 2 };

function part({ address, contexts }: Stream, start: number, length: number): Stretch {
  return {
    address: address + start,
    length,
    contexts: contexts ? contexts + start : NO_CONTEXTS,
  };
}

function withContexts(kind: ContextKind, stretch: Stretch, { codec, settings }: Job): ContextPlan {
  const { length } = stretch;
  const lanes = kind === "order1" ? Math.min(lanesFor(codec, length), FAST_LANES) : undefined;
  let { address: symbols, contexts } = stretch;
  if (lanes) {
    symbols = toCodingOrder(symbols, length, lanes);
    contexts = symbols - lanes;
  }
  const clustering = clusterContexts(symbols, contexts, length, settings);
  return { kind, length, lanes, symbols, contexts, clustering };
}

function takeSplit(split: Split, { length }: Span, { take }: Job): void {
  for (const run of split.runs) {
    const end = Math.min(run.end * split.segment, length);
    scoped(() =>
      take({ kind: "order0", length: end - run.first * split.segment, counts: countsOf(split, run) }),
    );
  }
}

function takeOrder0(stretch: Stretch, job: Job): void {
  const { effort } = job.settings;
  if (stretch.length <= 2 * SHORTEST_SEGMENT) {
    job.take({ kind: "order0", length: stretch.length, counts: countAll(stretch) });
    return;
  }
  const mayPair = job.settings.pairs && takesPairs(job.codec);
  // Without contexts, pairs may gain much, so they are tried before the stream is counted. With contexts they cannot:
  // order 1 would have been chosen instead.
  let pairs = mayPair && !effort.contexts ? planPairs(stretch, effort) : undefined;
  if (pairs && pairs.overSplit < 1 - CLEAR_GAIN) {
    job.take(pairs);
    return;
  }
  const split = splitBlocks(stretch, effort);
  // The most that pairs may cost, as a share of the cost at order 0 with one table.
  const allowed = (split.bits * (1 + effort.pairAllowance)) / split.unsplitBits;
  if (mayPair && effort.contexts && allowed > 1 - MOST_PAIR_GAIN) pairs = planPairs(stretch, effort);
  if (pairs && pairs.overUnsplit < allowed) job.take(pairs);
  else takeSplit(split, stretch, job);
}

function takeAs(model: TableChoice, stretch: Stretch, job: Job): void {
  if (model === "order0") takeOrder0(stretch, job);
  else job.take(withContexts(model, stretch, job));
}

/** Does what the sample suggests. Where the sample shows only a small gain, the whole stretch is priced both ways. */
function followEstimate(stretch: Stretch, estimate: StreamEstimate, job: Job): void {
  const { length } = stretch;
  const { effort } = job.settings;
  const { context, bits, order0, regional } = estimate;
  if (Math.min(bits, regional) >= 8 && length > effort.segment) {
    job.take({ kind: "stored", length });
  } else if (!context || (bits < regional * (1 - CLEAR_GAIN) && length > LONGEST_CHECKED)) {
    takeAs(context ?? "order0", stretch, job);
  } else {
    // A context also gains by telling one part of the stream from another, which splitting does more cheaply.
    const split = splitBlocks(stretch, effort);
    const bitsToBeat = split.bits * (1 - effort.margin);
    const expectedBits = (split.unsplitBits * bits) / order0;
    const plan = expectedBits < bitsToBeat && withContexts(context, stretch, job);
    if (plan && plan.clustering.bits + blockOverhead(effort) < bitsToBeat) job.take(plan);
    else takeSplit(split, stretch, job);
  }
}

/** A way to cut a stretch, with the choice for each part. */
interface Partition {
  parts: { stretch: Stretch; model: TableChoice }[];
  bits: number;
}

function price(model: TableChoice, stretch: Stretch, job: Job): number {
  const { effort } = job.settings;
  if (model === "order0") return splitBlocks(stretch, effort).bits;
  return withContexts(model, stretch, job).clustering.bits * (1 + effort.margin) + blockOverhead(effort);
}

/** Prices each model on the whole stretch, and on its halves in turn. */
function search(stretch: Stretch, models: TableChoice[], job: Job): Partition {
  const whole = models
    .map(
      (model): Partition => ({ parts: [{ stretch, model }], bits: scoped(() => price(model, stretch, job)) }),
    )
    .reduce((best, next) => (next.bits < best.bits ? next : best));
  const half = stretch.length >> 1;
  if (half < SHORTEST_HALF) return whole;
  const first = search(part(stretch, 0, half), models, job);
  const second = search(part(stretch, half, stretch.length - half), models, job);
  const bits = first.bits + second.bits;
  return bits < whole.bits ? { parts: [...first.parts, ...second.parts], bits } : whole;
}

function planStretch(stretch: Stretch, hint: Stream["hint"], job: Job): void {
  const { blockModel, effort } = job.settings;
  const asked = blockModel === "auto" ? hint : blockModel;
  const model = stretch.length < SHORTEST_WITH_CONTEXTS && asked !== "adaptive" ? "order0" : asked;
  if (stretch.length < SHORTEST_CODED) {
    job.take({ kind: "stored", length: stretch.length });
  } else if (model === "adaptive") {
    job.take({ kind: "adaptive", length: stretch.length });
  } else if (effort.exhaustive && model !== "order0") {
    const all: TableChoice[] = stretch.contexts ? ["order0", "order1", "context"] : ["order0", "order1"];
    for (const part of search(stretch, typeof model === "string" ? [model] : all, job).parts)
      scoped(() => takeAs(part.model, part.stretch, job));
  } else if (typeof model === "string") takeAs(model, stretch, job);
  else followEstimate(stretch, model ?? sampleStream(stretch, effort), job);
}

/** Cuts a stretch where its statistics change enough to pay for a new set of tables. Returns the lengths. */
function sectionsOf(stretch: Stretch, effort: Effort): number[] {
  if (!effort.contexts || effort.exhaustive || stretch.length < 4 * SECTIONS.segment) return [stretch.length];
  const { runs, segment } = scoped(() => splitBlocks(stretch, { ...effort, ...SECTIONS }));
  return runs.map(({ first, end }) => Math.min(end * segment, stretch.length) - first * segment);
}

export function planStream(stream: Stream, codec: Codec, settings: BlockSettings, take: Job["take"]): void {
  const blockSize = Math.min(settings.blockSize, stream.longestBlock ?? Infinity);
  for (let start = 0; start < stream.length; ) {
    const whole = part(stream, start, Math.min(blockSize, stream.length - start));
    for (const length of stream.isMixed ? sectionsOf(whole, settings.effort) : [whole.length]) {
      scoped(() => planStretch(part(stream, start, length), stream.hint, { codec, settings, take }));
      start += length;
    }
  }
}

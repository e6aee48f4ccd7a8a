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
  /** If the order of the symbols depends on them. */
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

type Model = ContextKind | "order0";

interface Job {
  codec: Codec;
  settings: BlockSettings;
  /** Takes each block in order. Its memory is only lent. */
  take(plan: BlockPlan): void;
}

/** A context or pairs that the sample shows to save this share are taken without counting the stream at order 0. */
const CLEAR_GAIN = 0.06;
/** What pairs may yet gain where no context was worth having. */
const UNSEEN_GAIN = 0.01;
/** In a stretch this short, tables eat all the gain of a context unless it is a great one. */
const SHORT_STRETCH = 1 << 11;
const SHORT_STRETCH_RATIO = 0.75;
/** No shorter block can gain, so these only bound the time for each byte when blocks are made tiny. */
const SHORTEST_CODED = 2;
const SHORTEST_WITH_CONTEXTS = 64;
const SHORTEST_HALF = 1 << 14;
/** How a mixed stream is cut before contexts are chosen. A cut costs as much as several tables. */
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
  if (stretch.length <= SHORTEST_SEGMENT) {
    job.take({ kind: "order0", length: stretch.length, counts: countAll(stretch) });
    return;
  }
  const mayPair = job.settings.pairs && takesPairs(job.codec);
  // Pairs that gain clearly save the counting. Where contexts are tried, those would have taken such a gain.
  let pairs = mayPair && !effort.contexts ? planPairs(stretch, effort) : undefined;
  if (pairs && pairs.overSplit < 1 - CLEAR_GAIN) {
    job.take(pairs);
    return;
  }
  const split = splitBlocks(stretch, effort);
  const allowed = (split.bits * (1 + effort.pairAllowance)) / split.unsplitBits;
  if (mayPair && effort.contexts && allowed > 1 - UNSEEN_GAIN) pairs = planPairs(stretch, effort);
  if (pairs && pairs.overUnsplit < allowed) job.take(pairs);
  else takeSplit(split, stretch, job);
}

function takeAs(model: Model, stretch: Stretch, job: Job): void {
  if (model === "order0") takeOrder0(stretch, job);
  else job.take(withContexts(model, stretch, job));
}

/** Follows the sample, and checks it against the whole stretch where its hint is not clear-cut. */
function followEstimate(stretch: Stretch, estimate: StreamEstimate, job: Job): void {
  const { length } = stretch;
  const { effort } = job.settings;
  const { context, bits, order0, regional } = estimate;
  if (Math.min(bits, regional) >= 8 && length > effort.segment) {
    job.take({ kind: "stored", length });
  } else if (!context || (bits < regional * (1 - CLEAR_GAIN) && length > effort.sample)) {
    takeAs(context ?? "order0", stretch, job);
  } else {
    // A context also gains by telling one part of the stream from another, which splitting does more cheaply.
    const split = splitBlocks(stretch, effort);
    const ratio = bits / order0;
    const bitsToBeat = split.bits * (1 - effort.margin);
    const promising =
      split.unsplitBits * ratio < bitsToBeat && (length >= SHORT_STRETCH || ratio < SHORT_STRETCH_RATIO);
    const plan = promising && withContexts(context, stretch, job);
    if (plan && plan.clustering.bits + blockOverhead(effort) < bitsToBeat) job.take(plan);
    else takeSplit(split, stretch, job);
  }
}

interface Verdict {
  parts: { stretch: Stretch; model: Model }[];
  bits: number;
}

function price(model: Model, stretch: Stretch, job: Job): number {
  const { effort } = job.settings;
  if (model === "order0") return splitBlocks(stretch, effort).bits;
  return withContexts(model, stretch, job).clustering.bits * (1 + effort.margin) + blockOverhead(effort);
}

/** Prices each model on the whole stretch, and on its halves in turn. */
function search(stretch: Stretch, models: Model[], job: Job): Verdict {
  const whole = models
    .map(
      (model): Verdict => ({ parts: [{ stretch, model }], bits: scoped(() => price(model, stretch, job)) }),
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
    const all: Model[] = stretch.contexts ? ["order0", "order1", "context"] : ["order0", "order1"];
    for (const part of search(stretch, typeof model === "string" ? [model] : all, job).parts)
      scoped(() => takeAs(part.model, part.stretch, job));
  } else if (typeof model === "string") takeAs(model, stretch, job);
  else followEstimate(stretch, model ?? sampleStream(stretch, effort), job);
}

/** The lengths of the stretches between which so much changes that it pays for a whole set of tables. */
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

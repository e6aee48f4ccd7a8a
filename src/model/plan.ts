// Deciding which blocks a plane becomes.
import type { Codec } from "../codecs/index.js";
import { type Address, NO_CONTEXTS } from "../kernels/index.js";
import { LANES } from "../kernels/layout.js";
import { floorLog2 } from "./bits.js";
import { type Clustering, clusterContexts, toCodingOrder } from "./contexts.js";
import type { ContextKind, PlaneForecast } from "./sample.js";
import type { ModelSettings } from "./settings.js";
import { blockOverhead, loadCounts, type Split, splitBlocks } from "./split.js";

/** Part of a plane. */
export interface Stretch {
  bytes: Address;
  length: number;
  /** The same records' bytes in the plane above, or NO_CONTEXTS in the top plane. */
  neighbours: Address;
}

export interface ContextPlan {
  kind: ContextKind;
  length: number;
  lanes: number;
  symbols: Address;
  contexts: Address;
  clustering: Clustering;
}

/** A block to write. Its counts (in COUNTS for order 0) hold until the next plan is asked for. */
export type BlockPlan = { kind: "stored" | "order0" | "adaptive"; length: number } | ContextPlan;

/** A lane costs a state, so each is given at least this many symbols. */
const SYMBOLS_PER_LANE = 2048;
/** What the fast tANS loops need, which is worth stretching for; also the most that vectors put in coding order. */
const FAST_LANES = 8;
/** A context that the sample shows to save this share is taken without counting the plane at order 0. */
const CLEAR_GAIN = 0.06;
/** In a stretch this short, tables eat all the gain of a context unless it is a great one. */
const SHORT_STRETCH = 1 << 11;
const SHORT_STRETCH_RATIO = 0.75;
const SHORTEST_HALF = 1 << 14;

export function lanesFor(codec: Codec, length: number): number {
  const affordable = 1 << floorLog2(Math.max(1, length / SYMBOLS_PER_LANE));
  return Math.min(codec.lanes, 2 * affordable >= FAST_LANES ? Math.max(affordable, FAST_LANES) : affordable);
}

function part({ bytes, neighbours }: Stretch, start: number, length: number): Stretch {
  return {
    bytes: bytes + start,
    length,
    neighbours: neighbours === NO_CONTEXTS ? neighbours : neighbours + start,
  };
}

function planContexts(
  kind: ContextKind,
  stretch: Stretch,
  codec: Codec,
  settings: ModelSettings,
): ContextPlan {
  const { length } = stretch;
  let lanes = lanesFor(codec, length);
  let { bytes: symbols, neighbours: contexts } = stretch;
  if (kind === "order1") {
    lanes = Math.min(lanes, FAST_LANES);
    toCodingOrder(symbols, length, lanes);
    symbols = LANES;
    contexts = LANES - lanes;
  }
  return {
    kind,
    length,
    lanes,
    symbols,
    contexts,
    clustering: clusterContexts(symbols, contexts, length, settings),
  };
}

function* order0Plans({ segment, spans }: Split, length: number): Generator<BlockPlan> {
  for (const { first, end } of spans) {
    loadCounts(first, end);
    yield { kind: "order0", length: Math.min(end * segment, length) - first * segment };
  }
}

/** Follows the sample, and checks it against the whole stretch where its advice is not clear-cut. */
function* planFromForecast(
  stretch: Stretch,
  advice: PlaneForecast,
  codec: Codec,
  settings: ModelSettings,
): Generator<BlockPlan> {
  const { bytes, length } = stretch;
  const { effort } = settings;
  const ratio = advice.bits / advice.order0;
  if (Math.min(advice.bits, advice.regional) >= 8 && length > effort.segment)
    return yield { kind: "stored", length };
  if (advice.context && advice.bits < advice.regional * (1 - CLEAR_GAIN) && length > effort.sample) {
    return yield planContexts(advice.context, stretch, codec, settings);
  }
  // A context also gains by telling one part of the plane from another, which splitting does more cheaply.
  const split = splitBlocks(bytes, length, effort);
  const bitsToBeat = split.bits * (1 - effort.margin);
  const promising =
    split.unsplitBits * ratio < bitsToBeat && (length >= SHORT_STRETCH || ratio < SHORT_STRETCH_RATIO);
  if (advice.context && promising) {
    const plan = planContexts(advice.context, stretch, codec, settings);
    if (plan.clustering.bits + blockOverhead(effort) < bitsToBeat) return yield plan;
  }
  yield* order0Plans(split, length);
}

interface Verdict {
  parts: { stretch: Stretch; context: ContextKind | undefined }[];
  bits: number;
}

/** Prices each of `options` (undefined is order 0) on the whole stretch, and on its halves in turn. */
function search(
  stretch: Stretch,
  options: (ContextKind | undefined)[],
  codec: Codec,
  settings: ModelSettings,
): Verdict {
  const { effort } = settings;
  const verdicts = options.map((context): Verdict => {
    const bits = context
      ? planContexts(context, stretch, codec, settings).clustering.bits * (1 + effort.margin) +
        blockOverhead(effort)
      : splitBlocks(stretch.bytes, stretch.length, effort).bits;
    return { parts: [{ stretch, context }], bits };
  });
  const whole = verdicts.reduce((best, next) => (next.bits < best.bits ? next : best));
  const half = stretch.length >> 1;
  if (half < SHORTEST_HALF) return whole;
  const first = search(part(stretch, 0, half), options, codec, settings);
  const second = search(part(stretch, half, stretch.length - half), options, codec, settings);
  const bits = first.bits + second.bits;
  return bits < whole.bits ? { parts: [...first.parts, ...second.parts], bits } : whole;
}

function* planStretch(
  stretch: Stretch,
  advice: PlaneForecast | undefined,
  codec: Codec,
  settings: ModelSettings,
): Generator<BlockPlan> {
  const { model, effort } = settings;
  if (model === "adaptive") return yield { kind: "adaptive", length: stretch.length };
  if (advice && !effort.exhaustive) return yield* planFromForecast(stretch, advice, codec, settings);

  const options: (ContextKind | undefined)[] = model === "order1" ? ["order1"] : [undefined];
  if (model === "auto" && effort.exhaustive) {
    options.push("order1");
    if (stretch.neighbours !== NO_CONTEXTS) options.push("crossPlane");
  }
  const searching = effort.exhaustive && model !== "order0";
  const parts = searching
    ? search(stretch, options, codec, settings).parts
    : [{ stretch, context: options[0] }];
  for (const { stretch, context } of parts) {
    if (context) yield planContexts(context, stretch, codec, settings);
    else yield* order0Plans(splitBlocks(stretch.bytes, stretch.length, effort), stretch.length);
  }
}

/** The blocks of a plane, in order. */
export function* planPlane(
  plane: Stretch,
  advice: PlaneForecast | undefined,
  codec: Codec,
  settings: ModelSettings,
): Generator<BlockPlan> {
  for (let start = 0; start < plane.length; start += settings.blockSize) {
    const stretch = part(plane, start, Math.min(settings.blockSize, plane.length - start));
    yield* planStretch(stretch, advice, codec, settings);
  }
}

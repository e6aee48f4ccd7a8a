// Choosing how to lay out the chunk in DATA, from its bytes alone.
import { heap32, kernels } from "../kernels/index.js";
import { COUNTS, DATA, MAX_SAMPLE, MAX_STRIDE, SAMPLE } from "../kernels/layout.js";
import { type Layout, MAX_ALPHABET, type Packed, PLAIN, packedWidth, type Records } from "./layout.js";
import { type Forecast, forecast, type PlaneForecast, takeSample } from "./sample.js";
import type { Effort, ModelSettings } from "./settings.js";

export interface LayoutChoice {
  layout: Layout;
  /** Absent when no sample was taken. */
  planes?: PlaneForecast[];
}

const ALL_STRIDES = Array.from({ length: MAX_STRIDE }, (_, i) => i + 1);
/** The sizes of the integers that machines and converters write. */
const WORDS = [2, 3, 4, 8];
/** Planes shorter than this cannot pay for a table each. */
const FEWEST_RECORDS = 64;
/** Differences of single bytes lose their carries, so words are tried even where bytes do this much worse. */
const CARRY_ALLOWANCE = 1.1;
/** A context costs decoding time, as a layout does, but much more of it. */
const CONTEXT_MARGINS = 2;
/** Shorter chunks gain too little from packing to pay for its larger table. */
const SHORTEST_PACKED = 1 << 12;
const NO_CONTEXT = Infinity;

const records = (stride: number, offset = 0, word = 0): Records => ({
  kind: "records",
  stride,
  offset,
  word,
});

function cheapest(forecasts: Forecast[]): Forecast {
  return forecasts.reduce((best, next) => (next.bits < best.bits ? next : best));
}

/** Bytes repeat most at a multiple of the record size, so the divisors of the best lag are the suspects. */
function likelyStrides(size: number, { stride, effort }: ModelSettings): number[] {
  if (stride !== undefined) return [stride];
  const possible = ALL_STRIDES.filter((stride) => stride === 1 || stride * FEWEST_RECORDS <= size);
  if (effort.exhaustive) return possible;
  const sampleSize = takeSample(size, effort.sample, 1);
  const repeats = possible.map((lag) => (lag === 1 ? 0 : kernels.countRepeats(SAMPLE, sampleSize, lag)));
  const lag = possible[repeats.indexOf(Math.max(...repeats))];
  return possible.filter((stride) => lag % stride === 0 || stride === 2 || stride === 4);
}

/** Little-endian words start where the cost jumps: after a predictable top byte comes a noisy bottom one. */
function wordOffset({ planes }: Forecast, word: number): number {
  const jumps = new Array<number>(word).fill(0);
  planes.forEach((plane, i) => {
    jumps[i % word] += plane.order0 - planes[(i + planes.length - 1) % planes.length].order0;
  });
  return jumps.indexOf(Math.max(...jumps));
}

/** The best records without differences and with them, where the settings allow each, judged at order 0. */
function recordLayouts(size: number, settings: ModelSettings): Layout[] {
  const { effort, model } = settings;
  const delta = settings.delta ?? (model === "auto" ? undefined : false);
  // Each further plane must earn its keep, which also prefers a record to its multiples.
  const handicap = (tried: Forecast): Forecast => ({
    ...tried,
    bits: tried.bits * (1 + (effort.margin / 4 + 0.0005) * tried.planes.length),
  });
  const undifferenced: Forecast[] = [];
  const bytewise: Forecast[] = [];
  for (const stride of likelyStrides(size, settings)) {
    const sampleSize = takeSample(size, effort.sample, stride);
    if (delta !== true) undifferenced.push(handicap(forecast(records(stride), sampleSize, NO_CONTEXT)));
    if (delta !== false) bytewise.push(handicap(forecast(records(stride, 0, 1), sampleSize, NO_CONTEXT)));
  }

  const layouts: Layout[] = [];
  let bitsToBeat = Infinity;
  if (undifferenced.length > 0) {
    const best = cheapest(undifferenced);
    const stride = best.planes.length;
    if (stride > 1) layouts.push(records(stride, size < 2 * stride ? 0 : wordOffset(best, stride)));
    else if (settings.stride === 1) layouts.push(PLAIN);
    bitsToBeat = best.bits * (effort.exhaustive ? CARRY_ALLOWANCE : 1);
  }
  if (bytewise.length > 0 && cheapest(bytewise).bits < bitsToBeat * CARRY_ALLOWANCE) {
    const bytes = cheapest(bytewise);
    const stride = bytes.planes.length;
    const sampleSize = takeSample(size, effort.sample, stride);
    const words = WORDS.filter((word) => stride % word === 0 && size >= 2 * stride).map((word) =>
      handicap(forecast(records(stride, wordOffset(bytes, word), word), sampleSize, NO_CONTEXT)),
    );
    const best = cheapest([bytes, ...words]);
    if (best.bits < bitsToBeat) layouts.push(best.layout);
  }
  return layouts;
}

function distinctBytes(bytes: number, length: number): number {
  kernels.countBytes(bytes, length, COUNTS);
  return kernels.distinctSymbols(COUNTS);
}

function packedLayouts(size: number, { effort }: ModelSettings): Packed[] {
  if (size < SHORTEST_PACKED || distinctBytes(SAMPLE, takeSample(size, effort.sample, 1)) > MAX_ALPHABET)
    return [];
  const distinct = distinctBytes(DATA, size);
  if (distinct < 2 || distinct > MAX_ALPHABET) return [];
  const alphabet: number[] = [];
  for (let symbol = 0; symbol < 256; symbol++) if (heap32[(COUNTS >> 2) + symbol] > 0) alphabet.push(symbol);
  return [{ kind: "packed", alphabet }];
}

/** Packing shrinks a sample, which would then look worse than it is. */
function sampleBudget(layout: Layout, { sample }: Effort): number {
  return layout.kind === "packed" ? Math.min((8 * sample) / packedWidth(layout), MAX_SAMPLE) : sample;
}

/** The layouts worth encoding, the most promising first. */
export function chooseLayouts(size: number, settings: ModelSettings): LayoutChoice[] {
  const { model, effort, stride, delta } = settings;
  const forced = stride !== undefined || delta === true;
  if (size < (stride ?? 2) || (model !== "auto" && !forced)) return [{ layout: PLAIN }];
  const layouts = recordLayouts(size, settings);
  if (model !== "auto") return layouts.map((layout) => ({ layout }));
  if (!forced) layouts.push(PLAIN, ...packedLayouts(size, settings));

  const contextMargin = effort.contexts ? CONTEXT_MARGINS * effort.margin : NO_CONTEXT;
  const ranked = layouts.map((layout) => {
    const sampleSize = takeSample(
      size,
      sampleBudget(layout, effort),
      layout.kind === "records" ? layout.stride : 1,
    );
    const { planes, bits } = forecast(layout, sampleSize, contextMargin);
    // Packed chunks decode a little faster than plain ones, and the other layouts slower.
    const slower = layout.kind === "packed" ? -1 : layout.kind === "plain" ? 0 : layout.word > 0 ? 1 : 0.5;
    return { layout, planes, bits: bits * (1 + slower * effort.margin) };
  });
  return ranked.sort((a, b) => a.bits - b.bits).slice(0, effort.trials);
}

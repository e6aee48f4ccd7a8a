// Finding records of a few bytes, and whether their differences are smaller than they are.

import type { Analysis } from "../../analysis/index.js";
import { findPeriods } from "../../analysis/periods.js";
import { kernels as planeKernels } from "../../base/generated/planes.js";
import { least, times } from "../../base/lists.js";
import { allocate, heap, type Span, scoped } from "../../base/memory.js";
import { estimateSample, expectedBits, sampleSize, takeSample } from "../../entropy/blocks/sample.js";
import type { Effort } from "../../entropy/blocks/settings.js";
import type { Stream, StreamEstimate } from "../../entropy/blocks/stream.js";
import { detectLayout } from "../../transforms/numbers/encoder/plan.js";
import type { Candidate, Encoder, Encoding } from "../encoder.js";
import type { MethodSettings } from "../settings.js";
import { kernels } from "./generated/encoder.js";
import { MAX_PLANES, planeLength, type Records } from "./layout.js";

interface PricedLayout {
  layout: Records;
  /** For each plane, from plane 0 up. */
  estimates: StreamEstimate[];
  /** For each byte of the chunk. */
  bits: number;
}

/** The sizes of the integers that machines and converters write. */
const WORDS = [2, 3, 4, 8];
/** Planes shorter than this cannot pay for a table each. */
const FEWEST_RECORDS = 64;
/** Shorter text is left to the other methods. */
const SHORTEST_TEXT = 1 << 15;
/** Text is taken to have records if this many in a row have the same byte, such as a line break, at one place. */
const RECORDS_CHECKED = 32;
/** Differences of single bytes lose their carries, so words are tried even where bytes do this much worse. */
const CARRY_ALLOWANCE = 1.1;
/** Unless the search is exhaustive, a block covers at most about this many bytes of the input. */
const SLICE = 1 << 20;
/** Layouts are compared at order 0 on this share of the input, within these limits. Only the best get a full estimate. */
const SEARCH_SAMPLE = { share: 1 / 32, least: 1 << 11, most: 1 << 13 };
/** The full estimate samples at least this many records. With fewer, it would miss what contexts can save. */
const ESTIMATED_RECORDS = 1024;
/** In the search, each plane is charged this share of the size, besides a quarter of the effort's margin. */
const PLANE_PENALTY = 0.0005;
/** Nanoseconds for each byte. */
const TIME = { plain: 2, withDifferences: 4 };

const records = (stride: number, offset = 0, word = 0): Records => ({ stride, offset, word });

/** From plane 0 up. The contexts of each are the plane above. */
function toPlanes(chunk: Span, layout: Records): Stream[] {
  const { stride, offset, word } = layout;
  const length = planeLength(layout, chunk.length);
  const planes = allocate(length * stride);
  scoped(() => {
    const first = chunk.address + offset;
    const source = word > 0 ? allocate(length * stride) : first;
    if (word > 0) kernels.deltaEncode(first, source, length * stride, stride, word);
    planeKernels.splitPlanes(source, planes, stride, length);
  });
  return times(stride, (plane) => {
    const address = planes + plane * length;
    return { address, length, contexts: plane + 1 < stride ? address + length : undefined };
  });
}

/** Without an effort, at order 0 alone. */
function priceSample(layout: Records, sample: Span, effort?: Effort, share = 0): PricedLayout {
  const estimates = scoped(() =>
    toPlanes(sample, layout).map((plane) => estimateSample(plane, effort, share)),
  );
  const length = planeLength(layout, sample.length);
  const bits = estimates.reduce((sum, plane) => sum + expectedBits(plane) * length, 0);
  return { layout, estimates, bits: bits / sample.length };
}

function estimateLayout(layout: Records, chunk: Span, effort: Effort): PricedLayout {
  const wanted = Math.max(sampleSize(chunk.length, effort), ESTIMATED_RECORDS * layout.stride);
  const budget = Math.min(wanted, effort.sample);
  const share = Math.min(1, budget / chunk.length);
  return scoped(() => priceSample(layout, takeSample(chunk, budget, layout.stride), effort, share));
}

const cheapest = (priced: PricedLayout[]): PricedLayout => least(priced, ({ bits }) => bits);

/** Where the level has searched for the fields of numbers, that has settled the size of a record. */
function likelyStrides(input: Analysis, { effort, search }: MethodSettings): number[] {
  if (input.hints.stride !== undefined) return [input.hints.stride];
  const all = times(MAX_PLANES, (i) => i + 1).filter(
    (stride) => stride === 1 || stride * FEWEST_RECORDS <= input.length,
  );
  if (effort.exhaustive) return all;
  const layout = search.numbers.length > 0 ? input.fact(detectLayout, search.numbers[0]) : undefined;
  if (layout) return all.filter((stride) => stride === 1 || stride === layout.stride);
  const periods = [4, ...input.fact(findPeriods).likelySizes];
  return all.filter((stride) => periods.some((period) => period % stride === 0));
}

/** Little-endian words start where the cost jumps: after a predictable top byte comes a noisy bottom one. */
function wordOffset({ estimates: planes }: PricedLayout, word: number): number {
  const jumps = new Array<number>(word).fill(0);
  planes.forEach((plane, i) => {
    jumps[i % word] += plane.order0 - planes[(i + planes.length - 1) % planes.length].order0;
  });
  return jumps.indexOf(Math.max(...jumps));
}

function searchSampleSize(length: number): number {
  const { share, least, most } = SEARCH_SAMPLE;
  return Math.min(most, Math.max(least, Math.floor(share * length)));
}

/** The best records without differences and with them, where the settings allow each, priced at order 0. */
function likelyLayouts(chunk: Analysis, settings: MethodSettings): PricedLayout[] {
  const { effort, blockModel } = settings;
  const size = chunk.length;
  const sampled = effort.exhaustive ? effort.sample : searchSampleSize(size);
  const delta = settings.delta ?? (blockModel === "auto" ? undefined : false);
  // Each further plane must save something. That also prefers a record to its multiples.
  const penalize = (tried: PricedLayout): PricedLayout => {
    tried.bits *= 1 + (effort.margin / 4 + PLANE_PENALTY) * tried.layout.stride;
    return tried;
  };
  const undifferenced: PricedLayout[] = [];
  const bytewise: PricedLayout[] = [];
  for (const stride of likelyStrides(chunk, settings)) {
    const sample = takeSample(chunk, sampled, stride);
    if (delta !== true) undifferenced.push(penalize(priceSample(records(stride), sample)));
    if (delta !== false) bytewise.push(penalize(priceSample(records(stride, 0, 1), sample)));
  }

  const layouts: PricedLayout[] = [];
  let bitsToBeat = Infinity;
  if (undifferenced.length > 0) {
    const best = cheapest(undifferenced);
    const stride = best.layout.stride;
    if (stride > 1)
      layouts.push({ ...best, layout: records(stride, size < 2 * stride ? 0 : wordOffset(best, stride)) });
    bitsToBeat = best.bits * (effort.exhaustive ? CARRY_ALLOWANCE : 1);
  }
  if (bytewise.length > 0 && cheapest(bytewise).bits < bitsToBeat * CARRY_ALLOWANCE) {
    const bytes = cheapest(bytewise);
    const stride = bytes.layout.stride;
    const sample = takeSample(chunk, sampled, stride);
    const words = WORDS.filter((word) => stride % word === 0 && size >= 2 * stride).map((word) =>
      penalize(priceSample(records(stride, wordOffset(bytes, word), word), sample)),
    );
    const best = cheapest([bytes, ...words]);
    if (best.bits < bitsToBeat) layouts.push(best);
  }
  return layouts;
}

function encode(input: Span, layout: Records, hints: StreamEstimate[] = [], slices = 1): Encoding {
  const { stride, offset, word } = layout;
  const end = input.address + input.length;
  const before = heap.subarray(input.address, input.address + offset);
  const after = heap.subarray(end - ((input.length - offset) % stride), end);
  const planes = toPlanes(input, layout).map((plane, index) =>
    slices > 1
      ? { longestBlock: Math.ceil(plane.length / slices), ...plane }
      : { hint: hints[index], ...plane },
  );
  return { fields: [[(stride - 1) | (offset << 4), word], before, after], streams: planes.reverse() };
}

function plans(input: Analysis, settings: MethodSettings): Candidate[] {
  const { blockModel, effort } = settings;
  return scoped(() => likelyLayouts(input, settings)).map(({ layout }): Candidate => {
    if (blockModel !== "auto") return { type: "unestimated", encode: () => encode(input, layout) };
    const { estimates, bits } = estimateLayout(layout, input, effort);
    const slices = effort.exhaustive ? 1 : Math.ceil(input.length / SLICE);
    return {
      type: "plan",
      bits: bits * input.length,
      time: layout.word > 0 ? TIME.withDifferences : TIME.plain,
      encode: () => encode(input, layout, estimates, slices),
    };
  });
}

/** Whether the middle of a text has lines, or other cells, that are short and all of one length. */
function hasFixedCells({ address, length }: Span): boolean {
  const middle = address + (length >> 1);
  for (let stride = 2; stride <= MAX_PLANES; stride++) {
    for (let first = middle; first < middle + stride; first++) {
      let record = 1;
      while (record < RECORDS_CHECKED && heap[first + record * stride] === heap[first]) record++;
      if (record === RECORDS_CHECKED) return true;
    }
  }
  return false;
}

function mayHaveRecords(input: Analysis): boolean {
  return !input.isText || (input.length >= SHORTEST_TEXT && hasFixedCells(input));
}

export const encoder: Encoder = {
  accepts: ["mixed", "uniform"],
  candidates(input, settings) {
    const { stride } = input.hints;
    const isAskedFor = stride !== undefined || settings.delta;
    if (input.length < (stride ?? 2) || (stride ?? 1) > MAX_PLANES) return [];
    return isAskedFor || (settings.blockModel === "auto" && mayHaveRecords(input))
      ? plans(input, settings)
      : [];
  },
};

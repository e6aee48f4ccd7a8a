// Finding records of a few bytes, and whether their differences are smaller than they are.

import type { Analysis } from "../../analysis/index.js";
import { findPeriods } from "../../analysis/periods.js";
import { kernels as planeKernels } from "../../base/generated/planes.js";
import { least, times } from "../../base/lists.js";
import { allocate, heap, type Span, scoped } from "../../base/memory.js";
import { estimateSample, expectedBits, takeSample } from "../../entropy/blocks/sample.js";
import type { Effort } from "../../entropy/blocks/settings.js";
import type { Stream, StreamEstimate } from "../../entropy/blocks/stream.js";
import type { Candidate, Encoder, Encoding } from "../encoder.js";
import type { MethodSettings } from "../settings.js";
import { kernels } from "./generated/encoder.js";
import { MAX_PLANES, planeLength, type Records } from "./layout.js";

interface Judged {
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
const SHORTEST_TEXT = 1 << 15;
/** Differences of single bytes lose their carries, so words are tried even where bytes do this much worse. */
const CARRY_ALLOWANCE = 1.1;
/** The records of about this many bytes share their tables, unless the search is left to find where they change. */
const SLICE = 1 << 20;
/** Layouts are compared on so many bytes, and only the best are judged on the level's sample. */
const SEARCH_SAMPLE = 1 << 13;
/** Without differences, and with them. */
const TIMES = [2, 4];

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
function judge(layout: Records, sample: Span, effort?: Effort, share = 0): Judged {
  const estimates = scoped(() =>
    toPlanes(sample, layout).map((plane) => estimateSample(plane, effort, share)),
  );
  const length = planeLength(layout, sample.length);
  const bits = estimates.reduce((sum, plane) => sum + expectedBits(plane) * length, 0);
  return { layout, estimates, bits: bits / sample.length };
}

function judgeChunk(layout: Records, chunk: Span, effort: Effort): Judged {
  const share = Math.min(1, effort.sample / chunk.length);
  return scoped(() => judge(layout, takeSample(chunk, effort.sample, layout.stride), effort, share));
}

const cheapest = (judged: Judged[]): Judged => least(judged, ({ bits }) => bits);

function likelyStrides(input: Analysis, effort: Effort): number[] {
  if (input.hints.stride !== undefined) return [input.hints.stride];
  const { suspects } = input.fact(findPeriods);
  const divides = (stride: number): boolean => [4, ...suspects].some((period) => period % stride === 0);
  return times(MAX_PLANES, (i) => i + 1).filter(
    (stride) =>
      stride === 1 || (stride * FEWEST_RECORDS <= input.length && (effort.exhaustive || divides(stride))),
  );
}

/** Little-endian words start where the cost jumps: after a predictable top byte comes a noisy bottom one. */
function wordOffset({ estimates: planes }: Judged, word: number): number {
  const jumps = new Array<number>(word).fill(0);
  planes.forEach((plane, i) => {
    jumps[i % word] += plane.order0 - planes[(i + planes.length - 1) % planes.length].order0;
  });
  return jumps.indexOf(Math.max(...jumps));
}

/** The best records without differences and with them, where the settings allow each, judged at order 0. */
function likelyLayouts(chunk: Analysis, settings: MethodSettings): Judged[] {
  const { effort, blockModel } = settings;
  const size = chunk.length;
  const sampled = effort.exhaustive ? effort.sample : SEARCH_SAMPLE;
  const delta = settings.delta ?? (blockModel === "auto" ? undefined : false);
  // Each further plane must earn its keep, which also prefers a record to its multiples.
  const handicap = (tried: Judged): Judged => {
    tried.bits *= 1 + (effort.margin / 4 + 0.0005) * tried.layout.stride;
    return tried;
  };
  const undifferenced: Judged[] = [];
  const bytewise: Judged[] = [];
  for (const stride of likelyStrides(chunk, effort)) {
    const sample = takeSample(chunk, sampled, stride);
    if (delta !== true) undifferenced.push(handicap(judge(records(stride), sample)));
    if (delta !== false) bytewise.push(handicap(judge(records(stride, 0, 1), sample)));
  }

  const layouts: Judged[] = [];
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
      handicap(judge(records(stride, wordOffset(bytes, word), word), sample)),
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
      ? { ...plane, longestBlock: Math.ceil(plane.length / slices) }
      : { ...plane, hint: hints[index] },
  );
  return { fields: [[(stride - 1) | (offset << 4), word], before, after], streams: planes.reverse() };
}

function plans(input: Analysis, settings: MethodSettings): Candidate[] {
  const { blockModel, effort } = settings;
  return scoped(() => likelyLayouts(input, settings)).map(({ layout }): Candidate => {
    if (blockModel !== "auto") return { type: "unestimated", encode: () => encode(input, layout) };
    const { estimates, bits } = judgeChunk(layout, input, effort);
    const slices = effort.exhaustive ? 1 : Math.ceil(input.length / SLICE);
    return {
      type: "plan",
      bits: bits * input.length,
      time: TIMES[Math.sign(layout.word)],
      encode: () => encode(input, layout, estimates, slices),
    };
  });
}

/** Text has records only if its lines are short and all of one length. */
function mayHaveRecords(input: Analysis): boolean {
  if (!input.isText) return true;
  const [period] = input.length < SHORTEST_TEXT ? [] : input.fact(findPeriods).suspects;
  return period > 1 && period <= MAX_PLANES;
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

// Finding records of a few bytes, and whether their differences are smaller than they are.

import { expectedBits, forecast, isText, takeSample } from "../../blocks/sample.js";
import type { Effort } from "../../blocks/settings.js";
import type { Forecast, Stream } from "../../blocks/stream.js";
import { kernels as planeKernels } from "../../kernels/generated/planes.js";
import { allocate, heap, type Span, scoped } from "../../kernels/memory.js";
import { times } from "../../lists.js";
import type { Encoder } from "../method.js";
import type { MethodSettings } from "../options.js";
import { kernels } from "./generated/encoder.js";
import { MAX_STRIDE, planeLength, type Records } from "./layout.js";

interface Plan {
  layout: Records;
  /** The chunk that was judged, and a forecast for each of its planes. */
  judged?: { chunk: Span; forecasts: Forecast[] };
}

interface Judged {
  layout: Records;
  /** For each plane, from plane 0 up. */
  forecasts: Forecast[];
  /** For each byte of the chunk. */
  bits: number;
}

/** The sizes of the integers that machines and converters write. */
const WORDS = [2, 3, 4, 8];
/** Planes shorter than this cannot pay for a table each. */
const FEWEST_RECORDS = 64;
/** Differences of single bytes lose their carries, so words are tried even where bytes do this much worse. */
const CARRY_ALLOWANCE = 1.1;
/** Text has columns if its bytes repeat this much more often at one lag than at the one before. */
const COLUMN_CONTRAST = 1.5;
const TEXT_SAMPLE = 1 << 12;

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
  const forecasts = scoped(() => toPlanes(sample, layout).map((plane) => forecast(plane, effort, share)));
  const length = planeLength(layout, sample.length);
  const bits = forecasts.reduce((sum, plane) => sum + expectedBits(plane) * length, 0);
  return { layout, forecasts, bits: bits / sample.length };
}

function judgeChunk(layout: Records, chunk: Span, effort: Effort): Judged {
  const share = Math.min(1, effort.sample / chunk.length);
  return scoped(() => judge(layout, takeSample(chunk, effort.sample, layout.stride), effort, share));
}

function cheapest(judged: Judged[]): Judged {
  return judged.reduce((best, next) => (next.bits < best.bits ? next : best));
}

function isFreeText(chunk: Span): boolean {
  const sample = takeSample(chunk, TEXT_SAMPLE);
  if (!isText(sample)) return false;
  const repeats = times(MAX_STRIDE, (i) => kernels.countRepeats(sample.address, sample.length, i + 1));
  return repeats.every(
    (count, i) => i === 0 || count <= COLUMN_CONTRAST * repeats[i - 1] + sample.length / 16,
  );
}

/** Bytes repeat most at a multiple of the record size, so the divisors of the best lag are the suspects. */
function likelyStrides(chunk: Span, { stride, effort }: MethodSettings): number[] {
  if (stride !== undefined) return [stride];
  const possible = times(MAX_STRIDE, (i) => i + 1).filter(
    (stride) => stride === 1 || stride * FEWEST_RECORDS <= chunk.length,
  );
  if (effort.exhaustive) return possible;
  const { address, length } = takeSample(chunk, effort.sample);
  const repeats = possible.map((lag) => (lag === 1 ? 0 : kernels.countRepeats(address, length, lag)));
  const lag = possible[repeats.indexOf(Math.max(...repeats))];
  return possible.filter((stride) => lag % stride === 0 || stride === 2 || stride === 4);
}

/** Little-endian words start where the cost jumps: after a predictable top byte comes a noisy bottom one. */
function wordOffset({ forecasts: planes }: Judged, word: number): number {
  const jumps = new Array<number>(word).fill(0);
  planes.forEach((plane, i) => {
    jumps[i % word] += plane.order0 - planes[(i + planes.length - 1) % planes.length].order0;
  });
  return jumps.indexOf(Math.max(...jumps));
}

/** The best records without differences and with them, where the settings allow each, judged at order 0. */
function likelyLayouts(chunk: Span, settings: MethodSettings): Records[] {
  const { effort, blockModel } = settings;
  const size = chunk.length;
  const delta = settings.delta ?? (blockModel === "auto" ? undefined : false);
  // Each further plane must earn its keep, which also prefers a record to its multiples.
  const handicap = (tried: Judged): Judged => {
    tried.bits *= 1 + (effort.margin / 4 + 0.0005) * tried.layout.stride;
    return tried;
  };
  const undifferenced: Judged[] = [];
  const bytewise: Judged[] = [];
  for (const stride of likelyStrides(chunk, settings)) {
    const sample = takeSample(chunk, effort.sample, stride);
    if (delta !== true) undifferenced.push(handicap(judge(records(stride), sample)));
    if (delta !== false) bytewise.push(handicap(judge(records(stride, 0, 1), sample)));
  }

  const layouts: Records[] = [];
  let bitsToBeat = Infinity;
  if (undifferenced.length > 0) {
    const best = cheapest(undifferenced);
    const stride = best.layout.stride;
    if (stride > 1) layouts.push(records(stride, size < 2 * stride ? 0 : wordOffset(best, stride)));
    bitsToBeat = best.bits * (effort.exhaustive ? CARRY_ALLOWANCE : 1);
  }
  if (bytewise.length > 0 && cheapest(bytewise).bits < bitsToBeat * CARRY_ALLOWANCE) {
    const bytes = cheapest(bytewise);
    const stride = bytes.layout.stride;
    const sample = takeSample(chunk, effort.sample, stride);
    const words = WORDS.filter((word) => stride % word === 0 && size >= 2 * stride).map((word) =>
      handicap(judge(records(stride, wordOffset(bytes, word), word), sample)),
    );
    const best = cheapest([bytes, ...words]);
    if (best.bits < bitsToBeat) layouts.push(best.layout);
  }
  return layouts;
}

export const encoder: Encoder<Plan> = {
  propose(chunk, settings) {
    const { blockModel, effort, stride, delta } = settings;
    if (chunk.length < (stride ?? 2) || (blockModel !== "auto" && stride === undefined && !delta)) return [];
    if (!settings.methods && !effort.exhaustive && scoped(() => isFreeText(chunk))) return [];
    return scoped(() => likelyLayouts(chunk, settings)).map((layout) => {
      if (blockModel !== "auto") return { plan: { layout }, bits: 0 };
      const { forecasts, bits } = judgeChunk(layout, chunk, effort);
      // Planes take time to decode, and differences more.
      const slower = layout.word > 0 ? 1 : 0.5;
      return {
        plan: { layout, judged: { chunk, forecasts } },
        bits: bits * (1 + slower * effort.margin) * chunk.length,
        unit: effort.exhaustive ? undefined : layout.stride,
      };
    });
  },

  encode(chunk, { layout, judged }, { effort }) {
    const { stride, offset, word } = layout;
    const end = chunk.address + chunk.length;
    const before = heap.subarray(chunk.address, chunk.address + offset);
    const after = heap.subarray(end - ((chunk.length - offset) % stride), end);
    // Statistics drift, so a slice is judged afresh.
    const forecasts =
      judged && (judged.chunk === chunk ? judged : judgeChunk(layout, chunk, effort)).forecasts;
    const planes = toPlanes(chunk, layout);
    planes.forEach((plane, index) => {
      plane.advice = forecasts?.[index];
    });
    return { fields: [[(stride - 1) | (offset << 4), word], before, after], streams: planes.reverse() };
  },
};

// Guessing the size of a record from how alike bytes are at each distance.

import { allocate, heap32, type Span, scoped } from "../../kernels/memory.js";
import { times } from "../../lists.js";
import { kernels } from "./generated/encoder.js";
import { FEWEST_RECORDS, least, quantile, spread } from "./sample.js";
import { MAX_STRIDE } from "./shape.js";

export interface Strides {
  /** Those worth dividing into fields, smallest first. There are none if no distance stands out. */
  suspects: number[];
  /** Whether a record is no more like its neighbours than like those far from it. */
  independent: boolean;
}

const WINDOW = 128;
/** Costs closer than this share are the same but for chance. */
const NOISE = 0.03;

/** Indexed by lag, from 1. */
function lagCosts({ address, length }: Span, lags: number, bytes: number): number[] {
  return scoped(() => {
    const costs = allocate(4 * (lags + 1));
    heap32.fill(0, costs >> 2, (costs >> 2) + lags + 1);
    const windows = Math.ceil(Math.min(bytes, length - lags) / WINDOW);
    for (const start of spread(length - lags, windows, WINDOW))
      kernels.addLagCosts(address + start, WINDOW, lags, costs);
    return Array.from(heap32.subarray(costs >> 2, (costs >> 2) + lags + 1));
  });
}

function meanAtMultiples(costs: number[], stride: number): number {
  let sum = 0;
  for (let lag = stride; lag < costs.length; lag += stride) sum += costs[lag];
  return sum / Math.floor((costs.length - 1) / stride);
}

/**
 * The best lag may be a row of an image, or the period of a signal, or any multiple of the record if records are
 * independent. The record is then the least divisor at which bytes are nearly as alike.
 */
function leastPeriod(costs: number[], best: number): number {
  for (let divisor = 1; divisor < best; divisor++) {
    if (best % divisor !== 0) continue;
    const allowance = Math.max(
      0.6 * (meanAtMultiples(costs, divisor) - costs[best]),
      2 * NOISE * costs[best],
    );
    if (costs[divisor] <= costs[best] + allowance) return divisor;
  }
  return best;
}

/** Channels that are much alike pass for one, so a short period may be a part of the record. */
function suspectsFor(costs: number[], best: number): number[] {
  const period = leastPeriod(costs, best);
  const multiples = [2, 3, 4, 6, 8]
    .map((factor) => factor * period)
    .filter((stride) => stride <= Math.max(8, 3 * period));
  // A counter's low byte comes round again, which makes a long period of a short record.
  const counters = [4, 8].filter((stride) => period > 8 && period % stride === 0);
  return [period, ...(period <= 8 ? multiples : counters), ...(best <= 12 * period ? [best] : [])];
}

export function findStrides(chunk: Span, sampleBytes: number): Strides {
  const lags = Math.min(MAX_STRIDE, Math.floor(chunk.length / FEWEST_RECORDS));
  if (lags < 8) return { suspects: [], independent: true };
  const costs = lagCosts(chunk, lags, sampleBytes / 2);
  const all = times(lags, (i) => i + 1);
  const best = least(all, (lag) => costs[lag]);
  const usual = quantile(costs.slice(1), 0.75);
  if (costs[best] >= usual * (1 - NOISE)) return { suspects: [], independent: true };

  // Fields of one kind, side by side, can be more alike than a field and its like in the next record.
  const unrelated = all.filter((lag) => lag % best !== 0 && best % lag !== 0 && 2 * lag <= lags);
  const rival = least(unrelated, (lag) => costs[lag] + costs[2 * lag]);
  const period = leastPeriod(costs, best);
  const rivalled =
    rival !== undefined && rival % period !== 0 && usual - costs[rival] > 0.7 * (usual - costs[best]);
  const suspects = new Set([...suspectsFor(costs, best), ...(rivalled ? [leastPeriod(costs, rival)] : [])]);
  return {
    suspects: [...suspects].filter((stride) => stride <= lags).sort((a, b) => a - b),
    independent: period <= 8 && costs[best] >= meanAtMultiples(costs, period) * (1 - NOISE),
  };
}

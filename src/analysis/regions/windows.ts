// What one short window shows of the records that it lies in: their size, and how each of their bytes behaves.

import { sum, times } from "../../base/lists.js";
import { type Address, allocate, heap } from "../../base/memory.js";
import { kernels } from "../generated/analysis.js";
import { isText } from "../index.js";
import { bestLag, lagCosts, leastPeriod, meanAtMultiples, unhiddenPeriod } from "../periods.js";
import { CHANCE, FEWEST_MODELLED, FLAT_VARIANCE, LAGS, LEAST_CONTRAST, WINDOW } from "./tuning.js";

/** How some records behave. Regions of the same kind of data share one object. */
export interface RecordPattern {
  /** The bytes in a record. */
  period: number;
  /** For each byte of a record, the bits saved by predicting it from the record before, less the mean of those. */
  profile: number[];
}

export interface WindowModel {
  /** The kernels' scores for extending a region. They last until the scope ends. */
  scores: Address;
  pattern: RecordPattern;
  /** Roughly what a byte costs, given the record before. */
  bits: number;
}

/** The unit of `lagCosts`. */
const COSTS_PER_BIT = 4;

/** The size of the records in the window at `address`, or 0. An `expected` size wins if it is nearly as good as the best. */
export function periodAt(address: Address, expected = 0): number {
  const window = { address, length: WINDOW };
  if (isText(window)) return 0;
  const costs = lagCosts([address], WINDOW, 0, LAGS);
  const best = bestLag(costs);
  const meanCost = sum(costs, (cost) => cost) / LAGS;
  const bitsSavedPerByte = (meanCost - costs[best]) / COSTS_PER_BIT / WINDOW;
  if (bitsSavedPerByte < LEAST_CONTRAST) return 0;
  const expectedCost = expected > 1 ? Math.min(costs[expected], meanAtMultiples(costs, expected)) : Infinity;
  if (expectedCost <= costs[best] + CHANCE.shareOfSaving * (meanCost - costs[best])) return expected;
  const chanceBits = Math.min(CHANCE.bits, CHANCE.shareOfSaving * bitsSavedPerByte);
  const period = unhiddenPeriod(window, leastPeriod(costs, best, chanceBits * COSTS_PER_BIT * WINDOW));
  return kernels.looksLikeNumbers(address, WINDOW, period) ? period : 0;
}

/** Trains a model on the records at `address`, reading no further than `end`. */
export function modelAt(address: Address, period: number, end: Address): WindowModel {
  const [counts, scores, saved] = [allocate(32 * period), allocate(16 * period), allocate(4 * period)];
  const wanted = Math.max(FEWEST_MODELLED, Math.floor(WINDOW / period));
  const available = Math.floor((end - address) / period) - 1;
  const meanSaving = kernels.trainModel(
    address + period,
    Math.min(wanted, available),
    period,
    counts,
    scores,
    saved,
  );
  const savings = new Float32Array(heap.buffer, saved, period);
  const profile = times(period, (place) => savings[place] - meanSaving);
  return { scores, pattern: { period, profile }, bits: 8 - meanSaving };
}

/** The cosine of the profiles of two patterns with one period, the second rotated by `phase`. */
export function similarity({ period, profile }: RecordPattern, other: RecordPattern, phase: number): number {
  const flat = FLAT_VARIANCE * period;
  let [product, firstSquares, secondSquares] = [flat, flat, flat];
  for (let place = 0; place < period; place++) {
    product += profile[place] * other.profile[(place + phase) % period];
    firstSquares += profile[place] * profile[place];
    secondSquares += other.profile[place] * other.profile[place];
  }
  return product / Math.sqrt(firstSquares * secondSquares);
}

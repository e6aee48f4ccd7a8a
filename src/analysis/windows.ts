// What one short window shows of the records that it lies in: their size, and how each of their bytes behaves.

import { sum, times } from "../base/lists.js";
import { type Address, allocate, heap } from "../base/memory.js";
import { kernels } from "./generated/analysis.js";
import { isText } from "./index.js";
import { bestLag, lagCosts, leastPeriod, meanAtMultiples } from "./periods.js";

/** Records that behave alike. */
export interface Kind {
  period: number;
  /** For each place in a record, the bits that the record before saves there, less their mean. */
  profile: number[];
}

export const WINDOW = 512;
export const LAGS = 64;
/** Records whose bytes cost more than this are mostly noise, or no more than the rhythm of machine code. */
export const FAINT = 7;
const FEWEST_MODELLED = 32;
/** The bits for each byte that a period must save beside other lags. */
const LEAST_CONTRAST = 0.25;
/** In one window, a multiple of the period may save this many more by chance. */
const CHANCE = 0.6;
/** A profile is flat if its variance is less than this. */
const FLAT = 0.5;
/** A fainter lag serves if it was the period just before, and falls short of the best by this share of the contrast. */
const LOYALTY = 0.5;

/** The size of the records in the window at `address`, or 0. */
export function periodAt(address: Address, before = 0): number {
  if (isText({ address, length: WINDOW })) return 0;
  const costs = lagCosts([address], WINDOW, 0, LAGS);
  const best = bestLag(costs);
  const contrast = sum(costs, (cost) => cost) / LAGS - costs[best];
  if (contrast < 4 * LEAST_CONTRAST * WINDOW) return 0;
  const costBefore = before > 1 ? Math.min(costs[before], meanAtMultiples(costs, before)) : Infinity;
  if (costBefore <= costs[best] + LOYALTY * contrast) return before;
  const period = leastPeriod(costs, best, Math.min(4 * CHANCE * WINDOW, LOYALTY * contrast));
  // The bytes of a decimal's fraction repeat, and so hide the size of its double.
  if (period <= 2 && kernels.floatPlaces(address, WINDOW, 8) === 1) return 8;
  return kernels.looksSampled(address, WINDOW, period) ? period : 0;
}

/** A model of the records at `address`, which lasts until the scope ends; and roughly what a byte of them costs. */
export function modelAt(
  address: Address,
  period: number,
  end: Address,
): { model: Address; kind: Kind; bits: number } {
  const [counts, model, saved] = [allocate(32 * period), allocate(16 * period), allocate(4 * period)];
  const records = Math.min(
    Math.max(FEWEST_MODELLED, Math.floor(WINDOW / period)),
    Math.floor((end - address) / period) - 1,
  );
  const mean = kernels.trainModel(address + period, records, period, counts, model, saved);
  const savings = new Float32Array(heap.buffer, saved, period);
  return {
    model,
    kind: { period, profile: times(period, (place) => savings[place] - mean) },
    bits: 8 - mean,
  };
}

/** The cosine of two profiles, the second turned by `phase`. Two that are flat are alike. */
export function likeness({ period, profile }: Kind, other: number[], phase: number): number {
  let [both, first, second] = [FLAT * period, FLAT * period, FLAT * period];
  for (let place = 0; place < period; place++) {
    both += profile[place] * other[(place + phase) % period];
    first += profile[place] * profile[place];
    second += other[place] * other[place];
  }
  return both / Math.sqrt(first * second);
}

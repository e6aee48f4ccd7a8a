// Guessing the size of a record from how alike bytes are at each distance.

import { quantile, spread, times } from "../base/lists.js";
import { type Address, allocateZeros, heap32, type Span, scoped } from "../base/memory.js";
import { kernels } from "./generated/analysis.js";

export interface Periods {
  /** Record sizes that are worth a look, smallest first. There are none if no distance stands out. */
  likelySizes: number[];
  /** Whether a record is no more like its neighbours than like those far from it. */
  independent: boolean;
}

const LONGEST_PERIOD = 256;
/** Fewer records than this show no shape. */
export const FEWEST_RECORDS = 16;
const WIDEST_FIELD = 8;
const WINDOW = 128;
/** With a third as many windows, the three channels of a small picture are often missed. */
const WINDOWS = 32;
/** One window in this many is looked at first, to see whether the others need more than SHORT_LAGS. */
const FIRST_WINDOWS_GAP = 4;
const SHORT_LAGS = 48;
/** Costs closer than this share are the same but for chance. */
const NOISE = 0.03;

/** For each lag from `first` to `last`, roughly the bits of the differences between the windows' bytes and those that lag later. */
export function lagCosts(windows: Address[], length: number, first: number, last: number): number[] {
  return scoped(() => {
    const costs = allocateZeros(4 * (last - first + 1));
    for (const window of windows) kernels.addLagCosts(window, length, first, last, costs);
    return times(last - first + 1, (i) => heap32[(costs >> 2) + i]);
  });
}

export function meanAtMultiples(costs: number[], period: number): number {
  let sum = 0;
  for (let lag = period; lag < costs.length; lag += period) sum += costs[lag];
  return sum / Math.floor((costs.length - 1) / period);
}

/**
 * The best lag may be a row of an image, or the period of a signal, or any multiple of the record if records are
 * independent. The record is then the least divisor at which bytes are nearly as alike, or within `chance` of it.
 */
export function leastPeriod(costs: number[], best: number, chance = 0): number {
  for (let divisor = 1; divisor < best; divisor++) {
    if (best % divisor !== 0) continue;
    const allowance = Math.max(
      0.6 * (meanAtMultiples(costs, divisor) - costs[best]),
      2 * NOISE * costs[best],
      chance,
    );
    if (costs[divisor] <= costs[best] + allowance) return divisor;
  }
  return best;
}

/** Among costs for the lags from 0 up, the best other than 0. */
export function bestLag(costs: number[]): number {
  let best = 1;
  for (let lag = 2; lag < costs.length; lag++) if (costs[lag] < costs[best]) best = lag;
  return best;
}

/**
 * The bytes of one field may be alike too, as zeros are and the digits of a decimal's fraction. So a short lag can hide
 * a record, which shows by its multiples: they cost less than those of any of its divisors.
 */
function hiddenPeriods(costs: number[]): number[] {
  const means = costs.map((_, lag) => (lag > 0 ? meanAtMultiples(costs, lag) : 0));
  const divisorsOf = (period: number): number[] =>
    times(period, (i) => i + 1).filter((i) => period % i === 0);
  const standsOut = (period: number): boolean =>
    divisorsOf(period).every(
      (divisor) =>
        divisor === period || Math.max(costs[period], means[period]) < means[divisor] * (1 - 2 * NOISE),
    );
  return divisorsOf(bestLag(means)).filter((period) => period > WIDEST_FIELD && standsOut(period));
}

/** For a window too short for `hiddenPeriods`: a period of 1 or 2 becomes 8 if just one byte in 8 looks like an exponent. */
export function unhiddenPeriod({ address, length }: Span, period: number): number {
  const holdsDoubles = period <= 2 && kernels.floatPlaces(address, length, WIDEST_FIELD) === 1;
  return holdsDoubles ? WIDEST_FIELD : period;
}

/** Channels that are much alike pass for one, so a short period may be a part of the record. */
function likelySizesFor(period: number, best: number): number[] {
  const multiples = [2, 3, 4, 6, 8]
    .map((factor) => factor * period)
    .filter((size) => size <= Math.max(8, 3 * period));
  // A counter's low byte wraps round, so records of 4 or 8 bytes can show a longer period.
  const counters = [4, 8].filter((size) => period > 8 && period % size === 0);
  return [period, ...(period <= 8 ? multiples : counters), ...(best <= 12 * period ? [best] : [])];
}

/** The costs of the lags from 0 to `longest`, or only to SHORT_LAGS if the first few windows are clearly best at a short one. */
function costsUpTo(longest: number, windows: Address[], length: number): number[] {
  const [some, others] = [true, false].map((isFirst) =>
    windows.filter((_, index) => (index % FIRST_WINDOWS_GAP === 0) === isFirst),
  );
  const first = lagCosts(some, length, 0, longest);
  const best = bestLag(first);
  const isClearlyShort =
    2 * best <= SHORT_LAGS &&
    first[best] < meanAtMultiples(first.slice(0, SHORT_LAGS), best) * (1 - 2 * NOISE);
  const last = isClearlyShort ? Math.min(longest, SHORT_LAGS) : longest;
  return lagCosts(others, length, 0, last).map((cost, lag) => cost + first[lag]);
}

export function findPeriods({ address, length }: Span): Periods {
  const none = { likelySizes: [], independent: true };
  const lags = Math.min(LONGEST_PERIOD, Math.floor(length / FEWEST_RECORDS));
  if (lags < 8) return none;
  const window = Math.min(WINDOW, (length - lags) & -64);
  const starts = spread(length - lags, Math.min(WINDOWS, Math.ceil((length - lags) / window)), window);
  const costs = costsUpTo(
    lags,
    starts.map((start) => address + start),
    window,
  );
  const [best, usual] = [bestLag(costs), quantile(costs.slice(1), 0.75)];
  if (costs[best] >= usual * (1 - NOISE)) return none;

  const period = leastPeriod(costs, best);
  const likelySizes = new Set([
    ...likelySizesFor(period, best),
    ...(WIDEST_FIELD % period === 0 ? hiddenPeriods(costs) : []),
  ]);
  return {
    likelySizes: [...likelySizes].filter((size) => size <= lags).sort((a, b) => a - b),
    independent: period <= 8 && costs[best] >= meanAtMultiples(costs, period) * (1 - NOISE),
  };
}

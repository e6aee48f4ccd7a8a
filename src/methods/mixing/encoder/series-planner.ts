// Choosing a model for a series of numbers, from the tokens that it would have and from a short trial.
import { ZERO_TOKEN } from "../addresses.js";
import type { Numbers, SeriesCoder, SeriesModel } from "../series.js";
import { balancedTree } from "../tree.js";

const REFINING = 10;
const SMOOTH = { rate: 2, countAfterMiss: 15, exact: false };
const EXACT = { rate: 5, countAfterMiss: 15, exact: true, refining: 0 };

/** A trial takes this share of a series, within these limits. */
const TRIAL_SHARE = 1 / 32;
const SHORTEST_TRIAL = 1 << 10;
const LONGEST_TRIAL = 1 << 13;
/** Modelling every bit takes time and forgoes the filter, so it must save this share, where there is much to save. */
const EXACT_MARGIN = 0.015;
const TRIVIAL_BITS = 0.1;

/** Tokens grow as the logarithm of their residuals, and so as their cost. */
function roughCost(counts: Int32Array): number {
  return counts.reduce((sum, count, token) => sum + count * Math.abs(token - ZERO_TOKEN), 0);
}

/** Undefined if every number is just as predicted. */
export function planSeries(numbers: Numbers, coder: SeriesCoder): SeriesModel | undefined {
  const { count } = numbers;
  const [refined, plain] = coder.survey(numbers, REFINING);
  if (plain[ZERO_TOKEN] === count) return undefined;
  const exact = { ...EXACT, tree: balancedTree(plain, count) };
  const unrefined = { ...SMOOTH, refining: 0, tree: exact.tree };

  const length = Math.min(count, LONGEST_TRIAL, Math.max(SHORTEST_TRIAL, Math.floor(count * TRIAL_SHARE)));
  const start = (count - length) >> 1;
  const [exactBits, smoothBits] = [exact, unrefined].map((model) =>
    coder.price(numbers, model, start, start + length),
  );
  if (exactBits < smoothBits * (1 - EXACT_MARGIN) && smoothBits > TRIVIAL_BITS * length) return exact;
  if (roughCost(refined) >= roughCost(plain)) return unrefined;
  return { ...SMOOTH, refining: REFINING, tree: balancedTree(refined, count) };
}

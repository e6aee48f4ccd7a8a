// Following a column's changes: its model is fitted again to each stretch, and the new weights kept where they pay.
import { type Address, scoped } from "../../../base/memory.js";
import type { EarlierValue, Predictor, Weights } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { allTerms, type Prediction } from "./choose-predictor.js";
import { bitsSaved, type Moments, solve, squaredError } from "./least-squares.js";
import { type LinearModel, reachOf, type TargetColumn, toWeights } from "./linear-model.js";
import { RUN, type Runs, sampleRuns } from "./sample.js";
import { type NumberSearch, sampleSize } from "./search.js";

/** The whole column counts for this many points in each stretch's fit, in case that stretch's sample is silent. */
const PRIOR_POINTS = 0.25;
/** The fit to the whole column takes twice the level's share of it, and this many points more. More fit better, and are slower. */
const WHOLE_POINTS = { short: 256, long: 1024 };
/** What it takes to store the change of one weight. */
const WEIGHT_BITS = 15;
/** What a fit seems to gain on its own sample, and then loses on the rest, for each weight. */
const OVERFIT_BITS = 1.5;
/**
 * New weights that save over `GREAT_GAIN` bits a value make the next stretch the shortest. After `CALM_STRETCHES` with no
 * gain, the length doubles again.
 */
const GREAT_GAIN = 0.3;
const CALM_STRETCHES = 3;

function fitStretches(
  target: TargetColumn,
  start: LinearModel,
  terms: EarlierValue[],
  first: number,
  search: NumberSearch,
): Weights[] {
  const { features, centre, shift } = start;
  const { count } = target;
  const unit = 1 / (1 << shift);
  const momentsOf = (sample: Runs, guess: Weights, offset = 0): Moments =>
    scoped(() => {
      const moved = target.from(offset);
      return moved.moments(features, centre, sample, moved.sampleResiduals(terms, guess, sample));
    });

  const leastPoints = sampleSize(search, 2 * count, WHOLE_POINTS.short, WHOLE_POINTS.long);
  const everywhere = sampleRuns(
    first,
    count,
    Math.min(2 * search.points, 2 * count * search.pointShare + leastPoints),
  );
  const prior = momentsOf(everywhere, toWeights(start, terms, 0));
  const priorShare = PRIOR_POINTS / (everywhere.runs * RUN);
  let weights = solve(prior, unit);
  const stretches = [toWeights({ ...start, weights }, terms, 0)];

  const points = search.stretch * search.stretchShare;
  const lengths = [1, 2, 4].map((parts) => search.stretch / parts);
  const samples = lengths.map((length) => sampleRuns(0, length, points));
  let [at, calm] = [first, 0];
  // After a change that gained much, the next comes sooner.
  for (let pace = 0; at + lengths[pace] <= count && count - first >= 2 * search.stretch; ) {
    const length = lengths[pace];
    const current = stretches[stretches.length - 1];
    const moments = momentsOf(samples[pace], current, at);
    for (let i = 0; i < moments.cells.length; i++) moments.cells[i] += priorShare * prior.cells[i];
    const fresh = solve(moments, unit);
    const overfit = OVERFIT_BITS * weights.length * Math.max(0, 1 / points - 1 / length);
    const saved = bitsSaved(moments, squaredError(moments, weights), squaredError(moments, fresh));
    const gain = saved - overfit - (WEIGHT_BITS * (terms.length + 3)) / length;
    if (gain > 0) {
      weights = fresh;
      stretches.push(toWeights({ features, weights, shift, centre }, terms, length));
    } else current.length += length;
    at += length;
    if (gain > GREAT_GAIN) [pace, calm] = [lengths.length - 1, 0];
    else if (gain <= 0 && ++calm >= CALM_STRETCHES) [pace, calm] = [Math.max(0, pace - 1), 0];
  }
  stretches[stretches.length - 1].length += count - at;
  return stretches;
}

/** The first values have too few before them for the model, so they use `forFirstFrames`, or else plain differences. */
function stretchesOf(
  target: TargetColumn,
  prediction: Prediction,
  terms: EarlierValue[],
  search: NumberSearch,
): Weights[] {
  const { model, fitted, forFirstFrames } = prediction;
  const differences = (length: number): Weights => ({
    length,
    shift: 0,
    bias: 0,
    weights: terms.map(() => 0),
  });
  const first = model ? reachOf(model.features) : Infinity;
  if (!model || first + RUN > target.count) return [differences(target.count)];
  const before = forFirstFrames
    ? stretchesOf(target.from(0, first), forFirstFrames, terms, search)
    : [differences(first)];
  const after = fitted
    ? scoped(() => fitStretches(target, model, terms, first, search))
    : [toWeights(model, terms, target.count - first)];
  return [...before, ...after].filter(({ length }) => length > 0);
}

/** Settles a column's predictor, and writes its residuals. */
export function predict(
  target: TargetColumn,
  prediction: Prediction,
  search: NumberSearch,
  residuals: Address,
): Predictor {
  const { model, centre } = prediction;
  if (!model) {
    kernels.offsetValues(target.values, residuals, target.count, -centre);
    return { centre };
  }
  const terms = allTerms(prediction);
  const stretches = stretchesOf(target, prediction, terms, search);
  let start = 0;
  for (const weights of stretches) {
    target.takeResiduals(terms, weights, start, residuals);
    start += weights.length;
  }
  return { terms, stretches };
}

// Choosing what predicts a column: nothing, plain differences, or weights fitted to whichever earlier values help.

import { type Address, allocate, heap32, scoped } from "../../kernels/memory.js";
import { times } from "../../lists.js";
import { MAX_TERMS, type Source } from "./format.js";
import { kernels } from "./generated/encoder.js";
import { restrict, selectRows, solve } from "./least-squares.js";
import type { Search } from "./levels.js";
import { type Feature, LAST, type Model, reachOf, type Subject, termsOf, toWeights } from "./model.js";
import type { Pricer } from "./pricer.js";
import { least, quantile, RUN, type Runs, sampleRuns, spread } from "./sample.js";

export interface Prediction {
  /** Without a model, values are coded as they are, less `centre`. */
  model: Model | undefined;
  /** Whether the model's weights came from a fit, and so may be fitted again to parts of the column. */
  fitted: boolean;
  centre: number;
  /** For each value. */
  bits: number;
}

export interface Tools {
  pricer: Pricer;
  search: Search;
}

const FEWEST_POINTS = 512;
/** A shorter column cannot pay for weights. */
const SHORTEST_FIT = 256;
/** A column this cheap is nearly constant, which no fit will improve. */
const TRIVIAL_BITS = 0.3;
/** What storing a weight costs, and what a useless feature seems to save on a whole sample. */
const WEIGHT_BITS = 40;
const CHANCE_BITS = 3;
/** A recurrence slows the decoder as much as this many terms do. */
const RECURRENCE_TERMS = 3;
/** The decoder takes the lags up to each of these in the same time. */
const ORDERS = [2, 6, 10, 18];
const LONGEST_ORDER = 18;
/** Sound gains a little from each of many lags, so up to this one they have a discount, where there are no rows. */
const USUAL_ORDER = 10;
const NEAR_DISCOUNT = 0.08;
/** Each lag beyond it takes about this many times as long as another term. */
const LONG_ORDER_PRICE = 2;
/** Weights that vary are tried in this many places, each this long, and must save this share. */
const PLACES = 4;
const PLACE = 2048;
const PLACE_POINTS = 192;
const LOCAL_MARGIN = 0.03;
/** A cheaper column than this is mostly repeats, which rough costs misjudge. */
const NOISY_BITS = 4;

const own = (lag: number): Feature => ({ plus: { back: 0, lag }, minus: LAST });
const other = (back: number, lag: number): Feature => ({ plus: { back, lag }, minus: { back, lag: 1 } });
const upTo = (last: number, first = 1): number[] => times(last - first + 1, (i) => first + i);

function candidateFeatures(subject: Subject, row: number, search: Search): Feature[] {
  const { wideStencil, fields, closeFields } = search;
  const order = row === 0 && subject.earlier < 2 ? LONGEST_ORDER : search.order;
  const above = row === 0 ? [] : [row, row + 1, row - 1, 2 * row, row - 2];
  if (row > 0 && wideStencil)
    above.push(row + 2, 2 * row - 1, 2 * row + 1, 2 * row + 2, 2 * row - 2, 3 * row);
  const lags = new Set([...upTo(order, 2), ...above.filter((lag) => lag > 1)]);
  const features = [{ plus: LAST }, ...[...lags].map(own)];
  for (const back of upTo(Math.min(subject.earlier, fields))) {
    features.push(other(back, 0));
    if (back > closeFields) continue;
    const more = [2, ...(row > 1 ? [row, row + 1] : [3]), ...(row > 2 && wideStencil ? [row - 1] : [])];
    features.push({ plus: { back, lag: 1 }, minus: LAST }, ...more.map((lag) => other(back, lag)));
  }
  return features.filter(({ plus }) => plus.lag <= subject.count / 4);
}

function median(values: Address, count: number): number {
  const some = Array.from(
    { length: Math.min(count, 33) },
    (_, i) => heap32[(values >> 2) + ((i * 97) % count)],
  );
  return quantile(some, 0.5);
}

/** As many fractional bits as leave room for the largest step, in 32. */
function shiftFor(steps: Address, count: number): number {
  return Math.max(7, Math.min(12, 30 - kernels.magnitudeBits(steps, count)));
}

class Trial {
  private readonly subject: Subject;
  private readonly tools: Tools;
  private readonly sample: Runs;
  private readonly points: number;
  readonly centre: number;
  private readonly values: Address;
  private readonly steps: Address;

  constructor(subject: Subject, reach: number, tools: Tools) {
    const { points, pointShare } = tools.search;
    this.subject = subject;
    this.tools = tools;
    this.sample = sampleRuns(
      reach,
      subject.count,
      Math.min(points, Math.max(FEWEST_POINTS, subject.count * pointShare)),
    );
    this.points = this.sample.runs * RUN;
    this.values = allocate(4 * this.points);
    kernels.sampleValues(subject.values, this.sample.starts, this.sample.runs, this.values);
    this.centre = median(this.values, this.points);
    this.steps = this.residualsOf(this.exact([], []));
  }

  private exact(features: Feature[], weights: number[], drift = 0): Model {
    return { features, weights: [drift, ...weights], shift: 0, centre: this.centre };
  }

  private residualsOf(model: Model, sample = this.sample): Address {
    const terms = termsOf(model.features);
    return this.subject.sampleResiduals(terms, toWeights(model, terms, 0), sample);
  }

  private judge(model: Model | undefined, fitted = false): Prediction {
    const { centre, points } = this;
    return scoped(() => {
      const residuals = model ? this.residualsOf(model) : allocate(4 * points);
      if (!model) kernels.offsetValues(this.values, residuals, points, -centre);
      const bits = this.tools.pricer.estimate(residuals, points, points / this.subject.count);
      return { model, fitted, centre, bits };
    });
  }

  /** The size, raised by what the decoder's time is worth. */
  cost({ model, bits }: Prediction): number {
    const terms = model ? termsOf(model.features).length : 0;
    const delay = terms > 0 ? RECURRENCE_TERMS : model ? 1 : 0;
    return bits * (1 + delay * this.tools.search.termPrice) + (terms * WEIGHT_BITS) / this.subject.count;
  }

  /** Whole weights leave exact repeats exact, which a fit may not. Only the likeliest are priced in full. */
  simplest(row: number): Prediction {
    const models = [this.exact([own(2)], [-1])];
    if (row > 1) models.push(this.exact([own(row)], [1]), this.exact([own(row), own(row + 1)], [1, -1]));
    if (this.subject.earlier > 0) models.push(this.exact([other(1, 0)], [1]));
    const rough = (model: Model): number =>
      scoped(() => kernels.roughBits(this.residualsOf(model), this.points));
    const differences = this.exact([], [], median(this.steps, this.points));
    const likeliest = least([differences, ...models], rough);
    const tried = [...new Set([undefined, differences, likeliest])].map((model) => this.judge(model));
    return least(tried, (prediction) => this.cost(prediction));
  }

  fit(candidates: Feature[], pilot: Prediction, hasRows: boolean): Prediction {
    const { subject, centre, points, tools } = this;
    const residuals = this.residualsOf(pilot.model ?? this.exact([], []));
    const moments = subject.moments(candidates, centre, this.sample, residuals);
    const price = tools.search.termPrice * pilot.bits + CHANCE_BITS / points + WEIGHT_BITS / subject.count;
    const lagOf = (row: number): number => {
      const { plus, minus } = candidates[row - 1];
      return minus && plus.back === 0 && plus.lag <= LONGEST_ORDER ? plus.lag : 0;
    };
    // The nearest lags go last first, since a gap among them saves no time.
    const rows = selectRows(moments, (row, kept) => {
      if (lagOf(row) === 0) return price;
      if (kept.includes(row + 1) && lagOf(row + 1) > 0) return 0;
      return price * (lagOf(row) > USUAL_ORDER ? LONG_ORDER_PRICE : hasRows ? 1 : NEAR_DISCOUNT);
    });
    const order = ORDERS.find((order) => rows.every((row) => lagOf(row) <= order)) ?? 0;
    // These cost the decoder nothing more, and some stretch may want them. Row 1 is the level.
    const free = upTo(candidates.length).filter(
      (row) => order > 2 && (row === 1 || (lagOf(row) > 0 && lagOf(row) <= order)),
    );
    const chosen = [...new Set([...rows, ...free])].sort((a, b) => a - b);
    while (termsOf(chosen.map((row) => candidates[row - 1])).length > MAX_TERMS) chosen.pop();
    const shift = shiftFor(this.steps, points);
    const features = chosen.map((row) => candidates[row - 1]);
    return this.judge(
      { features, weights: solve(restrict(moments, chosen), 1 / (1 << shift)), shift, centre },
      true,
    );
  }

  /** For a signal whose spectrum keeps changing, and so has none on the whole. It is priced as if fitted in places. */
  fitInPlaces(whole: Prediction): Prediction {
    const { subject, centre } = this;
    const features = [{ plus: LAST }, ...upTo(USUAL_ORDER, 2).map(own)];
    const pilot = whole.model ?? this.exact([{ plus: LAST }], [-1]);
    const shift = shiftFor(this.steps, this.points);
    let weights: number[] = [];
    const savings = spread(subject.count - LONGEST_ORDER, PLACES, PLACE).map((start) =>
      scoped(() => {
        const sample = sampleRuns(LONGEST_ORDER + start, LONGEST_ORDER + start + PLACE, PLACE_POINTS);
        const before = this.residualsOf(pilot, sample);
        const bits = kernels.roughBits(before, PLACE_POINTS);
        weights = solve(subject.moments(features, centre, sample, before), 1 / (1 << shift));
        return (
          bits -
          kernels.roughBits(this.residualsOf({ features, weights, shift, centre }, sample), PLACE_POINTS)
        );
      }),
    );
    // Most places must gain, and more than a fit does on its own sample by chance.
    const saved = quantile(savings, 0.4) - (2 * features.length) / PLACE_POINTS;
    const bits = whole.bits * (1 + LOCAL_MARGIN) - saved;
    return { model: { features, weights, shift, centre }, fitted: true, centre, bits };
  }
}

/** With `quickly`, nothing is fitted. */
export function choosePredictor(
  subject: Subject,
  givenRow: number,
  tools: Tools,
  quickly = false,
): Prediction {
  const { count, values } = subject;
  if (count < 4 * RUN) return { model: undefined, fitted: false, centre: heap32[values >> 2], bits: 32 };
  return scoped(() => {
    const row = givenRow < count / 4 ? givenRow : 0;
    const candidates = quickly || count < SHORTEST_FIT ? [] : candidateFeatures(subject, row, tools.search);
    const trial = new Trial(subject, Math.max(2, row + 1, reachOf(candidates)), tools);
    const simplest = trial.simplest(row);
    if (candidates.length === 0 || simplest.bits < TRIVIAL_BITS) return simplest;
    const best = least([simplest, trial.fit(candidates, simplest, row > 2 * LONGEST_ORDER)], (prediction) =>
      trial.cost(prediction),
    );
    const hasLags = best.model?.features.some(({ plus }) => plus.lag > ORDERS[1]);
    if (hasLags || best.bits < NOISY_BITS || subject.earlier > 1 || count < 2 * PLACES * PLACE) return best;
    return least([best, trial.fitInPlaces(best)], (prediction) => trial.cost(prediction));
  });
}

export function usesRow(terms: Source[], row: number): boolean {
  return row > 0 && terms.some(({ lag }) => lag >= row - 2);
}

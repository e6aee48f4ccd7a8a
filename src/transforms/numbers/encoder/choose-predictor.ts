// Choosing what predicts a column: nothing, plain differences, or weights fitted to whichever earlier values help.

import { least, quantile, spread, times } from "../../../base/lists.js";
import { type Address, allocate, heap32, scoped } from "../../../base/memory.js";
import { MAX_TERMS, type Source } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { restrict, selectRows, solve } from "./least-squares.js";
import { type Feature, LAST, type Model, reachOf, type Subject, termsOf, toWeights } from "./model.js";
import type { Pricer } from "./pricer.js";
import { avoidMask, RUN, type Runs, sampleRuns } from "./sample.js";
import type { NumberSearch } from "./search.js";

export interface Prediction {
  /** Without a model, values are coded as they are, less `centre`. */
  model: Model | undefined;
  /** Whether the model's weights came from a fit, and so may be fitted again to parts of the column. */
  fitted: boolean;
  centre: number;
  /** For each value. */
  bits: number;
  /** What predicts the first frames, which have too few before them. */
  opening?: Prediction;
}

/** The records in a row, and in a frame of a film or a slice of a volume. Either may be 0. */
export interface Grid {
  row: number;
  frame: number;
}

export const NO_GRID: Grid = { row: 0, frame: 0 };

export interface Tools {
  pricer: Pricer;
  search: NumberSearch;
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
/** Weights that vary are tried in this many places, each this long, and must save this share. */
const PLACES = 4;
const PLACE = 2048;
const PLACE_POINTS = 192;
const LOCAL_MARGIN = 0.03;
/** A cheaper column than this is mostly repeats, which rough costs misjudge. */
const NOISY_BITS = 4;

/** What the frame before must save, as a share. */
const FRAME_MARGIN = 0.06;
/** How many frames back to try. The older ones average out the noise of a still scene. */
const FRAMES = [1, 3];

const own = (lag: number): Feature => ({ plus: { back: 0, lag }, minus: LAST });
const other = (back: number, lag: number): Feature => ({ plus: { back, lag }, minus: { back, lag: 1 } });
const upTo = (last: number, first = 1): number[] => times(last - first + 1, (i) => first + i);

function candidateFeatures(
  subject: Subject,
  { row, frame }: Grid,
  frames: number,
  search: NumberSearch,
): Feature[] {
  const { wideStencil, fields, closeFields } = search;
  const order = row === 0 && subject.earlier < 2 ? LONGEST_ORDER : search.order;
  const above = row === 0 ? [] : [row, row + 1, row - 1, 2 * row, row - 2];
  if (row > 0 && wideStencil)
    above.push(row + 2, 2 * row - 1, 2 * row + 1, 2 * row + 2, 2 * row - 2, 3 * row);
  const around = row === 0 ? [0, 1, -1] : [0, 1, -1, row, -row, row + 1];
  const before = frame === 0 ? [] : around.map((lag) => frame + lag);
  before.push(...upTo(frames, 2).map((back) => back * frame));
  const near = [...upTo(order, 2), ...above].filter((lag) => lag > 1 && lag <= subject.count / 4);
  const lags = new Set([...near, ...before]);
  const features = [{ plus: LAST }, ...[...lags].map(own)];
  for (const back of upTo(Math.min(subject.earlier, fields))) {
    features.push(other(back, 0));
    if (back > closeFields) continue;
    const more = [2, ...(row > 1 ? [row, row + 1] : [3]), ...(row > 2 && wideStencil ? [row - 1] : [])];
    if (frame > 0) more.push(frame, frame + 1);
    features.push({ plus: { back, lag: 1 }, minus: LAST }, ...more.map((lag) => other(back, lag)));
  }
  return features;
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
  private readonly unmasked: number;
  readonly centre: number;
  private readonly values: Address;
  private readonly steps: Address;

  constructor(subject: Subject, row: number, reach: number, tools: Tools) {
    const { points, pointShare } = tools.search;
    this.subject = subject;
    this.tools = tools;
    this.sample = sampleRuns(
      reach,
      subject.count,
      Math.min(points, Math.max(FEWEST_POINTS, subject.count * pointShare)),
    );
    this.unmasked = subject.mask ? avoidMask(this.sample, subject.mask, row) : 1;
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

  judge(model: Model | undefined, fitted = false): Prediction {
    const { centre, points } = this;
    return scoped(() => {
      const residuals = model ? this.residualsOf(model) : allocate(4 * points);
      if (!model) kernels.offsetValues(this.values, residuals, points, -centre);
      const bits = this.tools.pricer.estimate(residuals, points, points / this.subject.count);
      // A stretch may be all masked, and then has nothing to be fitted to.
      return { model, fitted: fitted && !this.subject.mask, centre, bits: bits * this.unmasked };
    });
  }

  /** The size, raised by what the decoder's time is worth. */
  cost({ model, bits }: Prediction): number {
    const terms = model ? termsOf(model.features).length : 0;
    const delay = terms > 0 ? RECURRENCE_TERMS : model ? 1 : 0;
    return bits * (1 + delay * this.tools.search.termPrice) + (terms * WEIGHT_BITS) / this.subject.count;
  }

  /** Whole weights leave exact repeats exact, which a fit may not. Only the likeliest are priced in full. */
  simplest({ row, frame }: Grid): Prediction {
    const models = [this.exact([own(2)], [-1])];
    for (const lag of [row, frame].filter((lag) => lag > 1))
      models.push(this.exact([own(lag)], [1]), this.exact([own(lag), own(lag + 1)], [1, -1]));
    if (this.subject.earlier > 0) models.push(this.exact([other(1, 0)], [1]));
    const rough = (model: Model): number =>
      scoped(() => kernels.roughBits(this.residualsOf(model), this.points));
    const differences = this.exact([], [], median(this.steps, this.points));
    const likeliest = least([differences, ...models], rough);
    const tried = [...new Set([this.subject.mask ? differences : undefined, differences, likeliest])].map(
      (model) => this.judge(model),
    );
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
      return price * (lagOf(row) > USUAL_ORDER || hasRows ? 1 : NEAR_DISCOUNT);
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

function bestOf(trial: Trial, subject: Subject, candidates: Feature[], grid: Grid): Prediction {
  const simplest = trial.simplest(grid);
  if (candidates.length === 0 || simplest.bits < TRIVIAL_BITS) return simplest;
  const cost = (prediction: Prediction): number => trial.cost(prediction);
  const best = least([simplest, trial.fit(candidates, simplest, grid.row > 2 * LONGEST_ORDER)], cost);
  const hasLags = best.model?.features.some(({ plus }) => plus.lag > ORDERS[1]);
  if (
    hasLags ||
    subject.mask ||
    best.bits < NOISY_BITS ||
    subject.earlier > 1 ||
    subject.count < 2 * PLACES * PLACE
  )
    return best;
  return least([best, trial.fitInPlaces(best)], cost);
}

/** The terms of a prediction, and of those that open it. */
export function allTerms(prediction: Prediction): Source[] {
  const features = (from: Prediction | undefined): Feature[] =>
    from ? [...(from.model?.features ?? []), ...features(from.opening)] : [];
  return termsOf(features(prediction));
}

/** `found` after `opening`, if it reaches further back and gains by that. */
function withOpening(found: Prediction, opening: Prediction, trial: Trial, count: number): Prediction {
  const [reach, openingReach] = [found, opening].map(({ model }) => reachOf(model?.features ?? []));
  const gain = 1 - found.bits / trial.judge(opening.model).bits;
  const both = { ...found, bits: opening.bits * (1 - gain * (1 - reach / count)), opening };
  return reach > 1.5 * openingReach && gain > FRAME_MARGIN && allTerms(both).length <= MAX_TERMS
    ? both
    : opening;
}

/** With `quickly`, nothing is fitted. */
export function choosePredictor(subject: Subject, grid: Grid, tools: Tools, quickly = false): Prediction {
  const { count, values } = subject;
  if (count < RUN + 2) return { model: undefined, fitted: false, centre: heap32[values >> 2], bits: 32 };
  const row = grid.row < count / 4 ? grid.row : 0;
  let best: Prediction | undefined;
  for (const frames of [
    0,
    ...FRAMES.filter((frames) => grid.frame > 0 && (frames + 1) * grid.frame <= count),
  ]) {
    const deeper = { row, frame: frames > 0 ? grid.frame : 0 };
    const candidates =
      quickly || count < SHORTEST_FIT ? [] : candidateFeatures(subject, deeper, frames, tools.search);
    const opening = best;
    best = scoped(() => {
      const trial = new Trial(
        subject,
        row,
        Math.max(2, row + 1, deeper.frame + 1, reachOf(candidates)),
        tools,
      );
      const found = bestOf(trial, subject, candidates, deeper);
      return opening ? withOpening(found, opening, trial, count) : found;
    });
    if (best === opening) break;
  }
  return best as Prediction;
}

export function usesRow(terms: Source[], row: number): boolean {
  return row > 0 && terms.some(({ lag }) => lag >= row - 2);
}

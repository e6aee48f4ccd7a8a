// Choosing what predicts a column: nothing, plain differences, or weights fitted to whichever earlier values help.
import { least } from "../../../base/lists.js";
import { type Address, allocate, heap32, scoped } from "../../../base/memory.js";
import { type EarlierValue, MAX_TERMS } from "../format.js";
import { kernels } from "../generated/encoder.js";
import {
  candidateFeatures,
  type Grid,
  LONGEST_ORDER,
  otherLag,
  ownLag,
  range,
  SOUND_ORDER,
} from "./features.js";
import { restrict, selectRows, solve } from "./least-squares.js";
import {
  type Feature,
  type LinearModel,
  reachOf,
  type TargetColumn,
  termsOf,
  toWeights,
} from "./linear-model.js";
import type { Pricer } from "./pricer.js";
import { avoidMask, RUN, type Runs, sampleRuns } from "./sample.js";
import { type NumberSearch, sampleSize } from "./search.js";

export interface Prediction {
  /** Without a model, values are coded as they are, less `centre`. */
  model: LinearModel | undefined;
  /** Whether the model's weights came from a fit, and so may be fitted again to parts of the column. */
  fitted: boolean;
  centre: number;
  /** For each value. */
  bits: number;
  /** What predicts the first frames, which have too few frames before them for `model`. */
  forFirstFrames?: Prediction;
}

export interface Tools {
  pricer: Pricer;
  search: NumberSearch;
}

/** The values on which predictors are judged, for a short column and at least for a long one. More cost time. */
const POINTS = { short: 192, long: 512 };
/** A shorter column cannot pay for weights. */
const SHORTEST_FIT = 256;
/** A column this cheap is nearly constant, which no fit will improve. */
const TRIVIAL_BITS = 0.3;
/** What storing a weight costs, and what a useless feature seems by chance to save on a whole sample. */
const WEIGHT_BITS = 40;
const CHANCE_BITS = 3;
/** Using any term at all slows the decoder as much as this many further terms do. */
const RECURRENCE_TERMS = 3;
/** The decoder takes the lags up to each of these in the same time. */
const ORDERS = [2, 6, 10, LONGEST_ORDER];
/** Sound gains a little from each of many lags, so without rows, those up to SOUND_ORDER pay only this share of the price. */
const SOUND_DISCOUNT = 0.08;
/** Reading the frame before slows the decoder, and must save this share. */
const FRAME_MARGIN = 0.06;
/** How many frames back to try. The older ones average out the noise of a still scene. */
const FRAMES = [1, 3];

/** The median of a few of the values. They are so few that sorting by insertion is quickest. */
function median(values: Address, count: number): number {
  const sorted: number[] = [];
  for (let i = 0; i < Math.min(count, 33); i++) {
    const value = heap32[(values >> 2) + ((i * 97) % count)];
    let at = i;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    sorted[at] = value;
  }
  return sorted[(sorted.length - 1) >> 1];
}

/** Prices predictors on a sample of one column. It holds kernel memory, and so must not outlive its scope. */
class ColumnSample {
  private readonly column: TargetColumn;
  private readonly tools: Tools;
  private readonly runs: Runs;
  private readonly points: number;
  /** The share of the column that no mask covers. */
  private readonly unmasked: number;
  private readonly centre: number;
  private readonly values: Address;
  private readonly steps: Address;

  /** `reach` is how far back any predictor will read. */
  constructor(column: TargetColumn, row: number, reach: number, tools: Tools) {
    const { search } = tools;
    const most = Math.min(search.points, Math.max(POINTS.long, column.count * search.pointShare));
    this.column = column;
    this.tools = tools;
    this.runs = sampleRuns(reach, column.count, sampleSize(search, column.count, POINTS.short, most));
    this.unmasked = column.mask ? avoidMask(this.runs, column.mask, row) : 1;
    this.points = this.runs.runs * RUN;
    this.values = allocate(4 * this.points);
    kernels.sampleValues(column.values, this.runs.starts, this.runs.runs, this.values);
    this.centre = median(this.values, this.points);
    this.steps = this.residualsOf(this.wholeModel([], []));
  }

  price(model: LinearModel | undefined, fitted = false): Prediction {
    const { centre, points, column } = this;
    return scoped(() => {
      const residuals = model ? this.residualsOf(model) : allocate(4 * points);
      if (!model) kernels.offsetValues(this.values, residuals, points, -centre);
      const bits = this.tools.pricer.estimate(residuals, points, points / column.count);
      // A masked column is not fitted again, since a stretch of it may have no values left to fit.
      return { model, fitted: fitted && !column.mask, centre, bits: bits * this.unmasked };
    });
  }

  /** The best of the simple models and, if there are `candidates`, of a fit to them. */
  best(candidates: Feature[], grid: Grid): Prediction {
    const simple = this.bestSimple(grid);
    if (candidates.length === 0 || simple.bits < TRIVIAL_BITS) return simple;
    const fitted = this.fit(candidates, simple, grid.row > 2 * LONGEST_ORDER);
    return fitted && this.cost(fitted) < this.cost(simple) ? fitted : simple;
  }

  /** A model whose weights are whole numbers. `drift` is the usual step. */
  private wholeModel(features: Feature[], weights: number[], drift = 0): LinearModel {
    return { features, weights: [drift, ...weights], shift: 0, centre: this.centre };
  }

  private residualsOf(model: LinearModel): Address {
    const terms = termsOf(model.features);
    return this.column.sampleResiduals(terms, toWeights(model, terms, 0), this.runs);
  }

  /** The size, raised by what the decoder's time is worth. */
  private cost({ model, bits }: Prediction): number {
    const terms = model ? termsOf(model.features).length : 0;
    const delay = terms > 0 ? RECURRENCE_TERMS : model ? 1 : 0;
    return bits * (1 + delay * this.tools.search.termPrice) + (terms * WEIGHT_BITS) / this.column.count;
  }

  /** Whole weights leave exact repeats exact, which a fit may not. Only the likeliest models are priced in full. */
  private bestSimple({ row, frame }: Grid): Prediction {
    const differences = this.wholeModel([], [], median(this.steps, this.points));
    const models = [differences, this.wholeModel([ownLag(2)], [-1])];
    for (const lag of [row, frame].filter((lag) => lag > 1))
      models.push(
        this.wholeModel([ownLag(lag)], [1]),
        this.wholeModel([ownLag(lag), ownLag(lag + 1)], [1, -1]),
      );
    if (this.column.earlier > 0) models.push(this.wholeModel([otherLag(1, 0)], [1]));
    const likeliest = least(models, (model) =>
      scoped(() => kernels.roughBits(this.residualsOf(model), this.points)),
    );
    // Masked values are replaced by what a model predicts, so a masked column needs a model.
    const priced = new Set([this.column.mask ? differences : undefined, differences, likeliest]);
    return least(
      [...priced].map((model) => this.price(model)),
      (prediction) => this.cost(prediction),
    );
  }

  /** Least squares on the candidates that pay, if any does. Values that `simple` predicts badly count for less. */
  private fit(candidates: Feature[], simple: Prediction, hasRows: boolean): Prediction | undefined {
    const { column, centre, points, tools } = this;
    const residuals = this.residualsOf(simple.model ?? this.wholeModel([], []));
    const moments = column.moments(candidates, centre, this.runs, residuals);
    const price = tools.search.termPrice * simple.bits + CHANCE_BITS / points + WEIGHT_BITS / column.count;
    // For each row of the moments, its lag if it is one of the column's nearest values, or else 0.
    const nearLags = [
      0,
      ...candidates.map(({ plus, minus }) =>
        minus && plus.back === 0 && plus.lag <= LONGEST_ORDER ? plus.lag : 0,
      ),
    ];
    const rows = selectRows(moments, (row, isKept) => {
      if (nearLags[row] === 0) return price;
      // Near lags are dropped from the far end only, since a gap among them would save the decoder no time.
      if (isKept[row + 1] && nearLags[row + 1] > 0) return 0;
      return price * (nearLags[row] > SOUND_ORDER || hasRows ? 1 : SOUND_DISCOUNT);
    });
    if (rows.length === 0) return undefined;
    const order = ORDERS.find((order) => rows.every((row) => nearLags[row] <= order)) ?? 0;
    // These cost the decoder nothing more, and some stretch may want them. Row 1 is the last value itself.
    const isFree = (row: number): boolean =>
      order > 2 && (row === 1 || (nearLags[row] > 0 && nearLags[row] <= order));
    const chosen = range(1, candidates.length).filter((row) => rows.includes(row) || isFree(row));
    while (termsOf(chosen.map((row) => candidates[row - 1])).length > MAX_TERMS) chosen.pop();
    const features = chosen.map((row) => candidates[row - 1]);
    // As many fractional bits as leave room for the largest step, in 32.
    const shift = Math.max(7, Math.min(12, 30 - kernels.magnitudeBits(this.steps, points)));
    const weights = solve(restrict(moments, chosen), 1 / (1 << shift));
    return this.price({ features, weights, shift, centre }, true);
  }
}

/** The terms of a prediction, with those for its first frames. */
export function allTerms(prediction: Prediction): EarlierValue[] {
  const features = (from: Prediction | undefined): Feature[] =>
    from ? [...(from.model?.features ?? []), ...features(from.forFirstFrames)] : [];
  return termsOf(features(prediction));
}

/** Combines two predictions, if `far` reaches much further back than `near` and gains by that. Otherwise `near`. */
function combine(far: Prediction, near: Prediction, sample: ColumnSample, count: number): Prediction {
  const [farReach, nearReach] = [far, near].map(({ model }) => reachOf(model?.features ?? []));
  const gain = 1 - far.bits / sample.price(near.model).bits;
  const shareThatGains = 1 - farReach / count;
  const both = { ...far, bits: near.bits * (1 - gain * shareThatGains), forFirstFrames: near };
  return farReach > 1.5 * nearReach && gain > FRAME_MARGIN && allTerms(both).length <= MAX_TERMS
    ? both
    : near;
}

/** With `quickly`, nothing is fitted. */
export function choosePredictor(column: TargetColumn, grid: Grid, tools: Tools, quickly = false): Prediction {
  const { count, values } = column;
  if (count < RUN + 2) return { model: undefined, fitted: false, centre: heap32[values >> 2], bits: 32 };
  const row = grid.row < count / 4 ? grid.row : 0;
  const predictFrom = (frames: number, near?: Prediction): Prediction =>
    scoped(() => {
      const used = { row, frame: frames > 0 ? grid.frame : 0 };
      const candidates =
        quickly || count < SHORTEST_FIT ? [] : candidateFeatures(column, used, frames, tools.search);
      const sample = new ColumnSample(
        column,
        row,
        Math.max(2, row + 1, used.frame + 1, reachOf(candidates)),
        tools,
      );
      const found = sample.best(candidates, used);
      return near ? combine(found, near, sample, count) : found;
    });
  let best = predictFrom(0);
  for (const frames of FRAMES.filter((frames) => grid.frame > 0 && (frames + 1) * grid.frame <= count)) {
    const further = predictFrom(frames, best);
    if (further === best) break;
    best = further;
  }
  return best;
}

export function usesRow(terms: EarlierValue[], row: number): boolean {
  return row > 0 && terms.some(({ lag }) => lag >= row - 2);
}

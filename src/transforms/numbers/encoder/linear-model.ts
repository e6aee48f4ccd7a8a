// A linear model of a column's steps, and how it becomes the weights of the format.
//
// The format weighs values, but a fit is to differences between them. Those keep their meaning when a column drifts,
// and each can be dropped, or rounded, on its own.
import { type Address, allocate, heap, heap32, scoped } from "../../../base/memory.js";
import { type EarlierValue, MAX_TERMS, type Weights } from "../format.js";
import { kernels } from "../generated/encoder.js";
import type { Moments } from "./least-squares.js";
import { RUN, type Runs } from "./sample.js";

/** One value less another, or else less the column's centre. */
export interface Feature {
  plus: EarlierValue;
  minus?: EarlierValue;
}

/** A value's step is expected to be weights[0] plus the features, each times the weight that follows. */
export interface LinearModel {
  features: Feature[];
  /** Multiples of 2^-shift. */
  weights: number[];
  shift: number;
  centre: number;
}

export const LAST: EarlierValue = { back: 0, lag: 1 };
/** Rows of features are multiplied this many runs at a time, so that they stay in the cache. */
const RUNS_AT_ONCE = 24;

export function termsOf(features: Feature[]): EarlierValue[] {
  const terms: EarlierValue[] = [];
  for (const { plus, minus } of features) {
    if (indexOf(terms, plus) < 0) terms.push(plus);
    if (minus && indexOf(terms, minus) < 0) terms.push(minus);
  }
  return terms;
}

function indexOf(terms: EarlierValue[], { back, lag }: EarlierValue): number {
  let index = terms.length - 1;
  while (index >= 0 && (terms[index].back !== back || terms[index].lag !== lag)) index--;
  return index;
}

export function reachOf(features: Feature[]): number {
  return features.reduce((reach, { plus, minus }) => Math.max(reach, plus.lag, minus?.lag ?? 0), 0);
}

export function toWeights(
  { features, weights, shift, centre }: LinearModel,
  terms: EarlierValue[],
  length: number,
): Weights {
  const whole = weights.map((weight) => (weight * (1 << shift)) | 0);
  const result = { length, shift, bias: (whole[0] + ((1 << shift) >> 1)) | 0, weights: terms.map(() => 0) };
  features.forEach(({ plus, minus }, index) => {
    const weight = whole[index + 1];
    const add = (source: EarlierValue, amount: number): void => {
      const term = indexOf(terms, source);
      result.weights[term] = (result.weights[term] + amount) | 0;
    };
    add(plus, weight);
    if (minus) add(minus, -weight);
    else result.bias = (result.bias - Math.imul(weight, centre)) | 0;
  });
  return result;
}

/** A column of values, and those that come before it. The value before the first of each is 0. */
export class TargetColumn {
  readonly values: Address;
  readonly count: number;
  /** A byte for each value, which is not 0 if the value does not matter. */
  readonly mask: Address | undefined;
  private readonly columns: Address[];
  private readonly list = allocate(8 * MAX_TERMS);

  /** The target is the last of `columns`. */
  constructor(columns: Address[], count: number, mask?: Address) {
    this.mask = mask;
    this.columns = columns;
    this.values = columns[columns.length - 1];
    this.count = count;
  }

  get earlier(): number {
    return this.columns.length - 1;
  }

  /** The same columns, from a later record on. */
  from(start: number, count = this.count - start): TargetColumn {
    return new TargetColumn(
      this.columns.map((values) => values + 4 * start),
      count,
    );
  }

  private addressOf({ back, lag }: EarlierValue): Address {
    return this.columns[this.earlier - back] - 4 * lag;
  }

  /** Lists the terms that have a weight, as assembly/terms.ts wants them, and returns how many there are. */
  private listTerms(terms: EarlierValue[], { weights }: Weights): number {
    let at = this.list >> 2;
    for (let term = 0; term < terms.length; term++) {
      if (weights[term] === 0) continue;
      heap32[at++] = this.addressOf(terms[term]) - this.values;
      heap32[at++] = weights[term];
    }
    return (at - (this.list >> 2)) / 2;
  }

  takeResiduals(terms: EarlierValue[], weights: Weights, start: number, residuals: Address): void {
    const SPAN = 1 << 13;
    const listed = this.listTerms(terms, weights);
    for (let at = start, end = start + weights.length; at < end; at += SPAN) {
      const length = Math.min(SPAN, end - at);
      if (this.mask)
        kernels.extrapolate(
          this.values + 4 * at,
          this.mask + at,
          length,
          this.list,
          listed,
          weights.bias,
          weights.shift,
        );
      kernels.takeResiduals(
        this.values + 4 * at,
        residuals + 4 * at,
        length,
        this.list,
        listed,
        weights.bias,
        weights.shift,
      );
    }
  }

  sampleResiduals(terms: EarlierValue[], weights: Weights, { starts, runs }: Runs): Address {
    const residuals = allocate(4 * RUN * runs);
    const listed = this.listTerms(terms, weights);
    kernels.sampleResiduals(
      this.values,
      starts,
      runs,
      residuals,
      this.list,
      listed,
      weights.bias,
      weights.shift,
    );
    return residuals;
  }

  /** Weighted by how large the sample's residuals are under some earlier guess. They are overwritten. */
  moments(features: Feature[], centre: number, { starts, runs }: Runs, residuals: Address): Moments {
    const all = [...features, { plus: { back: 0, lag: 0 }, minus: LAST }];
    const size = all.length + 1;
    const even = size + (size & 1);
    return scoped(() => {
      const pitch = 8 * RUN * RUNS_AT_ONCE + 64;
      const [rows, norms] = [allocate(even * pitch), allocate(2 * pitch)];
      const ignored = norms + pitch;
      const matrix = new Float64Array(heap.buffer, allocate(8 * even * even), even * even).fill(0);
      if (even > size) heap.fill(0, rows + size * pitch, rows + even * pitch);
      kernels.weigh(residuals, runs);
      for (let run = 0; run < runs; run += RUNS_AT_ONCE) {
        const some = Math.min(RUNS_AT_ONCE, runs - run);
        kernels.toDoubles(residuals + 4 * RUN * run, rows, some * RUN);
        heap.fill(0, norms, norms + 2 * pitch);
        for (let row = 1; row < size; row++) {
          const { plus, minus } = all[row - 1];
          const less = minus ? this.addressOf(minus) : 0;
          // Levels are large anyway, so only differences within a column show an outlier.
          const sums = minus?.back === plus.back ? norms : ignored;
          kernels.gatherFeature(
            this.addressOf(plus),
            less,
            centre,
            starts + 4 * run,
            some,
            rows,
            rows + row * pitch,
            sums,
          );
        }
        kernels.tameOutliers(rows, pitch, size, some * RUN, norms);
        kernels.multiplyRows(rows, pitch, even, some * RUN, matrix.byteOffset);
      }
      const cells = new Float64Array(size * size);
      for (let i = 0; i < size; i++)
        for (let j = 0; j <= i; j++) cells[i * size + j] = cells[j * size + i] = matrix[i * even + j];
      return { size, cells };
    });
  }
}

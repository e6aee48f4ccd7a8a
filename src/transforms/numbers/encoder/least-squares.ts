// Least squares on a matrix of moments. Row 0 belongs to a constant, the last row to the target, and those between
// to features. Only operations that IEEE 754 defines exactly are used, so every machine finds the same weights.
import { times } from "../../../base/lists.js";

/** A symmetric matrix, row after row. */
export interface Moments {
  size: number;
  cells: Float64Array;
}

/** Keeps features that repeat each other from making the matrix singular. */
const RIDGE = 1e-10;
/** Residuals are whole numbers, so nothing is gained below about this variance. */
const ROUNDING = 0.05;

/** The bits saved on each value when the squared error falls from `before` to `after`. */
export function bitsSaved({ cells }: Moments, before: number, after: number): number {
  const floor = ROUNDING * cells[0];
  const z = (before - after) / (before + after + 2 * floor);
  // Half the logarithm of the ratio, by the start of its series: exact enough where a decision is close.
  return (z + (z * z * z) / 3) * Math.LOG2E;
}

/** `weights` has one for each row but the last. */
export function squaredError({ size, cells }: Moments, weights: number[]): number {
  const last = size - 1;
  let error = cells[last * size + last];
  for (let i = 0; i < last; i++) {
    let sum = -2 * cells[i * size + last];
    for (let j = 0; j < last; j++) sum += cells[i * size + j] * weights[j];
    error += sum * weights[i];
  }
  return Math.max(0, error);
}

/**
 * The best weights that are multiples of `unit`. Each is rounded in turn, last first, and the others then make up
 * for that as far as they can.
 */
export function solve({ size, cells }: Moments, unit: number): number[] {
  const last = size - 1;
  const upper = cells.slice();
  for (let i = 0; i < last; i++) {
    const pivot = upper[i * size + i] + RIDGE * (cells[i * size + i] + cells[0]);
    for (let j = i + 1; j < last; j++) {
      const ratio = upper[i * size + j] / pivot;
      for (let k = j; k < size; k++) upper[j * size + k] -= ratio * upper[i * size + k];
    }
    upper[i * size + i] = pivot;
  }
  const weights = new Array<number>(last).fill(0);
  for (let i = last - 1; i >= 0; i--) {
    let rest = upper[i * size + last];
    for (let j = i + 1; j < last; j++) rest -= upper[i * size + j] * weights[j];
    const weight = Math.round(rest / upper[i * size + i] / unit) * unit;
    weights[i] = Number.isFinite(weight) ? weight : 0;
  }
  return weights;
}

/** Takes a row into the regression, or out again. The last cell is then the squared error. */
function sweep({ size, cells }: Moments, row: number, direction: 1 | -1): void {
  const inverse = 1 / cells[row * size + row];
  for (let i = 0; i < size; i++) {
    if (i === row) continue;
    const ratio = cells[i * size + row] * inverse;
    for (let j = 0; j < size; j++) if (j !== row) cells[i * size + j] -= ratio * cells[row * size + j];
  }
  for (let i = 0; i < size; i++) {
    cells[i * size + row] *= direction * inverse;
    cells[row * size + i] = cells[i * size + row];
  }
  cells[row * size + row] = -inverse;
}

/**
 * Starts with every feature, and drops the least useful while it saves fewer bits than its price. Returns the rows of
 * those that stay.
 */
export function selectRows(moments: Moments, priceOf: (row: number, kept: number[]) => number): number[] {
  const { size } = moments;
  const last = size - 1;
  const swept = { size, cells: moments.cells.slice() };
  const { cells } = swept;
  for (let row = 0; row < last; row++)
    cells[row * size + row] += RIDGE * (cells[row * size + row] + moments.cells[0]);
  for (let row = 0; row < last; row++) sweep(swept, row, 1);
  let kept = times(last - 1, (i) => i + 1);
  for (;;) {
    const error = Math.max(0, cells[last * size + last]);
    let [worst, lowest] = [0, 1];
    for (const row of kept) {
      const weight = cells[row * size + last];
      const loss = (weight * weight) / Math.abs(cells[row * size + row]);
      const worth = bitsSaved(moments, error + loss, error) / priceOf(row, kept);
      if (worth < lowest) [worst, lowest] = [row, worth];
    }
    if (worst === 0) return kept;
    sweep(swept, worst, -1);
    kept = kept.filter((row) => row !== worst);
  }
}

/** The moments of the constant, these rows, and the target. */
export function restrict({ size, cells }: Moments, rows: number[]): Moments {
  const all = [0, ...rows, size - 1];
  return {
    size: all.length,
    cells: Float64Array.from(all.flatMap((i) => all.map((j) => cells[i * size + j]))),
  };
}

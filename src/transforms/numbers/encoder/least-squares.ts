// Least squares on a matrix of moments. Row 0 belongs to a constant, the last row to the target, and those between
// to features. Only operations that IEEE 754 defines exactly are used, so every machine finds the same weights.

import { times } from "../../../base/lists.js";
import { allocateZeros, heap, scoped } from "../../../base/memory.js";
import { kernels } from "../generated/encoder.js";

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

/**
 * Backward elimination: starts with every feature, and drops the least useful while it saves fewer bits than its price.
 * Returns the rows of those that stay. `isKept` says which rows are still in.
 */
export function selectRows(moments: Moments, priceOf: (row: number, isKept: boolean[]) => number): number[] {
  return scoped(() => {
    const { size } = moments;
    const last = size - 1;
    const pitch = size + (size & 1);
    const matrix = allocateZeros(8 * size * pitch);
    const cells = new Float64Array(heap.buffer, matrix, size * pitch);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) cells[i * pitch + j] = moments.cells[i * size + j];
    for (let row = 0; row < last; row++)
      cells[row * pitch + row] += RIDGE * (cells[row * pitch + row] + moments.cells[0]);
    for (let row = 0; row < last; row++) kernels.sweep(matrix, size, 8 * pitch, row, 1);
    const isKept = times(last, (row) => row > 0);
    for (;;) {
      // After a sweep, the last column has the weights and the last cell the squared error.
      const error = Math.max(0, cells[last * pitch + last]);
      let [worst, lowest] = [0, 1];
      for (let row = 1; row < last; row++) {
        if (!isKept[row]) continue;
        const weight = cells[row * pitch + last];
        const loss = (weight * weight) / Math.abs(cells[row * pitch + row]);
        const worth = bitsSaved(moments, error + loss, error) / priceOf(row, isKept);
        if (worth < lowest) [worst, lowest] = [row, worth];
      }
      if (worst === 0) return times(last, (row) => row).filter((row) => isKept[row]);
      kernels.sweep(matrix, size, 8 * pitch, worst, -1);
      isKept[worst] = false;
    }
  });
}

/** The moments of the constant, these rows, and the target. */
export function restrict({ size, cells }: Moments, rows: number[]): Moments {
  const all = [0, ...rows, size - 1];
  const kept = new Float64Array(all.length * all.length);
  let at = 0;
  for (const i of all) for (const j of all) kept[at++] = cells[i * size + j];
  return { size: all.length, cells: kept };
}

// docs/format/numbers.md, "Predictors", "Modes" and "Types".

import type { Column, Layout, Predictor, Series, Type } from "./fields.js";

export const wrap = (x: number) => x | 0;

/** What a predictor expects a value to be. */
export interface Forecast {
  guess: number;
  sum: number;
  shift: number;
}

/**
 * Fills `out` from a series that is present, with the forecasts added. The forecast of a position may be asked for
 * only once `out` is filled up to it.
 */
export type Fill = (series: Series, forecastAt: (i: number) => Forecast, out: Int32Array) => void;

const around = (centre: number) => () => ({ guess: centre, sum: 0, shift: 0 });

export function restoreRecords(layout: Layout, edges: Uint8Array, met: Set<string>, fill: Fill) {
  const { head, stride, count, columns } = layout;

  function run(
    series: Series,
    forecastAt: Parameters<Fill>[1] = around(0),
    out = new Int32Array(series.length),
  ) {
    if (series.precision > 0) fill(series, forecastAt, out);
    else for (let i = 0; i < out.length; i++) out[i] = forecastAt(i).guess;
    return out;
  }

  function wholesOf(halves: Series[], what: string) {
    if (halves[0].precision > 0) met.add(`numbers low ${what}`);
    if (halves[1].precision > 0) met.add(`numbers high ${what}`);
    const [low, high] = halves.map((half) => run(half));
    return Array.from(low, (_, i) => BigInt(low[i]) + (BigInt(high[i]) << 32n));
  }

  const records = Buffer.alloc(count * stride);
  const values: Int32Array[] = [];
  for (const column of columns) {
    const { offset, type, reading, predictor, residuals, corrections } = column;
    const entries = reading.dictionary ? wholesOf(reading.dictionary, "steps") : [];
    for (let j = 1; j < entries.length; j++) entries[j] += entries[j - 1];
    values.unshift(new Int32Array(count));
    run(residuals, forecaster(predictor, values), values[0]);

    let word = 0n;
    for (const [i, correction] of wholesOf(corrections, "corrections").entries()) {
      word = guessOf(values[0][i], column, entries) + correction + (reading.name === "steps" ? word : 0n);
      records.set(fieldOf(word, type), i * stride + offset);
    }
  }
  return Buffer.concat([edges.subarray(0, head), records, edges.subarray(head)]);
}

/** `values[back]` is the column that far before this one. */
function forecaster({ centre, stretches }: Predictor, values: Int32Array[]) {
  if (stretches.length === 0) return around(centre);
  return (i: number) => {
    const { shift, bias, terms } = stretches.find(({ end }) => i < end);
    let sum = bias;
    for (const { back, lag, weight } of terms) sum = wrap(sum + Math.imul(weight, values[back][i - lag]));
    return { guess: wrap((values[0][i - 1] ?? 0) + (sum >> shift)), sum, shift };
  };
}

function guessOf(v: number, { type, reading }: Column, entries: bigint[]) {
  const { name, factor, scale } = reading;
  if (name === "multiple" && type.isFloat && v < 0) return BigInt(v + 1) * factor - 1n;
  if (name === "multiple" || name === "steps") return BigInt(v) * factor;
  if (name === "quotient") return wordOf(v / scale, type);
  if (name === "product") return wordOf(v * scale, type);
  if (name === "dictionary") return entries[v] ?? entries.at(-1);
  const m = BigInt(v >= 0 ? v : -v - 1);
  const w = m === 0n ? 0n : m * 2n ** 29n + 896n * 2n ** 52n;
  return v >= 0 ? w : -w - 1n;
}

function wordOf(float: number, { width }: Type) {
  const bytes = Buffer.alloc(8);
  if (width === 4) bytes.writeFloatLE(Math.abs(float));
  else bytes.writeDoubleLE(Math.abs(float));
  const m = bytes.readBigUInt64LE();
  return float < 0 || Object.is(float, -0) ? -m - 1n : m;
}

function fieldOf(word: bigint, { width, isFloat, isBigEndian }: Type) {
  const top = 1n << BigInt(8 * width - 1);
  const bits = isFloat && (word & top) !== 0n ? word ^ (top - 1n) : word;
  const bytes = Array.from({ length: width }, (_, i) => Number((bits >> BigInt(8 * i)) & 255n));
  return isBigEndian ? bytes.reverse() : bytes;
}

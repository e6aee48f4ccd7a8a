// Generated numbers whose cost is known.
import { seededRandom } from "../../entropy/reference/sequences.js";
import { widthOf } from "./writer.js";

export const INTEGERS = ["u8", "i8", "u16", "i16", "i24", "u32", "i32", "u64", "i64"];
export const FLOATS = ["f16", "bf16", "f32", "f64"];
export const inBothOrders = (types: string[]): string[] =>
  types.flatMap((type) => (widthOf(type) > 1 ? [type, `${type}be`] : [type]));

function bytesOf(number: number | bigint, type: string): Uint8Array {
  const width = widthOf(type);
  const array = /^f(32|64)/.test(type)
    ? (width === 4 ? Float32Array : Float64Array).of(Number(number))
    : BigInt64Array.of(BigInt(number));
  const bytes = new Uint8Array(array.buffer, 0, width);
  return type.endsWith("be") ? bytes.reverse() : bytes;
}

/** Records with a field of each type. A 16-bit float is given as its bits. */
export function pack(types: string[], columns: (number | bigint)[][]): Buffer {
  return Buffer.concat(
    columns[0].flatMap((_, i) => types.map((type, field) => bytesOf(columns[field][i], type))),
  );
}

/** Whole numbers from -2^(bits - 1) up, all equally likely: `bits` each. */
export function jitter(count: number, bits: number, seed = 1): number[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => Math.floor(random() * 2 ** bits) - 2 ** (bits - 1));
}

/** Each is the weighted sum of those at some lags, plus its innovation. */
export function filtered(innovations: number[], weights: Record<number, number>): number[] {
  const terms = Object.entries(weights);
  const values: number[] = [];
  innovations.forEach((innovation, i) => {
    values.push(
      innovation +
        Math.round(terms.reduce((sum, [lag, weight]) => sum + weight * (values[i - +lag] ?? 0), 0)),
    );
  });
  return values;
}

/** A walk that is drawn back towards 0. */
export const drift = (count: number, bits: number, seed = 1): number[] =>
  filtered(
    jitter(count, bits, seed).map((step, i) => step + (i & 1)),
    { 1: 0.995 },
  );

/** Two resonances, which differences alone cannot follow. */
export const ringing = (count: number, bits: number, seed = 1): number[] =>
  filtered(jitter(count, bits, seed), { 1: 2.2, 2: -2.6, 3: 2.05, 4: -0.85 });

export const terrain = (row: number, rows: number, bits: number, seed = 1): number[] =>
  filtered(jitter(row * rows, bits, seed), { 1: 0.9, [row]: 0.9, [row + 1]: -0.81 });

export const sum = (a: number[], b: number[]): number[] => a.map((number, i) => number + b[i]);

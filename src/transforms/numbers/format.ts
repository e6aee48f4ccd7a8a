// The fields of a chunk of numbers, as values. docs/format/numbers.md specifies them.
//
// Each field of the records is a column of 32-bit values. Its `Mode` says which numbers those stand for, its
// `Predictor` turns them into residuals, and a `Series` holds the residuals as tokens and raw bits.
import type { Span } from "../../base/memory.js";
import { type Field, isFloat, type NumberType, WIDE } from "./shape.js";

/** In the order of their codes. */
export const modeKinds = ["multiple", "steps", "quotient", "product", "single", "dictionary"] as const;

export type Mode =
  /** The word, or its step from the word before, is the value times `factor`. */
  | { kind: "multiple" | "steps"; factor: number }
  /** The float is the value over, or times, `scale`. */
  | { kind: "quotient" | "product"; scale: number }
  /** The f64 is an f32. */
  | { kind: "single" }
  | { kind: "dictionary"; size: number };

export const AS_IS: Mode = { kind: "multiple", factor: 1 };

/** The value `lag` records earlier, in the field or series that comes `back` places before this one. */
export interface EarlierValue {
  back: number;
  lag: number;
}

/** For `length` records, a value is expected to be the last one plus (bias + the weighted terms) >> shift. */
export interface Weights {
  length: number;
  shift: number;
  bias: number;
  weights: number[];
}

export type Predictor = { centre: number } | { terms: EarlierValue[]; stretches: Weights[] };

/** What chooses the table of a token: a scale stored for each 2^scaleLog tokens, or the sum of earlier tokens. */
export type Context = { scaleLog: number } | { neighbours: EarlierValue[] };

export interface Series {
  /** How many bits below its leading one a residual keeps in its token. */
  precision: number;
  /** Residuals with tokens of their own, from token 255 down. */
  frequentValues: number[];
  context: Context | undefined;
  raw: Span;
}

/** The low and high halves of 64-bit numbers. A missing series is all zeros. */
export type Halves = [low: Series | undefined, high: Series | undefined];

export interface Column {
  field: Field;
  mode: Mode;
  /** The steps between the entries of a dictionary. */
  entries: Halves;
  predictor: Predictor;
  residuals: Series | undefined;
  corrections: Halves;
}

export interface Header {
  head: number;
  stride: number;
  row: number;
  columns: Column[];
}

export const KIND_SHIFT = 4;
export const BIG_ENDIAN = 64;

export const MAX_DICTIONARY = 1 << 16;
export const MAX_TERMS = 48;
export const MAX_SHIFT = 15;
export const MAX_PRECISION = 6;
export const MAX_NEIGHBOURS = 8;
/** Tokens are decoded this many at a time at least, so none nearer can be a neighbour. */
export const NEAREST_NEIGHBOUR = 32;
/** A context byte of this plus n stands for scales of 2^n tokens each. */
export const SCALES = 16;
export const MIN_SCALE_LOG = 4;
export const MAX_SCALE_LOG = 10;

export function mostStretches(count: number): number {
  return 4 + (count >> 8);
}

export function scaleCount(tokens: number, scaleLog: number): number {
  return ((tokens - 1) >> scaleLog) + 1;
}

export function suits({ kind }: Pick<Mode, "kind">, type: NumberType): boolean {
  if (kind === "single") return isFloat(type) && type.width === WIDE;
  return (kind !== "quotient" && kind !== "product") || (isFloat(type) && type.width >= 4);
}

/** Whether a field's values are its words. */
export function isDirect(mode: Mode, { width }: NumberType): boolean {
  return mode.kind === "multiple" && mode.factor === 1 && width < WIDE;
}

export function seriesOf({ entries, residuals, corrections }: Column): Series[] {
  return [...entries, residuals, ...corrections].filter((series) => series !== undefined);
}

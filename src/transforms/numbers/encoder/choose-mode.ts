// Choosing what a field's values should be: its bits as they are, or the whole numbers that lie behind them.

import { least, quantile, spread } from "../../../base/lists.js";
import { type Address, scoped } from "../../../base/memory.js";
import { AS_IS, type Mode } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { type Field, isFloat, WIDE } from "../shape.js";
import { choosePredictor, type Tools } from "./choose-predictor.js";
import { NO_GRID } from "./features.js";
import { findScales, probeFloats } from "./find-scale.js";
import { TargetColumn } from "./linear-model.js";
import { type Records, RUN } from "./sample.js";
import { type HalfColumns, readValues, type Values } from "./values.js";
import { readWideWords, wideWordsAt } from "./words.js";

const GROUPS = 8;
const GROUP = 32;
/** The bits that an f64 has and an f32 lacks, and those that do not fit in a value. */
const SINGLE_FACTOR = 2 ** 29;
const HALF_FACTOR = 2 ** 32;
/** A mode takes time, and must save this share. */
export const MODE_MARGIN = 0.02;

/** A factor that the steps share in most parts of a sample, so that a few strays do not hide it. */
function commonFactor(words: Address, count: number, mirror: bigint): number {
  const group = Math.min(GROUP, count);
  const factors = spread(count, GROUPS, group)
    .map((start) => kernels.commonFactor(words + 8 * start, group, mirror))
    .filter((factor) => factor > 0 && factor <= Number.MAX_SAFE_INTEGER);
  const shared = factors.filter(
    (factor) => factors.filter((other) => other % factor === 0).length > factors.length / 2,
  );
  return shared.length > 0 ? Math.min(...shared) : 1;
}

/** Doubles `factor` until nearly all of `numbers`, over it, fit in a value with a bit to spare. */
function fitted(factor: number, numbers: number[]): number {
  const largest = quantile(numbers.map(Math.abs), 0.95);
  let fitting = factor;
  while (largest / fitting >= 2 ** 30 && fitting < HALF_FACTOR) fitting *= 2;
  return fitting;
}

function wideModes(words: Address, count: number, field: Field, factor: number): Mode[] {
  const all = wideWordsAt(words, count);
  const places = spread(count - 1, Math.min(count - 1, 64), 1);
  const steps = places.map((i) => Number(BigInt.asIntN(64, all[i + 1] - all[i])));
  const sizes = places.map((i) => Number(all[i]));
  const modes: Mode[] = [{ kind: "multiple", factor: fitted(factor, sizes) }];
  if (fitted(factor, steps) < fitted(factor, sizes))
    modes.push({ kind: "steps", factor: fitted(factor, steps) });
  if (isFloat(field) && factor % SINGLE_FACTOR === 0) modes.push({ kind: "single" });
  return modes;
}

function scaledModes(sample: Records, field: Field): Mode[] {
  const reals = isFloat(field) && field.width >= 4 ? probeFloats(sample, field) : undefined;
  if (!reals) return [];
  // A program that multiplies by 0.1 gets other roundings than one that divides by 10, or parses decimals.
  const round = field.width === 4 ? Math.fround : Number;
  return findScales(sample, field, reals).flatMap((scale, index): Mode[] => {
    const isExact = index > 0 || reals.every((real) => round(Math.round(real * scale) / scale) === real);
    return [
      { kind: "quotient", scale },
      ...(isExact ? [] : [{ kind: "product", scale: round(1 / scale) } as const]),
    ];
  });
}

/** The first is the plainest. */
function candidateModes(sample: Records, field: Field): Mode[] {
  const words = readWideWords(sample, field);
  const factor = commonFactor(words, sample.count, isFloat(field) ? -1n : 0n);
  const plain: Mode[] =
    field.width === WIDE
      ? wideModes(words, sample.count, field, factor)
      : [AS_IS, ...(factor > 1 ? [{ kind: "multiple", factor } as const] : [])];
  return [...plain, ...scaledModes(sample, field)];
}

/** What a column's corrections and dictionary cost, for each record. */
export function sideBits({ mode, corrections, entries }: Values, count: number, { pricer }: Tools): number {
  const bitsOf = (halves: HalfColumns, length: number): number =>
    halves.reduce(
      (sum, residuals) => sum + (residuals && pricer.estimateColumn(residuals, length) * length),
      0,
    );
  return (bitsOf(corrections, count) + ("size" in mode ? bitsOf(entries, mode.size) : 0)) / count;
}

/** For each record, by the simplest predictors. */
export function quickBits(column: Values, count: number, tools: Tools): number {
  const { bits } = scoped(() =>
    choosePredictor(new TargetColumn([column.values], count), NO_GRID, tools, true),
  );
  return bits + sideBits(column, count, tools);
}

export function chooseMode(sample: Records, field: Field, tools: Tools): Mode {
  if (field.width === 1 || sample.count < RUN + 2) return AS_IS;
  return scoped(() => {
    const modes = candidateModes(sample, field);
    if (modes.length === 1) return modes[0];
    return least(modes, (mode) => {
      const bits = scoped(() => quickBits(readValues(sample, [{ field, mode }])[0], sample.count, tools));
      return mode === AS_IS ? bits * (1 - MODE_MARGIN) : bits;
    });
  });
}

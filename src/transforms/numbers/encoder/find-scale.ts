// Finding whether floats are whole numbers of some step: decimals, binary fractions, or any other such as 1/255.

import { nthSmallest, quantile, scatter, sum } from "../../../base/lists.js";
import { heap } from "../../../base/memory.js";
import { kernels } from "../generated/encoder.js";
import type { Field } from "../shape.js";
import type { Records } from "./sample.js";

/** How many of a field's floats are looked at. More would notice rarer decimals, and take longer. */
const PROBES = 48;
/** Enough that some two of them differ by only a few steps, even of 16-bit numbers. */
const STEP_PROBES = 192;
/** With fewer gaps between them, some step would fit by chance. */
const FEWEST_GAPS = 8;
/** A step that is not round is looked for only if the numbers are at most this many steps from 0. */
const MOST_STEPS = 2 ** 17;
/** Floats that people store lie within this factor of 1. Other bytes seldom keep to that. */
const USUAL_FACTOR = 2 ** 48;

/** Some of a field's numbers other than 0, or undefined unless nearly all are of the usual sizes. */
export function probeFloats(
  { address, stride, count }: Records,
  field: Field,
  most = PROBES,
): number[] | undefined {
  const view = viewOfHeap();
  const probes = Math.min(most, count);
  const reals: number[] = [];
  let odd = 0;
  for (let i = 0; i < probes; i++) {
    const at = address + Math.floor(((i + scatter(i)) * count) / probes) * stride + field.offset;
    const real =
      field.width === 4 ? view.getFloat32(at, !field.bigEndian) : view.getFloat64(at, !field.bigEndian);
    const size = Math.abs(real);
    if (size * USUAL_FACTOR > 1 && size < USUAL_FACTOR) reals.push(real);
    // Missing values are marked by a NaN or a huge number, and may be many. They are not small, as integers are.
    else if (size > 0 && size < 1 && ++odd > 2 + i / 8) return undefined;
  }
  return reals.length > 2 * odd && reals.length >= probes / 8 ? reals : undefined;
}

let viewed: { heap: Uint8Array; view: DataView } | undefined;

function viewOfHeap(): DataView {
  if (viewed?.heap !== heap) viewed = { heap, view: new DataView(heap.buffer) };
  return viewed.view;
}

/** The least power of `base` that makes a whole number of `real`, while its float has bits to spare. Else 0. */
function denominator(real: number, base: number, width: number): number {
  const limit = width === 4 ? (base === 2 ? 2 ** 22 : 2 ** 21) : 2 ** 31;
  const tolerance = base === 2 ? 0 : width === 4 ? 2 ** -23 : 2 ** -50;
  for (let power = 1; Math.abs(real) * power < limit; power *= base) {
    const scaled = real * power;
    if (Math.abs(scaled - Math.round(scaled)) <= Math.abs(scaled) * tolerance) return power;
  }
  return 0;
}

/** Powers of `base` that make whole numbers of most of `reals`: one for nearly all, and perhaps a smaller. */
function findDenominators(reals: number[], base: number, width: number): number[] {
  const found: number[] = [];
  for (let i = 0; i < reals.length; i++) {
    const power = denominator(reals[i], base, width);
    if (power > 0) found.push(power);
    else if (i - found.length > 3 + i / 3) return [];
  }
  if (found.length < 0.7 * reals.length) return [];
  const large = quantile(reals.map(Math.abs), 0.9);
  const last = found.length - 1;
  const powers = [0.97, 0.7].map((share) => nthSmallest(found, Math.round(share * last)));
  return powers.filter((power) => large * power < 2 ** 31);
}

/** Euclid's algorithm, on numbers that are each off by up to `error`. Returns 0 once the errors outgrow the step. */
function commonStep(numbers: number[], error: number): number {
  const ascending = new Float64Array(numbers).sort();
  let [step, stepError] = [ascending[0], error];
  for (const number of ascending) {
    let [larger, largerError] = [number, error];
    for (;;) {
      const times = Math.round(larger / step);
      const [rest, restError] = [Math.abs(larger - times * step), largerError + times * stepError];
      if (restError > step / 8) return 0;
      if (rest <= restError) break;
      [larger, largerError, step, stepError] = [step, stepError, rest, restError];
    }
    // The larger the multiple, the better it tells the step.
    const times = Math.round(number / step);
    if (error / times < stepError) [step, stepError] = [number / times, error / times];
  }
  return step;
}

/** The scale of any step that all of a field's numbers share, or none. */
function findAnyScale(records: Records, field: Field): number[] {
  const probed = probeFloats(records, field, STEP_PROBES) ?? [];
  // A number that keeps coming may mark what is missing.
  const common = probed.find((real, i) => real === probed[i + 1] && real === probed[i + 2]);
  const sizes = new Float64Array(probed.filter((real) => real !== common).map(Math.abs)).sort();
  const largest = sizes[sizes.length - 1];
  const error = largest * (field.width === 4 ? 2 ** -23 : 2 ** -52);
  // The numbers are multiples of the step, and so are the gaps between them, which are much smaller.
  const gaps: number[] = [];
  const multiples: number[] = [];
  for (let i = 1; i < sizes.length; i++) {
    if (sizes[i] - sizes[i - 1] <= error) continue;
    gaps.push(sizes[i] - sizes[i - 1]);
    multiples.push(sizes[i]);
  }
  // Most floats share no step, which their few smallest gaps show before all are sorted.
  if (gaps.length < FEWEST_GAPS) return [];
  const small = nthSmallest(gaps, FEWEST_GAPS - 1);
  if (
    commonStep(
      gaps.filter((gap) => gap <= small),
      error,
    ) === 0
  )
    return [];
  const step = commonStep([...gaps, ...multiples], error);
  if (step === 0 || largest / step >= 2 ** 30) return [];
  // A scale such as 255 or 127.5 is preferred, if it fits as well as the one that was measured.
  const halves = Math.round(2 / step) / 2;
  return [Math.abs(halves * step - 1) * largest <= error ? halves : 1 / step];
}

/** Powers of ten or two that make whole numbers of most of `reals`. The likeliest is first. */
export function findRoundScales(reals: number[], width: number): number[] {
  const powers = [...findDenominators(reals, 10, width), ...findDenominators(reals, 2, width)];
  return powers.filter((power, index) => powers.indexOf(power) === index);
}

/** The same for any step, which takes much longer. `reals` are some of the field's floats. */
export function findScales(records: Records, field: Field, reals: number[]): number[] {
  const round = findRoundScales(reals, field.width);
  if (round.length > 0) return round;
  // The smallest number is at least one step. Most floats are then soon seen to span too many steps.
  const smallest = Math.min(...reals.map(Math.abs));
  const tooLarge = sum(reals, (real) => Number(Math.abs(real) >= MOST_STEPS * smallest));
  return tooLarge <= reals.length / 10 ? findAnyScale(records, field) : [];
}

/** About what each of `reals` costs to correct, once it is rounded to a whole number of steps. */
export function correctionBits(reals: number[], scale: number, width: number): number {
  const precision = width === 4 ? 2 ** -22 : 2 ** -51;
  const bits = sum(reals, (real) => {
    const scaled = Math.abs(real * scale);
    const unitsOff = Math.abs(scaled - Math.round(scaled)) / (scaled * precision);
    return unitsOff > 1 ? kernels.log2(unitsOff) : 0;
  });
  return bits / reals.length;
}

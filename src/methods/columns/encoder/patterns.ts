// Learning a pattern of digits from a sample of cells, such as `#.##` or `node-#` or `####-##-## ##:##`.
import { type Cells, cellAt } from "../../../analysis/text/fields.js";
import { sum, times } from "../../../base/lists.js";
import { type Address, allocate, heap, heap32, type Span } from "../../../base/memory.js";
import { DECIMAL, LOWER_HEX, MAX_DECIMALS, UPPER_HEX } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { Piece } from "./graph.js";
import * as at from "./pattern-layout.js";

/** One run of digits in a pattern, and the text before it. */
export interface Group extends Piece {
  signed: boolean;
  /** The most digits before the point, and the fewest after it, that a matching cell may have. */
  most: number;
  fewest: number;
}

export interface Pattern {
  /** The groups of each number. Only a date or a time has several. */
  numbers: Group[][];
  suffix: Span;
  /** Whether its one group is a 32-bit float. */
  isFloat: boolean;
  /** The share of the sample that has the same text around its digits. */
  share: number;
}

/** See R_START. */
interface Run {
  start: Address;
  first: Address;
  whole: number;
  decimals: number;
  end: Address;
}

const ZERO = 48;
/** The most digits that a number holds, in each base; and the length of the groups that a longer run is cut into. */
const LONGEST_RUN = { decimal: 18, hex: 15, cut: 7 };
/** A double holds any whole number of this many digits. */
const EXACT_DIGITS = 15;
/** Of months, hours, days, and minutes or seconds. Any other group of a time has a power of ten. */
const RADICES = [13, 24, 32, 60];
/** A group of a date or a time is no longer than a year, and no more than two bytes lie between two groups. */
const IN_TIME = { digits: 4, prefix: 2 };
/** With more digits, it costs more to pad short fractions with zeros than to give them a pattern of their own. */
const FEW_DIGITS = 5;
/** Numbers are taken as floats if they are printed with this many bits more than a float holds. Fewer would not repay the errors' tape. */
const FLOAT_GAIN = 4;
/** Hex digits are tried if a smaller share of the cells have one decimal pattern, and taken if they fit this many times as many. */
const HEX = { below: 0.75, gain: 1.5 };

function runAt(splits: Address, cell: number, index: number): Run {
  const run = splits + at.SPLIT_BYTES * cell + at.S_RUNS + at.RUN_BYTES * index;
  return {
    start: heap32[(run + at.R_START) >> 2],
    first: heap32[(run + at.R_FIRST) >> 2],
    whole: heap32[(run + at.R_WHOLE) >> 2],
    decimals: heap32[(run + at.R_DECIMALS) >> 2],
    end: heap32[(run + at.R_END) >> 2],
  };
}

/** The digits from `from` to `to` as one number, skipping any point. It is rough if they are many. */
function digitsAsNumber(from: Address, to: Address): number {
  let number = 0;
  for (let digit = from; digit < to; digit++)
    if (heap[digit] >= ZERO) number = 10 * number + heap[digit] - ZERO;
  return number;
}

/** Parsed, because `**` may round differently in each engine. */
const POWERS_OF_TEN = times(at.LONGEST_CELL, (exponent) => Number(`1e${exponent}`));

/** Whether most are floats that were printed with digits to spare. One that is no float at all counts double against that. */
function areFloats(runs: Run[]): boolean {
  if (runs.every(({ whole, decimals }) => whole + decimals < 9)) return false;
  const votes = sum(runs, ({ first, end, decimals }) => {
    const unit = 1 / POWERS_OF_TEN[decimals];
    const real = digitsAsNumber(first, end) / POWERS_OF_TEN[decimals];
    const [floatStep, doubleError] = [real / (1 << 24), real * 4 * Number.EPSILON];
    if (Math.abs(real - Math.fround(real)) > unit / 2 + doubleError) return -2;
    return Number(floatStep > unit * (1 << FLOAT_GAIN));
  });
  return votes > runs.length / 2;
}

function countShorter(runs: Run[], decimals: number): number {
  let count = 0;
  for (const run of runs) if (run.decimals < decimals) count++;
  return count;
}

/** A quantile of the runs' numbers of decimals: a `share` of 0.5 gives the median. */
function decimalsOfShare(runs: Run[], share: number): number {
  let decimals = 0;
  while (countShorter(runs, decimals + 1) <= share * (runs.length - 1)) decimals++;
  return decimals;
}

/**
 * By chance, one fraction in ten ends in a zero that is not printed, and one in a hundred in two. If far more are short,
 * they are numbers of another precision, and should have a pattern of their own.
 */
function fewestDecimals(runs: Run[], decimals: number): number {
  if (decimals + runs[0].whole <= FEW_DIGITS) return 0;
  const shortByTwo = countShorter(runs, decimals - 1) / runs.length;
  const shortByOne = countShorter(runs, decimals) / runs.length - shortByTwo;
  return shortByOne > 0.3 ? decimals : shortByTwo > 0.15 ? decimals - 1 : 0;
}

/** What most of these runs, one from each cell, have in common. */
function groupOf(runs: Run[], prefix: Span, digits: number, isAlone: boolean): Group {
  const padded = runs.find(({ first, whole }) => whole > 1 && heap[first] === ZERO);
  const isFixed = runs.every(({ whole }) => whole === runs[0].whole);
  // The very longest fractions are left out, since they may be strays.
  const decimals = Math.min(MAX_DECIMALS, decimalsOfShare(runs, 0.98));
  const zeroEnded = runs.filter(
    (run) => run.decimals > 0 && run.decimals <= decimals && heap[run.end - 1] === ZERO,
  );
  const alwaysHasPoint = runs.every((run) => run.decimals > 0);
  const kept = Math.min(
    decimals,
    zeroEnded.length > 0 ? decimalsOfShare(zeroEnded, 0.5) : Number(alwaysHasPoint),
  );
  const example = runs.find((run) => run.decimals > 0);
  return {
    prefix,
    place: 1,
    radix: 0,
    digits,
    least: padded?.whole ?? (isFixed && (!isAlone || digits !== DECIMAL) ? runs[0].whole : 1),
    decimals,
    kept,
    point: example ? heap[example.first + example.whole] : 0,
    signed: digits === DECIMAL && (isAlone || runs.some(({ start, first }) => start < first)),
    most: at.LONGEST_CELL,
    fewest: Math.max(kept, fewestDecimals(runs, decimals)),
  };
}

/** A fixed run that no number could hold, such as a hash, as several that can. */
function cut(group: Group): Group[] {
  const longest = group.digits === DECIMAL ? LONGEST_RUN.decimal : LONGEST_RUN.hex;
  if (group.least <= longest) return [group];
  const count = Math.ceil(group.least / LONGEST_RUN.cut);
  return times(count, (i) => {
    const length = Math.min(LONGEST_RUN.cut, group.least - i * LONGEST_RUN.cut);
    const prefix = { ...group.prefix, length: i === 0 ? group.prefix.length : 0 };
    return { ...group, prefix, signed: false, decimals: 0, least: length, most: length };
  });
}

/** Makes one number of the groups of a date or a time. Those that change most between neighbours get the lowest places. */
function join(groups: Group[], runs: Run[][]): void {
  const values = runs.map((some) => some.map(({ first, whole }) => digitsAsNumber(first, first + whole)));
  const changes = values.map(
    (some) => some.filter((value, i) => i % 2 === 1 && value !== some[i - 1]).length,
  );
  // Groups that change about as often are taken from right to left.
  const tolerance = values[0].length / 8;
  const order = times(groups.length, (i) => i).sort(
    (a, b) => Math.round((changes[b] - changes[a]) / tolerance) || b - a,
  );
  let place = 1;
  for (const index of order) {
    const group = groups[index];
    const greatest = Math.max(...values[index]);
    const ofClock = group.least <= 2 ? RADICES.find((radix) => greatest < radix) : undefined;
    group.place = place;
    group.radix =
      (ofClock ?? (greatest === 0 ? 1 : POWERS_OF_TEN[group.least])) * POWERS_OF_TEN[group.decimals];
    place *= group.radix;
  }
}

function isInTime({ digits, signed, least }: Group, runs: Run[]): boolean {
  return (
    digits === DECIMAL &&
    !signed &&
    least > 1 &&
    least <= IN_TIME.digits &&
    runs.every(({ whole }) => whole === least)
  );
}

/** Each group is a number, except that the groups of a date or a time are joined, as far as their places stay exact. */
function numbersOf(groups: Group[], runs: Run[][]): Group[][] {
  const numbers: Group[][] = [];
  for (let from = 0, to = 1; from < groups.length; from = to++) {
    const joins = (i: number): boolean => i < groups.length && isInTime(groups[i], runs[i]);
    for (; joins(from) && joins(to) && groups[to].prefix.length <= IN_TIME.prefix; to++) {
      const trial = groups.slice(from, to + 1).map((group) => ({ ...group }));
      if (sum(trial, ({ least, decimals }) => least + decimals) <= EXACT_DIGITS) continue;
      join(trial, runs.slice(from, to + 1));
      if (trial.some(({ place, radix }) => place * radix > Number.MAX_SAFE_INTEGER)) break;
    }
    if (to > from + 1) join(groups.slice(from, to), runs.slice(from, to));
    numbers.push(...(to > from + 1 ? [groups.slice(from, to)] : cut(groups[from]).map((group) => [group])));
  }
  return numbers;
}

/** The pattern of the commonest kind of cell, if any has digits. The sample is pairs of neighbours. */
export function learnPattern(sample: Cells): Pattern | undefined {
  const splitAs = (digits: number) => {
    const splits = allocate(at.SPLIT_BYTES * sample.count);
    return { digits, splits, count: kernels.splitCommonest(sample.cells, sample.count, digits, splits) };
  };
  let best = splitAs(DECIMAL);
  for (const inHex of best.count < HEX.below * sample.count ? [splitAs(LOWER_HEX), splitAs(UPPER_HEX)] : [])
    if (inHex.count > HEX.gain * best.count + 1) best = inHex;
  const { digits, splits, count } = best;
  if (count === 0) return undefined;

  const example = cellAt({ cells: splits, count }, 0);
  const between = (from: Address, to: Address): Span => ({ address: from, length: to - from });
  const runs = times(heap32[(splits + at.S_COUNT) >> 2], (index) =>
    times(count, (cell) => runAt(splits, cell, index)),
  );
  const endOf = (index: number): Address => (index < 0 ? example.address : runs[index][0].end);
  const isAlone = runs.length === 1;
  const groups = runs.map((some, i) => groupOf(some, between(endOf(i - 1), some[0].start), digits, isAlone));
  const isFloat = isAlone && groups[0].decimals > 0 && areFloats(runs[0]);
  const suffix = between(endOf(runs.length - 1), example.address + example.length);
  return {
    numbers: isFloat ? [groups] : numbersOf(groups, runs),
    suffix,
    isFloat,
    share: count / sample.count,
  };
}

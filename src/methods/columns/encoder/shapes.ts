// Learning a pattern of digits from a sample of cells.

import { least, quantile, sum, times } from "../../../base/lists.js";
import { heap, type Span } from "../../../base/memory.js";
import { DECIMAL, LOWER_HEX, MAX_DECIMALS, UPPER_HEX } from "../format.js";
import type { Piece } from "./graph.js";

export interface Group extends Piece {
  signed: boolean;
  /** The most digits before the point, and the fewest after it that are taken. */
  most: number;
  fewest: number;
}

export interface Pattern {
  /** The groups of each number. */
  numbers: Group[][];
  suffix: Span;
  /** Whether its one group is a 32-bit float. */
  isFloat: boolean;
  /** How many of the sample have its shape. */
  fitting: number;
}

/** A run of digits in a cell, with any sign and fraction. */
interface Run {
  start: number;
  first: number;
  whole: number;
  decimals: number;
  end: number;
}

interface Shape {
  cell: Span;
  runs: Run[];
  /** Of all else in the cell. */
  hash: number;
}

const MOST_RUNS = 10;
const LONGEST_CELL = 200;
/** The most digits that a number holds, of each base; and how many a longer run is cut into. */
const LONGEST_RUN = { decimal: 18, hex: 15, cut: 7 };
/** Months, hours, days, and minutes or seconds. A larger group takes all that its digits can say. */
const RADICES = [13, 24, 32, 60];
/** A group of a date or a time is no longer than this. */
const LONGEST_IN_TIME = 4;
/** With more digits, it costs more to pad short fractions with zeros than to give them a pattern of their own. */
const FEW_DIGITS = 5;
/** Floats are worth their corrections if their last digits say this many bits less than they could. */
const FLOAT_GAIN = 4;

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;
const isLetter = (byte: number): boolean => (byte | 32) >= 97 && (byte | 32) <= 122;
const isPoint = (byte: number): boolean => byte === 44 || byte === 46;

function endOfDigits(from: number, end: number, letters = 256): number {
  let at = from;
  while (at < end && (isDigit(heap[at]) || (heap[at] >= letters && heap[at] < letters + 6))) at++;
  return at;
}

function decimalRun(first: number, { address, length }: Span, floor: number): Run {
  const limit = address + length;
  const point = endOfDigits(first, limit);
  const after = point + 1 < limit && isPoint(heap[point]) ? endOfDigits(point + 1, limit) : point;
  // In an address or a date, no point starts a fraction.
  const goesOn = after + 1 < limit && heap[after] === heap[point] && isDigit(heap[after + 1]);
  const isChained = goesOn || (first === floor + 1 && floor > address && heap[floor] === heap[point]);
  const end = after > point + 1 && !isChained ? after : point;
  const before = first - 2 < address ? 0 : heap[first - 2];
  const isExponent = (before | 32) === 101 && first - 2 === floor && floor > address;
  const signed =
    first > floor && heap[first - 1] === 45 && (isExponent || !(isDigit(before) || isLetter(before)));
  return {
    start: first - Number(signed),
    first,
    whole: point - first,
    decimals: Math.max(0, end - point - 1),
    end,
  };
}

/** A run of hex digits is a whole word, but for a `0x`. */
function hexRun(first: number, { address, length }: Span, letters: number): Run | undefined {
  const isInWord =
    first > address && heap[first - 1] !== 120 && (isLetter(heap[first - 1]) || isDigit(heap[first - 1]));
  if (isInWord) return undefined;
  const end = endOfDigits(first, address + length, letters);
  const goesOn = end < address + length && isLetter(heap[end]);
  return end > first && !goesOn ? { start: first, first, whole: end - first, decimals: 0, end } : undefined;
}

function shapeOf(cell: Span, digits: number): Shape {
  const runs: Run[] = [];
  const limit = cell.length > LONGEST_CELL ? 0 : cell.address + cell.length;
  let [hash, floor] = [0, cell.address];
  const hashUpTo = (end: number): void => {
    for (let at = floor; at < end; at++) hash = Math.imul(hash + heap[at], 0x9e3779b1);
    hash = Math.imul(hash ^ 0x5bd1e995, 0x2c1b3c6d);
  };
  for (let at = cell.address; at < limit; at++) {
    const run =
      digits === DECIMAL
        ? isDigit(heap[at]) && decimalRun(at, cell, floor)
        : hexRun(at, cell, digits === LOWER_HEX ? 97 : 65);
    if (!run) continue;
    hashUpTo(run.start);
    runs.push(run);
    floor = run.end;
    at = run.end;
  }
  hashUpTo(limit);
  return { cell, runs, hash };
}

/** The cells of the commonest shape that has digits. */
function commonestShape(sample: Span[], digits: number): Shape[] {
  const clusters = new Map<number, Shape[]>();
  for (const cell of sample) {
    const shape = shapeOf(cell, digits);
    if (shape.runs.length === 0 || shape.runs.length > MOST_RUNS) continue;
    const key = shape.hash + shape.runs.length * 2 ** 32;
    if (!clusters.get(key)?.push(shape)) clusters.set(key, [shape]);
  }
  return least([...clusters.values()], ({ length }) => -length) ?? [];
}

/** The digits of a run as one number, roughly if they are many. */
function digitsOf({ first, end }: Run, upTo = end): number {
  let number = 0;
  for (let at = first; at < upTo; at++) if (isDigit(heap[at])) number = 10 * number + heap[at] - 48;
  return number;
}

const powerOfTen = (exponent: number): number => Number(`1e${exponent}`);

function areFloats(runs: Run[]): boolean {
  if (runs.every(({ whole, decimals }) => whole + decimals < 9)) return false;
  const isTelling = runs.map((run) => {
    const [real, unit] = [digitsOf(run) / powerOfTen(run.decimals), powerOfTen(-run.decimals)];
    if (Math.abs(real - Math.fround(real)) > unit / 2 + real * 2 ** -50) return -2;
    return Number(real * 2 ** -24 > unit * 2 ** FLOAT_GAIN);
  });
  return sum(isTelling, (score) => score) > runs.length / 2;
}

/** What most of these runs, one from each cell, have in common. */
function groupOf(runs: Run[], prefix: Span, digits: number, isAlone: boolean): Group {
  const padded = runs.find(({ first, whole }) => whole > 1 && heap[first] === 48);
  const isFixed = runs.every(({ whole }) => whole === runs[0].whole);
  const counts = runs.map(({ decimals }) => decimals);
  const decimals = Math.min(MAX_DECIMALS, quantile(counts, 0.98));
  const zeros = runs.filter(
    (run) => run.decimals > 0 && run.decimals <= decimals && heap[run.end - 1] === 48,
  );
  const kept =
    zeros.length > 0
      ? quantile(
          zeros.map((run) => run.decimals),
          0.5,
        )
      : Math.min(1, ...counts);
  // One in ten loses a zero by chance, and one in a hundred two.
  const shareBelow = (count: number): number => sum(counts, (other) => Number(other < count)) / runs.length;
  const isLong = decimals + runs[0].whole > FEW_DIGITS;
  const fewest = !isLong
    ? 0
    : shareBelow(decimals) - shareBelow(decimals - 1) > 0.3
      ? decimals
      : shareBelow(decimals - 1) > 0.15
        ? decimals - 1
        : 0;
  const example = runs.find((run) => run.decimals > 0);
  return {
    prefix,
    place: 1,
    radix: 0,
    digits,
    least: padded?.whole ?? (isFixed && (!isAlone || digits !== DECIMAL) ? runs[0].whole : 1),
    decimals,
    kept: Math.min(kept, decimals),
    point: example ? heap[example.first + example.whole] : 0,
    signed: digits === DECIMAL && (isAlone || runs.some(({ start, first }) => start < first)),
    most: LONGEST_CELL,
    fewest: Math.max(Math.min(kept, decimals), fewest),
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

/** Makes one number of the groups of a date or a time. Those that change least between neighbours count most. */
function join(groups: Group[], runs: Run[][]): void {
  const wholes = runs.map((some) => some.map((run) => digitsOf(run, run.first + run.whole)));
  const changes = wholes.map((some) =>
    sum(
      some.slice(1).map((whole, i) => Number(whole !== some[i] && i % 2 === 0)),
      (change) => change,
    ),
  );
  const order = times(groups.length, (i) => i).sort(
    (a, b) => Math.round((changes[b] - changes[a]) / (wholes[0].length / 8)) || b - a,
  );
  let place = 1;
  for (const index of order) {
    const group = groups[index];
    const radix = RADICES.find((radix) => group.least <= 2 && wholes[index].every((whole) => whole < radix));
    group.place = place;
    group.radix =
      (radix ?? (wholes[index].every((whole) => whole === 0) ? 1 : powerOfTen(group.least))) *
      powerOfTen(group.decimals);
    place *= group.radix;
  }
}

function isInTime({ digits, signed, least }: Group, runs: Run[]): boolean {
  return (
    digits === DECIMAL &&
    !signed &&
    least > 1 &&
    least <= LONGEST_IN_TIME &&
    runs.every(({ whole }) => whole === least)
  );
}

/** Each group is a number, except that short fixed ones in a row are one, as far as that stays exact. */
function numbersOf(groups: Group[], runs: Run[][]): Group[][] {
  const numbers: Group[][] = [];
  for (let from = 0, to = 1; from < groups.length; from = to++) {
    const joins = (i: number): boolean => i < groups.length && isInTime(groups[i], runs[i]);
    for (; joins(from) && joins(to) && groups[to].prefix.length <= 2; to++) {
      const trial = groups.slice(from, to + 1).map((group) => ({ ...group }));
      if (sum(trial, ({ least, decimals }) => least + decimals) <= 15) continue;
      join(trial, runs.slice(from, to + 1));
      if (trial.some(({ place, radix }) => place * radix > Number.MAX_SAFE_INTEGER)) break;
    }
    if (to > from + 1) join(groups.slice(from, to), runs.slice(from, to));
    numbers.push(...(to > from + 1 ? [groups.slice(from, to)] : cut(groups[from]).map((group) => [group])));
  }
  return numbers;
}

/** The pattern of the commonest shape, if any cell has digits. The sample is pairs of neighbours. */
export function learnPattern(sample: Span[]): Pattern | undefined {
  let [shapes, digits] = [commonestShape(sample, DECIMAL), DECIMAL];
  for (const set of shapes.length < 0.75 * sample.length ? [LOWER_HEX, UPPER_HEX] : []) {
    const inHex = commonestShape(sample, set);
    if (inHex.length > 1.5 * shapes.length + 1) [shapes, digits] = [inHex, set];
  }
  if (shapes.length === 0) return undefined;
  const [{ cell, runs: model }] = shapes;
  const between = (from: number, to: number): Span => ({ address: from, length: to - from });
  const runs = model.map((_, i) => shapes.map((shape) => shape.runs[i]));
  const groups = model.map(({ start }, i) =>
    groupOf(runs[i], between(model[i - 1]?.end ?? cell.address, start), digits, model.length === 1),
  );
  const isFloat = model.length === 1 && digits === DECIMAL && groups[0].decimals > 0 && areFloats(runs[0]);
  const suffix = between(model[model.length - 1].end, cell.address + cell.length);
  return { numbers: isFloat ? [groups] : numbersOf(groups, runs), suffix, isFloat, fitting: shapes.length };
}

// Predicting a column of numbers from its own past and from other columns.

import { least } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap, scoped } from "../../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { Numbers, Parent, RecallTable, Tape, Term } from "./graph.js";
import { isParent, type ParentFinder } from "./parents.js";
import { NUMBERS, OWN_SOURCE } from "./tuning.js";

/** A value is predicted as the sum of its terms, and if it `stores`, of what is recalled as well. */
interface Prediction {
  terms: Term[];
  stores: boolean;
  table?: RecallTable;
}

/** The format's signed numbers are smaller than this. */
const LARGEST_CONSTANT = 2 ** 52;

const asConstant = (number: number): number => (Math.abs(number) < LARGEST_CONSTANT ? number : 0);

function subtracted(values: Address, others: Address, weight: number, count: number): Address {
  const results = allocate(8 * count);
  kernels.subtract(values, others, weight, count, results);
  return results;
}

function minusRecalled(values: Address, count: number, start: number, keys = 0, bits = 0): Address {
  const results = allocate(8 * count);
  scoped(() =>
    kernels.differences(
      values,
      count,
      start,
      keys,
      (1 << bits) - 1,
      keys && allocateZeros(4 << bits),
      results,
    ),
  );
  return results;
}

/** The bits for each residual. The first has nothing to be predicted from, and is left out. */
function bitsEach(residuals: Address, count: number): number {
  return count < 2
    ? 0
    : scoped(() => kernels.residualBits(residuals + 8, count - 1, allocate(count))) / (count - 1);
}

function withAndWithoutDifferences(values: Address, count: number): number[] {
  return scoped(() => [bitsEach(values, count), bitsEach(minusRecalled(values, count, 0), count)]);
}

export function quickNumberBits({ values, count }: Numbers): number {
  const sample = Math.min(count, 4 * NUMBERS.termSample);
  return count * Math.min(...withAndWithoutDifferences(values + 8 * ((count - sample) >> 1), sample));
}

class PredictionSearch {
  private readonly column: Numbers;
  private readonly finder: ParentFinder;
  best: Prediction = { terms: [], stores: false };
  /** The cost of the best, for each value. */
  bits = Infinity;

  constructor(column: Numbers, finder: ParentFinder) {
    this.column = column;
    this.finder = finder;
  }

  /** A sample from the middle of the column, which the first values may not be like. */
  private middle(count: number): Numbers {
    const { cells, values } = this.column;
    const skipped = (this.column.count - count) >> 1;
    return { ...this.column, cells: cells + 8 * skipped, values: values + 8 * skipped, count };
  }

  private consider(prediction: Prediction, bits: number): void {
    const links = prediction.terms.length + (prediction.table ? 1 : 0);
    const cost = bits + links * (NUMBERS.margin + NUMBERS.linkBits / this.column.count);
    if (cost < this.bits) [this.best, this.bits] = [prediction, cost];
  }

  private considerTerms(terms: Term[], values: Address, count: number): void {
    withAndWithoutDifferences(values, count).forEach((bits, stores) => {
      this.consider({ terms, stores: stores === 1 }, bits);
    });
  }

  tryTerms(parents: Numbers[]): void {
    const sample = this.middle(Math.min(this.column.count, NUMBERS.termSample));
    const { values, count } = sample;
    this.considerTerms([], values, count);
    if (this.bits < NUMBERS.trivialBits) return;
    const latest = parents.map((parent) => this.finder.latest(this.column, parent, count, sample.cells));
    parents.forEach((column, i) => {
      // One column may be another in other units.
      const weight = asConstant(kernels.slopeOf(values, latest[i], count)) || 1;
      scoped(() =>
        this.considerTerms([{ column, weight }], subtracted(values, latest[i], weight, count), count),
      );
    });
    if (this.bits < NUMBERS.pairsFrom || count < 2 * NUMBERS.pairSample) return;
    this.tryPairs(parents, latest, values, count);
  }

  /** The column may be the sum of two others, or their difference. */
  private tryPairs(parents: Numbers[], latest: Address[], values: Address, count: number): void {
    const rest = allocate(8 * count);
    const subtract = ([first, second, weight]: number[], some: number): Address => {
      kernels.subtract(values, latest[first], 1, some, rest);
      kernels.subtract(rest, latest[second], weight, some, rest);
      return rest;
    };
    const pairs: number[][] = [];
    for (let first = 0; first < parents.length; first++) {
      for (let second = 0; second < first; second++)
        pairs.push([first, second, 1], [first, second, -1], [second, first, -1]);
    }
    const pair = least(pairs, (pair) =>
      kernels.totalBits(subtract(pair, NUMBERS.pairSample), NUMBERS.pairSample),
    );
    if (!pair) return;
    const [first, second, weight] = pair;
    const terms = [
      { column: parents[first], weight: 1 },
      { column: parents[second], weight },
    ];
    this.considerTerms(terms, subtract(pair, count), count);
  }

  /** A key recalls earlier values, so keys are judged on the start of the column, by what they save there. */
  tryKeys(parents: Parent[]): void {
    const { column, finder, best, bits } = this;
    if (bits < NUMBERS.trivialBits) return;
    const count = Math.min(column.count, finder.search.sample / 4);
    const values = withoutTerms(column, best.terms, count, finder);
    const unaided = Math.min(...withAndWithoutDifferences(values, count));
    const links = best.terms.length * (NUMBERS.margin + NUMBERS.linkBits / column.count);
    for (const table of finder.tablesFor(parents, column.count)) {
      const keyed = scoped(() =>
        bitsEach(minusRecalled(values, count, 0, finder.latest(column, table.key, count), table.bits), count),
      );
      this.consider({ terms: best.terms, stores: true, table }, bits - links - (unaided - keyed));
    }
  }
}

function withoutTerms(column: Numbers, terms: Term[], count: number, finder: ParentFinder): Address {
  if (terms.length === 0) return column.values;
  const values = allocate(8 * count);
  heap.copyWithin(values, column.values, column.values + 8 * count);
  for (const { column: parent, weight } of terms)
    scoped(() => kernels.subtract(values, finder.latest(column, parent, count), weight, count, values));
  return values;
}

/** The fewest bytes that hold the residuals, and what to subtract first: their median if that fits, or else their midpoint. */
function fit(residuals: Address, count: number): { width: number; centre: number } {
  const [high, low] = [kernels.greatestOf(residuals, count), kernels.lastLeast()];
  const centres = [kernels.centreOf(residuals, count), Math.ceil((high + low) / 2)].map(asConstant);
  for (const width of [1, 4]) {
    const half = 2 ** (8 * width - 1);
    const centre = centres.find((centre) => high - centre < half && low - centre >= -half);
    if (centre !== undefined) return { width, centre };
  }
  return { width: 8, centre: centres[0] };
}

export function planNumbers(column: Numbers, finder: ParentFinder): void {
  const { count } = column;
  const address = allocate(8 * count);
  column.coding = scoped(() => {
    const parents = finder.before(column).filter(isParent);
    const search = new PredictionSearch(column, finder);
    scoped(() => search.tryTerms(parents.filter((parent) => parent.kind === "numbers")));
    scoped(() => search.tryKeys(parents));
    const { terms, table } = search.best;
    const values = withoutTerms(column, terms, count, finder);
    const start = asConstant(kernels.centreOf(values, 1));
    const keys = table ? finder.latest(column, table.key, count) : 0;
    let { stores } = search.best;
    let residuals = stores ? minusRecalled(values, count, start, keys, table?.bits) : values;
    let { width, centre } = fit(residuals, count);
    // A long tape becomes a part, and the numbers method predicts that better than a plain difference does.
    if (stores && !table && width > 1 && count >= OWN_SOURCE.numbers && fit(values, count).width <= width) {
      [stores, residuals] = [false, values];
      ({ width, centre } = fit(values, count));
    }
    finder.reserve(table);
    kernels.narrow(residuals, count, centre, width, address);
    const tape: Tape = {
      holds: width === 1 ? "symbols" : width === 4 ? "i32" : "i64",
      address,
      length: width * count,
    };
    return { residuals: tape, width, stores, table, start: stores ? start : 0, step: centre, terms };
  });
}

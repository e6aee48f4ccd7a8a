// Predicting a column of numbers from its own past and from other columns.

import { least } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap, scoped } from "../../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { Memory, Numbers, Tape, Term } from "./graph.js";
import { type Family, isParent, type Parent } from "./parents.js";
import { OWN_PART } from "./sources.js";

interface Way {
  terms: Term[];
  stores: boolean;
  memory?: Memory;
}

/** What a link costs, and the bits for each value that it must save besides. */
const LINK_BITS = 32;
const MARGIN = 0.15;
/** Terms are judged on this many values, and pairs of them on fewer. */
const TERM_SAMPLE = 192;
const PAIR_SAMPLE = 24;
/** A column that takes fewer bits for each value is not worth a search; nor, below the second, one for pairs of terms. */
const TRIVIAL_BITS = 0.3;
const PAIRS_FROM = 10;
/** The format's signed numbers are smaller than this. */
const LARGEST_CONSTANT = 2 ** 52;

const asConstant = (number: number): number => (Math.abs(number) < LARGEST_CONSTANT ? number : 0);

function less(values: Address, others: Address, weight: number, count: number): Address {
  const results = allocate(8 * count);
  kernels.subtract(values, others, weight, count, results);
  return results;
}

function recalled(values: Address, count: number, start: number, keys = 0, bits = 0): Address {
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

/** The first of some residuals has nothing to go by, and is left out. */
function bitsEach(residuals: Address, count: number): number {
  return count < 2
    ? 0
    : scoped(() => kernels.residualBits(residuals + 8, count - 1, allocate(count))) / (count - 1);
}

function withAndWithoutDifferences(values: Address, count: number): number[] {
  return scoped(() => [bitsEach(values, count), bitsEach(recalled(values, count, 0), count)]);
}

export function quickNumberBits({ values, count }: Numbers): number {
  const sample = Math.min(count, 4 * TERM_SAMPLE);
  return count * Math.min(...withAndWithoutDifferences(values + 8 * ((count - sample) >> 1), sample));
}

class Search {
  private readonly column: Numbers;
  private readonly family: Family;
  best: Way = { terms: [], stores: false };
  /** For each value. */
  bits = Infinity;

  constructor(column: Numbers, family: Family) {
    this.column = column;
    this.family = family;
  }

  /** A sample from the middle of the column, which the first values may not be like. */
  private middle(count: number): Numbers {
    const { cells, values } = this.column;
    const skipped = (this.column.count - count) >> 1;
    return { ...this.column, cells: cells + 8 * skipped, values: values + 8 * skipped, count };
  }

  private consider(way: Way, bits: number): void {
    const links = way.terms.length + (way.memory ? 1 : 0);
    const cost = bits + links * (MARGIN + LINK_BITS / this.column.count);
    if (cost < this.bits) [this.best, this.bits] = [way, cost];
  }

  private considerTerms(terms: Term[], values: Address, count: number): void {
    withAndWithoutDifferences(values, count).forEach((bits, stores) => {
      this.consider({ terms, stores: stores === 1 }, bits);
    });
  }

  tryTerms(parents: Numbers[]): void {
    const sample = this.middle(Math.min(this.column.count, TERM_SAMPLE));
    const { values, count } = sample;
    this.considerTerms([], values, count);
    if (this.bits < TRIVIAL_BITS) return;
    const latest = parents.map((parent) => this.family.latest(this.column, parent, count, sample.cells));
    parents.forEach((column, i) => {
      // One column may be another in other units.
      const weight = asConstant(kernels.slopeOf(values, latest[i], count)) || 1;
      scoped(() => this.considerTerms([{ column, weight }], less(values, latest[i], weight, count), count));
    });
    if (this.bits < PAIRS_FROM || count < 2 * PAIR_SAMPLE) return;
    // A total is the sum of two columns, and so one of those is a difference.
    const pairs = parents.flatMap((_, i) =>
      parents.flatMap((_, j) =>
        j === i
          ? []
          : j < i
            ? [
                [i, j, 1],
                [i, j, -1],
              ]
            : [[i, j, -1]],
      ),
    );
    const rest = ([i, j, weight]: number[], some: number): Address =>
      less(less(values, latest[i], 1, some), latest[j], weight, some);
    const pair = least(pairs, (pair) =>
      scoped(() => kernels.totalBits(rest(pair, PAIR_SAMPLE), PAIR_SAMPLE)),
    );
    if (pair)
      this.considerTerms(
        [
          { column: parents[pair[0]], weight: 1 },
          { column: parents[pair[1]], weight: pair[2] },
        ],
        rest(pair, count),
        count,
      );
  }

  /** Keys need the past, so they are judged on the start of the column, by what they save there. */
  tryKeys(parents: Parent[]): void {
    const { column, family, best, bits } = this;
    if (bits < TRIVIAL_BITS) return;
    const count = Math.min(column.count, family.search.sample / 4);
    const values = withoutTerms(column, best.terms, count, family);
    const unaided = Math.min(...withAndWithoutDifferences(values, count));
    const links = best.terms.length * (MARGIN + LINK_BITS / column.count);
    for (const memory of parents.flatMap((key) => family.memoryOf(key, column.count) ?? [])) {
      const keyed = scoped(() =>
        bitsEach(
          recalled(values, count, 0, family.latest(column, memory.key as Parent, count), memory.bits),
          count,
        ),
      );
      this.consider({ terms: best.terms, stores: true, memory }, bits - links - (unaided - keyed));
    }
  }
}

function withoutTerms(column: Numbers, terms: Term[], count: number, family: Family): Address {
  if (terms.length === 0) return column.values;
  const values = allocate(8 * count);
  heap.copyWithin(values, column.values, column.values + 8 * count);
  for (const { column: parent, weight } of terms)
    scoped(() =>
      kernels.subtract(values, family.latest(column, parent as Parent, count), weight, count, values),
    );
  return values;
}

/** The fewest bytes that hold residuals, and a centre for them. One that suits their sizes is taken if it costs no width. */
function fit(residuals: Address, count: number): { width: number; centre: number } {
  const [high, low] = [kernels.greatestOf(residuals, count), kernels.leastOfThose()];
  const centres = [kernels.centreOf(residuals, count), Math.ceil((high + low) / 2)].map(asConstant);
  for (const width of [1, 4]) {
    const half = 2 ** (8 * width - 1);
    const centre = centres.find((centre) => high - centre < half && low - centre >= -half);
    if (centre !== undefined) return { width, centre };
  }
  return { width: 8, centre: centres[0] };
}

export function planNumbers(column: Numbers, family: Family): void {
  const { count } = column;
  const address = allocate(8 * count);
  column.coding = scoped(() => {
    const parents = family.before(column).filter(isParent);
    const search = new Search(column, family);
    scoped(() => search.tryTerms(parents.filter((parent) => parent.kind === "numbers")));
    scoped(() => search.tryKeys(parents));
    const { terms, memory } = search.best;
    const values = withoutTerms(column, terms, count, family);
    const start = asConstant(kernels.centreOf(values, 1));
    const keys = memory ? family.latest(column, memory.key as Parent, count) : 0;
    let { stores } = search.best;
    let residuals = stores ? recalled(values, count, start, keys, memory?.bits) : values;
    let { width, centre } = fit(residuals, count);
    // A part of its own is better predicted by the method that gets it.
    if (stores && !memory && width > 1 && count >= OWN_PART && fit(values, count).width <= width) {
      [stores, residuals] = [false, values];
      ({ width, centre } = fit(values, count));
    }
    family.take(memory);
    kernels.narrow(residuals, count, centre, width, address);
    const tape: Tape = {
      holds: width === 1 ? "symbols" : width === 4 ? 4 : 8,
      address,
      length: width * count,
      bits: search.bits * count,
    };
    return { residuals: tape, width, stores, memory, start: stores ? start : 0, step: centre, terms };
  });
}

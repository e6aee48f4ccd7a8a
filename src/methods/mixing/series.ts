// The model for series of numbers: its fields, and running it in either direction.
import { ByteReader } from "../../base/bytes.js";
import { corrupt, unsupported } from "../../base/errors.js";
import { type Address, allocateZeros, bytesOf, copyIn, heap, heap32, scoped } from "../../base/memory.js";
import type { Predictor, Series } from "../../transforms/numbers/format.js";
import { LEAF, TERMS } from "./addresses.js";
import { type Batch, inBatches, type Learning, readLearning, startEngine, writeLearning } from "./engine.js";
import { kernels } from "./generated/mixing.js";
import { type Branch, loadTree, readTree, writeTree } from "./tree.js";

export interface SeriesModel extends Learning {
  /** How fast the filter learns: 1 to 15, or 0 for no filter. */
  refining: number;
  /** Whether residuals recur exactly, so that all their bits are worth modelling. */
  exact: boolean;
  tree: Branch;
}

/** Numbers to code, and what is known of them beforehand. */
export interface Numbers {
  /** Where an encoder finds them. */
  source: Address;
  count: number;
  /** That of a column's values. Corrections and dictionary entries have none. */
  predictor?: Predictor;
  perRecord: boolean;
}

/** Tokens keep this many bits below the leading one. */
const PRECISION = 2;
const EXACT = 16;
/** Contexts of numbers are few, so a longer series gets no more slots than one of this length. */
const LONGEST_FOR_SLOTS = 1 << 16;
const SHORTEST_ROW = 3;
const FEWEST_ROWS = 4;
/** Values before the first that a series with no rows looks at. */
const MARGIN = 16;

/** The model goes where the method `numbers` has the raw bits of a series. */
export function toSeries(model: SeriesModel): Series {
  const bytes = [writeLearning(model), model.refining | (model.exact ? EXACT : 0), ...writeTree(model.tree)];
  return { precision: PRECISION, frequentValues: [], context: undefined, raw: copyIn(bytes) };
}

export function fromSeries({ precision, frequentValues, context, raw }: Series): SeriesModel {
  if (precision !== PRECISION || frequentValues.length > 0 || context)
    throw unsupported("kind of mixed series");
  const reader = new ByteReader(bytesOf(raw));
  const learning = readLearning(reader);
  const style = reader.byte();
  if (style >= 2 * EXACT) throw unsupported(`style of mixed series ${style}`);
  const tree = readTree(reader);
  if (reader.remaining > 0) throw corrupt("bytes follow the model of a series");
  return { ...learning, refining: style % EXACT, exact: style >= EXACT, tree };
}

/** What the model has seen of a series. */
interface History {
  values: Address;
  residuals: Address;
}

type Range = [from: number, to: number];

/** Codes the series of one chunk, in order. */
export class SeriesCoder {
  private readonly row: number;
  /** The values of the columns so far. */
  private readonly columns: Address[] = [];
  /** The coded series so far that have a number for each record, the latest first. */
  private readonly partners: History[];
  private readonly nothing: History;

  constructor(records: number, row: number) {
    this.row = row >= SHORTEST_ROW && row * FEWEST_ROWS <= records ? row : 0;
    const zeros = allocateZeros(4 * records);
    this.nothing = { values: zeros, residuals: zeros };
    this.partners = [this.nothing, this.nothing];
  }

  /** How often each token would occur, with the filter and without. */
  survey(numbers: Numbers, refining: number): [refined: Int32Array, plain: Int32Array] {
    return scoped(() => {
      const counts = allocateZeros(8 * LEAF);
      this.run(numbers, this.newHistory(numbers), refining, [0, numbers.count], (from, to) =>
        kernels.countTokens(numbers.source, from, to, counts),
      );
      const first = counts >> 2;
      return [heap32.slice(first, first + LEAF), heap32.slice(first + LEAF, first + 2 * LEAF)];
    });
  }

  /** The bits that a model, starting afresh, would take for the numbers from `from` up to `to`. */
  price(numbers: Numbers, model: SeriesModel, from: number, to: number): number {
    return scoped(() => {
      const history = this.newHistory(numbers);
      heap.copyWithin(history.values, numbers.source, numbers.source + 4 * from);
      kernels.startTrial();
      this.mix(numbers, history, model, [from, to]);
      return kernels.finishTrial();
    });
  }

  /** Returns where the numbers are. With no model, each is just as predicted. */
  code(numbers: Numbers, model: SeriesModel | undefined): Address {
    const history = this.newHistory(numbers);
    scoped(() => {
      if (model) this.mix(numbers, history, model, [0, numbers.count]);
      else this.run(numbers, history, 0, [0, numbers.count], kernels.takeForecasts);
    });
    if (numbers.predictor) this.columns.push(history.values);
    if (model && numbers.perRecord) this.partners.unshift(history);
    return history.values;
  }

  private mix(numbers: Numbers, history: History, model: SeriesModel, range: Range): void {
    startEngine(Math.min(range[1] - range[0], LONGEST_FOR_SLOTS), model);
    loadTree(model.tree);
    kernels.startSeries(model.exact, this.partnersOf(numbers)[0].values);
    this.run(numbers, history, model.refining, range, (from, to) =>
      kernels.codeSeries(numbers.source, from, to),
    );
  }

  private newHistory(numbers: Numbers): History {
    return { values: this.allocate(numbers), residuals: this.allocate(numbers) };
  }

  private rowOf({ perRecord }: Numbers): number {
    return perRecord ? this.row : 0;
  }

  private partnersOf({ perRecord }: Numbers): History[] {
    return perRecord ? this.partners : [this.nothing, this.nothing];
  }

  private allocate(numbers: Numbers): Address {
    const margin = 4 * (2 * this.rowOf(numbers) + MARGIN);
    return allocateZeros(margin + 4 * numbers.count) + margin;
  }

  /** Calls `work` on each batch of numbers, with the weights of its stretch in place. */
  private run(
    numbers: Numbers,
    { values, residuals }: History,
    refining: number,
    [from, to]: Range,
    work: Batch,
  ): void {
    const { predictor = { centre: 0 } } = numbers;
    const [near, far] = this.partnersOf(numbers).map((partner) => partner.residuals);
    kernels.startForecasts(
      values,
      residuals,
      this.allocate(numbers),
      near,
      far,
      this.rowOf(numbers),
      refining,
    );
    if ("centre" in predictor) {
      kernels.setWeights(0, predictor.centre, 0, false);
      inBatches(from, to, work);
      return;
    }
    const columns = [...this.columns, values].reverse();
    let start = 0;
    for (const { length, shift, bias, weights } of predictor.stretches) {
      const terms = predictor.terms.flatMap(({ back, lag }, term) =>
        weights[term] === 0 ? [] : [columns[back] - 4 * lag, weights[term]],
      );
      heap32.set(terms, TERMS >> 2);
      kernels.setWeights(terms.length / 2, bias, shift, true);
      inBatches(Math.max(from, start), Math.min(to, start + length), work);
      start += length;
    }
  }
}

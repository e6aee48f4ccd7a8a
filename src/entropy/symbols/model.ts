import { asBytes, type BinaryData } from "../../base/binary-data.js";
import { AnsError, describeValue } from "../../base/errors.js";
import { checkArray, checkWholeNumber } from "../reference/arguments.js";
import { checkSymbol, makeTable, type Table } from "../reference/table.js";
import { MAX_ALPHABET, MAX_PRECISION } from "./addresses.js";
import { type Buckets, makeBuckets } from "./buckets.js";
import { readModel, writeModel } from "./model-format.js";
import { normalize } from "./normalize.js";

export interface ModelOptions {
  /**
   * Probabilities are rounded to multiples of 2^-precision: 1 to 24, default 24. Less makes the serialised model
   * and very short messages smaller, and fits the probabilities less closely.
   */
  precision?: number;
}

/** The table inside a model, for the coders of this folder. Refuses anything that is not a model. */
export let tableOf: (model: Model, name?: string) => Table;
/** The same, made ready for a stack when first asked for. */
export let bucketsOf: (model: Model) => Buckets;

/** A probability for each of the symbols 0 to alphabetSize - 1. It never changes, so make it once and keep it. */
export class Model {
  readonly #table: Table;
  #buckets: Buckets | undefined;

  static {
    tableOf = (model, name = "model") => {
      // Asking first, with `#table in model`, would take longer than the rest of a pop.
      try {
        return model.#table;
      } catch {
        const message = `${name} must be a Model, such as Model.fromCounts(counts), not ${describeValue(model)}`;
        throw new AnsError("INVALID_INPUT", message);
      }
    };
    bucketsOf = (model) => {
      const table = tableOf(model);
      model.#buckets ??= makeBuckets(table);
      return model.#buckets;
    };
  }

  private constructor(frequencies: Uint32Array) {
    this.#table = makeTable(frequencies);
  }

  /** The model under which data with these counts is smallest. Only a symbol of count 0 cannot be coded. */
  static fromCounts(counts: ArrayLike<number>, options?: ModelOptions): Model {
    return new Model(quantize("counts", counts, options));
  }

  /** The closest model to these probabilities, scaled to sum to 1. However small, only 0 means impossible. */
  static fromProbabilities(probabilities: ArrayLike<number>, options?: ModelOptions): Model {
    return new Model(quantize("probabilities", probabilities, options));
  }

  /** Loads what `toBytes` wrote, in this release or any earlier one. */
  static fromBytes(bytes: BinaryData): Model {
    return new Model(readModel(asBytes(bytes)));
  }

  toBytes(): Uint8Array {
    return writeModel(this.#table);
  }

  get alphabetSize(): number {
    return this.#table.frequencies.length;
  }

  get precision(): number {
    return this.#table.tableLog;
  }

  /** The probability that the coder uses, after rounding; 0 outside the alphabet. */
  probability(symbol: number): number {
    return (this.#table.frequencies[symbol] ?? 0) / this.#table.slots;
  }

  /** The information in these symbols under this model, in bits: what encoding them will nearly cost. */
  cost(symbols: ArrayLike<number>): number {
    checkArray("symbols", symbols);
    let bits = 0;
    for (let position = 0; position < symbols.length; position++) {
      checkSymbol(this.#table, symbols[position], position);
      bits -= Math.log2(this.probability(symbols[position]));
    }
    return bits;
  }
}

function quantize(name: string, weights: ArrayLike<number>, options: ModelOptions = {}): Uint32Array {
  checkArray(name, weights);
  checkWholeNumber(`the number of ${name}`, weights.length, 1, MAX_ALPHABET);
  if (typeof options !== "object" || options === null) {
    throw new AnsError("INVALID_OPTION", `options must be an object, not ${describeValue(options)}`);
  }
  const unknown = Object.keys(options).find((key) => key !== "precision");
  if (unknown !== undefined)
    throw new AnsError("INVALID_OPTION", `unknown option "${unknown}"; expected precision`);
  const { precision = MAX_PRECISION } = options;
  checkWholeNumber("precision", precision, 1, MAX_PRECISION, "INVALID_OPTION");
  return normalize(weights, precision);
}

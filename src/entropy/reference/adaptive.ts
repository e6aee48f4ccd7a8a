// An adaptive model for bytes, used as open problem (i) describes: the encoder models forwards and codes
// backwards. It is defined in integers, all exact in a double, so that both sides build the same tables.
import { checkWholeNumber } from "./arguments.js";
import type { FrequenciesAt } from "./interleaved.js";

const ALPHABET = 256;
const FIRST_SPAN = 32;
const LONGEST_SPAN = 1024;
/** What one occurrence adds to a weight. */
const OCCURRENCE_WEIGHT = 256;
const SCALE_UNIT = 2 ** 32;

/**
 * The model of one sequence. It remembers the tables it has built, so indices may be asked for in any order, and
 * another sequence needs another model. Weights lose 2^-rate of themselves after each span.
 */
export function adaptiveModel(tableLog: number, rate: number): FrequenciesAt {
  checkWholeNumber("tableLog", tableLog, 9, 15, "INVALID_OPTION");
  checkWholeNumber("rate", rate, 1, 7, "INVALID_OPTION");
  const weights = new Uint32Array(ALPHABET).fill(1);
  const tables = [frequenciesOf(weights, tableLog)];
  let start = 0;

  return (index, symbols) => {
    while (tables.length <= spanOf(index)) {
      const end = start + Math.min(Math.max(start, FIRST_SPAN), LONGEST_SPAN);
      for (let symbol = 0; symbol < ALPHABET; symbol++) weights[symbol] -= weights[symbol] >> rate;
      for (; start < end; start++) weights[symbols[start]] += OCCURRENCE_WEIGHT;
      tables.push(frequenciesOf(weights, tableLog));
    }
    return tables[spanOf(index)];
  };
}

/** Spans hold 32, 32, 64, 128, 256 and 512 symbols, so that the model learns fast at first; then 1024 each. */
function spanOf(index: number): number {
  const doubling = 32 - Math.clz32(Math.min(index, LONGEST_SPAN - 1) / FIRST_SPAN);
  return doubling + Math.floor(index / LONGEST_SPAN);
}

/** One slot for every byte, and the rest shared out by weight; what rounding leaves goes to the heaviest. */
function frequenciesOf(weights: Uint32Array, tableLog: number): Uint32Array {
  const sum = (values: Uint32Array) => values.reduce((total, value) => total + value, 0);
  const scale = Math.floor(((2 ** tableLog - ALPHABET) * SCALE_UNIT) / sum(weights));
  const frequencies = weights.map((weight) => 1 + Math.floor((weight * scale) / SCALE_UNIT));
  frequencies[weights.indexOf(Math.max(...weights))] += 2 ** tableLog - sum(frequencies);
  return frequencies;
}

// What the paper proves about log2(w_n). The bit length of w_n is up to one more.
// `counts` says how often each symbol occurs; `frequencies` is the table it is coded with (f-hat in Theorem 2).
import { AnsError, describeValue } from "../../base/errors.js";
import { checkArray, checkWholeNumber } from "./arguments.js";
import { type Coder, checkCoder } from "./coder.js";
import { makeTable, type Table } from "./table.js";

/** Equation (1), the entropy formula: the sum of f_a log2(n / f_a). */
export function entropyBits(counts: ArrayLike<number>): number {
  const length = sumOverSequence(counts, () => 1);
  return sumOverSequence(counts, (symbol) => Math.log2(length / counts[symbol]));
}

/** The first term of Theorem 2: what the symbols would cost under the table, with an ideal coder. */
export function modelBits(counts: ArrayLike<number>, frequencies: ArrayLike<number>): number {
  const table = makeTable(frequencies);
  return sumOverSequence(counts, (symbol) => idealBits(table, symbol));
}

/**
 * The limit on log2(w_n), summed over all `states` when several are interleaved; null where the paper proves
 * none. By Equations (7) and (8) it is log2(w_0) for each state plus a limit on log2(x') - log2(x) for each step.
 * When the counts equal the frequencies, this is Theorem 1 or Theorem 4 as stated.
 */
export function boundBits(
  counts: ArrayLike<number>,
  frequencies: ArrayLike<number>,
  coder: Coder,
  states = 1,
): number | null {
  checkCoder(coder);
  checkWholeNumber("states", states, 0, Number.MAX_SAFE_INTEGER);
  const table = makeTable(frequencies);
  const redundancy = stepRedundancy(table, coder);
  if (redundancy === null) return null;
  const initialBits = table.tableLog + (coder.codec === "rans" ? coder.accuracy : 0);
  const stepBits = (symbol: number) => idealBits(table, symbol) + redundancy(symbol) * Math.LOG2E;
  return states * initialBits + sumOverSequence(counts, stepBits);
}

/** The most that one step can spend above its ideal cost, in units of log2(e) bits. */
function stepRedundancy({ slots, frequencies }: Table, coder: Coder): ((symbol: number) => number) | null {
  // Theorem 4.
  if (coder.codec === "rans" && coder.accuracy >= 1) return () => 1 / (2 ** coder.accuracy - 1);
  if (coder.codec !== "tans") return null;

  // A symbol with no slot never enters the queue of Algorithm 1, so it does not count towards σ.
  const alphabet = frequencies.filter((frequency) => frequency > 0).length;
  // Theorem 2, from Inequality (9).
  if (coder.shuffle === "simple") return () => alphabet / slots;
  // The text before Theorem 2.
  if (coder.shuffle === "precise" || coder.shuffle === "linear") {
    return (symbol) => 1 / (2 * frequencies[symbol]) + alphabet / (2 * slots);
  }
  return null;
}

function idealBits({ slots, frequencies }: Table, symbol: number): number {
  if (frequencies[symbol] > 0) return Math.log2(slots / frequencies[symbol]);
  throw new AnsError("ZERO_PROBABILITY", `symbol ${symbol} occurs but has frequency 0`);
}

/** Adds up `term` over every occurrence of every symbol. */
function sumOverSequence(counts: ArrayLike<number>, term: (symbol: number) => number): number {
  checkArray("counts", counts);
  let sum = 0;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    const count = counts[symbol];
    if (!(Number.isFinite(count) && count >= 0)) {
      const message = `the count of symbol ${symbol} must be finite and not negative, not ${describeValue(count)}`;
      throw new AnsError("INVALID_INPUT", message);
    }
    if (count > 0) sum += count * term(symbol);
  }
  return sum;
}

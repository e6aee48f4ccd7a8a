import { AnsError, describeValue } from "../../base/errors.js";
import { checkArray } from "./arguments.js";
import { bitLength } from "./bits.js";

/** Keeps every state, and every product of two frequencies, exact in a double. */
export const MAX_TABLE_LOG = 24;

/** The frequencies that both sides know in advance (Section 2). */
export interface Table {
  /** r. */
  readonly tableLog: number;
  /** n = 2^r, the sum of the frequencies. */
  readonly slots: number;
  /** f_a. A symbol of frequency 0 cannot be coded. */
  readonly frequencies: Uint32Array;
  /** c_a, the sum of f_b over b < a, with one more entry that holds n. */
  readonly cumulative: Uint32Array;
}

export function makeTable(frequencies: ArrayLike<number>): Table {
  checkArray("frequencies", frequencies);
  const cumulative = new Uint32Array(frequencies.length + 1);
  let slots = 0;
  for (let symbol = 0; symbol < frequencies.length; symbol++) {
    const frequency = frequencies[symbol];
    if (!Number.isSafeInteger(frequency) || frequency < 0) {
      const message = `the frequency of symbol ${symbol} must be a whole number of 0 or more, not ${describeValue(frequency)}`;
      throw new AnsError("INVALID_INPUT", message);
    }
    slots += frequency;
    cumulative[symbol + 1] = slots;
  }
  const tableLog = bitLength(slots) - 1;
  if (slots !== 2 ** tableLog || tableLog > MAX_TABLE_LOG) {
    const message = `frequencies must sum to a power of two up to 2^${MAX_TABLE_LOG}, not to ${slots}`;
    throw new AnsError("INVALID_INPUT", message);
  }
  return { tableLog, slots, frequencies: Uint32Array.from(frequencies), cumulative };
}

/** The symbol a with c_a <= slot < c_(a+1). */
export function symbolOfSlot({ cumulative }: Table, slot: number): number {
  let low = 0;
  let high = cumulative.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (cumulative[middle] <= slot) low = middle;
    else high = middle;
  }
  return low;
}

/** Refuses a symbol that the table cannot code. */
export function checkSymbol({ frequencies }: Table, symbol: number, position: number): void {
  if (!Number.isInteger(symbol) || symbol < 0) {
    const message = `the symbol at position ${position} must be a whole number of 0 or more, not ${describeValue(symbol)}`;
    throw new AnsError("INVALID_INPUT", message);
  }
  if (symbol >= frequencies.length || frequencies[symbol] === 0) {
    throw new AnsError("ZERO_PROBABILITY", `symbol ${symbol} at position ${position} has frequency 0`);
  }
}

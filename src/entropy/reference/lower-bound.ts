import { AnsError } from "../../base/errors.js";
import { checkWholeNumber } from "./arguments.js";
import { MAX_TABLE_LOG } from "./table.js";

export interface LowerBoundExample {
  /** The 2^r symbols, in the order they are pushed. */
  symbols: Uint32Array;
  /** Their exact counts, whose entropy is Equation (10). */
  frequencies: Uint32Array;
  /** (σ - 1) / 4 + r - 2: by Theorem 3, w_n is at least this many bits longer than the entropy. */
  redundancyBits: number;
}

/**
 * The sequence of Theorem 3 (Section 4.2), for an even r of 4 or more. All symbols but the last occur three times.
 * Taking them from the upper and lower half of the alphabet in turn bounces the state between the segments A and
 * C, so that steps cost r - 2 and r - 1 bits in turn: r - 1.5 on average, where the entropy is r - log2(3).
 */
export function lowerBoundExample(tableLog: number): LowerBoundExample {
  checkWholeNumber("tableLog", tableLog, 4, MAX_TABLE_LOG);
  if (tableLog % 2 !== 0) throw new AnsError("INVALID_INPUT", `tableLog must be even, not ${tableLog}`);
  const length = 2 ** tableLog;
  const alphabet = (length - 1) / 3 + 1;
  const frequencies = new Uint32Array(alphabet).fill(3);
  frequencies[alphabet - 1] = 1;

  // Of the n - 1 occurrences in sorted order, odd positions take the first n/2 - 1 and even positions the rest.
  // The halves share the symbol σ/2 - 1. The paper says that `precise` builds the same table as `simple`, but it
  // moves the last symbol to the middle, and the shared symbol then lands one state short of segment C. Even
  // positions count down, so that this happens only at the very end, where it changes nothing.
  const symbols = new Uint32Array(length);
  for (let position = 0; position < length - 1; position++) {
    const occurrence = position % 2 === 0 ? length - 2 - position / 2 : (position - 1) / 2;
    symbols[position] = Math.floor(occurrence / 3);
  }
  symbols[length - 1] = alphabet - 1;
  return { symbols, frequencies, redundancyBits: (alphabet - 1) / 4 + tableLog - 2 };
}

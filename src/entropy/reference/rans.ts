// The range ANS (Section 5). Its two variants share Equations (11) and (12), and differ in how much of w is x.
import { AnsError } from "../../base/errors.js";
import { refillState, splitState } from "./renormalize.js";
import type { Step } from "./step.js";
import { symbolOfSlot, type Table } from "./table.js";

/** Equation (11): x' = floor(x / f_a) 2^r + c_a + (x mod f_a). */
export function insertSymbol({ slots, frequencies, cumulative }: Table, x: number, symbol: number): number {
  const quotient = Math.floor(x / frequencies[symbol]);
  return quotient * slots + cumulative[symbol] + (x - quotient * frequencies[symbol]);
}

/** Equation (12): x = floor(x' / 2^r) f_a + (x' mod 2^r) - c_a. */
export function extractSymbol(table: Table, state: number): { x: number; symbol: number } {
  const { slots, frequencies, cumulative } = table;
  const quotient = Math.floor(state / slots);
  const slot = state - quotient * slots;
  const symbol = symbolOfSlot(table, slot);
  return { x: quotient * frequencies[symbol] + slot - cumulative[symbol], symbol };
}

/**
 * rANS with fixed accuracy k, on states of r + k + 1 bits. The quotient in Equation (11) lies in
 * [2^k, 2^(k+1)), which lets Algorithm 2 find it in k subtractions; here it is a plain division.
 */
export function fixedAccuracyStep(table: Table, accuracy: number): Step {
  const initialState = table.slots * 2 ** accuracy;
  return {
    table,
    initialState,
    wordBits: 1,

    push(state, symbol) {
      const { x, bits, width } = splitState(state, table.frequencies[symbol] * 2 ** accuracy);
      return { state: insertSymbol(table, x, symbol), bits, width };
    },

    pop(state, readBits) {
      const { x, symbol } = extractSymbol(table, state);
      return { state: refillState(x, initialState, readBits), symbol };
    },
  };
}

const WORD_BITS = 16;
const WORD = 2 ** WORD_BITS;
const LEAST_STATE_LOG = 15;
const LEAST_STATE = 2 ** LEAST_STATE_LOG;

/** Duda's rANS, on states in [2^15, 2^31). A word moves out only when x' would not fit otherwise. */
export function standardStep(table: Table): Step {
  if (table.tableLog > LEAST_STATE_LOG) {
    const message = `rans-standard takes frequencies that sum to at most 2^${LEAST_STATE_LOG}, not 2^${table.tableLog}`;
    throw new AnsError("INVALID_INPUT", message);
  }
  const quotientLimit = (LEAST_STATE * WORD) / table.slots;
  return {
    table,
    initialState: LEAST_STATE,
    wordBits: WORD_BITS,

    push(state, symbol) {
      if (state < table.frequencies[symbol] * quotientLimit) {
        return { state: insertSymbol(table, state, symbol), bits: 0, width: 0 };
      }
      const x = Math.floor(state / WORD);
      return { state: insertSymbol(table, x, symbol), bits: state % WORD, width: WORD_BITS };
    },

    pop(state, readBits) {
      const { x, symbol } = extractSymbol(table, state);
      return { state: x < LEAST_STATE ? x * WORD + readBits(WORD_BITS) : x, symbol };
    },
  };
}

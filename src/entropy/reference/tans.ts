import { refillState, splitState } from "./renormalize.js";
import { type Shuffle, spreadTable } from "./shuffles.js";
import type { Step } from "./step.js";
import type { Table } from "./table.js";

/**
 * The tabled ANS (Section 3.2), on states of r + 1 bits. With the shuffle `none`, both permutations are the
 * identity, and what remains is the preliminary ANS of Equations (3) and (4).
 */
export function tansStep(table: Table, method: Shuffle): Step {
  const { slots, frequencies, cumulative } = table;
  const range = spreadTable(table, method);

  // shuffle[c_a + i] is the index of occurrence i of a in `range`; a scan from the left gives property (6).
  const shuffle = new Uint32Array(slots);
  const unshuffle = new Uint32Array(slots);
  const next = cumulative.slice();
  for (let slot = 0; slot < slots; slot++) {
    unshuffle[slot] = next[range[slot]]++;
    shuffle[unshuffle[slot]] = slot;
  }

  return {
    table,
    initialState: slots,
    wordBits: 1,

    push(state, symbol) {
      const { x, bits, width } = splitState(state, frequencies[symbol]);
      // Equation (5). Since f_a <= x < 2 f_a, x mod f_a is x - f_a.
      return { state: slots + shuffle[cumulative[symbol] + x - frequencies[symbol]], bits, width };
    },

    pop(state, readBits) {
      // Equation (4), through `unshuffle`.
      const slot = state - slots;
      const symbol = range[slot];
      const x = frequencies[symbol] + unshuffle[slot] - cumulative[symbol];
      return { state: refillState(x, slots, readBits), symbol };
    },
  };
}

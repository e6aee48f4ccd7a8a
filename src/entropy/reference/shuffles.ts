// Shuffling methods (Section 3.3). Each fills the paper's `range`, in which symbol a occurs f_a times.
import { AnsError, describeValue } from "../../base/errors.js";
import { makeTable, type Table } from "./table.js";

export const shuffles = ["linear", "precise", "simple", "step", "random", "none"] as const;
export type Shuffle = (typeof shuffles)[number];

/** Figure 2: the symbols in order. */
function unshuffled({ slots, frequencies, cumulative }: Table): Uint32Array {
  const range = new Uint32Array(slots);
  for (let symbol = 0; symbol < frequencies.length; symbol++) {
    range.fill(symbol, cumulative[symbol], cumulative[symbol + 1]);
  }
  return range;
}

/**
 * Algorithm 1. Its queue hands out occurrence j of symbol a in order of the key (j + offset) n / f_a, so one
 * sort does the same. Keys are compared by cross-multiplying, which is exact, and ties go to the lower symbol.
 */
function byExactKey(table: Table, offset: 0 | 0.5): Uint32Array {
  const { frequencies, cumulative } = table;
  const symbols = unshuffled(table);
  const order = Array.from(symbols.keys()).sort((left, right) => {
    const a = symbols[left];
    const b = symbols[right];
    return (
      (left - cumulative[a] + offset) * frequencies[b] - (right - cumulative[b] + offset) * frequencies[a] ||
      a - b
    );
  });
  return Uint32Array.from(order, (index) => symbols[index]);
}

/**
 * The keys of `precise`, rounded down, so that a counting sort orders them in O(n + σ) with no queue: an answer
 * to open problem (ii). At most ceil((K + 1) f_b / n - 1/2) occurrences of b have a key up to K, so an occurrence
 * with key K lands at an index of at most (j + 1/2) n / f_a + σ/2. The proof of Theorem 1 needs nothing else.
 */
function byRoundedKey(table: Table): Uint32Array {
  const { slots, frequencies, cumulative } = table;
  const symbols = unshuffled(table);
  const keys = symbols.map((symbol, index) =>
    Math.floor(((2 * (index - cumulative[symbol]) + 1) * slots) / (2 * frequencies[symbol])),
  );
  const next = new Uint32Array(slots + 1);
  for (const key of keys) next[key + 1]++;
  for (let key = 0; key < slots; key++) next[key + 1] += next[key];
  const range = new Uint32Array(slots);
  for (let index = 0; index < slots; index++) range[next[keys[index]]++] = symbols[index];
  return range;
}

/** Collet's heuristic: a walk with a stride near 5n/8. The stride is odd, so it visits each slot once. */
function byStride(table: Table): Uint32Array {
  const { slots } = table;
  const stride = ((slots >> 1) + (slots >> 3) + 3) | 1;
  const range = new Uint32Array(slots);
  let position = 0;
  for (const symbol of unshuffled(table)) {
    range[position] = symbol;
    position = (position + stride) % slots;
  }
  return range;
}

/** A Fisher-Yates shuffle driven by a 32-bit xorshift generator with a fixed seed. */
function atRandom(table: Table): Uint32Array {
  const range = unshuffled(table);
  let random = 0x9e3779b9;
  for (let slot = table.slots - 1; slot >= 1; slot--) {
    random ^= random << 13;
    random ^= random >>> 17;
    random ^= random << 5;
    const other = (random >>> 0) % (slot + 1);
    [range[slot], range[other]] = [range[other], range[slot]];
  }
  return range;
}

const methods: Record<Shuffle, (table: Table) => Uint32Array> = {
  linear: byRoundedKey,
  precise: (table) => byExactKey(table, 0.5),
  simple: (table) => byExactKey(table, 0),
  step: byStride,
  random: atRandom,
  none: unshuffled,
};

export function checkShuffle(shuffle: Shuffle): void {
  if (shuffles.includes(shuffle)) return;
  const message = `shuffle must be one of ${shuffles.join(", ")}, not ${describeValue(shuffle)}`;
  throw new AnsError("INVALID_OPTION", message);
}

export function spreadTable(table: Table, shuffle: Shuffle): Uint32Array {
  return methods[shuffle](table);
}

/** The paper's `range`: the symbol in each of the 2^r slots. */
export function spread(frequencies: ArrayLike<number>, shuffle: Shuffle): Uint32Array {
  checkShuffle(shuffle);
  return spreadTable(makeTable(frequencies), shuffle);
}

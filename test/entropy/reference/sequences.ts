// Inputs for testing coders: tables of awkward shapes, and orderings that a random source would never produce.
import fc from "fast-check";
import { bitLength } from "../../../src/entropy/reference/bits.js";
import { type Coder, makeStep } from "../../../src/entropy/reference/coder.js";
import { shuffles } from "../../../src/entropy/reference/shuffles.js";

/** Every coder that the product offers. */
export const allCoders: Coder[] = [
  ...shuffles.map((shuffle): Coder => ({ codec: "tans", shuffle })),
  ...[0, 1, 2, 3, 4, 5, 6, 7, 8].map((accuracy): Coder => ({ codec: "rans", accuracy })),
  { codec: "rans-standard" },
];

export function coderName(coder: Coder): string {
  return Object.values(coder).join(" ");
}

/** Numbers in [0, 1) from a 32-bit counter and an integer hash: the same on every engine. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let mixed = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function countSymbols(symbols: ArrayLike<number>, alphabet: number): number[] {
  const counts = new Array<number>(alphabet).fill(0);
  for (let index = 0; index < symbols.length; index++) counts[symbols[index]]++;
  return counts;
}

function ascending(counts: ArrayLike<number>): number[] {
  return Array.from(counts).flatMap((count, symbol) => new Array<number>(count).fill(symbol));
}

function shuffled(counts: ArrayLike<number>, seed: number): number[] {
  const random = seededRandom(seed);
  const symbols = ascending(counts);
  for (let last = symbols.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [symbols[last], symbols[other]] = [symbols[other], symbols[last]];
  }
  return symbols;
}

/** Each symbol once, again and again, until its count runs out. */
function inRounds(counts: ArrayLike<number>): number[] {
  const symbols: number[] = [];
  let left = Array.from(counts, (_, symbol) => symbol);
  for (let round = 0; left.length > 0; round++) {
    left = left.filter((symbol) => counts[symbol] > round);
    for (const symbol of left) symbols.push(symbol);
  }
  return symbols;
}

/** The lowest and the highest remaining symbol in turn, as in Theorem 3. */
function bouncing(counts: ArrayLike<number>): number[] {
  const sorted = ascending(counts);
  return sorted.map((_, index) => sorted[index % 2 === 0 ? sorted.length - 1 - index / 2 : index >> 1]);
}

/** Ways to arrange a sequence in which symbol a occurs counts[a] times. */
export const orderings = {
  ascending,
  descending: (counts) => ascending(counts).reverse(),
  rarestFirst: (counts) => ascending(counts).sort((a, b) => counts[a] - counts[b]),
  rarestLast: (counts) => ascending(counts).sort((a, b) => counts[b] - counts[a]),
  inRounds,
  bouncing,
  shuffled,
} satisfies Record<string, (counts: ArrayLike<number>, seed: number) => number[]>;

/**
 * An adversary: at each step it pushes the remaining symbol on which this coder wastes the most. The result is in
 * the order of pushing, so reverse it for a layout that pushes last first. Takes time length * alphabet.
 */
export function costliestOrdering(
  counts: ArrayLike<number>,
  frequencies: ArrayLike<number>,
  coder: Coder,
): number[] {
  const step = makeStep(frequencies, coder);
  const left = Array.from(counts);
  let state = step.initialState;
  return ascending(counts).map(() => {
    let worst = { symbol: 0, state, growth: 0 };
    left.forEach((count, symbol) => {
      if (count === 0) return;
      const pushed = step.push(state, symbol);
      const growth = pushed.state * 2 ** pushed.width * frequencies[symbol];
      if (growth > worst.growth) worst = { symbol, state: pushed.state, growth };
    });
    left[worst.symbol]--;
    state = worst.state;
    return worst.symbol;
  });
}

/** Every ordering above, the adversary's included. */
export function hostileSequences(
  counts: ArrayLike<number>,
  frequencies: ArrayLike<number>,
  coder: Coder,
  seed = 1,
): number[][] {
  const arranged = Object.values(orderings).map((arrange) => arrange(counts, seed));
  return [...arranged, costliestOrdering(counts, frequencies, coder)];
}

/** Shares 2^tableLog slots out by weight. A weight of 0 gets no slot; any other gets at least one. */
export function tableFromWeights(weights: number[], tableLog: number): number[] {
  const spare = 2 ** tableLog - weights.filter((weight) => weight > 0).length;
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const table = weights.map((weight) => (weight > 0 ? 1 + Math.floor((weight / total) * spare) : 0));
  const heaviest = weights.reduce((best, weight, symbol) => (weight > weights[best] ? symbol : best), 0);
  table[heaviest] += 2 ** tableLog - table.reduce((sum, frequency) => sum + frequency, 0);
  return table;
}

const weightShapes: ((symbol: number, random: () => number) => number)[] = [
  () => 1,
  (_, random) => 1e-9 + random(),
  (_, random) => 1e-9 + random() ** 12,
  (symbol) => 1e-9 + 0.6 ** symbol,
  (symbol) => (symbol === 0 ? 1e9 : 1),
  (symbol, random) => (symbol === 0 || random() < 0.3 ? 1 + random() : 0),
];

/** Frequencies that sum to 2^r: flat, uneven, steep, one common symbol among rare ones, and with gaps. */
export function arbitraryTable(minLog: number, maxLog: number, maxAlphabet = 256): fc.Arbitrary<number[]> {
  return fc.integer({ min: minLog, max: maxLog }).chain((tableLog) =>
    fc
      .tuple(
        fc.integer({ min: 1, max: Math.min(2 ** tableLog, maxAlphabet) }),
        fc.constantFrom(...weightShapes),
        fc.nat(),
        fc.boolean(),
      )
      .map(([alphabet, shape, seed, mirrored]) => {
        const random = seededRandom(seed);
        const weights = Array.from({ length: alphabet }, (_, symbol) => shape(symbol, random));
        return tableFromWeights(mirrored ? weights.reverse() : weights, tableLog);
      }),
  );
}

/** The number of bits in a big-endian w_n. */
export function bitLengthOf(w: Uint8Array): number {
  return 8 * (w.length - 1) + bitLength(w[0]);
}

/** log2 of a big-endian w_n. */
export function log2Of(w: Uint8Array): number {
  const top = w.subarray(0, 7);
  return Math.log2(top.reduce((value, byte) => 256 * value + byte, 0)) + 8 * (w.length - top.length);
}

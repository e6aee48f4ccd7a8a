// Distributions over 12-bit symbols, in which every symbol is possible, and seeded samples from them.
import { seededRandom } from "../reference/sequences.js";

const ALPHABET = 4096;

export function distribution(weightOf: (symbol: number) => number): Float64Array {
  const weights = Float64Array.from({ length: ALPHABET }, (_, symbol) => Math.max(weightOf(symbol), 1e-300));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

export const laplace = (scale: number) =>
  distribution((symbol) => Math.exp(-Math.abs(symbol - ALPHABET / 2) / scale));
const spike = (share: number) =>
  distribution((symbol) => (symbol === 1000 ? share : (1 - share) / (ALPHABET - 1)));

export const distributions = {
  uniform: distribution(() => 1),
  zipf: distribution((symbol) => 1 / (symbol + 1)),
  gaussian: distribution((symbol) => Math.exp(-(((symbol - ALPHABET / 2) / 300) ** 2) / 2)),
  "laplace, scale 20": laplace(20),
  "laplace, scale 0.5": laplace(0.5),
  "one symbol at 99%": spike(0.99),
  "one symbol at 99.9%": spike(0.999),
};

/** Returns a function that draws one symbol. */
export function sampler(probabilities: ArrayLike<number>, seed: number): () => number {
  const random = seededRandom(seed);
  let total = 0;
  const ends = Float64Array.from(probabilities, (probability) => (total += probability));
  return () => {
    const target = random() * total;
    let low = 0;
    for (let high = ends.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (ends[middle] <= target) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

export function sample(probabilities: ArrayLike<number>, length: number, seed = 1): Uint16Array {
  return Uint16Array.from({ length }, sampler(probabilities, seed));
}

/** The bits that an ideal coder would spend, given the probabilities of each position. */
export function information(
  symbols: Uint16Array,
  probabilitiesAt: (position: number) => ArrayLike<number>,
): number {
  return symbols.reduce((bits, symbol, position) => bits - Math.log2(probabilitiesAt(position)[symbol]), 0);
}

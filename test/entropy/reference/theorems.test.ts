import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  boundBits,
  type Coder,
  encode,
  encodeInterleaved,
  entropyBits,
  lowerBoundExample,
  modelBits,
} from "../../../src/entropy/reference/index.js";
import {
  arbitraryTable,
  bitLengthOf,
  costliestOrdering,
  countSymbols,
  hostileSequences,
  log2Of,
  orderings,
  seededRandom,
  tableFromWeights,
} from "./sequences.js";

const runs = { seed: 2201, numRuns: 60 };
/** Room for rounding in the sums of logarithms, for inputs that meet a bound exactly. */
const ROUNDING = 1e-6;
const provenShuffles = ["simple", "precise", "linear"] as const;
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

// The theorems are restated here as printed, so that bounds.ts is checked rather than trusted.
const cost = (counts: number[], table: number[], n = sum(table)) =>
  sum(counts.map((count, symbol) => (count > 0 ? count * Math.log2(n / table[symbol]) : 0)));
const sigma = (table: number[]) => table.filter((frequency) => frequency > 0).length;
const theorem1 = (table: number[]) => cost(table, table) + sigma(table) * Math.LOG2E + Math.log2(sum(table));
const theorem2 = (counts: number[], table: number[]) =>
  cost(counts, table) + ((sigma(table) * sum(counts)) / sum(table)) * Math.LOG2E + Math.log2(sum(table));
const theorem4 = (table: number[], k: number) =>
  cost(table, table) + (sum(table) * Math.LOG2E) / (2 ** k - 1) + Math.log2(sum(table)) + k;

function expectWithin(limit: number, counts: number[], table: number[], coder: Coder): void {
  expect(boundBits(counts, table, coder)).toBeCloseTo(limit, 6);
  for (const symbols of hostileSequences(counts, table, coder)) {
    expect(countSymbols(symbols, table.length)).toEqual(counts);
    expect(log2Of(encode(symbols, table, coder))).toBeLessThanOrEqual(limit + ROUNDING);
  }
}

/** A table, and counts that have nothing to do with it. */
const mismatched = fc.tuple(arbitraryTable(0, 10, 40), fc.nat()).map(([table, seed]) => {
  const random = seededRandom(seed);
  return { table, counts: table.map((frequency) => (frequency > 0 ? Math.floor(random() ** 3 * 100) : 0)) };
});

describe("upper bounds, on hostile orderings", () => {
  test.each(provenShuffles)("Theorem 1 holds for %s", (shuffle) => {
    const holds = (table: number[]) =>
      expectWithin(theorem1(table), table, table, { codec: "tans", shuffle });
    fc.assert(fc.property(arbitraryTable(0, 10, 128), holds), runs);
  });

  test("Theorem 1 fails without a shuffle, so the check can fail", () => {
    const table = [683, 341];
    const coder: Coder = { codec: "tans", shuffle: "none" };
    const sizes = hostileSequences(table, table, coder).map((symbols) =>
      log2Of(encode(symbols, table, coder)),
    );
    expect(Math.max(...sizes)).toBeGreaterThan(theorem1(table) + 50);
  });

  test("Theorem 2 holds for simple", () => {
    fc.assert(
      fc.property(mismatched, ({ table, counts }) => {
        expectWithin(theorem2(counts, table), counts, table, { codec: "tans", shuffle: "simple" });
      }),
      runs,
    );
  });

  test.each(["precise", "linear"] as const)("the bound stated before Theorem 2 holds for %s", (shuffle) => {
    fc.assert(
      fc.property(mismatched, ({ table, counts }) => {
        const n = sum(table);
        const extra = counts.map(
          (count, a) => count && count * (1 / (2 * table[a]) + sigma(table) / (2 * n)),
        );
        const limit = cost(counts, table) + sum(extra) * Math.LOG2E + Math.log2(n);
        expectWithin(limit, counts, table, { codec: "tans", shuffle });
      }),
      runs,
    );
  });

  test.each([1, 2, 3, 4, 8])("Theorem 4 holds for k = %i", (accuracy) => {
    const holds = (table: number[]) =>
      expectWithin(theorem4(table, accuracy), table, table, { codec: "rans", accuracy });
    fc.assert(fc.property(arbitraryTable(0, 10, 64), holds), runs);
  });

  test.each<Coder>([
    { codec: "tans", shuffle: "simple" },
    { codec: "tans", shuffle: "linear" },
    { codec: "rans", accuracy: 3 },
  ])("interleaving adds one initial state for each lane: %o", (coder) => {
    fc.assert(
      fc.property(mismatched, fc.integer({ min: 1, max: 8 }), ({ table, counts }, lanes) => {
        const initialBits = Math.log2(sum(table)) + (coder.codec === "rans" ? coder.accuracy : 0);
        const limit = Number(boundBits(counts, table, coder)) + (lanes - 1) * initialBits;
        expect(boundBits(counts, table, coder, lanes)).toBeCloseTo(limit, 6);
        for (const symbols of hostileSequences(counts, table, coder)) {
          const stream = encodeInterleaved(symbols, () => table, coder, lanes);
          const padding = Math.log2(stream[0] & -stream[0]) + 1;
          expect(8 * stream.length - padding).toBeLessThanOrEqual(limit + ROUNDING);
        }
      }),
      runs,
    );
  });

  test.each<Coder>([
    { codec: "tans", shuffle: "step" },
    { codec: "tans", shuffle: "random" },
    { codec: "tans", shuffle: "none" },
    { codec: "rans", accuracy: 0 },
    { codec: "rans-standard" },
  ])("no bound is claimed for %o", (coder) => {
    expect(boundBits([3, 1], [3, 1], coder)).toBeNull();
  });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "Theorem 4 is near: an adversary wastes about 0.3 n / 2^k bits for k = %i",
  (k) => {
    const r = 14;
    const zipf = tableFromWeights(
      Array.from({ length: 256 }, (_, symbol) => 1 / (symbol + 1)),
      r,
    );
    const coder: Coder = { codec: "rans", accuracy: k };
    const symbols = costliestOrdering(zipf, zipf, coder);
    expect(countSymbols(symbols, zipf.length)).toEqual(zipf);
    const wasted = log2Of(encode(symbols, zipf, coder)) - cost(zipf, zipf) - r - k;
    expect(wasted / 2 ** (r - k)).toBeGreaterThan(0.25);
    expect(wasted / 2 ** (r - k)).toBeLessThan(0.4);
  },
);

describe.each(provenShuffles)("Theorem 3, with %s", (shuffle) => {
  test.each([
    [6, 11.85],
    [8, 30.17],
    [10, 97.42],
    [12, 360.42],
  ])("r = %i wastes %f bits", (r, expected) => {
    const { symbols, frequencies, redundancyBits } = lowerBoundExample(r);
    const n = 2 ** r;
    expect(countSymbols(symbols, frequencies.length)).toEqual(Array.from(frequencies));
    expect(frequencies.length).toBeGreaterThan(n / 3);
    // Equation (10).
    expect(entropyBits(frequencies)).toBeCloseTo((n - 1) * (r - Math.log2(3)) + r, 6);
    expect(redundancyBits).toBe((n - 1) / 12 + r - 2);

    const redundancy =
      bitLengthOf(encode(symbols, frequencies, { codec: "tans", shuffle })) - entropyBits(frequencies);
    expect(redundancy).toBeCloseTo(expected, 2);
    expect(redundancy).toBeGreaterThanOrEqual(redundancyBits);
  });
});

test("tANS without a shuffle is rANS with k = 0", () => {
  fc.assert(
    fc.property(arbitraryTable(0, 10), fc.nat(), (table, seed) => {
      const symbols = orderings.shuffled(table, seed);
      expect(encode(symbols, table, { codec: "tans", shuffle: "none" })).toEqual(
        encode(symbols, table, { codec: "rans", accuracy: 0 }),
      );
    }),
    runs,
  );
});

test("entropy and model cost have their textbook values", () => {
  expect(entropyBits([4, 0, 2, 2])).toBe(12);
  expect(entropyBits([])).toBe(0);
  expect(entropyBits([9])).toBe(0);
  expect(modelBits([4, 0, 2, 2], [1, 0, 1, 2])).toBe(14);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { type Shuffle, shuffles, spread } from "../../../src/entropy/reference/index.js";
import { arbitraryTable, countSymbols } from "./sequences.js";

const runs = { seed: 2514, numRuns: 200 };

test.each(shuffles)("%s gives symbol a exactly f_a slots", (shuffle) => {
  fc.assert(
    fc.property(arbitraryTable(0, 11), (table) => {
      expect(countSymbols(spread(table, shuffle), table.length)).toEqual(table);
    }),
    runs,
  );
});

/** Whether occurrence j of every symbol lies at an index of at most (j + 1/2) n / f + σ/2. In integers. */
function meetsSlotInequality(table: number[], shuffle: Shuffle): boolean {
  const range = spread(table, shuffle);
  const alphabet = table.filter((frequency) => frequency > 0).length;
  const seen = table.map(() => 0);
  return range.every(
    (symbol, index) => (2 * index - alphabet) * table[symbol] <= (2 * seen[symbol]++ + 1) * range.length,
  );
}

test.each(["linear", "precise"] as const)("%s meets the slot inequality behind Theorem 1", (shuffle) => {
  fc.assert(
    fc.property(arbitraryTable(0, 12, 4096), (table) => meetsSlotInequality(table, shuffle)),
    runs,
  );
});

test.each(["step", "random", "none"] as const)("%s does not meet it", (shuffle) => {
  expect(meetsSlotInequality([683, 341], shuffle)).toBe(false);
});

test("step walks the table with its stride", () => {
  // n = 16: the stride is 13, and the walk is 0 13 10 | 7 4 1 14 11 | 8 5 2 15 12 9 | 6 3.
  expect(Array.from(spread([3, 5, 6, 2], "step"))).toEqual([0, 1, 2, 3, 1, 2, 3, 1, 2, 2, 0, 1, 2, 0, 1, 2]);
  // n = 8: 4 + 1 + 3 is even, so the stride is 9.
  expect(Array.from(spread([3, 5], "step"))).toEqual([0, 0, 0, 1, 1, 1, 1, 1]);
});

test("random follows its generator, restated on unbounded integers", () => {
  const expected = Array.from({ length: 256 }, (_, symbol) => symbol);
  let x = 0x9e3779b9n;
  for (let i = 255; i >= 1; i--) {
    x = BigInt.asUintN(32, x ^ (x << 13n));
    x ^= x >> 17n;
    x = BigInt.asUintN(32, x ^ (x << 5n));
    const other = Number(x % BigInt(i + 1));
    [expected[i], expected[other]] = [expected[other], expected[i]];
  }
  expect(Array.from(spread(new Array(256).fill(1), "random"))).toEqual(expected);
});

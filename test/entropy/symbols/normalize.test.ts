import fc from "fast-check";
import { expect, it } from "vitest";
import { heap16, heap32 } from "../../../src/base/memory.js";
import { kernels } from "../../../src/entropy/blocks/generated/encoder.js";
import { normalize } from "../../../src/entropy/symbols/normalize.js";
import { COUNTS, FREQUENCIES } from "../../memory.js";

const cost = (counts, frequencies) =>
  counts.reduce((sum, count, a) => sum - (count && count * Math.log2(frequencies[a])), 0);

/** The least cost over every possible table, by dynamic programming. */
function leastCost(counts, slots) {
  let best = [0, ...new Array(slots).fill(Infinity)];
  for (const count of counts.filter(Boolean)) {
    const before = best;
    best = before.map((_, used) =>
      Math.min(...before.slice(0, used).map((bits, taken) => bits - count * Math.log2(used - taken))),
    );
  }
  return best[slots];
}

const anyCount = fc.oneof(fc.nat(3), fc.nat(100), fc.nat(1e7));

it("finds the table of least coded size", () => {
  fc.assert(
    fc.property(
      fc.array(anyCount, { minLength: 1, maxLength: 32, size: "max" }),
      fc.constantFrom(5, 6, 7),
      (counts, r) => {
        fc.pre(counts.some(Boolean));
        expect(cost(counts, normalize(counts, r))).toBeCloseTo(leastCost(counts, 2 ** r), 4);
      },
    ),
    { seed: 31, numRuns: 300 },
  );
});

it("sums to 2^r, with a slot for exactly the symbols present", () => {
  fc.assert(
    fc.property(
      fc.array(anyCount, { minLength: 1, maxLength: 256, size: "max" }),
      fc.integer({ min: 8, max: 24 }),
      (counts, r) => {
        fc.pre(counts.some(Boolean));
        const frequencies = Array.from(normalize(counts, r));
        expect(frequencies.reduce((sum, f) => sum + f)).toBe(2 ** r);
        expect(frequencies.map(Boolean)).toEqual(counts.map(Boolean));
      },
    ),
    { seed: 32, numRuns: 300 },
  );
});

it("is matched exactly by the kernel for bytes", () => {
  const anyCounts = fc.array(fc.oneof(fc.nat(3), fc.nat(100), fc.nat(16_000)), {
    minLength: 1,
    maxLength: 256,
    size: "max",
  });
  fc.assert(
    fc.property(anyCounts, fc.integer({ min: 5, max: 15 }), (counts, r) => {
      fc.pre(counts.some(Boolean) && counts.filter(Boolean).length <= 2 ** r);
      heap32.fill(0, COUNTS / 4, COUNTS / 4 + 256).set(counts, COUNTS / 4);
      const size = kernels.listSymbols(COUNTS);
      kernels.makeExact(COUNTS, size, r);
      kernels.expand(FREQUENCIES, size, true, r);
      const table = heap16.subarray(FREQUENCIES / 2, FREQUENCIES / 2 + counts.length);
      expect(Array.from(table)).toEqual(Array.from(normalize(counts, r)));
    }),
    { seed: 33, numRuns: 500 },
  );
});

it("gives one symbol every slot", () => {
  expect(Array.from(normalize([0, 7, 0], 5))).toEqual([0, 32, 0]);
});

it.each([8, 9, 12])("keeps 255 rare symbols beside a common one at r = %i", (r) => {
  const rare = new Array(255).fill(1);
  expect(Array.from(normalize([1e9, ...rare], r))).toEqual([2 ** r - 255, ...rare]);
});

it.each([
  ["no symbols", [], /at least one symbol/],
  ["only zeros", [0, 0], /at least one symbol/],
  ["more symbols than slots", new Array(33).fill(1), /33 symbols do not fit in 2\^5 slots/],
  ["a negative count", [1, -1], /symbol 1 must be finite and not negative/],
  ["NaN", [Number.NaN], /symbol 0 must be finite/],
])("refuses %s", (_, counts, message) => {
  expect(() => normalize(counts, 5)).toThrow(message);
});

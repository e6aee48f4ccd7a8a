// Theorems 1, 2 and 4 on the shipped kernels. Each interleaved state adds its own r, or r + k, bits.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { codecFor, codecs } from "../../../src/entropy/codecs/index.js";
import { boundBits } from "../../../src/entropy/reference/index.js";
import { arbitraryTable, hostileSequences, seededRandom } from "../reference/sequences.js";
import { kernelEncode } from "./drive.js";

/** The stream without its padding. That is the sum of floor(log2 w_n) over the states. */
function payloadBits(codec, table, lanes, pushOrder) {
  const bytes = kernelEncode(codec, [table], lanes, pushOrder.toReversed());
  return 8 * bytes.length - Math.log2(bytes[0] & -bytes[0]) - 1;
}

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Theorem 1 or 4 as the paper states it, for a sequence whose counts are the frequencies. */
function statedBound(table, coder, lanes) {
  const n = sum(table);
  const present = table.filter((f) => f > 0);
  const entropy = sum(present.map((f) => f * Math.log2(n / f)));
  if (coder.codec === "tans") return entropy + present.length * Math.LOG2E + lanes * Math.log2(n);
  return entropy + (n * Math.LOG2E) / (2 ** coder.accuracy - 1) + lanes * (Math.log2(n) + coder.accuracy);
}

const proven = codecs.filter(({ coder }) => boundBits([1], [1], coder) !== null);
const anyLanes = fc.constantFrom(1, 2, 4, 8, 32);
const ROUNDING = 1e-6;

it("has a bound for three shuffles and for k from 1 to 8", () => {
  expect(proven).toHaveLength(11);
});

describe.each(proven)("$label", (codec) => {
  it("stays within the bound when the counts are the frequencies", () => {
    fc.assert(
      fc.property(arbitraryTable(5, 10, 64), anyLanes, (table, lanes) => {
        const bound = statedBound(table, codec.coder, lanes) + ROUNDING;
        for (const symbols of hostileSequences(table, table, codec.coder)) {
          expect(payloadBits(codec, table, lanes, symbols)).toBeLessThanOrEqual(bound);
        }
      }),
      { seed: 21, numRuns: 25 },
    );
  });

  it("stays within the bound when they are not", () => {
    fc.assert(
      fc.property(arbitraryTable(5, 12, 32), anyLanes, fc.nat(), (table, lanes, seed) => {
        const random = seededRandom(seed);
        const counts = table.map((f) => (f > 0 ? Math.ceil(100 * random() ** 3) : 0));
        const bound = boundBits(counts, table, codec.coder, lanes) + ROUNDING;
        for (const symbols of hostileSequences(counts, table, codec.coder)) {
          expect(payloadBits(codec, table, lanes, symbols)).toBeLessThanOrEqual(bound);
        }
      }),
      { seed: 22, numRuns: 25 },
    );
  });
});

it("breaks the bound of Theorem 1 without shuffling", () => {
  const codec = codecFor({ codec: "tans", shuffle: "none" });
  const table = [1365, 1365, 1366];
  const costs = hostileSequences(table, table, codec.coder).map((symbols) =>
    payloadBits(codec, table, 8, symbols),
  );
  expect(Math.max(...costs)).toBeGreaterThan(statedBound(table, codec.coder, 8) + 50);
});

// Repeats in few letters, where any short string has been seen before by chance.
import { describe, expect, test } from "vitest";
import { Analysis } from "../../../src/analysis/index.js";
import { lengthForEntropy } from "../../../src/analysis/repeats.js";
import { copyIn, withMemory } from "../../../src/base/memory.js";
import { compress, decompress } from "../../../src/index.js";
import { Random } from "../../format/random.js";
import { noise } from "../../inputs.js";
import { prose } from "./inputs.js";

const letters = (length: number, alphabet: string) =>
  Buffer.from(noise(length).map((byte) => alphabet.charCodeAt(byte % alphabet.length)));

/** Copies of `first`, in each of which one letter in a thousand is dropped or replaced. */
function strains(first: Buffer, count: number) {
  const random = new Random(count);
  const mutated = (letter: number) => (random.oneIn(1000) ? random.pick([0, random.pick(first)]) : letter);
  return Buffer.concat(Array.from({ length: count }, () => first.map(mutated).filter(Boolean)));
}

function sizeOf(input: Buffer, options) {
  const file = compress(input, options);
  expect(input.equals(decompress(file))).toBe(true);
  return file.length;
}

describe.for([
  ["ACGT", 2],
  ["01", 1],
])("in the letters %s", ([alphabet, bits]) => {
  const first = letters(200_000, alphabet);
  const entropy = (first.length * bits) / 8;
  const [copies, nearCopies] = [Buffer.alloc(5 * first.length, first), strains(first, 5)];

  test.for([2, 3, 4, 5, 6])(
    "level %i pays once for copies, and for near copies where they differ",
    (level) => {
      expect(sizeOf(copies, { level })).toBeLessThan(1.02 * entropy);
      // Each later strain differs from an earlier one in about 350 places, which take about 4 bytes each.
      expect(sizeOf(nearCopies, { level })).toBeLessThan(entropy + 4 * 350 * 5);
    },
  );

  test("the optimal parse does so too", () => {
    const input = strains(first.subarray(0, 40_000), 5);
    expect(sizeOf(input, { level: 7 })).toBeLessThan((entropy + 4 * 350 * 5) / 5);
  });

  test("a parse takes next to no matches that are only chance", () => {
    expect(sizeOf(first, { model: "matches" })).toBeLessThan(1.02 * entropy);
  });

  test("long finds near copies in earlier chunks", () => {
    expect(sizeOf(nearCopies, { long: true, blockSize: 1 << 16 })).toBeLessThan(entropy + 4 * 350 * 10);
  });
});

test.for([
  ["prose", prose(50_000), 6],
  ["four letters", letters(50_000, "ACGT"), 12],
  ["two letters", letters(50_000, "01"), 24],
  ["four letters and a long gap", letters(50_000, "ACGT").fill("N", 5000, 30_000), 12],
  ["patches of noise among zeros", noise(50_000).map((byte, i) => (i % 100 < 15 ? byte : 0)), 6],
])("the hashed strings of %s", ([, input, expected]) => {
  const length = withMemory(0, () => lengthForEntropy(new Analysis(copyIn(input), {}), 6));
  expect(length).toBe(expected);
});

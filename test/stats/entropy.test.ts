import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stats } from "../../src/index.js";
import { huffmanBits } from "../../src/stats/huffman.js";
import { Profile } from "../../src/stats/profile.js";
import { join, markov, noise } from "../inputs.js";

const text = (words: string) => new TextEncoder().encode(words);
const cycle = (length: number, period: number) => Uint8Array.from({ length }, (_, index) => index % period);

test("abracadabra has the figures worked out by hand", () => {
  const result = stats(text("abracadabra"));
  expect(result).toMatchObject({ bytes: 11, distinctSymbols: 5, huffmanBits: 23 });
  expect(result.entropyBits).toBeCloseTo(22.4441, 4);
  // Only `a` leaves a doubt: it is followed by b, c, d and b.
  expect(result.order1EntropyBits).toBe(6);
  expect(result.counts.slice(97, 102)).toEqual([5, 2, 1, 1, 0]);
});

describe("order-1 entropy", () => {
  test("is 2 bits a byte where each byte has four successors", () => {
    const { entropyBits, order1EntropyBits, bytes } = stats(markov(300_000));
    expect(entropyBits / bytes).toBeCloseTo(6, 1);
    expect(order1EntropyBits / bytes).toBeCloseTo(2, 2);
  });

  test("counts the pair that spans two pieces", () => {
    const half = 1 << 16;
    const data = new Uint8Array(2 * half).fill(1, half);
    const expected = Math.log2(half) + (half - 1) * Math.log2(half / (half - 1));
    expect(stats(data, { blockSize: half }).order1EntropyBits).toBeCloseTo(expected, 6);
  });
});

describe("the Huffman cost", () => {
  /** Tries every assignment of lengths that meets Kraft's inequality. */
  function cheapestCode([count, ...rest]: number[], room = 1): number {
    if (room < 0) return Infinity;
    if (count === undefined) return 0;
    return Math.min(
      ...[0, 1, 2, 3, 4, 5].map((bits) => count * bits + cheapestCode(rest, room - 2 ** -bits)),
    );
  }

  test("is that of the best prefix code", () => {
    const counts = fc.array(fc.integer({ min: 1, max: 100 }), { maxLength: 6 });
    fc.assert(
      fc.property(counts, (present) => huffmanBits([0, ...present]) === cheapestCode(present)),
      { seed: 1952, numRuns: 100 },
    );
  });

  test("is exact beyond 32 bits", () => {
    expect(huffmanBits([2 ** 41, 2 ** 40, 2 ** 40 + 1])).toBe(3 * 2 ** 41 + 2);
  });
});

describe("the profile", () => {
  test("shows where the entropy changes", () => {
    const part = 1 << 18;
    const { profile } = stats(join(cycle(part, 1), cycle(part, 256), cycle(2 * part, 4)));
    const expected = [0, 8, 2, 2].flatMap((rate) => new Array(16).fill(rate));
    expect(profile.map(({ entropyBits, bytes }) => entropyBits / bytes)).toEqual(expected);
  });

  test.each([
    [1, 1],
    [1535, 1],
    [1536, 2],
    [65_536, 64],
    [65_537, 32],
    [3_000_000, 46],
  ])("covers %i bytes exactly with %i windows", (length, windows) => {
    const { profile } = stats(noise(length));
    expect(profile).toHaveLength(windows);
    const ends = profile.map(({ offset, bytes }) => offset + bytes);
    expect([...profile.map(({ offset }) => offset), length]).toEqual([0, ...ends]);
  });

  test("counts beyond 32 bits", () => {
    const profile = new Profile();
    const piece = new Uint8Array(1 << 22).fill(7);
    for (let index = 0; index < 1025; index++) profile.add(piece);
    expect(profile.counts()[7]).toBe(2 ** 32 + 2 ** 22);
    expect(profile.windows()).toHaveLength(32);
  });
});

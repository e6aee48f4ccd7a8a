import { expect, it } from "vitest";
import { bytesOf, copyIn, withMemory } from "../../src/kernels/memory.js";
import { kernels } from "../../src/methods/cuts/generated/cuts.js";
import { cutPiece } from "../../src/methods/cuts/index.js";
import { geometric, join, markov, noise, walk, weights } from "../inputs.js";
import { seededRandom } from "../reference/sequences.js";
import { encode } from "./inspect.js";

function cutsOf(...parts: Uint8Array[]) {
  const bytes = join(...parts);
  return withMemory(bytes.length, () => {
    const piece = copyIn(bytes);
    return cutPiece(piece)
      .slice(1)
      .map(({ address }) => address - piece.address);
  });
}

function expectNear(cuts: number[], places: number[], within = 40) {
  expect(cuts).toHaveLength(places.length);
  for (const [i, place] of places.entries()) expect(Math.abs(cuts[i] - place)).toBeLessThanOrEqual(within);
}

/** 16-bit heights, each close to the one above and further from the one before. */
function grid(width: number, height: number, seed: number) {
  const random = seededRandom(seed);
  const heights = new Uint16Array(width * height);
  for (let i = 0; i < heights.length; i++)
    heights[i] = i < width ? 5000 + 100 * random() : heights[i - width] + Math.round(2 * random() - 1);
  return new Uint8Array(heights.buffer);
}

/** Weights as bfloat16, times 2 to the power `octaves`. */
function halves(seed: number, octaves = 0) {
  const floats = new Uint32Array(weights(400_000, seed).buffer);
  return new Uint8Array(Uint16Array.from(floats, (bits) => (bits >>> 16) + (octaves << 7)).buffer);
}

it("measures closeness as a plain loop does", () => {
  const bytes = geometric(1100, 0.9);
  const saving = (a, b) =>
    [8, 6, 5, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1][Math.abs(((a - b) << 24) >> 24)] ?? 0;
  withMemory(0, () => {
    const window = { address: copyIn(bytes).address + 70, length: 1024 };
    for (const lag of [1, 7, 64]) {
      const total = bytesOf(window).reduce((sum, byte, i) => sum + saving(byte, bytes[70 + i - lag]), 0);
      expect(kernels.closeness(window.address, 1024, lag)).toBe(total / 1024);
    }
  });
});

it("leaves one kind of data whole, and text beside noise", () => {
  for (const bytes of [markov(300_000), noise(300_000), walk(80_000, 3, 2), grid(400, 500, 1)])
    expect(cutsOf(bytes)).toEqual([]);
  expect(cutsOf(markov(200_000), noise(200_000))).toEqual([]);
});

it("cuts records from text, and from records of another size", () => {
  expectNear(
    cutsOf(markov(100_003), walk(20_000, 3, 2), walk(10_000, 5, 4), markov(90_000, 2)),
    [100_003, 220_003, 420_003],
  );
});

it("cuts where the same records shift by a byte", () => {
  expectNear(cutsOf(walk(50_000, 1, 4), noise(1), walk(50_000, 1, 4, 2)), [200_001]);
});

it("leaves a long piece of 16-bit noise whole, at little cost even where it shifts by a byte", () => {
  const members = [halves(1), join(noise(1), halves(2, 7))];
  expect(cutsOf(...members)).toEqual([]);
  const apart = members.reduce((sum, member) => sum + encode(member).size, 0);
  expect(encode(join(...members)).size).toBeLessThan(1.005 * apart);
});

it.each([
  ["text", markov(200_000)],
  ["a signal", walk(50_000, 2, 2)],
])("still cuts %s from such noise", (_, member) => {
  const cuts = cutsOf(halves(1), member, halves(2));
  for (const place of [800_000, 1_000_000])
    expect(cuts.some((cut) => Math.abs(cut - place) < 100)).toBe(true);
});

it("cuts where the rows of a grid change width", () => {
  expectNear(cutsOf(grid(400, 500, 1), grid(333, 600, 2)), [400_000], 2 * 333);
});

it("gives the header between two members a chunk of its own", () => {
  const header = Buffer.alloc(1024);
  header.write("second member, 0644, with some words about what follows");
  expectNear(cutsOf(walk(20_000, 3, 2), header, walk(10_000, 5, 4)), [120_000, 121_024]);
});

it("does not cut between a text and its copy", () => {
  const text = markov(300_000);
  expect(cutsOf(text, walk(8000, 3, 2), markov(300_000, 2))).toHaveLength(2);
  expect(cutsOf(text, walk(8000, 3, 2), text)).toEqual([]);
});

it("makes joined files about as small as they are apart", () => {
  const members = [walk(40_000, 2, 2).subarray(1), markov(150_001), walk(20_000, 1, 8), walk(30_000, 2, 3)];
  const apart = members.reduce((sum, member) => sum + encode(member).size, 0);
  expect(encode(join(...members)).size).toBeLessThan(1.01 * apart);
});

it("at the searching levels, rejoins parts that both go to matches", () => {
  const repeated = (bytes) => new Uint8Array(Buffer.alloc(60_000, bytes));
  const parts = [repeated(markov(7001)), repeated(walk(1501, 3, 2))];
  expect(encode(join(...parts)).chunks).toHaveLength(2);
  expect(encode(join(...parts), { level: 7 }).chunks).toHaveLength(1);
});

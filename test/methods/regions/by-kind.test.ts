import { expect, it } from "vitest";
import { Analysis } from "../../../src/analysis/index.js";
import { findRegions } from "../../../src/analysis/regions/index.js";
import { copyIn, withMemory } from "../../../src/base/memory.js";
import { seededRandom } from "../../entropy/reference/sequences.js";
import { join, markov, noise, walk, weights } from "../../inputs.js";
import { bytesOf, markup, picture, prices, prose, sound, timestamps } from "../../shapes.js";
import { encode } from "../inspect.js";

const sizeApart = (members) => members.reduce((sum, member) => sum + encode(member).size, 0);

/** The edges of the regions, but for those near either end of the input. */
function edgesOf(...parts: Uint8Array[]) {
  const bytes = join(...parts);
  return withMemory(bytes.length, () => {
    const input = new Analysis(copyIn(bytes), {});
    const edges = input
      .fact(findRegions)
      .flatMap(({ start, end }) => [start - input.address, end - input.address]);
    return edges.filter(
      (edge, i) => edge > 1000 && edge < bytes.length - 1000 && !(edge - edges[i - 1] < 100),
    );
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

it("finds no edge in one kind of data, nor between text and noise", () => {
  for (const bytes of [
    prose(300_000, 1),
    noise(300_000),
    walk(80_000, 3, 2),
    grid(400, 500, 1),
    weights(90_000),
  ])
    expect(edgesOf(bytes)).toEqual([]);
  expect(edgesOf(prose(200_000, 1), noise(200_000))).toEqual([]);
});

it("tells records from text, and from records of another size", () => {
  const text = prose(100_003, 1).subarray(0, 100_003);
  expectNear(edgesOf(text, walk(20_000, 3, 2), walk(10_000, 5, 4), text), [100_003, 220_003, 420_003]);
});

it.each([
  ["sound", "a picture", () => [bytesOf(sound(150_000, 1)), picture(300, 300, 2)]],
  ["a picture", "digits", () => [picture(300, 300, 2), noise(300_000).map((byte) => 48 + (byte % 10))]],
  ["prices", "sound", () => [bytesOf(prices(30_000, 3)), bytesOf(sound(150_000, 4))]],
  ["weights", "times", () => [weights(150_000), bytesOf(timestamps(30_000, 5))]],
])("codes %s and %s, end to end, about as well as apart", (_first, _second, make) => {
  expect(encode(join(...make())).size).toBeLessThan(1.02 * sizeApart(make()));
});

it("takes no dim picture for text, though every byte of it is printable and some are spaces", () => {
  const random = seededRandom(1);
  const pixelAt = (i: number) =>
    66 + 17 * Math.sin((i % 400) / 9) + 17 * Math.cos(Math.floor(i / 400) / 7) + random();
  const dim = Uint8Array.from({ length: 400 * 400 }, (_, i) => pixelAt(i));
  expect(dim).toContain(32);
  expect(encode(dim).size).toBeLessThan(1.02 * encode(dim.map((pixel) => pixel + 128)).size);
});

it("sees where the same records shift by a byte", () => {
  expectNear(edgesOf(walk(50_000, 1, 4), noise(1), walk(50_000, 1, 4, 2)), [200_001]);
});

it("sees where the rows of a grid change width", () => {
  expectNear(edgesOf(grid(400, 500, 1), grid(333, 600, 2)), [400_000], 2 * 400);
});

it("gathers regions of one kind into one part, in step", () => {
  const members = Array.from({ length: 40 }, (_, i) =>
    i % 2 ? bytesOf(sound(9000 + i, i)) : markup(15_000, i),
  );
  const { layouts, parts, size } = encode(join(...members));
  expect([layouts, parts.length]).toEqual([["regions"], 3]);
  expect(Math.abs(parts[1] - 20 * 2 * 9020)).toBeLessThan(1000);
  expect(size).toBeLessThan(sizeApart(members));
});

it.each([
  [4096, 7],
  [65_536, 9],
])("joins an array that frames of %i bytes cut, with headers of %i", (length, header) => {
  const array = bytesOf(prices(100_000, length));
  const frames = Array.from({ length: Math.ceil(array.length / length) }, (_, i) =>
    array.subarray(i * length, (i + 1) * length),
  );
  expect(encode(join(...frames.flatMap((frame, i) => [noise(header, i + 1), frame]))).size).toBeLessThan(
    1.1 * sizeApart(frames),
  );
});

it("keeps a text and its copy together, with records between them", () => {
  const [text, records] = [prose(300_000, 1), walk(30_000, 3, 2)];
  expect(encode(join(text, records, text)).size).toBeLessThan(1.03 * sizeApart([text, records]));
});

it("makes joined files about as small as they are apart", () => {
  const members = [walk(40_000, 2, 2).subarray(1), markov(150_001), walk(20_000, 1, 8), walk(30_000, 2, 3)];
  expect(encode(join(...members)).size).toBeLessThan(1.01 * sizeApart(members));
});

it("makes no split that would sever repeats", () => {
  const records = walk(10_000, 3, 2);
  const shifted = join(...Array.from({ length: 8 }, (_, i) => join(records, prose(50_000, 1), noise(i))));
  expect(encode(shifted).size).toBeLessThanOrEqual(encode(shifted, { model: "matches" }).size);
});

it("keeps records whose edges touch a table", () => {
  const members = Array.from({ length: 12 }, (_, i) =>
    i % 2 ? bytesOf(sound(30_000 + 101 * i, i)) : markup(40_000, i),
  );
  expect(encode(join(...members)).size).toBeLessThan(1.05 * sizeApart(members));
});

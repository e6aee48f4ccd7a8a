// Ordinary inputs on which the size could fall off a cliff. Each is held to a size that a like input shows to be in reach.
import { describe, expect, it } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { entropyBytes, join, noise, weights } from "../inputs.js";
import { encode } from "../methods/inspect.js";
import {
  bytesOf,
  film,
  lines,
  marks,
  maskedGrid,
  picture,
  prices,
  prose,
  sound,
  timestamps,
} from "../shapes.js";
import { trialsOf } from "./inspect-selection.js";

const size = (input, options = {}) =>
  encode(input instanceof Uint8Array ? input : bytesOf(input), options).size;

it("tries just one plan in full where the estimates are clear", () => {
  expect(trialsOf(prose(300_000, 1))).toEqual(["matches"]);
  expect(trialsOf(bytesOf(sound(100_000, 1)))).toEqual(["numbers"]);
  expect(trialsOf(weights(100_000))).toEqual(["transpose"]);
});

it("gives a few marks in a sea of zeros little more than their own bytes", () => {
  expect(size(marks(8 << 20, 10, 1))).toBeLessThan(10 * 64 + 400);
});

it("gets past zeros that look, to the sampler's empty table, like the start of the input", () => {
  const input = noise(20_000).map((byte) => 1 + (byte & 15));
  for (let at = 1; at < input.length; at += 70) input.fill(0, at, at + (at === 1 ? 4 : 5));
  expect(size(input)).toBeLessThan(1.01 * entropyBytes(input));
});

describe("a masked grid", () => {
  const grid = (fill) => bytesOf(maskedGrid(400, 240, fill, 3));
  const usual = size(grid(Number.NaN));

  it("is smaller for having its mask apart", () => {
    expect(encode(grid(Number.NaN)).layouts).toEqual(["masked"]);
    expect(usual).toBeLessThan(0.95 * size(grid(Number.NaN), { model: "numbers" }));
  });

  it.each([-9999, -999, 1e20])("costs the same with a fill of %d", (fill) => {
    expect(Math.abs(size(grid(fill)) - usual)).toBeLessThan(10);
  });

  it("costs the same behind a header", () => {
    expect(size(join(noise(45), grid(Number.NaN)))).toBeLessThan(usual + 70);
  });
});

it("keeps the times that follow a missing one, which are sums of steps", () => {
  const missing = -(2n ** 63n);
  const times = BigInt64Array.from({ length: 8000 }, (_, i) =>
    i % 50 < 30 ? 1_700_000_000_123_456_789n + BigInt(i) * 10n ** 9n : missing,
  );
  expect(encode(bytesOf(times)).layouts).toEqual(["masked"]);
  expect(Buffer.compare(decompress(compress(times)), bytesOf(times))).toBe(0);
});

it.each([
  [32767, Float32Array],
  [12345.678, Float32Array],
  [30000, Float64Array],
])("finds sound that is divided by %d", (scale, Type) => {
  const samples = sound(100_000, 1);
  expect(size(Type.from(samples, (sample) => sample / scale))).toBeLessThan(1.1 * size(samples));
});

it("finds a picture that is divided by 255", () => {
  const pixels = picture(300, 200, 1);
  expect(size(Float32Array.from(pixels, (value) => value / 255))).toBeLessThan(1.1 * size(pixels));
});

it.each([Uint8Array, Int16Array, Float32Array])("predicts a film from the frame before: %o", (Type) => {
  const frames = film(20, 131, 97, Type, 1);
  const { layouts, size: whole } = encode(bytesOf(frames));
  expect(layouts[0]).toContain("across frames");
  // The noise is a little over one bit of a whole number, and all of a float but its top nine bits or so.
  const first = size(frames.subarray(0, 131 * 97));
  expect(whole).toBeLessThan(first + ((Type === Float32Array ? 19 : 2.2) * frames.length) / 8);
});

it("takes frames that are too long to be found from a shape", () => {
  const frames = bytesOf(film(4, 800, 601, Uint8Array, 1));
  expect(size(frames, { shape: [4, 601, 800] })).toBeLessThan(0.6 * entropyBytes(frames));
});

it.each([32, 100, 256])("finds %i prices", (count) => {
  // Each step takes about seven bits.
  expect(size(prices(count, count))).toBeLessThan(count + 75);
});

it.each([
  ["prices", prices(20_000, 1), { type: "f64" }],
  ["times", timestamps(20_000, 1), { type: "i64" }],
  ["weights", weights(50_000), { type: "f32" }],
  ["a table that repeats", Buffer.alloc(400_000, bytesOf(prices(999, 1))), { type: "f64" }],
  ["a picture", picture(200, 150, 1), { row: 200 }],
  ["a picture", picture(200, 150, 1), { type: "u8", shape: [150, 200, 3] }],
])("loses under 2%% by a true hint on %s", (_, input, hint) => {
  expect(size(input, hint)).toBeLessThan(1.02 * size(input));
});

it.each([
  ["lines that count", lines(600_000, (i) => `line ${i}\n`)],
  [
    "a word like itself",
    Uint8Array.from({ length: 1 << 19 }, (_, i) => 97 + (i.toString(2).replaceAll("0", "").length & 1)),
  ],
  ["a masked grid", bytesOf(maskedGrid(360, 180, Number.NaN, 3))],
  ["sound", bytesOf(sound(60_000, 2))],
])("finds no less by searching more in %s", (_, input) => {
  const sizes = [2, 3, 4, 5, 6, 7, 8, 9].map((level) => compress(input, { level }).length);
  expect(
    sizes.filter((size, i) => size > 1.02 * Math.min(...sizes.slice(0, i)) + 64),
    `${sizes}`,
  ).toEqual([]);
});

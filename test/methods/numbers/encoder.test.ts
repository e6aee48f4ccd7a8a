import { describe, expect, it } from "vitest";
import { type CompressOptions, compress, decompress } from "../../../src/index.js";
import { solve } from "../../../src/transforms/numbers/encoder/least-squares.js";
import { Random } from "../../format/random.js";
import { firstDifference, join, markov, noise, weights } from "../../inputs.js";
import { soilMemory } from "../../memory.js";
import { trialsOf } from "../../select/inspect-selection.js";
import { encode } from "../inspect.js";
import {
  drift,
  FLOATS,
  filtered,
  INTEGERS,
  inBothOrders,
  jitter,
  pack,
  ringing,
  sum,
  terrain,
} from "./inputs.js";
import { seed } from "./seeds.js";
import { widthOf } from "./writer.js";

const COUNT = 12_000;

/** `bits` is the entropy of a record, by construction. Tokens, tables and weights may add a little. */
function expectFound(input: Uint8Array, words: string | RegExp, bits: number, options?: CompressOptions) {
  const { layouts, size } = encode(input, options);
  expect(layouts).toHaveLength(1);
  expect(layouts[0]).toMatch(words);
  expect(size).toBeLessThan((1.06 * COUNT * bits) / 8 + 250);
}

describe("shapes", () => {
  it.each(inBothOrders(["i16", "i24", "i32", "i64"]))(
    "finds %s at an odd offset, with a ragged end",
    (type) => {
      const scale = widthOf(type) > 2 ? 13 : 9;
      const input = join(noise(3), pack([type], [drift(COUNT, scale)]), noise(1));
      expectFound(input, new RegExp(`^${type},`), scale, { model: "numbers" });
    },
  );

  it("finds channels, and predicts one from another", () => {
    const left = ringing(COUNT, 7);
    const input = pack(["i16", "i16"], [left, sum(left, jitter(COUNT, 3, 2))]);
    expectFound(input, /^2 channels of i16, \d+ samples back, across fields$/, 7 + 3);
  });

  it("keeps the bytes of noisy numbers together", () => {
    const [left, right] = [11, 14].map((bits) => filtered(jitter(COUNT, bits, bits), { 1: 0.6, 2: -0.8 }));
    expectFound(pack(["i24", "i24"], [left, right]), /^2 channels of i24/, 11 + 14);
  });

  it("tells identical channels from one", () => {
    const both = ringing(COUNT, 7);
    expectFound(pack(["i16", "i16"], [both, both]), /^2 channels of i16/, 7);
  });

  it.each([37, 120, 301])("finds rows of %i", (row) => {
    const heights = terrain(row, Math.ceil(COUNT / row), 7).slice(0, COUNT);
    // The first row has none above it.
    expectFound(pack(["i16be"], [heights]), `i16be, rows of ${row},`, 7.1);
  });

  it("finds the fields of a mixed record", () => {
    const columns = [
      drift(COUNT, 18, 1),
      drift(COUNT, 10, 2),
      drift(COUNT, 6, 3).map((value) => 20 + value / 100),
      jitter(COUNT, 3, 4).map((value) => value + 4),
    ];
    expectFound(
      pack(["i32", "i16", "f64", "u8"], columns),
      /i32 .*i16 .*f64 in steps of 0.01 |f64 in steps of 0.01 .*i32 .*i16/,
      37,
    );
  });

  describe("a table of wide fields", () => {
    /** Columns: the values, the entropy of each, and a type other than f64. */
    const tenths = (seed) => [drift(COUNT, 4, seed).map((value) => 500 + value / 10), 4];
    const cents = (seed) => [jitter(COUNT, 11, seed).map((value) => (value + 2000) / 100), 11];
    const grades = (seed) => [jitter(COUNT, 2, seed).map((value) => value + 3), 2];
    const clock = () => [Array.from({ length: COUNT }, (_, i) => i / 10), 0];
    const counts = (seed) => [jitter(COUNT, 5, seed).map((value) => value + 16), 5, "i64"];
    const flags = (seed) => [jitter(COUNT, 2, seed).map((value) => value + 2), 2, "u8"];
    const reals = (seed) => {
      const [high, low] = [jitter(COUNT, 26, seed), jitter(COUNT, 26, seed + 100)];
      return [high.map((value, i) => 1.5 + value * 2 ** -26 + (low[i] + 2 ** 25) * 2 ** -52), 52];
    };

    it.each([
      ["decimals, whose bytes repeat", [tenths, cents, grades]],
      ["a clock in tenths", [clock, tenths, cents, grades]],
      ["one column that has no step", [tenths, cents, grades, reals, tenths, cents, cents]],
      ["integers, whose zeros repeat", [counts, cents, counts, tenths, counts]],
      ["a record of an odd size", [counts, flags, cents, tenths]],
      ["many columns", [reals, ...Array(6).fill([tenths, cents, grades]).flat()]],
    ])("is found with %s", (_, makers) => {
      const columns = makers.map((make, i) => make(i + 1));
      const input = pack(
        columns.map(([, , type = "f64"]) => type),
        columns.map(([values]) => values),
      );
      const bits = columns.reduce((total, [, each]) => total + each, 0);
      expectFound(input, /f64.* \+ .*f64/, bits);
    });

    it("is not seen in a signal with a daily cycle", () => {
      const degrees = Array.from(
        { length: COUNT },
        (_, hour) => Math.round(200 + 30 * Math.sin((Math.PI * hour) / 12) + 60 * Math.sin(hour / 1400)) / 10,
      );
      expect(encode(pack(["f64"], [degrees])).layouts[0]).toMatch(/^f64 in steps of 0.1/);
    });
  });

  it("sets a header of text aside", () => {
    const header = Buffer.from("{'descr': '<f8', 'fortran_order': False, 'shape': (12000,), }\n");
    const numbers = pack(["f64"], [drift(COUNT, 2).map((value) => value / 10)]);
    const added = encode(join(header, numbers)).size - encode(numbers).size;
    expect(added).toBeLessThan(header.length + 30);
  });
});

describe("readings", () => {
  const walk = drift(COUNT, 6);

  it.each([
    ["f32", "decimals", (value: number) => value / 100, "f32 in steps of 0.01"],
    ["f64be", "decimals", (value: number) => 1000 + value / 1000, "f64be in steps of 0.001"],
    ["f64", "products", (value: number) => value * 0.1, "f64 in steps of 0.1"],
    ["f32", "binary fractions", (value: number) => value / 64, "f32 in steps of 0.015625"],
    ["i32", "multiples", (value: number) => 12_345 * value, "i32 in steps of 12345"],
    ["i24", "padded samples", (value: number) => 256 * value, "i24 in steps of 256"],
    [
      "i64",
      "whole minutes",
      (value: number) => (28_000_000n + BigInt(value)) * 60_000_000_000n,
      "i64 in steps of 60000000000",
    ],
    ["f64", "few values", (value: number) => Math.exp(value / 700), /^f64 from \d+ distinct/],
  ])("reads %s that are %s as whole numbers", (type, kind, convert, words) => {
    const dictionaryBits = kind === "few values" ? (44 * new Set(walk).size) / COUNT : 0;
    expectFound(pack([type], [walk.map(convert)]), words, 6 + dictionaryBits);
  });

  it("reads f64 that were f32 at the cost of f32", () => {
    const reals = drift(COUNT, 14).map((value) => 1.5 + value * 2 ** -23);
    expectFound(pack(["f64"], [reals]), /^f64/, 14);
  });

  it("makes next to nothing of a steady clock", () => {
    const times = Array.from(
      { length: COUNT },
      (_, i) => 1_700_000_000_123_456_789n + BigInt(i) * 3_600_000_000_000n,
    );
    expectFound(pack(["i64"], [times]), /^i64/, 0);
  });

  it.each(inBothOrders(["f32", "f64"]))("keeps every odd %s among decimals", (type) => {
    const odd = [-0, Infinity, -Infinity, Number.NaN, 5e-324, 1e-44, -1e38, 2 ** 31 / 100, -(2 ** 31) / 100];
    const input = pack([type], [walk.map((value, i) => (i % 500 === 7 ? odd[i % odd.length] : value / 100))]);
    // NaNs with payloads, of both signs.
    input.fill(0xff, 800, 808).fill(0x7f, 1600, 1608).fill(0xf9, 1601, 1607);
    expectFound(input, `${type} in steps of 0.01`, 6.3);
  });
});

describe("predictors and contexts", () => {
  it("follows a spectrum that changes", () => {
    const parts = [1, -1, 1, -1, 1, -1].map((sign, i) =>
      filtered(jitter(8192, 7, i + 1), { 1: 1.7 * sign, 2: -0.9 }),
    );
    // One set of weights for all would take two bits more for each value.
    const { size } = encode(pack(["i16"], [parts.flat()]), { type: "i16" });
    expect(size).toBeLessThan((1.08 * 6 * 8192 * 7) / 8);
  });

  it("chooses tables by the local size of residuals", () => {
    const [loud, quiet] = [jitter(COUNT, 11), jitter(COUNT, 3, 2)];
    const input = pack(["i16"], [loud.map((value, i) => (i & 256 ? value : quiet[i]))]);
    // One table for both would take a bit more for each value.
    expectFound(input, /^i16/, 7);
  });

  it("is not put off by voids in a grid", () => {
    const heights = terrain(120, 100, 6).map((height, i) => (i % 997 === 500 ? -32768 : height));
    expectFound(pack(["i16"], [heights]), "rows of 120", 6.15);
  });

  it("rounds weights so that they make up for each other", () => {
    // Two features that are all but the same: their best weights, 0.4 each, would both round to 0.
    const cells = Float64Array.of(1, 0, 0, 0, 0, 100, 99, 79.6, 0, 99, 100, 79.6, 0, 79.6, 79.6, 64);
    const [, first, second] = solve({ size: 4, cells }, 1);
    expect(first + second).toBe(1);
  });
});

describe("settings", () => {
  it.each(inBothOrders([...INTEGERS, ...FLOATS]))(
    "takes the type %s, whatever the bytes and their length",
    (name) => {
      const type = name as CompressOptions["type"];
      const numbers = pack([name], [drift(700, 3).map((value) => value + 100)]);
      expect(encode(numbers, { type, model: "numbers" }).layouts[0]).toMatch(
        new RegExp(`^(\\d+ channels of )?${name}\\b`),
      );
      for (const length of [1, 7, 9, 100, 1000]) encode(noise(length, length), { type });
    },
  );

  it("obeys a stride and a row", () => {
    const input = pack(["i16"], [drift(COUNT, 5)]);
    expect(encode(input, { type: "i16", stride: 40 }).layouts[0]).toMatch(/^20 channels of i16/);
    expect(encode(input, { type: "i16", row: input.length }).layouts).toEqual(
      encode(input, { type: "i16" }).layouts,
    );
    expect(encode(input, { type: "u8", stride: 256, row: 7 }).chunks).toHaveLength(1);
    expect(encode(input, { row: 77, model: "numbers" }).layouts[0]).toContain("rows of 77");
    for (const row of [1, 2, COUNT - 1, COUNT, 2 ** 22]) encode(input, { row });
  });

  it.each([
    ["text", markov(50_000).map((byte, i) => (i % 7 === 0 ? 32 : byte))],
    ["noise", noise(50_000)],
    ["model weights", weights(50_000)],
  ])("declines %s", (_, input) => {
    expect(trialsOf(input)).not.toContain("numbers");
  });

  it.each([5, 7, 9])("writes the same bytes at level %i whatever memory held before", (level) => {
    for (let round = 0; round < 8; round++) {
      const { original, options } = seed(new Random(level, round));
      const [first, second] = [0, 0xff].map((byte) => {
        soilMemory(byte, 1 << 21);
        return compress(original, { ...options, level });
      });
      expect(firstDifference(first, second)).toBe(-1);
      expect(firstDifference(decompress(first), original)).toBe(-1);
    }
  });
});

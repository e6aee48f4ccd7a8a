import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AnsError, type AnsErrorCode, Model } from "../../../src/entropy/symbols/index.js";
import { arbitraryTable } from "../reference/sequences.js";
import { ansError, exactModel, expectSame, frequenciesOf, hex } from "./checks.js";
import { distributions } from "./sources.js";

/** The version, then bits in the order they are read, padded with zeros. */
function serialised(text: string, version = 1): Uint8Array {
  const groups = text.replaceAll(/[^01]/g, "").match(/.{1,8}/g) ?? [];
  return Uint8Array.of(version, ...groups.map((group) => Number.parseInt([...group].reverse().join(""), 2)));
}

// Released models must load for ever: never change an expected value in this block.
describe("known answers, written out from the format", () => {
  test.each([
    // precision | symbols | for each run: change in length, frequency below its leading one, run.
    [[5, 2, 1], "11000 | 011 | 00101 10 1 | 011 0 1 | 011 1"],
    [[0, 0, 0, 2], "10000 | 00100 | 1 011 | 00100 0 1"],
    [[3, 3, 0, 2], "11000 | 00100 | 00100 1 010 | 00110 1 | 00100 0 1"],
    [[2 ** 24], `00011 | 1 | 00000101001 ${"0".repeat(24)} 1`],
    [
      new Array(2 ** 15).fill(1),
      `11110 | ${"0".repeat(15)}1${"0".repeat(15)} | 010 ${"0".repeat(15)}1${"0".repeat(15)}`,
    ],
  ])("%#", (frequencies, bits) => {
    expect(hex(exactModel(frequencies).toBytes())).toBe(hex(serialised(bits)));
    expectSame(frequenciesOf(Model.fromBytes(serialised(bits))), frequencies);
  });

  test("more than 2^15 symbols take version 2", () => {
    const all = `${"0".repeat(16)}1${"0".repeat(16)}`;
    const bytes = serialised(`00001 | ${all} | 010 ${all}`, 2);
    const flat = new Array(2 ** 16).fill(1);
    expect(hex(exactModel(flat).toBytes())).toBe(hex(bytes));
    expectSame(frequenciesOf(Model.fromBytes(bytes)), flat);
  });
});

test("any table survives serialisation", () => {
  fc.assert(
    fc.property(arbitraryTable(1, 24, 2000), (table) => {
      expectSame(frequenciesOf(Model.fromBytes(exactModel(table).toBytes())), table);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("flat stretches cost a few bytes, and other symbols under two each", () => {
  const sizeOf = (probabilities: Float64Array) => Model.fromProbabilities(probabilities).toBytes().length;
  expect(sizeOf(distributions.uniform)).toBeLessThan(16);
  expect(sizeOf(distributions["laplace, scale 0.5"])).toBeLessThan(80);
  expect(sizeOf(distributions.gaussian)).toBeLessThan(4096);
});

test("counts and probabilities are scaled, and only zero is impossible", () => {
  expect(frequenciesOf(Model.fromCounts([30, 0, 10], { precision: 4 }))).toEqual([12, 0, 4]);
  expect(frequenciesOf(Model.fromProbabilities([1, 1e-300, 0]))).toEqual([2 ** 24 - 1, 1, 0]);
  const model = Model.fromProbabilities([0.5, 0.25, 0.25]);
  expect([model.alphabetSize, model.precision, model.probability(1), model.probability(3)]).toEqual([
    3, 24, 0.25, 0,
  ]);
  expect(model.cost([0, 1, 2, 0])).toBe(6);
});

describe("loading", () => {
  test.each<[AnsErrorCode, RegExp, Uint8Array]>([
    ["UNSUPPORTED", /model version 3/, Uint8Array.of(3, 0, 0)],
    ["UNSUPPORTED", /model version 0/, Uint8Array.of(0, 0, 0)],
    ["CORRUPT", /version 2 cannot have 1 symbols/, serialised("10000 1 00100 0 1", 2)],
    ["CORRUPT", /65537 symbols/, serialised(`00011 ${"0".repeat(16)}11${"0".repeat(15)}`, 2)],
    ["CORRUPT", /precision 0/, serialised("00000 1 010 1")],
    ["CORRUPT", /precision 25/, serialised("10011 1")],
    ["CORRUPT", /32769 symbols/, serialised(`00011 ${"0".repeat(15)}11${"0".repeat(14)}`)],
    ["CORRUPT", /too long/, serialised(`00011 ${"0".repeat(40)}`)],
    ["CORRUPT", /out of range/, serialised("10000 1 011")],
    ["CORRUPT", /out of range/, serialised("10000 1 00101 00 1")],
    ["CORRUPT", /passes its last symbol/, serialised("10000 1 010 010")],
    ["CORRUPT", /sum to 3, not 2\^1/, serialised("10000 1 00100 1 1")],
    ["CORRUPT", /data follows/, serialised("10000 1 00100 0 1 | 001")],
    ["CORRUPT", /data follows/, serialised("10000 1 00100 0 1 | 000 00000000")],
  ])("%s: %s", (code, message, bytes) => {
    expect(() => Model.fromBytes(bytes)).toThrow(ansError(code, message));
  });

  const bytes = Model.fromCounts([9, 0, 0, 400, 31, 31, 7, 1]).toBytes();

  test("every prefix is truncated", () => {
    for (const length of bytes.keys()) {
      expect(() => Model.fromBytes(bytes.subarray(0, length))).toThrow(ansError("TRUNCATED"));
    }
  });

  test("a flipped bit is refused", () => {
    for (let bit = 0; bit < 8 * bytes.length; bit++) {
      expect(() => Model.fromBytes(bytes.with(bit >> 3, bytes[bit >> 3] ^ (1 << (bit % 8))))).toThrow(
        AnsError,
      );
    }
  });
});

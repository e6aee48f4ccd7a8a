import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  AnsError,
  type AnsErrorCode,
  decode,
  encode,
  Model,
  Stack,
} from "../../../src/entropy/symbols/index.js";
import { ansError, exactModel, expectSame, fromHex, hex } from "./checks.js";
import { decodePlainly, encodePlainly, PlainModel } from "./reference.js";
import { sample } from "./sources.js";

const table = [5, 0, 2, 1];
const model = exactModel(table);
const none = new Uint8Array();
const lanes = (count: string, state: string) => fromHex(`00${count}${state.repeat(4)}`);

test.each<[AnsErrorCode, RegExp, () => unknown]>([
  ["ZERO_PROBABILITY", /symbol 1 at position 2/, () => encode([0, 2, 1, 1], model)],
  ["ZERO_PROBABILITY", /symbol 4 at position 0/, () => encode([4], model)],
  ["ZERO_PROBABILITY", /symbol 65536 at position 0/, () => encode(Uint32Array.of(65536), model)],
  ["ZERO_PROBABILITY", /symbol 4294967296 at/, () => encode([2 ** 32], model)],
  ["ZERO_PROBABILITY", /symbol 1 at position 1/, () => encode([1, 1], [exactModel([1, 1]), model], [0, 1])],
  ["ZERO_PROBABILITY", /symbol 1 at position 0/, () => model.cost([1])],
  ["INVALID_INPUT", /position 1 .* not -1/, () => encode(Int8Array.of(0, -1), model)],
  ["INVALID_INPUT", /position 0 .* not 0.5/, () => encode(Float64Array.of(0.5), model)],
  ["INVALID_INPUT", /position 0 .* not undefined/, () => encode(new Array(1), model)],
  ["INVALID_INPUT", /position 0 .* not 0n/, () => encode(new BigInt64Array(1) as never, model)],
  ["INVALID_INPUT", /symbols must be an array/, () => encode("abc" as never, model)],
  ["INVALID_INPUT", /model must be a Model/, () => encode([0], {} as never)],
  ["INVALID_INPUT", /each model must be a Model/, () => encode([0], table as never, [0])],
  ["INVALID_INPUT", /model must be a Model/, () => new Stack().pop(undefined as never)],
  ["INVALID_INPUT", /number of models .* not 0/, () => encode([], [], [])],
  ["INVALID_INPUT", /indexes must be an array/, () => encode([0], [model] as never)],
  ["INVALID_INPUT", /indexes need an array of models/, () => encode([0], model as never, [0])],
  ["INVALID_INPUT", /2 symbols and 1 indexes/, () => encode([0, 0], [model], [0])],
  ["INVALID_INPUT", /index at position 1 .* not 1/, () => encode([0, 0], [model], [0, 1])],
  ["INVALID_INPUT", /index at position 0 .* not -1/, () => decode(none, [model], Int32Array.of(-1))],
  ["INVALID_INPUT", /number of symbols .* not undefined/, () => decode(none, model, undefined as never)],
  ["INVALID_INPUT", /expected a typed array/, () => decode("48" as never, model, 1)],
  ["INVALID_INPUT", /number of counts .* not 0/, () => Model.fromCounts([])],
  ["INVALID_INPUT", /to 65536, not 65537/, () => Model.fromCounts(new Uint8Array(65537))],
  ["INVALID_INPUT", /above zero/, () => Model.fromCounts([0, 0])],
  ["INVALID_INPUT", /symbol 1 .* not NaN/, () => Model.fromProbabilities([1, Number.NaN])],
  ["INVALID_INPUT", /3 symbols do not fit/, () => Model.fromCounts([1, 1, 1], { precision: 1 })],
  ["INVALID_OPTION", /precision .* 1 to 24, not 25/, () => Model.fromCounts([1], { precision: 25 })],
  ["INVALID_OPTION", /unknown option "bits"/, () => Model.fromCounts([1], { bits: 8 } as never)],
  ["INVALID_OPTION", /options must be an object/, () => Model.fromCounts([1], 12 as never)],
  ["CORRUPT", /does not end after 1 symbols/, () => decode(encode([2, 3], model), model, 1)],
  ["TRUNCATED", /inside its header/, () => decode(fromHex("0004"), model, 4)],
  ["CORRUPT", /cannot interleave 8/, () => decode(lanes("08000000", "ff".repeat(8)), model, 4)],
  ["CORRUPT", /cannot interleave 3/, () => decode(lanes("03000000", "ff".repeat(8)), model, 4)],
  ["CORRUPT", /cannot interleave 0/, () => decode(lanes("00000000", "ff".repeat(8)), model, 4)],
  ["CORRUPT", /out of range/, () => decode(lanes("04000000", "ffffffff00000000"), model, 4)],
  ["TRUNCATED", /too short/, () => decode(lanes("04000000", "0000000001000000"), model, 4)],
])("%s: %s", (code, message, call) => {
  expect(call).toThrow(ansError(code, message));
  expect(hex(encode([0, 2, 0, 3], model))).toBe("48");
});

test("the first impossible symbol of a long message is named, though the encoder works backwards", () => {
  const symbols = new Uint8Array(200_000).fill(3);
  symbols[9001] = symbols[70_000] = 1;
  expect(() => encode(symbols, model)).toThrow(ansError("ZERO_PROBABILITY", /symbol 1 at position 9001 /));
});

describe("damaged messages", () => {
  const plain = new PlainModel(table);
  const symbols = sample(table, 400);

  function outcome(bytes: Uint8Array, count: number): Uint16Array | null {
    try {
      return decode(bytes, model, count);
    } catch (error) {
      if (error instanceof AnsError && (error.code === "CORRUPT" || error.code === "TRUNCATED")) return null;
      throw error;
    }
  }

  function expectVerdictOfReference(bytes: Uint8Array, count: number): void {
    expect(outcome(bytes, count)).toEqual(decodePlainly(bytes, () => plain, count));
  }

  test.each([0, 200])("every flipped bit and every prefix, with %i symbols interleaved", (interleaved) => {
    const message = encodePlainly(symbols, () => plain, interleaved);
    for (const [index, value] of message.entries()) {
      expectVerdictOfReference(message.subarray(0, index), symbols.length);
      for (let bit = 0; bit < 8; bit++)
        expectVerdictOfReference(message.with(index, value ^ (1 << bit)), symbols.length);
    }
  });

  test("arbitrary bytes", () => {
    const check = (bytes: Uint8Array, count: number) => expectVerdictOfReference(bytes, count);
    fc.assert(fc.property(fc.uint8Array({ maxLength: 60, size: "max" }), fc.nat(500), check), {
      seed: 5,
      numRuns: 2000,
    });
  });

  test("a long message cut short does not borrow words left by the call before", () => {
    const long = sample([1, 0, 1, 1], 300_000);
    const message = encode(long, model);
    expectSame(decode(message, model, long.length), long);
    for (const missing of [1, 4, 20_000, 40_000])
      expect(outcome(message.subarray(0, -missing), long.length)).toBeNull();
  });
});

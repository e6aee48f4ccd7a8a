import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decode, encode, Model } from "../../../src/entropy/symbols/index.js";
import { arbitraryTable, orderings, tableFromWeights } from "../reference/sequences.js";
import { exactModel, expectSame, frequenciesOf, fromHex, hex } from "./checks.js";
import { decodePlainly, encodePlainly, PlainModel } from "./reference.js";
import { distributions, information, sample, sampler } from "./sources.js";

// Released messages must decode for ever: never change an expected value in this block.
describe("known answers", () => {
  const bytes = exactModel(new Array(256).fill(1));

  test.each([
    // Last symbol first, the state goes 0, 7, 10, 45, 72.
    [exactModel([5, 2, 1]), [0, 1, 0, 2], "48"],
    [exactModel([5, 2, 1]), [], ""],
    [exactModel([0, 2, 0]), [1, 1, 1], ""],
    // With f = 1 of 256, a push appends a byte to the state. The ninth moves a word out first.
    [bytes, [1, 2, 3, 4, 5, 6, 7, 8], "0807060504030201"],
    [bytes, [1, 2, 3, 4, 5, 6, 7, 8, 9], "090807060102030405"],
  ])("%#: a single lane", (model, symbols, message) => {
    expect(hex(encode(symbols, model))).toBe(message);
    expect(Array.from(decode(fromHex(message), model, symbols.length))).toEqual(symbols);
  });

  test("four lanes, written out from the format", () => {
    const lanes = ["0105060708090000", "0200000000010000", "0300000000010000", "0400000000010000"];
    const message = fromHex(`0004000000${lanes.join("")}`);
    expect(Array.from(decode(message, bytes, 9))).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  test("a long message under two models", () => {
    const tables = [
      tableFromWeights(
        Array.from({ length: 1000 }, (_, symbol) => symbol + 1),
        24,
      ),
      [5, 2, 1],
    ];
    const indexes = Uint8Array.from({ length: 50_001 }, (_, position) => Number(position % 3 === 0));
    const symbols = Array.from(
      indexes,
      (index, position) => (position * position + (position >> 2)) % tables[index].length,
    );
    const plain = tables.map((table) => new PlainModel(table));
    for (const message of [
      encodePlainly(symbols, (position) => plain[indexes[position]]),
      encode(symbols, tables.map(exactModel), indexes),
    ]) {
      expect(message[0]).toBe(0);
      expect(createHash("sha256").update(message).digest("hex")).toBe(
        "780d7a97d4a8cfbb1b45d0c44d507a844d51657ff424a97e0cb06e1526f78fb3",
      );
    }
  });
});

describe("the kernels match the plain reference", () => {
  test("with any models, on likely and on unlikely symbols", () => {
    const lengths = fc.oneof(fc.nat(40), fc.nat(50_000), fc.constantFrom(8191, 8192, 8193, 24_576, 24_577));
    const tableLists = fc.array(arbitraryTable(1, 24, 300), { minLength: 1, maxLength: 4 });
    let interleaved = 0;
    fc.assert(
      fc.property(tableLists, lengths, fc.nat(), fc.boolean(), (tables, length, seed, likely) => {
        const draw = tables.map((table) => sampler(likely ? table : table.map(Math.sign), seed));
        const indexes = sample(
          tables.map(() => 1),
          length,
          seed + 1,
        );
        const symbols = indexes.map((index) => draw[index]());
        const models = tables.map(exactModel);
        const plain = tables.map((table) => new PlainModel(table));
        const message = encodePlainly(symbols, (position) => plain[indexes[position]]);
        if (message[0] === 0) interleaved++;
        expectSame(encode(symbols, models, indexes), message);
        expectSame(decode(message, models, indexes), symbols);
      }),
      { seed: 24, numRuns: 120 },
    );
    expect(interleaved).toBeGreaterThan(10);
  });

  test.each(Object.entries(orderings))("on 2^16 symbols, %s", (_, arrange) => {
    const weights = Array.from({ length: 2 ** 16 }, (_, symbol) => (symbol + 1) ** -2);
    const table = tableFromWeights(weights, 24);
    const plain = new PlainModel(table);
    const symbols = arrange(
      table.map((frequency) => Math.ceil(frequency / 1000)),
      1,
    );
    const message = encodePlainly(symbols, () => plain);
    expectSame(encode(symbols, exactModel(table)), message);
    expectSame(decode(message, exactModel(table), symbols.length), symbols);
  });

  test("the decoder follows the header, wherever the encoder let the lanes join", () => {
    const table = [700, 0, 300, 23, 1];
    const plain = new PlainModel(table);
    const symbols = sample(table, 20_000);
    for (const interleaved of [4, 8188, 8196, 19_000]) {
      const message = encodePlainly(symbols, () => plain, interleaved);
      expect(decodePlainly(message, () => plain, symbols.length)).toEqual(symbols);
      expectSame(decode(message, exactModel(table), symbols.length), symbols);
    }
  });
});

describe("size", () => {
  test.each(Object.entries(distributions))("a million symbols are within 0.5%: %s", (_, probabilities) => {
    const symbols = sample(probabilities, 1_000_000);
    const model = Model.fromProbabilities(probabilities);
    const message = encode(symbols, model);
    expect(8 * message.length).toBeLessThan(1.005 * information(symbols, () => probabilities));
    expectSame(decode(message, model, symbols.length), symbols);
  });

  test.each([12, 16, 24])(
    "at precision %i, a short message wastes at most that many bits and 10",
    (precision) => {
      for (const probabilities of Object.values(distributions)) {
        const model = Model.fromProbabilities(probabilities, { precision });
        const rounded = frequenciesOf(model).map((frequency) => frequency / 2 ** precision);
        for (let length = 0; length < 300; length += 3) {
          const symbols = sample(rounded, length, length);
          const waste = 8 * encode(symbols, model).length - information(symbols, () => rounded);
          expect(waste).toBeLessThanOrEqual(precision + 10);
        }
      }
    },
  );
});

describe("use", () => {
  const model = exactModel([5, 2, 1]);
  const symbols = [0, 1, 0, 2];

  test.each([
    Uint8Array,
    Int8Array,
    Uint16Array,
    Int16Array,
    Uint32Array,
    Int32Array,
    Float32Array,
    Uint8ClampedArray,
  ])("symbols and indexes may be in a %o", (kind) => {
    const indexes = new kind([9, 1, 1, 1, 1]).subarray(1);
    expect(hex(encode(new kind([9, ...symbols]).subarray(1), [exactModel([1, 1]), model], indexes))).toBe(
      "48",
    );
  });

  test("bytes may be any view, or a buffer", () => {
    const padded = Uint8Array.of(9, 0x48, 9);
    for (const bytes of [
      new DataView(padded.buffer, 1, 1),
      Buffer.from(padded.buffer, 1, 1),
      padded.slice(1, 2).buffer,
    ]) {
      expect(Array.from(decode(bytes, model, 4))).toEqual(symbols);
    }
  });

  test("results and models outlive the growth of the kernels' memory, and eviction from it", () => {
    const message = encode(symbols, model);
    const decoded = decode(message, model, 4);
    // About 256 KiB each, so that the 64 MiB kept for models overflows.
    const flat = exactModel(new Array(2 ** 15).fill(1)).toBytes();
    for (let round = 0; round < 400; round++) {
      const fresh = Model.fromBytes(flat);
      expect(Array.from(decode(fromHex("7fff"), fresh, 1))).toEqual([0x7fff]);
      expect(hex(encode([...symbols, 0], [model, fresh], [0, 0, 0, 0, 1]))).toBe("48");
    }
    expect(hex(message)).toBe("48");
    expect(Array.from(decoded)).toEqual(symbols);
  });

  test("a message may use 65,536 models", () => {
    const tables = Array.from({ length: 2 ** 16 }, (_, index) => [index + 1, 2 ** 17 - index - 1]);
    const indexes = Uint16Array.from(tables.keys()).reverse();
    const bits = sample([1, 1], indexes.length);
    const models = tables.map(exactModel);
    const message = encodePlainly(bits, (position) => new PlainModel(tables[indexes[position]]));
    expectSame(encode(bits, models, indexes), message);
    expectSame(decode(message, models, indexes), bits);
  });
});

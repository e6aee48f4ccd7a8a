import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { copyIn } from "../../../src/base/memory.js";
import { decodeAdaptive, encodeAdaptive } from "../../../src/entropy/blocks/adaptive.js";
import { buildDecoders, popSymbols, readPayload } from "../../../src/entropy/codecs/decoder.js";
import { encodeStatic, ransStandardDividing } from "../../../src/entropy/codecs/encoder.js";
import { codecs } from "../../../src/entropy/codecs/index.js";
import { adaptiveModel, decodeInterleaved, encodeInterleaved } from "../../../src/entropy/reference/index.js";
import { geometric, join, noise } from "../../inputs.js";
import { allCoders, arbitraryTable, seededRandom, tableFromWeights } from "../reference/sequences.js";
import { codingOf, kernelDecode, kernelEncode, load, withPayload, withSymbols } from "./drive.js";

const ALL_LANES = [1, 2, 4, 8, 16, 32];
const anyLanes = fc.constantFrom(...ALL_LANES);

/** Crosses the kernel with the reference in both directions. */
function cross(codec, tables, lanes, count, seed) {
  const tableAt = (index, symbols) => tables[(index < lanes ? 0 : symbols[index - lanes]) % tables.length];
  // Every symbol that has a slot is equally likely, so the widest fields come up often.
  const random = seededRandom(seed);
  const present = new Map(
    tables.map((table) => [table, table.flatMap((f, symbol) => (f > 0 ? [symbol] : []))]),
  );
  const symbols = [];
  for (let index = 0; index < count; index++) {
    const choices = present.get(tableAt(index, symbols));
    symbols.push(choices[Math.floor(random() * choices.length)]);
  }
  const expected = encodeInterleaved(symbols, tableAt, codec.coder, lanes);
  const actual = kernelEncode(codec, tables, lanes, symbols);
  expect(actual).toEqual(expected);
  expect(kernelDecode(codec, tables, lanes, expected, count)).toEqual(symbols);
  expect(Array.from(decodeInterleaved(actual, count, tableAt, codec.coder, lanes))).toEqual(symbols);
}

it("registers every coder once, under its own tag", () => {
  expect(codecs.map(({ coder }) => coder)).toEqual(allCoders);
  expect(new Set(codecs.map(({ tag }) => tag)).size).toBe(allCoders.length);
});

describe.each([...codecs, ransStandardDividing])("$label gives the reference's bits", (codec) => {
  const anyCount = fc.integer({ min: 1, max: 700 });

  it("under one table", () => {
    fc.assert(
      fc.property(arbitraryTable(5, 15), anyLanes, anyCount, fc.nat(), (table, lanes, count, seed) =>
        cross(codec, [table], lanes, count, seed),
      ),
      { seed: 11, numRuns: 60 },
    );
  });

  it("under a table for each context", () => {
    const anyTables = fc
      .integer({ min: 5, max: 15 })
      .chain((r) => fc.array(arbitraryTable(r, r), { minLength: 2, maxLength: 4 }));
    fc.assert(
      fc.property(anyTables, anyLanes, anyCount, fc.nat(), (tables, lanes, count, seed) =>
        cross(codec, tables, lanes, count, seed),
      ),
      { seed: 12, numRuns: 25 },
    );
  });

  it.each(ALL_LANES)("under contexts from elsewhere, in %i lanes and in spans", (lanes) => {
    const weightsOf = (context) =>
      Array.from({ length: 40 }, (_, symbol) => 0.7 ** ((symbol + 9 * context) % 40));
    const tables = [0, 1, 2].map((context) => tableFromWeights(weightsOf(context), 12));
    const [symbols, contexts] = [Array.from(noise(1203), (byte) => byte % 40), noise(1203, 2)];
    const expected = encodeInterleaved(symbols, (index) => tables[contexts[index] % 3], codec.coder, lanes);
    const loaded = () => ({ ...load(codec, tables, lanes, 1203), contexts: copyIn(contexts).address });
    expect(withSymbols(symbols, () => encodeStatic(loaded()))).toEqual(expected);
    const decoded = withPayload(expected, 1203, (payload) => {
      const coding = loaded();
      readPayload(coding, payload, () => {
        buildDecoders(coding);
        for (let at = 0; at < 1203; at += 401)
          popSymbols(codec, coding.symbols + at, coding.contexts + at, 401);
      });
    });
    expect(decoded).toEqual(symbols);
  });

  it("at every r, with fields of full width and of none", () => {
    for (let r = 5; r <= 15; r++) {
      const rare = tableFromWeights([...new Array(31).fill(1), 1e9], r);
      for (const table of [rare, [0, 2 ** r]]) cross(codec, [table], codec.lanes, 301, r);
    }
  });

  it("decodes in spans of any length", () => {
    const table = [9, 20, 3];
    const symbols = Array.from(geometric(300, 0.5), (symbol) => symbol % 3);
    const bytes = encodeInterleaved(symbols, () => table, codec.coder, codec.lanes);
    const decoded = withPayload(bytes, 300, (payload) => {
      const coding = load(codec, [table], codec.lanes, 300);
      readPayload(coding, payload, () => {
        buildDecoders(coding);
        for (let at = 0, span = 1; at < 300; at += span++) popSymbols(codec, coding.symbols + at, 0, span);
      });
    });
    expect(decoded).toEqual(symbols);
  });

  it("refuses a stream with a byte more or less", () => {
    const table = [9, 20, 3];
    const symbols = Array.from(geometric(100, 0.5), (symbol) => symbol % 3);
    const bytes = kernelEncode(codec, [table], 4, symbols);
    for (const wrong of [join(bytes, Uint8Array.of(0)), bytes.subarray(0, -1)]) {
      expect(() => kernelDecode(codec, [table], 4, wrong, 100)).toThrow(/does not match/);
    }
  });
});

describe.each(codecs.filter(({ coder }) => coder.codec !== "tans"))(
  "$label with the adaptive model",
  (codec) => {
    it("gives the reference's bits", () => {
      const symbols = join(
        geometric(2500, 0.6),
        noise(700),
        geometric(1901, 0.9, 2, 100),
        new Uint8Array(1200),
      );
      const anyRate = fc.integer({ min: 1, max: 7 });
      fc.assert(
        fc.property(fc.integer({ min: 9, max: 15 }), anyRate, anyLanes, (r, rate, lanes) => {
          const stream = codingOf(codec, r, lanes, symbols.length);
          const expected = encodeInterleaved(symbols, adaptiveModel(r, rate), codec.coder, lanes);
          expect(withSymbols(symbols, () => encodeAdaptive(stream, rate))).toEqual(expected);
          const decoded = withPayload(expected, symbols.length, (payload) =>
            decodeAdaptive(stream, rate, payload),
          );
          expect(decoded).toEqual(Array.from(symbols));
        }),
        { seed: 13 + codec.tag, numRuns: 8 },
      );
    });
  },
);

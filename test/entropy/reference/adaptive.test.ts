import { expect, test } from "vitest";
import {
  adaptiveModel,
  type Coder,
  decodeInterleaved,
  encodeInterleaved,
  entropyBits,
} from "../../../src/entropy/reference/index.js";
import { countSymbols, seededRandom } from "./sequences.js";

test("the first table is flat", () => {
  expect(Array.from(adaptiveModel(12, 3)(0, []))).toEqual(new Array(256).fill(16));
});

test("the table changes after 32, 64, 128, 256, 512 and every 1024 symbols", () => {
  const model = adaptiveModel(12, 3);
  const symbols = new Uint8Array(4100);
  const changes = [...symbols.keys()].filter((i) => i > 0 && model(i, symbols) !== model(i - 1, symbols));
  expect(changes).toEqual([32, 64, 128, 256, 512, 1024, 2048, 3072, 4096]);
});

test("tables worked out from the definition", () => {
  const symbols = [...new Array(16).fill(9), ...new Array(16).fill(5), ...new Array(32).fill(9)];
  const model = adaptiveModel(12, 1);
  const expected = new Array<number>(256).fill(1);

  // Asked out of order, as the encoder does. Weights 2049 and 10241 of 12544 share 3840 slots: 627 and 3135.
  expect(Array.from(model(64, symbols))).toEqual(expected.with(5, 628).with(9, 3136 + 78));
  // Weights 4097 and 4097 of 8448: 1862 each. The tie for the 116 left over goes to the lower symbol.
  expect(Array.from(model(32, symbols))).toEqual(expected.with(5, 1863 + 116).with(9, 1863));
});

test.each([
  [9, 7],
  [15, 7],
  [15, 1],
])("r = %i, rate %i: a long run leaves one slot to every other byte", (tableLog, rate) => {
  const table = adaptiveModel(tableLog, rate)(2 ** 20, new Uint8Array(2 ** 20).fill(200));
  expect(Array.from(table)).toEqual(new Array(256).fill(1).with(200, 2 ** tableLog - 255));
});

test("data that drifts decodes, and beats its order-0 entropy", () => {
  const random = seededRandom(1);
  const symbols = Uint32Array.from({ length: 60_000 }, (_, i) => 4 * Math.floor(i / 15_000) + random() * 4);
  const coder: Coder = { codec: "rans", accuracy: 3 };
  const stream = encodeInterleaved(symbols, adaptiveModel(14, 1), coder, 4);
  expect(8 * stream.length).toBeLessThan(0.7 * entropyBits(countSymbols(symbols, 256)));
  expect(decodeInterleaved(stream, symbols.length, adaptiveModel(14, 1), coder, 4)).toEqual(symbols);
});

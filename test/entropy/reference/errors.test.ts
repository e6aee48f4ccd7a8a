import { describe, expect, test } from "vitest";
import {
  type AnsErrorCode,
  adaptiveModel,
  boundBits,
  type Coder,
  decode,
  decodeInterleaved,
  encode,
  encodeInterleaved,
  entropyBits,
  lowerBoundExample,
  spread,
} from "../../../src/entropy/reference/index.js";

const tans: Coder = { codec: "tans", shuffle: "linear" };
const standard: Coder = { codec: "rans-standard" };
const table = [3, 0, 1];
const tableAt = () => table;

const ansError = (code: AnsErrorCode, message = /./) =>
  expect.objectContaining({ name: "AnsError", code, message: expect.stringMatching(message) });

test.each<[AnsErrorCode, RegExp, () => unknown]>([
  ["INVALID_INPUT", /power of two .* not to 3/, () => spread([1, 2], "linear")],
  ["INVALID_INPUT", /power of two .* not to 0/, () => spread([], "linear")],
  ["INVALID_INPUT", /up to 2\^24/, () => spread([2 ** 25], "linear")],
  ["INVALID_INPUT", /symbol 1 .* not -1/, () => spread([5, -1], "linear")],
  ["INVALID_INPUT", /symbol 0 .* not 1.5/, () => spread([1.5, 0.5], "linear")],
  ["INVALID_INPUT", /frequencies must be an array/, () => spread(null as never, "linear")],
  ["INVALID_OPTION", /shuffle must be one of/, () => spread(table, "toString" as never)],
  ["INVALID_OPTION", /coder must be an object/, () => encode([], table, undefined as never)],
  ["INVALID_OPTION", /codec must be one of/, () => encode([], table, { codec: "huffman" } as never)],
  ["INVALID_OPTION", /accuracy .* not -1/, () => encode([], table, { codec: "rans", accuracy: -1 })],
  ["INVALID_INPUT", /at most 2\^15/, () => encode([], [2 ** 16], standard)],
  ["INVALID_INPUT", /symbols must be an array/, () => encode("002" as never, table, tans)],
  ["INVALID_INPUT", /position 1 .* not 0.5/, () => encode([0, 0.5], table, tans)],
  ["ZERO_PROBABILITY", /symbol 1 at position 2/, () => encode([0, 2, 1], table, tans)],
  ["ZERO_PROBABILITY", /symbol 3 at position 0/, () => encodeInterleaved([3], tableAt, tans, 2)],
  ["INVALID_INPUT", /bytes must be a Uint8Array/, () => decode([4] as never, table, 0, tans)],
  ["INVALID_INPUT", /count .* not -1/, () => decode(Uint8Array.of(4), table, -1, tans)],
  ["INVALID_INPUT", /lanes .* not 0/, () => encodeInterleaved([], tableAt, tans, 0)],
  ["INVALID_INPUT", /sum to 2\^2, not 2\^3/, () => encodeInterleaved([0, 0], (i) => [4 << i], tans, 1)],
  ["INVALID_OPTION", /tableLog .* 9 to 15/, () => adaptiveModel(8, 3)],
  ["INVALID_OPTION", /rate .* 1 to 7/, () => adaptiveModel(12, 0)],
  ["ZERO_PROBABILITY", /symbol 1 occurs/, () => boundBits([1, 1], table, tans)],
  ["INVALID_INPUT", /symbol 0 .* not NaN/, () => entropyBits([Number.NaN])],
  ["INVALID_INPUT", /must be even/, () => lowerBoundExample(7)],
  ["TRUNCATED", /too short/, () => decode(new Uint8Array(), table, 0, tans)],
  ["CORRUPT", /zero byte/, () => decode(Uint8Array.of(0, 4), table, 0, tans)],
  ["CORRUPT", /does not leave w_0/, () => decode(Uint8Array.of(5), table, 0, tans)],
  ["CORRUPT", /no marker/, () => decodeInterleaved(Uint8Array.of(0, 0x20), 0, tableAt, tans, 1)],
  ["CORRUPT", /initial state/, () => decodeInterleaved(Uint8Array.of(0x60), 0, tableAt, tans, 1)],
  ["CORRUPT", /out of range/, () => decodeInterleaved(Uint8Array.of(0, 0, 0, 0x80), 0, tableAt, standard, 1)],
  [
    "CORRUPT",
    /out of range/,
    () => decodeInterleaved(Uint8Array.of(0xff, 0x7f, 0, 0), 0, tableAt, standard, 1),
  ],
])("%s: %s", (code, message, call) => {
  expect(call).toThrow(ansError(code, message));
});

describe.each<Coder>([tans, { codec: "rans", accuracy: 3 }, standard])("%o", (coder) => {
  const symbols = Array.from({ length: 100 }, (_, index) => (index % 3 === 0 ? 2 : 0));

  test("w_n refuses a wrong count", () => {
    const w = encode(symbols, table, coder);
    expect(() => decode(w, table, 101, coder)).toThrow(ansError("TRUNCATED"));
    expect(() => decode(w, table, 99, coder)).toThrow(ansError("CORRUPT"));
  });

  test("a stream refuses every prefix of itself, and a byte more", () => {
    const stream = encodeInterleaved(symbols, tableAt, coder, 4);
    const read = (bytes: Uint8Array) => () => decodeInterleaved(bytes, 100, tableAt, coder, 4);
    for (const length of stream.keys())
      expect(read(stream.subarray(0, length))).toThrow(ansError("TRUNCATED"));
    expect(read(Uint8Array.of(...stream, 0))).toThrow(ansError("CORRUPT", /bits remain/));
  });
});

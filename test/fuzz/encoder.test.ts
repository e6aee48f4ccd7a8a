import { expect, test } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { walk } from "../inputs.js";
import { bytesOf, picture, prose, sound } from "../shapes.js";
import { checkEncoder, generatedInputs } from "./encoder-cases.js";

const CASES = Number(process.env.ANS_ENCODER_CASES ?? 400);

// First, while the kernels' memory is still small.
test("an input compresses alike before and after a large one has grown the memory", () => {
  const inputs = [1, 2, 3, 4].map((seed) =>
    Buffer.concat([prose(20_000 + seed, seed), picture(150, 100, seed), bytesOf(sound(9000, seed))]),
  );
  const before = inputs.map((input) => compress(input));
  compress(new Uint8Array(1 << 22));
  for (const [i, input] of inputs.entries()) expect(Buffer.compare(compress(input), before[i])).toBe(0);
});

test.each([1, 2, 3, 12])("a shape may end in the %i channels of its records", (channels) => {
  for (const records of [1000, 4000, 8000]) {
    const input = walk(records, channels, 2);
    const packed = compress(input, { type: "i16", shape: [records, channels] });
    expect(Buffer.compare(decompress(packed), input)).toBe(0);
    expect(packed.length).toBeLessThanOrEqual(1.02 * compress(input).length);
  }
});

test.each([{ type: "u8" }, { model: "numbers" }, { row: 4 }])("every short length takes %j", (options) => {
  for (let length = 0; length < 100; length++) {
    const input = prose(200, 1).subarray(0, length);
    expect(Buffer.compare(decompress(compress(input, options)), input)).toBe(0);
  }
});

test("scraps of any input come back under any options, and do not depend on earlier calls", {
  timeout: 300 * CASES,
}, () => {
  const inputs = generatedInputs();
  for (let seed = 0; seed < CASES; seed++) checkEncoder(seed, inputs, 40_000);
});

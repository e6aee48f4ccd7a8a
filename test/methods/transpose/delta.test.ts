import { describe, expect, it } from "vitest";
import { kernels as decoder } from "../../../src/methods/transpose/generated/decoder.js";
import { kernels as encoder } from "../../../src/methods/transpose/generated/encoder.js";
import { noise } from "../../inputs.js";
import { LENGTHS, run } from "../../memory.js";

function plainDelta(bytes, stride, word) {
  const wordAt = (at) =>
    bytes.subarray(at, at + word).reduceRight((value, byte) => 256n * value + BigInt(byte), 0n);
  return bytes.map((byte, at) => {
    if (at < stride) return byte;
    const start = at - (at % word);
    const difference = BigInt.asIntN(8 * word, wordAt(start) - wordAt(start - stride));
    const zigzag = difference < 0n ? -2n * difference - 1n : 2n * difference;
    return Number((zigzag >> BigInt(8 * (at - start))) & 255n);
  });
}

describe.each(Array.from({ length: 16 }, (_, i) => i + 1))("records of %i bytes", (stride) => {
  it("turn into differences and back, for every word size", () => {
    for (const word of [1, 2, 3, 4, 5, 6, 7, 8].filter((word) => stride % word === 0)) {
      for (const count of LENGTHS) {
        const records = noise(stride * count, count);
        const { length } = records;
        const deltas = plainDelta(records, stride, word);
        expect(
          run(records, length, (from, to) => encoder.deltaEncode(from, to, length, stride, word)),
        ).toEqual(deltas);
        expect(
          run(deltas, length, (from, to) => decoder.deltaDecode(from, to, length, stride, word)),
        ).toEqual(records);
      }
    }
  });
});

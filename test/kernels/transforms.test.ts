// Each vector kernel against the plain loop that defines it.
import { describe, expect, it } from "vitest";
import xxhash from "xxhash-wasm";
import { heap, kernels } from "../../src/kernels/index.js";
import { ALPHABET, DATA, PLANES } from "../../src/kernels/layout.js";
import { noise } from "../inputs.js";

const COUNTS = [1, 2, 15, 16, 17, 47, 300];

function run(input, outputLength, kernel) {
  heap.fill(0xa5, DATA, DATA + input.length + 64).set(input, DATA);
  heap.fill(0x5a, PLANES - 16, PLANES + outputLength + 64);
  kernel(DATA, PLANES);
  return heap.slice(PLANES, PLANES + outputLength);
}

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
  it("split into planes and merge back", () => {
    for (const count of COUNTS) {
      const records = noise(stride * count, count);
      const planes = records.map((_, at) => records[(at % count) * stride + Math.floor(at / count)]);
      expect(
        run(records, records.length, (from, to) => kernels.splitPlanes(from, to, stride, count)),
      ).toEqual(planes);
      expect(run(planes, records.length, (from, to) => kernels.mergePlanes(from, to, stride, count))).toEqual(
        records,
      );
    }
  });

  it("turn into differences and back, for every word size", () => {
    for (const word of [1, 2, 3, 4, 5, 6, 7, 8].filter((word) => stride % word === 0)) {
      for (const count of COUNTS) {
        const records = noise(stride * count, count);
        const { length } = records;
        const deltas = plainDelta(records, stride, word);
        expect(
          run(records, length, (from, to) => kernels.deltaEncode(from, to, length, stride, word)),
        ).toEqual(deltas);
        expect(
          run(deltas, length, (from, to) => kernels.deltaDecode(from, to, length, stride, word)),
        ).toEqual(records);
      }
    }
  });
});

it.each([
  [1, [7, 200]],
  [2, [0, 65, 255]],
  [2, [65, 67, 71, 84]],
  [4, [1, 2, 127, 128, 129]],
  [4, Array.from({ length: 16 }, (_, i) => 17 * i)],
])("packs indices of %i bits into %j", (width, alphabet) => {
  heap.set(alphabet, ALPHABET);
  for (const length of [...COUNTS, 9, 33, 129]) {
    const indices = noise(length, length).map((byte) => byte % alphabet.length);
    const bytes = indices.map((index) => alphabet[index]);
    const packed = new Uint8Array(Math.ceil((length * width) / 8));
    indices.forEach((index, i) => {
      packed[(i * width) >> 3] |= index << ((i * width) & 7);
    });
    expect(
      run(bytes, packed.length, (from, to) => kernels.pack(from, to, length, alphabet.length, width)),
    ).toEqual(packed);
    expect(run(packed, length, (from, to) => kernels.unpack(from, to, packed.length, width))).toEqual(bytes);
  }
});

it("hashes as an independent XXH64 does, with seeds beyond 32 bits", async () => {
  const { h64Raw } = await xxhash();
  for (const length of [...new Array(100).keys(), 100_001]) {
    const bytes = noise(length, length);
    heap.set(bytes, DATA);
    for (const seed of [0, 1 << 20, 5 * 2 ** 30, Number.MAX_SAFE_INTEGER]) {
      expect(kernels.xxh64Low(DATA, length, seed)).toBe(
        Number(BigInt.asIntN(32, h64Raw(bytes, BigInt(seed)))),
      );
    }
  }
});

import { describe, expect, it } from "vitest";
import { copyIn, heap, heap16, heap32, withMemory } from "../../../src/base/memory.js";
import { kernels } from "../../../src/entropy/blocks/generated/encoder.js";
import { countsOf } from "../../../src/entropy/blocks/split.js";
import { compress, decompress } from "../../../src/index.js";
import { entropyBytes, geometric, markov, noise } from "../../inputs.js";
import { COUNTS, FREQUENCIES, SOURCE, TARGET } from "../../memory.js";
import { countSymbols } from "../reference/sequences.js";

const countsAt = (address, length = 256) => Array.from(heap32.subarray(address / 4, address / 4 + length));

function count(bytes) {
  heap.set(bytes, SOURCE);
  kernels.countBytes(SOURCE, bytes.length, COUNTS);
}

it("counts any run of segments", () => {
  const bytes = noise(10_007);
  heap.set(bytes, SOURCE);
  kernels.countSegments(SOURCE, bytes.length, 1001, TARGET, false);
  for (const [first, end] of [
    [0, 1],
    [3, 7],
    [9, 10],
    [0, 10],
  ]) {
    const counts = withMemory(0, () => countsOf({ prefixes: TARGET }, { first, end }));
    expect(countsAt(counts)).toEqual(countSymbols(bytes.subarray(1001 * first, 1001 * end), 256));
  }
});

describe("rough counts", () => {
  const SEGMENT = 1 << 16;
  const isSampled = (at) => ((at >> 8) & 3) === Math.imul((at % SEGMENT) >> 10, 0x9e3779b9) >>> 30;

  function roughCounts(bytes, first) {
    heap.set(bytes, SOURCE);
    kernels.countSegments(SOURCE, bytes.length, SEGMENT, TARGET, true);
    return countsAt(withMemory(0, () => countsOf({ prefixes: TARGET }, { first, end: first + 1 })));
  }

  it("are four times those of the sample, and 1 for a value that it lacks", () => {
    const bytes = noise(2 * SEGMENT).map((byte) => Math.min(byte, 239));
    const sample = bytes.subarray(SEGMENT).filter((_, at) => isSampled(at));
    expect(roughCounts(bytes, 1)).toEqual(countSymbols(sample, 256).map((count) => 4 * count || 1));
  });

  it("are exact where the sample lacks more than 16 values, to the end of a short segment", () => {
    const bytes = noise(SEGMENT + 40_001).map((byte, at) => (at < SEGMENT ? byte : Math.min(byte, 238)));
    expect(roughCounts(bytes, 1)).toEqual(countSymbols(bytes.subarray(SEGMENT), 256));
  });

  it("cost level 1 under a thousandth, and keep a value that no sample holds", () => {
    const bytes = geometric(1 << 20, 0.985).map((byte) => Math.min(byte, 254));
    bytes[bytes.findIndex((_, at) => !isSampled(at))] = 255;
    const [rough, exact] = [{}, { model: "order0" }].map((model) => compress(bytes, { level: 1, ...model }));
    expect(Buffer.compare(rough, exact)).not.toBe(0);
    expect(rough.length).toBeLessThan(1.001 * exact.length);
    expect(rough.length).toBeLessThan(1.001 * entropyBytes(bytes) + 600);
    expect(Buffer.compare(decompress(rough), bytes)).toBe(0);
  });
});

it.each([1, 6, 5003])("counts %i symbols by context", (length) => {
  const bytes = noise(length + 1);
  heap.set(bytes, SOURCE);
  kernels.countPairs(SOURCE + 1, SOURCE, length, TARGET);
  const pairs = Array.from({ length }, (_, i) => 256 * bytes[i] + bytes[i + 1]);
  expect(countsAt(TARGET, 65536)).toEqual(countSymbols(pairs, 65536));
});

it("prices counts under a table, and at infinity if a symbol has no slot", () => {
  count(Uint8Array.from({ length: 1000 }, (_, i) => (i < 900 ? 5 : 250)));
  const table = heap16.subarray(FREQUENCIES / 2, FREQUENCIES / 2 + 256).fill(0);
  table[5] = 27;
  expect(kernels.crossBits(COUNTS, FREQUENCIES, 5)).toBe(Infinity);
  table[250] = 5;
  expect(kernels.crossBits(COUNTS, FREQUENCIES, 5)).toBeCloseTo(
    900 * Math.log2(32 / 27) + 100 * Math.log2(32 / 5),
    1,
  );
});

it("estimates a block as its entropy and a small table", () => {
  const bytes = geometric(1 << 20, 0.8);
  count(bytes);
  const table = kernels.codedBits(COUNTS) / 8 - entropyBytes(bytes);
  expect(table).toBeGreaterThan(10);
  expect(table).toBeLessThan(60);
});

it.each([300, 5000, 40_000])("counts %i symbols in their contexts, whatever the memory held", (count) => {
  const [symbols, contexts] = [noise(count, 1), noise(count, 2).map((byte) => 3 * (byte % 50))];
  withMemory(count, () => {
    const [pairs, totals] = [256 * 1024, 1024].map((length) => copyIn(noise(length, 3)).address);
    kernels.countInContexts(copyIn(symbols).address, copyIn(contexts).address, count, pairs, totals);
    for (let context = 0; context < 256; context++) {
      const own = symbols.filter((_, index) => contexts[index] === context);
      expect(heap32[totals / 4 + context]).toBe(own.length);
      if (own.length === 0) continue;
      const expected = new Int32Array(256);
      for (const symbol of own) expected[symbol]++;
      const first = pairs / 4 + 256 * context;
      expect(heap32.slice(first, first + 256)).toEqual(expected);
    }
  });
});

it("is not fooled by a small sample of noise, and sees real context", () => {
  const perByte = (bytes) => {
    heap.set(bytes, SOURCE);
    const { length } = bytes;
    kernels.countSample(SOURCE, length, 1);
    return [
      kernels.order0Bits(length) / length,
      kernels.bitsInContext(SOURCE + 1, SOURCE, length - 1) / (length - 1),
    ];
  };
  for (const bits of perByte(noise(4096))) expect(bits).toBeGreaterThanOrEqual(8);
  const [order0, order1] = perByte(markov(16384));
  expect(order0).toBeCloseTo(6, 1);
  expect(order1).toBeCloseTo(2, 1);
});

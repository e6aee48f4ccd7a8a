import { describe, expect, it } from "vitest";
import { heap16 } from "../../../src/base/memory.js";
import { encodeInterleaved } from "../../../src/entropy/reference/index.js";
import { compress } from "../../../src/index.js";
import { entropyBytes, geometric, join, markov, noise } from "../../inputs.js";
import { encode } from "../../methods/inspect.js";

describe("a block of pairs", () => {
  it.each([131_072, 131_083, 140_001])(
    "of %i bytes has the reference's bits and its rare pairs as they are",
    (length) => {
      const input = markov(length);
      input.set([200, 201, 0, 99, 255, 255, 23, 0], 1000);
      const [{ kind, tables, payload }] = encode(input, { level: 1 }).blocks;
      expect(kind).toBe("pairs");
      const numbers = (address) => Array.from(heap16.subarray(address / 2, address / 2 + tables.pairs.size));
      const symbolOf = new Map(numbers(tables.pairs.values).map((pair, symbol) => [pair, symbol]));
      const frequencies = numbers(tables.frequencies);
      const pairs = Array.from(new Uint16Array(input.buffer, 0, length >> 1));
      const symbols = pairs.map((pair) => symbolOf.get(pair) ?? 0);
      const escaped = new Uint8Array(Uint16Array.from(pairs.filter((_, i) => symbols[i] === 0)).buffer);
      const coded = encodeInterleaved(symbols, () => frequencies, { codec: "tans", shuffle: "linear" }, 32);
      const expected = join(escaped, input.subarray(length & ~1), coded);
      expect(Buffer.from(payload.subarray(-expected.length)).equals(expected)).toBe(true);
      expect(payload.length - expected.length).toBeLessThanOrEqual(2);
    },
  );

  it.each([0.3, 0.6, 0.8, 0.9])(
    "costs level 1 at most a hundredth over order 0, at a ratio of %f",
    (ratio) => {
      const input = geometric(1 << 20, ratio);
      const { size, kinds } = encode(input, { level: 1 });
      if (ratio < 0.8) expect(kinds).toEqual(["pairs"]);
      expect(size).toBeLessThan(1.01 * compress(input, { level: 1, model: "order0" }).length);
    },
  );

  it("gains where a byte tells of the next: 6 + 2 bits a pair", () => {
    expect(encode(markov(400_000), { level: 1 }).size / 200_000).toBeCloseTo(1, 1);
  });

  it("is not used for flat bytes, for statistics that change, or where one symbol a step was asked for", () => {
    const changing = join(
      ...[0, 1, 2, 3]
        .map((part) => geometric(1 << 16, 0.5, part, 20 * part))
        .map((bytes, i) => (i % 2 ? bytes.fill(i) : bytes)),
    );
    expect(
      encode(
        noise(1 << 18).map((byte) => byte & 127),
        { level: 1 },
      ).kinds,
    ).not.toContain("pairs");
    expect(encode(changing, { level: 1 }).kinds).not.toContain("pairs");
    const skewed = geometric(1 << 18, 0.6);
    for (const options of [{ model: "order0" }, { codec: "rans" }, { shuffle: "step" }, { tableLog: 11 }]) {
      const { size, kinds } = encode(skewed, { level: 1, ...options });
      expect(kinds).toEqual(["order0"]);
      expect(size).toBeLessThan(1.01 * entropyBytes(skewed));
    }
  });
});

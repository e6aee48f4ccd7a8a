import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type Coder,
  decode,
  decodeInterleaved,
  encode,
  encodeInterleaved,
  entropyBits,
} from "../../../src/entropy/reference/index.js";
import { allCoders, arbitraryTable, bitLengthOf, log2Of, orderings, tableFromWeights } from "./sequences.js";

const runs = { seed: 7, numRuns: 30 };
const standard: Coder = { codec: "rans-standard" };

describe.each(allCoders)("%o", (coder) => {
  test("w_n decodes to what was pushed", () => {
    fc.assert(
      fc.property(arbitraryTable(0, 10), fc.nat(), fc.nat(1024), (table, seed, length) => {
        const symbols = orderings.shuffled(table, seed).slice(0, length);
        expect(Array.from(decode(encode(symbols, table, coder), table, symbols.length, coder))).toEqual(
          symbols,
        );
      }),
      runs,
    );
  });

  test("lanes decode with tables that depend on the symbol before", () => {
    // Among them, a table that gives every slot to one symbol.
    const tables = [
      [20, 11, 1],
      [0, 0, 32],
      [9, 9, 14],
    ];
    const tableAt = (index: number, before: ArrayLike<number>) => tables[index === 0 ? 0 : before[index - 1]];
    fc.assert(
      fc.property(
        fc.array(fc.nat(2), { size: "medium" }),
        fc.integer({ min: 1, max: 9 }),
        (symbols, lanes) => {
          for (let index = 1; index < symbols.length; index++)
            if (symbols[index - 1] === 1) symbols[index] = 2;
          const stream = encodeInterleaved(symbols, tableAt, coder, lanes);
          expect(Array.from(decodeInterleaved(stream, symbols.length, tableAt, coder, lanes))).toEqual(
            symbols,
          );
        },
      ),
      runs,
    );
  });

  test("each lane spends the bits of its own w_n", () => {
    const table = [90, 3, 34, 1];
    const symbols = orderings.shuffled(table, 1);
    const lengths = [0, 1, 2].map((lane) =>
      bitLengthOf(encode(symbols.filter((_, index) => index % 3 === lane).reverse(), table, coder)),
    );
    const stored = lengths.map((bits) =>
      coder.codec === "rans-standard" ? bits - (bits % 16) + 16 : bits - 1,
    );
    const bits = stored[0] + stored[1] + stored[2] + (coder.codec === "rans-standard" ? 0 : 1);
    expect(encodeInterleaved(symbols, () => table, coder, 3).length).toBe(Math.ceil(bits / 8));
  });
});

describe("interleaved streams worked out from the definition", () => {
  test("padding, states, then bits in symbol order", () => {
    // r = 2, k = 1, w_0 = 8. Symbol 2 takes lane 0 to 11; symbol 1 takes lane 1 to 8 and emits 00;
    // symbol 0 takes lane 0 to 15. Lowest bit first: 0000000 1 | 111 | 000 | 00.
    const stream = encodeInterleaved([1, 0, 1], () => [1, 3], { codec: "rans", accuracy: 1 }, 2);
    expect(Array.from(stream)).toEqual([0b1000_0000, 0b00_000_111]);
  });

  test("with equal frequencies, each push emits the symbol after it in its lane", () => {
    const table = new Array<number>(16).fill(1);
    const stream = encodeInterleaved([1, 2, 3, 4, 5], () => table, { codec: "tans", shuffle: "linear" }, 2);
    expect(Array.from(stream)).toEqual([0x18, 0x32, 0x54, 0x00]);
  });

  test("standard rANS has 32-bit states, then 16-bit words", () => {
    const table = new Array<number>(256).fill(1);
    const stream = encodeInterleaved([1, 2, 3, 4], () => table, standard, 2);
    expect(Array.from(stream)).toEqual([1, 0x80, 0, 0, 2, 0x80, 0, 0, 3, 0, 4, 0]);
  });
});

describe("large alphabets", () => {
  const weights = Array.from({ length: 300_000 }, (_, symbol) => 1 / (symbol + 1));
  const table = tableFromWeights(weights, 20);
  const symbols = Uint32Array.from(orderings.shuffled(table, 1));

  test.each<[Coder, number]>([
    [{ codec: "tans", shuffle: "linear" }, 300_000 * Math.LOG2E + 20],
    [{ codec: "tans", shuffle: "precise" }, 300_000 * Math.LOG2E + 20],
    [{ codec: "rans", accuracy: 16 }, (2 ** 20 * Math.LOG2E) / (2 ** 16 - 1) + 36],
  ])("2^20 symbols of 300,000 kinds decode, within the bound: %o", (coder, redundancy) => {
    const w = encode(symbols, table, coder);
    expect(log2Of(w)).toBeLessThan(entropyBits(table) + redundancy);
    const decoded = decode(w, table, symbols.length, coder);
    expect(decoded.findIndex((symbol, index) => symbol !== symbols[index])).toBe(-1);
  });

  test("with 2^r symbols, each costs exactly r bits", () => {
    const ones = new Uint8Array(2 ** 20).fill(1);
    const w = encode([0xabcde, 0x12345], ones, { codec: "tans", shuffle: "simple" });
    expect(Buffer.from(w).toString("hex")).toBe("112345abcde00000");
  });
});

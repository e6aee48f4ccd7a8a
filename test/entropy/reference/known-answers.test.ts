import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { type Coder, decode, encode, type Shuffle, spread } from "../../../src/entropy/reference/index.js";
import { bitLengthOf } from "./sequences.js";

/** Tables and w_n, computed from the paper's definitions on unbounded integers. */
interface Vector {
  frequencies: number[];
  symbols: number[];
  tans: Record<string, { range: number[]; w: string }>;
  rans: Record<string, string>;
}

const vectors: Vector[] = JSON.parse(readFileSync(new URL("vectors.json", import.meta.url), "utf8"));

function bytesOf(w: string): Uint8Array {
  const digits = w.slice(2);
  return Uint8Array.from(Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex"));
}

describe.each(vectors)("frequencies $frequencies", ({ frequencies, symbols, tans, rans }) => {
  function expectBothWays(coder: Coder, w: string): void {
    expect(encode(symbols, frequencies, coder)).toEqual(bytesOf(w));
    expect(Array.from(decode(bytesOf(w), frequencies, symbols.length, coder))).toEqual(symbols);
  }

  test.each(Object.keys(tans) as Shuffle[])("tANS with %s gives the known range and w_n", (shuffle) => {
    expect(Array.from(spread(frequencies, shuffle))).toEqual(tans[shuffle].range);
    expectBothWays({ codec: "tans", shuffle }, tans[shuffle].w);
  });

  test.each(Object.keys(rans))("rANS with accuracy %s gives the known w_n", (accuracy) => {
    expectBothWays({ codec: "rans", accuracy: Number(accuracy) }, rans[accuracy]);
  });
});

test("standard rANS gives a w_n worked out from its definition", () => {
  // With f = 1 of 256 a push appends a byte. The second push finds 0x800001 >= 2^23 and moves 0x0001 out.
  const frequencies = new Array<number>(256).fill(1);
  const coder: Coder = { codec: "rans-standard" };
  expect(encode([1, 2, 3], frequencies, coder)).toEqual(bytesOf("0x8002030001"));
  expect(Array.from(decode(bytesOf("0x8002030001"), frequencies, 3, coder))).toEqual([1, 2, 3]);
});

// The inputs of github.com/dkosolobov/rans_with_fixed_accuracy are not ours to distribute. Set ANS_TABLE1 to a
// folder that holds them, with expected.json.
const folder = process.env.ANS_TABLE1 ?? "";

interface Experiment {
  frequencies: number[];
  bitLength: Record<string, number>;
  authorBytes: Record<string, number>;
}

describe.skipIf(!existsSync(folder))("the inputs of the paper's Table 1 (needs ANS_TABLE1)", () => {
  test.each(["geometric-0.7", "geometric-0.3", "uniform", "enwik8-prefix"])(
    "%s has the author's size",
    (name) => {
      const expected: Experiment = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"))[name];
      const symbols = readFileSync(join(folder, `${name}.bin`)).reverse();
      for (const accuracy of [2, 3]) {
        const bits = bitLengthOf(encode(symbols, expected.frequencies, { codec: "rans", accuracy }));
        expect(bits).toBe(expected.bitLength[`k${accuracy}`]);
        expect(Math.floor((bits - 15 - accuracy) / 8) + 4).toBe(expected.authorBytes[`k${accuracy}`]);
      }
    },
  );
});

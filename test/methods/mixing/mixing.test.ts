import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { EXAMPLE, good, refused } from "../../../fixtures/samples/catalogue/mixing.js";
import { ByteReader } from "../../../src/base/bytes.js";
import { bytesOf, copyIn, withMemory } from "../../../src/base/memory.js";
import { compress, decompress } from "../../../src/index.js";
import { balancedTree, readTree, type Tree, writeTree } from "../../../src/methods/mixing/tree.js";
import { drawnFrom, noise } from "../../format/originals.js";
import { Random } from "../../format/random.js";
import { frame, join } from "../../format/writer/frames.js";
import { soilMemory } from "../../memory.js";
import { trialsOf } from "../../select/inspect-selection.js";
import { encode } from "../inspect.js";
import { logLines, program, prose } from "../matches/inputs.js";
import { gusts, MIXING, numbersChunk, partsOf, picture, prices, timetable } from "./inputs.js";

const COLUMNS = 11;
const ULTRA = { ultra: true };

function mixed(input: Uint8Array, options = {}) {
  const result = encode(input, { ...ULTRA, ...options });
  expect(result.chunks.map(({ kind }) => kind)).toEqual([MIXING]);
  return result;
}

describe("samples", () => {
  it.each(good)("$name is the same, and decodes, whatever the memory held", ({ original, build }) => {
    soilMemory(0);
    const file = Buffer.from(build());
    soilMemory(0xa7);
    expect(file.equals(build())).toBe(true);
    soilMemory(0xff);
    expect(original.equals(decompress(file))).toBe(true);
  });

  it.each(refused)("$name is refused", ({ file, code, message }) => {
    expect(() => decompress(file)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(message) }),
    );
  });

  it("the worked example has the bytes that its page lists", () => {
    const page = readFileSync("docs/format/mixing.md", "utf8");
    const listed = [...page.matchAll(/^\| `((?:[0-9a-f]{2} ?)+)` \|/gm)].map(([, hex]) => hex).join("");
    const file = Buffer.from(listed.replaceAll(" ", ""), "hex");
    expect(EXAMPLE.equals(decompress(file))).toBe(true);
  });
});

describe("sources whose information is known", () => {
  it("letters drawn at random take two bits each, and never less", () => {
    const { spans } = partsOf(drawnFrom(40_000, "ACGT"));
    expect(spans.length).toBeGreaterThan(9990);
    expect(spans.length).toBeLessThan(10_150);
  });

  it("lines of random numbers and steady names cost little more than the numbers", () => {
    const random = new Random(1);
    const names = Array.from({ length: 3000 }, (_, line) => "pqrs"[(line >> 7) % 4].repeat(3));
    const text = names.map((name) => `${random.between(1000, 9999)},${name},${random.below(10)}\n`).join("");
    const information = (3000 * Math.log2(90_000)) / 8;
    const size = partsOf(Buffer.from(text)).spans.length;
    expect(size).toBeGreaterThan(information);
    expect(size).toBeLessThan(1.05 * information);
  });

  it("a second copy of noise is all but free, even with every 500th byte changed", () => {
    const first = noise(10_000);
    const second = first.map((byte, i) => (i % 500 === 0 ? byte ^ 1 : byte));
    const cost = partsOf(join(first, second)).spans.length - first.length;
    expect(cost).toBeLessThan(600);
  });

  it("steps of two widths by turns come within 2% of their entropy", () => {
    const bitsAt = (deviation: number) => Math.log2(2 * Math.PI * Math.E * (deviation ** 2 + 1 / 12)) / 2;
    const entropy = (32_768 * (bitsAt(1.5) + bitsAt(60))) / 2 / 8;
    const size = frame([numbersChunk(gusts(32_768), { type: "i16" })]).length;
    expect(size).toBeGreaterThan(entropy);
    expect(size).toBeLessThan(1.02 * entropy);
  });

  it("one of eight large steps takes about three bits", () => {
    const bytes = frame([numbersChunk(timetable(8000), { type: "i64" })]).length;
    expect(bytes).toBeGreaterThan(3000);
    expect(bytes).toBeLessThan(3400);
  });
});

describe("ultra", () => {
  it.each([
    ["mixing bytes", prose(30_000), {}],
    [", x86 calls", program(8000), {}],
    ["mixing 3 channels of u8, rows of 64", picture(64, 96), { type: "u8", stride: 3, row: 64 } as const],
  ])("is smaller than level 9 by %s", (description, input, options) => {
    const { size, layouts } = mixed(input, options);
    expect(layouts[0]).toContain(description);
    expect(size).toBeLessThan(compress(input, { ...options, level: 9 }).length);
  });

  it("mixes the columns of a log", () => {
    const { size, chunks } = encode(logLines(30_000), ULTRA);
    expect(chunks.map(({ kind }) => kind)).toEqual([COLUMNS]);
    expect(size).toBeLessThan(compress(logLines(30_000), { level: 9 }).length);
  });

  it("is never larger than level 9", () => {
    const inputs = [1, 2, 9, 40, 300].flatMap((size) => [prose(size), noise(size), Buffer.alloc(size)]);
    for (const input of [...inputs, Buffer.alloc(50_000), prices(500)])
      expect(encode(input, ULTRA).size).toBeLessThanOrEqual(compress(input, { level: 9 }).length);
  });

  it("does not run the model on noise, nor on zeros", () => {
    expect(trialsOf(noise(20_000), ULTRA)).not.toContain("mixing");
    expect(trialsOf(Buffer.alloc(1 << 20), ULTRA)).not.toContain("mixing");
    expect(trialsOf(prose(20_000), ULTRA)).toContain("mixing");
  });

  it("takes the accuracy that is asked for, and is smaller with more", () => {
    const [coarse, fine] = [0, 4].map((accuracy) => mixed(prose(30_000), { accuracy }).size);
    expect(fine).toBeLessThan(coarse);
    expect(mixed(prose(30_000)).size).toBe(fine);
  });

  it("restores extreme values of every width", () => {
    const random = new Random(2);
    const extremes = Buffer.from(
      Array.from({ length: 4800 }, (_, i) => (i % 96 < 24 ? random.pick([0, 127, 128, 255]) : 0)),
    );
    for (const type of ["u8", "i16be", "i24", "u32", "i64", "bf16", "f32", "f64be"] as const)
      expect(extremes.equals(decompress(frame([numbersChunk(extremes, { type, row: 12 })])))).toBe(true);
  });
});

describe("trees", () => {
  const depthOf = (tree: Tree): number => (typeof tree === "number" ? 0 : 1 + Math.max(...tree.map(depthOf)));

  it("divide counts evenly, and keep their leaves in order", () => {
    expect(balancedTree([8, 0, 4, 2, 2], 16)).toEqual([0, [2, [3, 4]]]);
    expect(balancedTree([1, 1, 1, 1], 4)).toEqual([
      [0, 1],
      [2, 3],
    ]);
    expect(balancedTree([0, 0, 0, 5], 5)).toEqual([2, 3]);
  });

  it("stay within the format's depth, however skewed the counts", () => {
    for (const ratio of [1.06, 1.3, 1.62, 2, 3]) {
      const counts = Array.from({ length: 256 }, (_, symbol) => Math.ceil(2 ** 18 / ratio ** symbol));
      const tree = balancedTree(
        counts,
        counts.reduce((sum, count) => sum + count),
      );
      expect(depthOf(tree)).toBeLessThanOrEqual(32);
      expect(withMemory(0, () => readTree(new ByteReader(bytesOf(copyIn(writeTree(tree))))))).toEqual(tree);
    }
  });
});

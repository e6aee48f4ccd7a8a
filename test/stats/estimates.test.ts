import { describe, expect, it } from "vitest";
import { compress, stats } from "../../src/index.js";
import { Sampler } from "../../src/stats/estimates.js";
import { noise } from "../inputs.js";
import { bytesOf, records, WRITERS } from "../methods/columns/inputs.js";

const textOf = (rows) => bytesOf(WRITERS.log(records(["word", "price", "prose"], rows, 1)));
const estimatesOf = (text, options) => stats(text, { ...options, estimates: true }).estimates;

it.each([
  [{}, [{ level: 2 }, { level: 9 }, { ultra: true }]],
  [{ level: 2, checksum: false }, [{ level: 5 }, { level: 9 }, { ultra: true }]],
])("beside %j, is exact for an input that is all sample", (own, changes) => {
  const text = textOf(200);
  expect(estimatesOf(text, own)).toMatchObject(
    [{}, ...changes].map((options) => ({
      options,
      compressedBytes: compress(text, { ...own, ...options }).length,
    })),
  );
});

it("lets a level replace ultra, and ultra a model", () => {
  const text = textOf(100);
  expect(estimatesOf(text, { ultra: true })[1].compressedBytes).toBe(compress(text, { level: 2 }).length);
  expect(estimatesOf(text, { model: "order0" })[3].compressedBytes).toBe(
    compress(text, { ultra: true }).length,
  );
});

it("comes near the real size from a few chunks of many", () => {
  const [text, own] = [textOf(8000), { blockSize: 1 << 16 }];
  expect(text.length).toBeGreaterThan(9 * own.blockSize);
  for (const { options, compressedBytes } of estimatesOf(text, own).slice(0, 3))
    expect(compressedBytes / compress(text, { ...own, ...options }).length).toBeCloseTo(1, 1);
});

it("decodes its samples with the dictionary", () => {
  const [text, dictionary] = [textOf(3000), textOf(5)];
  expect(text.length).toBeGreaterThan(1 << 17);
  const [own] = estimatesOf(text, { dictionary, level: 2 });
  expect(own.compressedBytes).toBe(compress(text, { dictionary, level: 2 }).length);
});

describe("far repeats", () => {
  const [own, block] = [{ level: 2, blockSize: 1 << 16 }, noise(300_000)];
  const twice = Buffer.concat([block, block]);

  it("get an estimate only where there are some", () => {
    const { options, compressedBytes } = estimatesOf(twice, own).at(-1);
    expect(options).toEqual({ long: true });
    expect(compressedBytes / block.length).toBeGreaterThan(0.95);
    expect(compressedBytes / block.length).toBeLessThan(1.3);
    expect(estimatesOf(block, own).at(-1).options).toEqual({ ultra: true });
  });

  it("are counted, with what they save", () => {
    const { chosen, compressedBytes } = stats(twice, { ...own, long: true });
    expect(chosen.copies.bytes).toBe(block.length);
    // The window takes five bytes of the frame's header.
    expect(compressedBytes + chosen.copies.savedBytes - compress(twice, own).length).toBe(5);
    expect(stats(twice, own).chosen).not.toHaveProperty("copies");
  });
});

it("keeps a few pieces from all along the input", () => {
  const sampler = new Sampler();
  const lent = new Uint8Array(1);
  for (lent[0] = 0; lent[0] < 100; lent[0]++) sampler.add(lent);
  expect(sampler.samples.map(([index]) => index)).toEqual([0, 32, 64, 96]);
});

it("makes none unless it is asked, nor for nothing or a patch", () => {
  expect(stats(textOf(20))).not.toHaveProperty("estimates");
  expect(estimatesOf(new Uint8Array(0))).toBeUndefined();
  expect(estimatesOf(textOf(20), { patchFrom: textOf(10) })).toBeUndefined();
});

import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { kernels } from "../../src/entropy/blocks/generated/encoder.js";
import { compress, decompress } from "../../src/index.js";
import { decompressAsync } from "../../src/node/index.js";
import { firstDifference, markov } from "../inputs.js";

it.each([0, 1])("refuses an output that is detached after %i turns", async (turns) => {
  const packed = compress(markov(1 << 20), { level: 1 });
  const output = new Uint8Array(60 << 20);
  const result = decompressAsync(Buffer.concat(new Array(60).fill(packed)), { output, threads: 1 });
  if (turns) await new Promise(setImmediate);
  structuredClone(output.buffer, { transfer: [output.buffer] });
  await expect(result).rejects.toMatchObject({
    code: "INVALID_INPUT",
    message: expect.stringContaining("output"),
  });
});

it("delivers a chunk that is still with a worker before it reports the bad header after it", () => {
  const script = `
    const { compress } = require("ans-codec");
    const { createDecompressStream } = require("ans-codec/node");
    const packed = compress(require("node:fs").readFileSync("docs/theory.md"), { ultra: true });
    let delivered = 0;
    createDecompressStream({ threads: 2 })
      .on("data", ({ length }) => (delivered += length))
      .on("error", ({ code }) => console.log(code, delivered))
      .end(Buffer.concat([packed, Buffer.from("junk")]));`;
  const { size } = statSync("docs/theory.md");
  expect(execFileSync(process.execPath, ["-e", script], { encoding: "utf8" })).toBe(`CORRUPT ${size}\n`);
});

it("searches no contexts in blocks too small to have them", () => {
  const input = markov(5000);
  const { countInContexts } = kernels;
  const spy = vi.fn(countInContexts);
  Object.defineProperty(kernels, "countInContexts", { value: spy });
  const searches = (blockSize) => {
    spy.mockClear();
    expect(firstDifference(decompress(compress(input, { level: 9, blockSize })), input)).toBe(-1);
    return spy.mock.calls.length;
  };
  expect([searches(1), searches(20), searches(5000) > 0]).toEqual([0, 0, true]);
});

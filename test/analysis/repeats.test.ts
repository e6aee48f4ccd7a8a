import { expect, test } from "vitest";
import { Analysis } from "../../src/analysis/index.js";
import { findRepeats } from "../../src/analysis/repeats.js";
import { copyIn, withMemory } from "../../src/base/memory.js";
import { DEFAULT_LEVEL, searchAt } from "../../src/select/levels.js";
import { noise } from "../inputs.js";

const LENGTH = 4_000_000;

function coveredOf(bytes) {
  const { blocks } = searchAt(DEFAULT_LEVEL);
  return withMemory(bytes.length, () => findRepeats(new Analysis(copyIn(bytes), {}), blocks).covered);
}

test("sees no repeats in noise", () => {
  expect(coveredOf(noise(LENGTH))).toBeLessThan(0.01);
});

test("sees a long repeat, however far back its source lies", () => {
  const half = noise(LENGTH / 2);
  expect(coveredOf(Buffer.concat([half, half]))).toBeCloseTo(0.5, 1);
});

test("sees short repeats whose sources are near, like the corners that triangles share", () => {
  const bytes = noise(LENGTH);
  const distances = noise(LENGTH / 24).map((byte) => 1 + (byte % 40));
  for (let at = 1200; at + 24 <= LENGTH; at += 24) {
    const source = at - 24 * distances[at / 24] + 12;
    bytes.copyWithin(at, source, source + 12);
  }
  expect(coveredOf(bytes)).toBeGreaterThan(0.4);
  expect(coveredOf(bytes)).toBeLessThan(0.55);
});

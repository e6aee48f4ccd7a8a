import { expect, test } from "vitest";
import { findPeriods, lagCosts } from "../../src/analysis/periods.js";
import { times } from "../../src/base/lists.js";
import { copyIn, withMemory } from "../../src/base/memory.js";
import { noise } from "../inputs.js";
import { sound } from "../shapes.js";

const within = (bytes, work) => withMemory(bytes.length, () => work(copyIn(bytes)));

/** In quarters of a bit. */
function costOf(one, other) {
  const distance = Math.abs(((one - other) << 24) >> 24);
  const near = [0, 7, 10, 12, 13, 14, 15, 16, 17, 17, 18, 18, 19, 19, 20, 20];
  return near[Math.min(distance, 15)] + [0, 2, 5, 7, 8, 9, 10, 11, 12][distance >> 4];
}

test.each([
  ["noise", noise(4200)],
  ["sound", new Uint8Array(sound(2100, 1).buffer)],
  ["equal bytes", new Uint8Array(4200)],
  ["opposite bytes", Uint8Array.from({ length: 4200 }, (_, i) => 128 * (i & 1))],
])("the costs of lags in %s are those of a plain loop", (_, bytes) => {
  for (const length of [64, 512, 4096]) {
    const plain = times(40, (lag) =>
      times(length, (i) => costOf(bytes[i], bytes[i + lag])).reduce((sum, cost) => sum + cost),
    );
    expect(within(bytes, ({ address }) => lagCosts([address], length, 0, 39))).toEqual(plain);
  }
});

test.each([3, 13, 24, 25, 47, 100, 256])("finds records of %i bytes that drift slowly", (size) => {
  const [first, steps] = [noise(size), noise(60_000)];
  const bytes = new Uint8Array(steps.length);
  for (const i of bytes.keys()) bytes[i] = i < size ? first[i] : bytes[i - size] + (steps[i] % 5) - 2;
  expect(within(bytes, findPeriods)).toEqual({
    likelySizes: expect.arrayContaining([size]),
    independent: false,
  });
});

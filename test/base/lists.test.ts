import { expect, test } from "vitest";
import { flatMap, nthSmallest, quantile } from "../../src/base/lists.js";
import { noise } from "../inputs.js";

test.each([2, 5, 256])("selects what sorting would, among numbers with %i values", (values) => {
  for (let count = 1; count < 40; count++) {
    const numbers = Array.from(noise(count), (byte) => byte % values);
    const before = [...numbers];
    const selected = numbers.map((_, rank) => nthSmallest(numbers, rank));
    expect(selected).toEqual(numbers.toSorted((a, b) => a - b));
    expect(numbers).toEqual(before);
  }
});

test("takes a quantile at the rank below", () => {
  expect([0, 0.5, 0.99, 1].map((share) => quantile([40, 10, 30, 20], share))).toEqual([10, 20, 30, 40]);
});

test("flatMap flattens one level, in order", () => {
  expect(flatMap(["a", "b"], (letter, index) => [letter, [index]])).toEqual(["a", [0], "b", [1]]);
});

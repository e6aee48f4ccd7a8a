// A wrong choice still round-trips, so only the size shows it.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compress } from "../../../src/index.js";
import { INPUTS, LEVELS } from "./inputs.js";

const [[, ...levels], ...rows] = readFileSync(new URL("sizes.tsv", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"));

it("has a size for each input and level", () => {
  expect([levels, rows.map(([name]) => name)]).toEqual([Object.keys(LEVELS), Object.keys(INPUTS)]);
});

it.each(rows)("%s grows by no more than 1% at any level", (name, ...recorded) => {
  const input = INPUTS[name]();
  const grown = levels
    .map((level, i) => ({ level, recorded: Number(recorded[i]), now: compress(input, LEVELS[level]).length }))
    .filter(({ recorded, now }) => now > 1.01 * recorded);
  expect(grown).toEqual([]);
});

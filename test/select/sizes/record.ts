// Rewrites sizes.tsv. Run it after a change that makes files smaller, and look at what it does to the others.
import { writeFileSync } from "node:fs";
import { compress } from "../../../src/index.js";
import { INPUTS, LEVELS } from "./inputs.js";

const rows = Object.entries(INPUTS).map(([name, make]) => {
  const input = make();
  return [name, ...Object.values(LEVELS).map((options) => compress(input, options).length)];
});
const lines = [["input", ...Object.keys(LEVELS)], ...rows].map((row) => `${row.join("\t")}\n`);
writeFileSync(new URL("sizes.tsv", import.meta.url), lines.join(""));

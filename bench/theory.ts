// Regenerates the figures of docs/theory.md, in place: npm run theory
// Every input is generated from a seed, so only the timings differ from run to run.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { replaceFigure } from "./markdown.js";
import { kernelBounds, lowerBound, referenceBounds, tightness } from "./theory/bounds.js";
import { mixingRedundancy, mixingSpeeds } from "./theory/mixing.js";
import { adaptiveSpeeds, tableOne } from "./theory/speeds.js";

const PAGE = new URL("../docs/theory.md", import.meta.url);

const figures: Record<string, () => string> = {
  machine: () =>
    `Timings are from one core of: ${cpus()[0]?.model.trim() ?? process.arch}, Node ${process.version}.`,
  "table-1": tableOne,
  adaptive: adaptiveSpeeds,
  "mixing-redundancy": mixingRedundancy,
  "mixing-speeds": mixingSpeeds,
  "reference-bounds": referenceBounds,
  tightness,
  "kernel-bounds": kernelBounds,
  "lower-bound": lowerBound,
};

let page = readFileSync(PAGE, "utf8");
for (const [name, measure] of Object.entries(figures)) {
  const figure = measure();
  console.log(`${figure}\n`);
  page = replaceFigure(page, name, figure);
}
writeFileSync(PAGE, page);

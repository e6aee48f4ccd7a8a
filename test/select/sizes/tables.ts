// The tables of recorded sizes: a row for each input, and a column for each level.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compress } from "../../../src/index.js";
import { INPUTS, LEVELS } from "./inputs.js";

/** The folder that holds the benchmarks' public files, which are not ours to distribute. */
export const DATA = process.env.ANS_DATA;

function publicFiles() {
  const paths = ["text", "real", "corpus", "layouts"].flatMap((kind) =>
    readdirSync(join(DATA, kind))
      .filter((name) => name !== "README.md" && name !== "sizes.tsv")
      .map((name) => `${kind}/${name}`),
  );
  return Object.fromEntries(paths.sort().map((path) => [path, () => readFileSync(join(DATA, path))]));
}

class SizeTable {
  constructor(file, inputs, levels) {
    this.url = new URL(file, import.meta.url);
    this.inputs = inputs;
    this.levels = levels;
  }

  /** Sizes by input, and then by level. */
  read() {
    const lines = readFileSync(this.url, "utf8").trim().split("\n");
    const [[, ...levels], ...rows] = lines.map((line) => line.split("\t"));
    const byLevel = (sizes) => Object.fromEntries(levels.map((level, i) => [level, Number(sizes[i])]));
    return Object.fromEntries(rows.map(([name, ...sizes]) => [name, byLevel(sizes)]));
  }

  record() {
    const rows = Object.entries(this.inputs).map(([name, make]) => {
      const input = make();
      return [name, ...this.levels.map((level) => compress(input, LEVELS[level]).length)];
    });
    writeFileSync(
      this.url,
      [["input", ...this.levels], ...rows].map((row) => `${row.join("\t")}\n`).join(""),
    );
  }

  /** The levels at which an input now takes over 1% more than is recorded. */
  grown(name, levels = this.levels) {
    const [input, sizes] = [this.inputs[name](), this.read()[name]];
    return levels
      .map((level) => ({ level, recorded: sizes[level], now: compress(input, LEVELS[level]).length }))
      .filter(({ recorded, now }) => !(now <= 1.01 * recorded));
  }
}

export const generated = new SizeTable("sizes.tsv", INPUTS, Object.keys(LEVELS));
export const real = new SizeTable("real-sizes.tsv", DATA ? publicFiles() : {}, ["-2", "-5", "-9"]);

// The encoder's choices rest on kernels that no reference checks, such as estimates. A compiler's fault in one of
// those shows only as different compressed bytes.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CompressOptions, compress } from "ans-codec";
import { beforeAll, expect, it } from "vitest";
import { FrameReader } from "../../src/container/reader.js";
import registry from "../../src/select/registry.json" with { type: "json" };
import { COMPILERS } from "../compilers.js";
import { geometric, markov, noise, walk, weights } from "../inputs.js";
import { anyText } from "../methods/columns/inputs.js";
import { relocatableProgram } from "../methods/matches/inputs.js";
import { ROOT, scratchDirectory } from "../scratch.js";
import { bytesOf, database, film, maskedGrid, picture, prices, prose, sound } from "../shapes.js";

const INPUTS: Record<string, Uint8Array> = {
  skewed: geometric(300_000, 0.5),
  markov: markov(100_000),
  "four letters": noise(50_000).map((byte) => 97 + (byte & 3)),
  weights: weights(50_000),
  walk: walk(10_000, 3, 2),
  prose: prose(60_000, 1),
  program: relocatableProgram(60_000),
  database: database(1500, 2),
  sound: bytesOf(sound(30_000, 3)),
  picture: picture(200, 120, 4),
  film: film(6, 80, 60, Uint8Array, 5),
  prices: bytesOf(prices(8000, 6)),
  "masked grid": bytesOf(maskedGrid(180, 120, Number.NaN, 7)),
  archive: Buffer.concat([prose(100_000, 8), bytesOf(sound(60_000, 9))]),
  ...Object.fromEntries([1, 2, 3, 4].map((seed) => [`records ${seed}`, anyText(seed)])),
};

const SETTINGS: CompressOptions[] = [
  { level: 1 },
  { level: 1, codec: "rans" },
  { level: 1, codec: "rans-standard" },
  { level: 1, stride: 6, delta: true },
  { level: 2 },
  { level: 5 },
  { level: 7 },
];
/** Mixing is slow, above all on the baseline compiler. */
const MIXED = ["prose", "picture", "records 1"];

const cases = Object.keys(INPUTS).flatMap((input) =>
  [...SETTINGS, ...(MIXED.includes(input) ? [{ ultra: true }] : [])].map((options) => ({ input, options })),
);

/** Prints the cases in which this process compresses or decompresses to other bytes than the files hold. */
const COMPARE = `
  const { readFileSync } = require("node:fs");
  const { compress, decompress } = require(process.argv[1]);
  const agrees = ({ input, options }, index) => {
    const [original, compressed] = [readFileSync(input), readFileSync(index + ".ans")];
    try {
      return compressed.equals(compress(original, options)) && original.equals(decompress(compressed));
    } catch {
      return false;
    }
  };
  const cases = JSON.parse(readFileSync("cases.json", "utf8"));
  console.log(JSON.stringify(cases.filter((one, index) => !agrees(one, index))));`;

const folder = scratchDirectory();
const compressedPath = (index: number) => join(folder, `${index}.ans`);

beforeAll(() => {
  for (const [name, bytes] of Object.entries(INPUTS)) writeFileSync(join(folder, name), bytes);
  for (const [index, { input, options }] of cases.entries())
    writeFileSync(compressedPath(index), compress(INPUTS[input], options));
  writeFileSync(join(folder, "cases.json"), JSON.stringify(cases));
});

it("has a case for every method", () => {
  const chunks = cases.flatMap((_, index) => [
    ...new FrameReader().push(readFileSync(compressedPath(index))),
  ]);
  const kinds = new Set(chunks.map(({ header }) => header.kind));
  expect(Object.entries(registry).filter(([, kind]) => !kinds.has(kind))).toEqual([]);
});

it.each(COMPILERS)("gives the same bytes, both ways, under the compiler $name", ({ flags }) => {
  const args = [...flags, "-e", COMPARE, join(ROOT, "dist/index.cjs")];
  expect(JSON.parse(execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" }))).toEqual([]);
});

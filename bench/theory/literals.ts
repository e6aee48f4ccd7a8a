// Our blocks against Huff0, on the literals that the default parse leaves of real files.
// npx tsx bench/theory/literals.ts FILE... rewrites the figure in docs/theory.md. Only sizes are compared.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { resolveSettings } from "../../src/api/options.js";
import { allocate, bytesOf, copyIn, withMemory } from "../../src/base/memory.js";
import { encodeStreams } from "../../src/entropy/blocks/encoder.js";
import { BlockWriter } from "../../src/entropy/blocks/writer.js";
import { codecFor } from "../../src/entropy/codecs/index.js";
import type { CompressOptions } from "../../src/index.js";
import { firstEncoding } from "../../test/select/inspect-selection.js";
import { replaceFigure, table } from "../markdown.js";
import { huff0Slices, temporaryDirectory } from "../peers.js";

const PAGE = new URL("../../docs/theory.md", import.meta.url);
const BLOCK_KIB = [1, 2, 4, 8, 16, 32, 64, 128];

/** Those of the file's first chunk. */
function literalsOf(path: string): Uint8Array {
  const settings = resolveSettings({ model: "matches" });
  const chunk = readFileSync(path).subarray(0, settings.chunkSize);
  return withMemory(chunk.length, () => {
    const { streams } = firstEncoding(copyIn(chunk), settings).encoding;
    return bytesOf(streams[streams.length - 1]).slice();
  });
}

/** Each whole slice is coded alone, with its block headers, tables and states. */
function ourSlices(literals: Uint8Array, slice: number, options: CompressOptions): number {
  const settings = resolveSettings(options);
  let total = 0;
  for (let at = 0; at + slice <= literals.length; at += slice) {
    total += withMemory(slice, () => {
      const writer = new BlockWriter({ address: allocate(2 * slice), length: 2 * slice });
      encodeStreams([copyIn(literals.subarray(at, at + slice))], codecFor(settings.coder), settings, writer);
      return writer.length;
    });
  }
  return total;
}

const paths = process.argv.slice(2);
if (paths.length === 0) {
  console.error("usage: npx tsx bench/theory/literals.ts FILE...");
  process.exit(2);
}

const directory = temporaryDirectory();
const files = paths.map((path, index) => {
  const file = { name: basename(path), literals: literalsOf(path), path: join(directory, String(index)) };
  writeFileSync(file.path, file.literals);
  return file;
});

const geometricMean = (ratios: number[]): number =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

const rows = BLOCK_KIB.flatMap((kib) => {
  const slice = kib << 10;
  const long = files.filter(({ literals }) => literals.length >= slice);
  if (long.length === 0) return [];
  const huff0 = long.map(({ path }) => huff0Slices(path, slice));
  const ratios = (options: CompressOptions): number[] =>
    long.map(({ literals }, i) => ourSlices(literals, slice, options) / huff0[i]);
  const order0 = ratios({ model: "order0" });
  const figures = [geometricMean(order0), Math.max(...order0), geometricMean(ratios({}))];
  return [[`${kib} KiB`, String(long.length), ...figures.map((ratio) => ratio.toFixed(4))]];
});

const titles = ["block", "files", "order 0 ÷ Huff0", "on the worst file", "contexts allowed ÷ Huff0"];
const names = files.map(({ name }) => `\`${name}\``).join(", ");
const figure = `The files are ${names}. Each row is a geometric mean over those that leave at least one whole block of literals.\n\n${table(1, titles, rows)}`;
console.log(figure);
writeFileSync(PAGE, replaceFigure(readFileSync(PAGE, "utf8"), "literals", figure));

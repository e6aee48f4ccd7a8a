// What an archive's index costs and saves: npm run bench:archives -- MEGABYTES [FOLDER] [--write]
// The source files of FOLDER, by default the project's own node_modules, are repeated until their tar has that size.
// Needs GNU tar and GNU time.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { grouped, sum } from "./figures.js";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";
import { ANS, bestSeconds, peakOf } from "./trials.js";

const SOURCE_FILE = /\.([cm]?[jt]s|[ch]|[ch]pp|cc|py|rs|go|java)$/;
/** Larger ones are generated, not written. */
const LARGEST_SOURCE = 1 << 20;
const ROUNDS = 5;
const MANY_FILES = 100_000;
const FILES_IN_FOLDER = 200;
const SMALL_FILE = 2000;

function ans(...args: string[]): Buffer {
  return execFileSync(ANS[0], [ANS[1], ...args], { maxBuffer: 1 << 30 });
}

/** Copies the source files of `folder` to `source`, and returns their paths there. */
function gatherSources(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && SOURCE_FILE.test(entry.name))
    .map(({ parentPath, name }) => join(parentPath, name))
    .filter((path) => statSync(path).size <= LARGEST_SOURCE)
    .map((path) => {
      const copy = join("source", relative(folder, path));
      mkdirSync(dirname(copy), { recursive: true });
      copyFileSync(path, copy);
      return copy;
    });
}

/** The tar's length, and the share of the archive that the index's frame takes. */
function describeArchive(archive: string): { tarBytes: number; indexShare: number } {
  const { compressedBytes, chunkList } = JSON.parse(String(ans("-lvv", "--json", archive)));
  const chunks: { frame: number; offset: number; compressedBytes: number }[] = chunkList;
  const tarChunks = chunks.filter(({ frame }) => frame === 0);
  const indexBytes = compressedBytes - sum(tarChunks.map((chunk) => chunk.compressedBytes));
  return { tarBytes: chunks[tarChunks.length].offset, indexShare: indexBytes / compressedBytes };
}

function measureOneMember(megabytes: number): string[][] {
  // The index is measured on one copy, since repeated names would make it look smaller.
  ans("-a", "source");
  const once = describeArchive("source.tar.ans");
  const copies = Array.from(
    { length: Math.ceil((megabytes * 1e6) / once.tarBytes) },
    (_, copy) => `copy${copy}`,
  );
  for (const copy of copies) symlinkSync("source", copy);
  ans("-a", ...copies.map((copy) => `${copy}/`), "-o", "large.tar.ans");
  const names = String(ans("--members", "large.tar.ans")).trimEnd().split("\n");
  const member = names.slice(0, -20).findLast((name) => !name.endsWith("/"));
  assert(member, "the folder has too few source files");
  assert(
    ans("-xc", "large.tar.ans", member).equals(readFileSync(member)),
    "the member differs from its file",
  );
  const [indexed, throughTar] = bestSeconds(
    [
      { name: "index", command: [...ANS, "-xc", "large.tar.ans", member] },
      {
        name: "tar",
        command: ["sh", "-c", '"$1" "$2" -dc large.tar.ans | tar -xO "$3"', "sh", ...ANS, member],
      },
    ],
    ROUNDS,
  );
  const size = `${grouped(Math.round(describeArchive("large.tar.ans").tarBytes / 1e6))} MB, ${grouped(names.length)} members`;
  return [
    [`one member near the end of ${size}: \`ans -xc\``, `${indexed.toFixed(3)} s`],
    ["the same by `ans -dc \\| tar -xO`", `${throughTar.toFixed(3)} s`],
    ["the first ÷ the second", (indexed / throughTar).toFixed(2)],
    [
      `the index's share of an archive of ${Math.round(once.tarBytes / 1e6)} MB, with no file repeated`,
      `${(100 * once.indexShare).toFixed(2)}%`,
    ],
  ];
}

function measureManyFiles(sources: string[]): string[][] {
  const text = Buffer.concat(sources.map((path) => readFileSync(path)));
  for (let file = 0; file < MANY_FILES; file++) {
    const folder = `many/folder-${Math.floor(file / FILES_IN_FOLDER)}`;
    const start = (file * SMALL_FILE) % text.length;
    if (file % FILES_IN_FOLDER === 0) mkdirSync(folder, { recursive: true });
    writeFileSync(`${folder}/file-${file}.txt`, text.subarray(start, start + SMALL_FILE));
  }
  const packing = peakOf({ name: "pack", command: [...ANS, "-a", "many"] });
  const unpacking = peakOf({
    name: "unpack",
    command: [...ANS, "-x", "many.tar.ans", "--output-dir", "back"],
  });
  execFileSync("diff", ["-r", "many", "back/many"]);
  return [
    [`peak memory, packing ${grouped(MANY_FILES)} files of ${grouped(SMALL_FILE)} bytes`, `${packing} MiB`],
    ["peak memory, unpacking them", `${unpacking} MiB`],
  ];
}

const [megabytes, folder = fileURLToPath(new URL("../node_modules", import.meta.url))] = operands(
  "bench:archives -- MEGABYTES [FOLDER]",
);
assert(Number(megabytes) > 0, "the size must be a number of megabytes");
const sourceFolder = resolve(folder);
process.chdir(temporaryDirectory());
const sources = gatherSources(sourceFolder);
const rows = measureOneMember(Number(megabytes));
rmSync("large.tar.ans");
publish(
  "archives",
  `${machine}.\n\n${table(1, ["what", "result"], [...rows, ...measureManyFiles(sources)])}`,
  "docs/archives.md",
);

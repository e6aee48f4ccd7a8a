// This build's speed beside an older release's and zstd's, measured in turns:
// npm run bench:releases -- OLDER FOLDER... [--only=SECTION,...] [--cpu] [--write]
// OLDER is the folder of a built release; the targets are for 1.2.0. Needs zstd. With --cpu, calls of the library are
// timed in CPU time, which suffers less on a busy machine.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as current from "ans-codec";
import { readSample, type Sample } from "./contenders.js";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";
import { level1, pieces, type Releases, topLevels, wholeFiles } from "./releases/calls.js";
import { longWindow, manyLogs } from "./releases/commands.js";
import { SPEED_TITLES, TIME_TITLES } from "./releases/rows.js";
import { ANS } from "./trials.js";

/** The files that describe a folder of samples. */
const NOT_SAMPLES = ["README.md", "sizes.tsv"];

function samplesIn(folder: string): Sample[] {
  const names = readdirSync(folder).filter((name) => !NOT_SAMPLES.includes(name));
  const paths = names.map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile()).map(readSample);
}

const given = operands("bench:releases -- OLDER FOLDER... [--only=SECTION,...] [--cpu]");
const [older, ...folders] = given.filter((word) => !word.startsWith("--")).map((path) => resolve(path));
assert(folders.length > 0, "name an older release, and at least one folder of files");
const samples = folders.flatMap(samplesIn);
const releases: Releases = [current, await import(pathToFileURL(join(older, "dist/index.js")).href)];
const commands = [ANS, [process.execPath, join(older, "bin/ans.js")]];

const speedSections = {
  "48k": () => [pieces(releases, samples, { name: "48 kB", size: 48_000, count: 8, target: 2.5 })],
  "1k": () => [pieces(releases, samples, { name: "1 KiB", size: 1024, count: 40, target: 2 })],
  logs: () => [manyLogs(commands, samples)],
  files: () => wholeFiles(releases, samples),
  level1: () => [level1(releases, samples)],
};
const timeSections = {
  ultra: () => topLevels(releases, samples),
  long: () => [longWindow(commands, samples)],
};

const names = Object.keys({ ...speedSections, ...timeSections });
const only = given.find((word) => word.startsWith("--only="));
const wanted = only?.slice("--only=".length).split(",") ?? names;
assert(
  wanted.every((name) => names.includes(name)),
  `the sections are ${names.join(", ")}`,
);

function tableOf(titles: string[], sections: Record<string, () => string[][]>): string[] {
  const rows = Object.entries(sections).flatMap(([name, measure]) =>
    wanted.includes(name) ? measure() : [],
  );
  return rows.length > 0 ? [table(1, titles, rows)] : [];
}

const { version } = JSON.parse(readFileSync(join(older, "package.json"), "utf8"));
process.chdir(temporaryDirectory());
const tables = [...tableOf(SPEED_TITLES, speedSections), ...tableOf(TIME_TITLES, timeSections)];
const caption = `${machine}. Geometric means over ${samples.length} files. The older release is ${version}.`;
publish("releases", [caption, ...tables].join("\n\n"));

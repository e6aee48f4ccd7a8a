// Calls of the library, on one thread, in memory.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import type * as Library from "ans-codec";
import { pipeThrough, type Sample } from "../contenders.js";
import { geometricMean, ratio, sum } from "../figures.js";
import { type Comparison, evenPieces, speedRow } from "./rows.js";

type Release = Pick<typeof Library, "compress" | "decompress">;
export type Releases = [current: Release, older: Release];

const ROUNDS = 5;
const LARGE_FILE = 1e6;
/** `-9` and `--ultra` are too slow for whole files, so they get this much of each. */
const TOP_LEVEL_BYTES = 200_000;

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const milliseconds = process.argv.includes("--cpu") ? cpuMilliseconds : () => performance.now();

/** The best time of each job in each group. Every round runs them all, so the first rounds also warm the engine up. */
function bestSeconds(groups: (() => unknown)[][], rounds: number): number[][] {
  const best = groups.map((jobs) => jobs.map(() => Infinity));
  for (let round = 0; round < rounds; round++) {
    for (const [group, jobs] of groups.entries()) {
      for (const turn of jobs.keys()) {
        // The job that goes first finds the input out of the cache, so that changes with each round.
        const job = (turn + round) % jobs.length;
        const start = milliseconds();
        jobs[job]();
        best[group][job] = Math.min(best[group][job], (milliseconds() - start) / 1000);
      }
    }
  }
  return best;
}

/** zstd's own benchmark, on inputs of one length that are each compressed alone. */
function measureZstd(inputs: Uint8Array[], level: number) {
  writeFileSync("inputs", Buffer.concat(inputs));
  const command = ["zstd", "-q", `-b${level}`, "-i0", `-B${inputs[0].length}`, "inputs"];
  const reports = Array.from({ length: 3 }, () => {
    const fields = /^-\d+ +(\d+) .*?([\d.]+) MB\/s +([\d.]+) MB\/s/m.exec(pipeThrough(command).toString());
    assert(fields, "zstd -b printed no figures");
    return fields.slice(1).map(Number);
  });
  const [size, compress, decompress] = [0, 1, 2].map((i) => Math.max(...reports.map((report) => report[i])));
  return { size, compress, decompress };
}

/** Inputs from one file, and for each release what it compresses them to. */
interface Prepared {
  file: string;
  inputs: Uint8Array[];
  compressed: Uint8Array[][];
}

function prepare(releases: Releases, file: string, inputs: Uint8Array[], level?: number): Prepared {
  const compressed = releases.map(({ compress }) => inputs.map((input) => compress(input, { level })));
  for (const { decompress } of releases) {
    const restored = compressed[0].map((bytes) => decompress(bytes));
    assert(Buffer.concat(restored).equals(Buffer.concat(inputs)), `the round trip of ${file} differs`);
  }
  return { file, inputs, compressed };
}

const totalLength = (arrays: Uint8Array[]): number => sum(arrays.map(({ length }) => length));

function compare(
  releases: Releases,
  files: Prepared[],
  direction: "compress" | "decompress",
  zstdLevel = 3,
): Comparison[] {
  const jobs = files.map(({ inputs, compressed }) =>
    releases.map((release, age) => () => {
      for (const bytes of direction === "compress" ? inputs : compressed[age]) release[direction](bytes);
    }),
  );
  const times = bestSeconds(jobs, direction === "compress" ? ROUNDS : 2 * ROUNDS);
  return files.map(({ file, inputs, compressed }, index) => {
    const [current, older] = times[index].map((seconds, age) => ({
      speed: totalLength(inputs) / 1e6 / seconds,
      size: totalLength(compressed[age]),
    }));
    const zstd = measureZstd(inputs, zstdLevel);
    return { file, current, older, zstd: { speed: zstd[direction], size: zstd.size } };
  });
}

interface Pieces {
  name: string;
  size: number;
  /** The most from one file. */
  count: number;
  target: number;
}

export function pieces(
  releases: Releases,
  samples: Sample[],
  { name, size, count, target }: Pieces,
): string[] {
  const files = samples
    .filter(({ bytes }) => bytes.length >= size)
    .map(({ name: file, bytes }) => {
      const inputs = evenPieces(bytes, size, Math.min(count, Math.floor(bytes.length / size)));
      return prepare(releases, file, inputs);
    });
  return speedRow(`compressing pieces of ${name}`, target, compare(releases, files, "compress"));
}

function prepareLarge(releases: Releases, samples: Sample[], level?: number): Prepared[] {
  const large = samples.filter(({ bytes }) => bytes.length >= LARGE_FILE);
  return large.map(({ name, bytes }) => prepare(releases, name, [bytes], level));
}

export function wholeFiles(releases: Releases, samples: Sample[]): string[][] {
  const files = prepareLarge(releases, samples);
  return [
    speedRow("compressing files of 1 MB or more", 1.4, compare(releases, files, "compress")),
    speedRow("decompressing those", 1.25, compare(releases, files, "decompress")),
  ];
}

/** The target is the speed of release 1.1.0, of which 1.2.0 had 0.89. */
export function level1(releases: Releases, samples: Sample[]): string[] {
  const files = prepareLarge(releases, samples, 1);
  return speedRow("decompressing those from `-1`", 1.12, compare(releases, files, "decompress", 1));
}

/** The time of `-9` over that of `--ultra`. */
export function topLevels(releases: Releases, samples: Sample[]): string[][] {
  const jobs = samples.map(({ bytes }) =>
    releases.flatMap(({ compress }) =>
      [{ level: 9 }, { ultra: true }].map(
        (options) => () => compress(bytes.subarray(0, TOP_LEVEL_BYTES), options),
      ),
    ),
  );
  // There is time for only one round, so a few of the files warm the engine up first.
  const warmUp = jobs.filter((_, index) => index % 8 === 0);
  bestSeconds(warmUp, 1);
  const times = bestSeconds(jobs, 1);
  const ratios = [0, 2].map((first) => times.map((seconds) => seconds[first] / seconds[first + 1]));
  const worstOf = (values: number[]): string => {
    const worst = Math.max(...values);
    return `${ratio(worst)} (${samples[values.indexOf(worst)].name})`;
  };
  const work = `\`-9\` ÷ \`--ultra\`, on the first ${TOP_LEVEL_BYTES / 1000} kB of each file`;
  return [
    [work, "1", ...ratios.map((values) => ratio(geometricMean(values))), ""],
    ["the same, on the worst file", "1", ...ratios.map(worstOf), ""],
  ];
}

// Everything that the benchmarks time. Ours is the built package, called as a user would.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { type CompressOptions, compress, decompress } from "ans-codec";
import { fastestSeconds } from "../src/stats/timing.js";
import { type Measurement, measurePeer } from "./peers.js";

export interface Sample {
  name: string;
  path: string;
  bytes: Uint8Array;
}

export interface Contender {
  name: string;
  family: "ans" | "native" | "zlib";
  measure(sample: Sample, seconds: number): Measurement;
}

export type Results = Record<string, Measurement>;
type Convert = (bytes: Uint8Array) => Uint8Array;

/** A contender that takes longer than this on a file has only one turn. */
const SLOW_SECONDS = 0.8;

export function readSample(path: string): Sample {
  return { name: basename(path), path, bytes: readFileSync(path) };
}

/** The result of `work`, and its best time in about `seconds`. A first call that takes longer is the only one. */
export function fastest<Result>(work: () => Result, seconds: number): [Result, number] {
  const latest: Result[] = [];
  const best = fastestSeconds(() => latest.splice(0, 1, work()), seconds);
  return [latest[0], best];
}

function converting(name: string, family: Contender["family"], encode: Convert, decode: Convert): Contender {
  return {
    name,
    family,
    measure({ bytes }, seconds) {
      const [packed, encodeTime] = fastest(() => encode(bytes), seconds);
      const [restored, decodeTime] = fastest(() => decode(packed), seconds);
      assert(Buffer.compare(restored, bytes) === 0, `${name}: the round trip differs`);
      const megabytes = bytes.length / 1e6;
      return { bytes: packed.length, encodeMBs: megabytes / encodeTime, decodeMBs: megabytes / decodeTime };
    },
  };
}

export const ans = (name: string, options: CompressOptions, release = { compress, decompress }): Contender =>
  converting(name, "ans", (bytes) => release.compress(bytes, options), release.decompress);

export const zlib = (name: string, strategy = constants.Z_DEFAULT_STRATEGY): Contender =>
  converting(name, "zlib", (bytes) => deflateRawSync(bytes, { strategy }), inflateRawSync);

export const entropyCoder = (name: string): Contender => ({
  name,
  family: "native",
  measure: ({ path }, seconds) => measurePeer(name, path, seconds),
});

export function pipeThrough(command: string[], input?: Uint8Array): Buffer {
  return execFileSync(command[0], command.slice(1), { input, maxBuffer: Infinity });
}

/** A program in a pipe. Its times include starting it. */
export function program(name: string): Contender {
  const [command, ...flags] = name.split(" ");
  const run = (flags: string[]) => (bytes: Uint8Array) => pipeThrough([command, "-c", ...flags], bytes);
  return converting(name, "native", run(flags), run(["-d"]));
}

/** The size of the command's output, and the speeds of its own benchmark, which works in memory on one thread. */
export const zstd = (level: number): Contender => ({
  name: `zstd -${level}`,
  family: "native",
  measure({ path }) {
    const report = pipeThrough(["zstd", "-q", `-b${level}`, `-i${level < 10 ? 1 : 0}`, path]).toString();
    const [encodeMBs, decodeMBs] = Array.from(report.matchAll(/([\d.]+) MB\/s/g), ([, speed]) =>
      Number(speed),
    );
    // A slow level is not run twice: the benchmark's size lacks only the checksum.
    const bytes =
      level < 10
        ? pipeThrough(["zstd", "-c", `-${level}`, path]).length
        : Number(/^-\d+ +(\d+)/m.exec(report)?.[1]) + 4;
    return { bytes, encodeMBs, decodeMBs };
  },
});

export function faster(a: Measurement, b: Measurement): Measurement {
  return {
    bytes: b.bytes,
    encodeMBs: Math.max(a.encodeMBs, b.encodeMBs),
    decodeMBs: Math.max(a.decodeMBs, b.decodeMBs),
  };
}

/** The best speeds of each contender. They take turns, so that a slow spell does not fall on one alone. */
export function race(contenders: Contender[], sample: Sample, rounds: number, seconds: number): Results {
  console.error(`measuring ${sample.name}`);
  const results: Results = {};
  for (let round = 0; round < rounds; round++) {
    for (const { name, measure } of contenders) {
      const best = results[name];
      if (best && sample.bytes.length / 1e6 / best.encodeMBs > SLOW_SECONDS) continue;
      const now = measure(sample, seconds);
      results[name] = faster(best ?? now, now);
    }
  }
  return results;
}

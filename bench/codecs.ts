// Size and speed beside the native peers and zlib, on one thread, in memory: npm run bench -- DIR [--write]
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compress, decompress } from "ans-codec";
import { fastestSeconds } from "../src/stats/timing.js";
import { drawChart, type Point } from "./chart.js";
import { contenders, type Sample } from "./contenders.js";
import { table } from "./markdown.js";
import { type Measurement, ORDER0_PEERS, PEERS, peerSlices } from "./peers.js";
import { machine, operands, publish, writing } from "./publish.js";

/** Speeds come from the files at least this long, if there are any. */
const LARGE = 4 << 20;
/** Contenders take turns, so that a slow spell of the machine does not fall on one alone. */
const ROUNDS = 3;
const SECONDS = 0.2;
const SLICES = [256, 1024, 4096];

// Starting a peer forks this process, after which each of its pages faults once more. So the first of ours goes twice.
const turns = contenders.flatMap((one, i) =>
  one.family !== "native" && contenders[i - 1].family === "native" ? [one, one] : [one],
);

type Results = Record<string, Measurement>;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const geometricMean = (values: number[]): number => Math.exp(sum(values.map(Math.log)) / values.length);
const grouped = (value: number): string => value.toLocaleString("en-US");

function readSamples(directory: string | undefined): Sample[] {
  const names =
    directory && statSync(directory, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(directory) : [];
  const samples = names
    .map((name) => ({ name, path: join(String(directory), name) }))
    .filter(({ name, path }) => name !== "README.md" && statSync(path).isFile() && statSync(path).size > 0)
    .map((file) => ({ ...file, bytes: readFileSync(file.path) }));
  if (samples.length > 0) return samples;
  console.error("usage: npm run bench -- DIR [--write]    DIR must hold at least one file");
  process.exit(2);
}

function measure(sample: Sample, timed: boolean): Results {
  console.error(`measuring ${sample.name}`);
  const results: Results = {};
  for (let round = 0; round < (timed ? ROUNDS : 1); round++) {
    for (const contender of turns) {
      const now = contender.measure(sample, timed ? SECONDS : 0);
      const best = results[contender.name] ?? now;
      const [encodeMBs, decodeMBs] = [
        Math.max(best.encodeMBs, now.encodeMBs),
        Math.max(best.decodeMBs, now.decodeMBs),
      ];
      results[contender.name] = { bytes: now.bytes, encodeMBs, decodeMBs };
    }
  }
  return results;
}

function publishSpeeds(timed: Results[], names: string[]): void {
  const mean = (name: string, key: keyof Measurement): number =>
    geometricMean(timed.map((results) => results[name][key]));
  const ratio = (name: string, key: keyof Measurement, peer = "fse"): number =>
    mean(name, key) / mean(peer, key);
  const rows = contenders.map(({ name, family }) => [
    family === "ans" ? `**ans ${name}**` : name,
    ratio(name, "bytes").toFixed(3),
    ...["fse", "hts-32x16"]
      .flatMap((peer) => [ratio(name, "encodeMBs", peer), ratio(name, "decodeMBs", peer)])
      .map((value) => value.toFixed(value < 0.1 ? 3 : 2)),
    `${mean(name, "encodeMBs").toFixed(0)} / ${mean(name, "decodeMBs").toFixed(0)}`,
  ]);
  const titles = [
    "coder",
    "size ÷ fse",
    "encode ÷ fse",
    "decode ÷ fse",
    "encode ÷ hts-32x16",
    "decode ÷ hts-32x16",
    "MB/s",
  ];
  publish("speed", `${machine}. Geometric means over ${names.join(", ")}.\n\n${table(1, titles, rows)}`);
  const points = contenders.map(
    ({ name, family }): Point => ({
      name,
      family,
      size: ratio(name, "bytes"),
      encode: ratio(name, "encodeMBs"),
      decode: ratio(name, "decodeMBs"),
    }),
  );
  if (writing) writeFileSync(new URL("../docs/size-and-speed.svg", import.meta.url), drawChart(points));
}

function zstdSize(path: string, level: number): string {
  const { status, stdout } = spawnSync("zstd", [`-${level}`, "-c", path], { maxBuffer: Infinity });
  return status === 0 ? grouped(stdout.length) : "no zstd";
}

function publishSizes(samples: Sample[], all: Results[]): void {
  const smallest = (results: Results, names: string[]): number =>
    Math.min(...names.map((name) => results[name].bytes));
  const ratios = all.map((results) => [
    results.order0.bytes / smallest(results, ORDER0_PEERS),
    results.default.bytes / smallest(results, PEERS),
    results["-9"].bytes / smallest(results, PEERS),
  ]);
  const rows = all.map((results, i) => [
    samples[i].name,
    ...[samples[i].bytes.length, results.order0.bytes, results.default.bytes, results["-9"].bytes].map(
      grouped,
    ),
    ...[3, 19].map((level) => zstdSize(samples[i].path, level)),
    ...ratios[i].map((ratio) => ratio.toFixed(4)),
  ]);
  const means = [0, 1, 2].map((column) => geometricMean(ratios.map((row) => row[column])).toFixed(4));
  const titles = [
    "file",
    "bytes",
    "order0",
    "default",
    "-9",
    "zstd -3",
    "zstd -19",
    "order0 ÷ best order-0 peer",
    "default ÷ best peer",
    "-9 ÷ best peer",
  ];
  publish("size", table(1, titles, [...rows, ["geometric mean", "", "", "", "", "", "", ...means]]));
}

function* slicesOf({ bytes }: Sample, size: number): Generator<Uint8Array> {
  for (let at = 0; at + size <= bytes.length; at += size) yield bytes.subarray(at, at + size);
}

function publishSlices(samples: Sample[]): void {
  const options = { model: "order0", checksum: false } as const;
  const allowance = compress(new Uint8Array(0), options).length + 4;
  const rows = SLICES.map((size) => [
    grouped(size),
    ...samples.map((sample) => {
      const ours = sum(
        Array.from(slicesOf(sample, size), (slice) => compress(slice, options).length - allowance),
      );
      return ours === 0 ? "-" : (ours / peerSlices(sample.path, size)).toFixed(4);
    }),
  ]);
  publish("slices", table(1, ["slice", ...samples.map(({ name }) => name)], rows));
}

function publishCalls(samples: Sample[]): void {
  const inputs = samples.flatMap((sample) => {
    const slices = [...slicesOf(sample, 1024)];
    return slices.filter((_, i) => i % Math.ceil(slices.length / 100) === 0);
  });
  const microseconds = (work: () => unknown): string =>
    ((1e6 * fastestSeconds(work, 0.5)) / inputs.length).toFixed(1);
  const rows = Object.entries({ "-1": { level: 1 }, default: {} }).map(([name, options]) => {
    const packed = inputs.map((input) => compress(input, options));
    return [
      name,
      microseconds(() => inputs.map((input) => compress(input, options))),
      microseconds(() => packed.map((bytes) => decompress(bytes))),
    ];
  });
  if (inputs.length > 0) publish("calls", table(1, ["1 KiB input", "compress, µs", "decompress, µs"], rows));
}

const samples = readSamples(operands[0]);
const large = samples.filter(({ bytes }) => bytes.length >= LARGE);
const timed = large.length > 0 ? large : samples;
const results = samples.map((sample) => measure(sample, timed.includes(sample)));
publishSpeeds(
  results.filter((_, i) => timed.includes(samples[i])),
  timed.map(({ name }) => name),
);
publishSizes(samples, results);
publishSlices(timed);
publishCalls(timed);

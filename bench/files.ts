// Every level beside other compressors, file by file: npm run bench -- [LIST.tsv] [FILE...] [--write]
// A list names numeric and general files, with recorded sizes; see specialists.ts. Other files count as general.
import { writeFileSync } from "node:fs";
import { type Dot, drawChart, type Row } from "./chart.js";
import {
  ans,
  faster,
  program,
  type Results,
  race,
  readSample,
  type Sample,
  zlib,
  zstd,
} from "./contenders.js";
import { geometricMean, grouped, ratio } from "./figures.js";
import { table } from "./markdown.js";
import type { Measurement } from "./peers.js";
import { machine, operands, publish, writing } from "./publish.js";
import { publishRatios } from "./ratios.js";
import { FAST_PEERS, type Listed, type Peer, readList, runSpecialists } from "./specialists.js";

interface Measured extends Listed {
  sample: Sample;
  results: Results;
  peers: Peer[];
}

interface Point extends Omit<Dot, "speed"> {
  encode: number;
  decode: number;
}

/** Speeds on numbers come from the files at least this long. */
const LARGE = 1e6;
const STRONG = ["xz -9", "bzip2 -9", "bzip3"];
const KANZI = "kanzi -9";
const BASE = "zstd -3";

const levels = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => ans(`-${level}`, { level }));
const quick = [...levels, zlib("node:zlib")];
const once = [
  ans("--ultra", { ultra: true }),
  ...[1, 3, 19].map(zstd),
  ...["gzip -6", ...STRONG].map(program),
];
/** The default and its yardstick take a second turn, side by side. */
const turns = [levels[4], zstd(3)];
const contenders = [...levels, ...once, quick[levels.length]];

function measure(listed: Listed): Measured {
  const sample = readSample(listed.path);
  // On numbers, the slowest peer that never wins is left to the list.
  const others = once.filter(({ name }) => !listed.numeric || name !== "zstd -19");
  const results = race([...others, ...quick], sample, 1, 0.1);
  for (const [name, again] of Object.entries(race(turns, sample, 1, 0.25)))
    results[name] = faster(results[name], again);
  const live = others
    .slice(1)
    .map(({ name }): Peer => ({ name, bytes: results[name].bytes, recorded: false }));
  const recorded = Object.entries(listed.recorded)
    .filter(([name]) => !name.startsWith("release"))
    .map(([name, bytes]): Peer => ({ name, bytes, recorded: true }));
  return { ...listed, sample, results, peers: [...live, ...runSpecialists(sample), ...recorded] };
}

/** Of equals, the one that was run. */
function smallest({ peers }: Measured, names?: string[]): Peer {
  return peers
    .filter(({ name }) => names?.includes(name) ?? true)
    .reduce((best, next) => (next.bytes < best.bytes ? next : best));
}

const named = ({ name, recorded }: Peer): string => (recorded ? `${name}†` : name);

/** A column of words or sizes, or one of ratios, which gets a mean and a worst. */
type Column = [title: string, cell: (file: Measured) => string | number];

const size = (name: string): Column => [name, ({ results }) => grouped(results[name].bytes)];
const over = (ours: string, title: string, theirs: (file: Measured) => number): Column => [
  `${ours} ÷ ${title}`,
  (file) => file.results[ours].bytes / theirs(file),
];
const overZstd = (ours: string, theirs: string): Column =>
  over(ours, theirs, ({ results }) => results[theirs].bytes);
const overKanzi = over("--ultra", "kanzi", ({ recorded }) => recorded[KANZI]);
const peerColumn = (title: string, names?: string[]): Column => [
  title,
  (file) => `${named(smallest(file, names))} ${grouped(smallest(file, names).bytes)}`,
];

const generalColumns = [
  size("-5"),
  overZstd("-2", "zstd -1"),
  overZstd("-5", BASE),
  overZstd("-9", "zstd -19"),
  peerColumn("best of xz, bzip2, bzip3", STRONG),
  over("--ultra", "best of xz, bzip2, bzip3", (file) => smallest(file, STRONG).bytes),
  overKanzi,
];

const numericColumns = [
  size("-5"),
  peerColumn("best fast peer", FAST_PEERS),
  ...["-5", "-9"].map((level) => over(level, "best fast peer", (file) => smallest(file, FAST_PEERS).bytes)),
  peerColumn("best of all"),
  over("--ultra", "best of all", (file) => smallest(file).bytes),
  overKanzi,
];

function pointsOf(files: Measured[], timed: Measured[]): Point[] {
  const mean = (some: Measured[], name: string, key: keyof Measurement): number =>
    geometricMean(some.map(({ results }) => results[name][key]));
  return contenders
    .filter(({ name }) => name in files[0].results)
    .map(({ name, family }) => ({
      name,
      family,
      size: mean(files, name, "bytes") / mean(files, BASE, "bytes"),
      encode: mean(timed, name, "encodeMBs"),
      decode: mean(timed, name, "decodeMBs"),
    }));
}

function levelTable(points: Point[]): string {
  const [base] = points.filter(({ name }) => name === BASE);
  const speed = (value: number): string => value.toFixed(value < 10 ? 2 : 0);
  const rows = points.map(({ name, family, size, encode, decode }) => [
    family === "ans" ? `**ans ${name}**` : name,
    ratio(size, 3),
    ratio(encode / base.encode),
    ratio(decode / base.decode),
    `${speed(encode)} / ${speed(decode)}`,
  ]);
  return `${machine}.\n\n${table(1, ["", ...["size", "encode", "decode"].map((what) => `${what} ÷ ${BASE}`), "MB/s"], rows)}`;
}

/** The README's files, and the compressor made for each. */
const KINDS: Record<string, [kind: string, specialist?: string]> = {
  "guitar16.wav": ["16-bit audio", "flac"],
  "ptb_ecg.dat": ["12-lead ECG", "wavpack"],
  "astronaut.ppm": ["photograph", "jpeg-xl"],
  "mr.dcm": ["MRI slice", "jpeg-xl"],
  "N42E001.hgt": ["elevation grid", "jpeg-xl"],
  "autzen_trim.las": ["point cloud", "laszip"],
  "spitzer.fits": ["float32 sky image", "pcodec"],
  "flight_times.npy": ["timestamps", "pcodec"],
  "chinook.sqlite": ["SQLite database"],
  dickens: ["English prose"],
};

function headlineTable(files: Measured[]): string {
  const rows = Object.entries(KINDS).flatMap(([name, [kind, specialist]]) =>
    files
      .filter(({ sample }) => sample.name === name)
      .map((file) => {
        const share = (bytes: number): string => `${((100 * bytes) / file.sample.bytes.length).toFixed(1)}%`;
        const peer = specialist && smallest(file, [specialist]);
        const shares = ["-5", "-9", "--ultra", BASE, "xz -9"].map((name) => share(file.results[name].bytes));
        return [kind, ...shares, peer ? `${peer.name} ${share(peer.bytes)}` : ""];
      }),
  );
  return table(1, ["file", "`ans`", "`ans -9`", "`ans --ultra`", "`zstd -3`", "`xz -9`", "specialist"], rows);
}

const files = operands("bench -- [LIST.tsv] [FILE...]")
  .flatMap((path) => (path.endsWith(".tsv") ? readList(path) : [{ path, numeric: false, recorded: {} }]))
  .map(measure);
const charted: Row[] = [];
for (const numeric of [false, true]) {
  const some = files.filter((file) => file.numeric === numeric);
  if (some.length === 0) continue;
  const large = some.filter(({ sample }) => sample.bytes.length >= LARGE);
  const [name, title] = numeric ? ["numeric", "Numbers"] : ["general", "Text, programs and databases"];
  const points = pointsOf(some, numeric && large.length > 0 ? large : some);
  const panels = (["encode", "decode"] as const).map((direction) => ({
    axis: `${direction} speed, MB/s`,
    dots: points.map((point) => ({ ...point, speed: point[direction] })),
  }));
  charted.push({ title, panels });
  publish(`${name} levels`, levelTable(points));
  publishRatios(
    `${name} files`,
    some.map(({ sample }) => sample.name),
    (numeric ? numericColumns : generalColumns).map(([title, cell]) => [title, some.map(cell)]),
  );
}
publish("kinds", headlineTable(files), "README.md");
if (writing) writeFileSync(new URL("../docs/size-and-speed.svg", import.meta.url), drawChart(charted));

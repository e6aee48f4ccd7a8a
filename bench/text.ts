// Text with a structure, beside other compressors: npm run bench:text -- FOLDER [--slow] [--release=FOLDER] [--write]
// --slow adds -9 and --ultra. --release names a built older release to compare with. Needs zstd, xz, bzip3 and GNU time.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  ans,
  type Contender,
  faster,
  pipeThrough,
  type Results,
  race,
  readSample,
  type Sample,
  zstd,
} from "./contenders.js";
import { geometricMean, grouped, ratio } from "./figures.js";
import { table } from "./markdown.js";
import { machine, operands, publish } from "./publish.js";
import { type Column, publishRatios } from "./ratios.js";

interface Measured {
  sample: Sample;
  results: Results;
  peakMebibytes: number;
}

/** Speeds come from the files at least this long. */
const LARGE = 1e6;
const BASE = "zstd -3";
const ANS = fileURLToPath(new URL("../bin/ans.js", import.meta.url));
const NOT_SAMPLES = ["README.md", "sizes.tsv"];
/** The README's rows, by the ends of the files' names. */
const KINDS = { "CSV tables": /\.[ct]sv$/, logs: /\.log$/, JSON: /\.jsonl?$/, XML: /\.(xml|osm)$/ };

const given = operands("bench:text -- FOLDER [--slow] [--release=FOLDER]");
const isSlow = given.includes("--slow");
const release = given.find((word) => word.startsWith("--release="))?.replace("--release=", "");
const older = release && (await import(pathToFileURL(resolve(release, "dist/index.js")).href));

/** A program whose speed is not wanted. */
const sized = (name: string): Contender => ({
  name,
  family: "native",
  measure: ({ bytes }) => ({
    bytes: pipeThrough([...name.split(" "), "-c"], bytes).length,
    encodeMBs: NaN,
    decodeMBs: NaN,
  }),
});

const base = [ans("-5", {}), zstd(3)];
const quick = [ans("-2", { level: 2 }), ...(older ? [ans("older -5", {}, older)] : [])];
const slow = isSlow
  ? [
      ans("-9", { level: 9 }),
      ans("--ultra", { ultra: true }),
      ...(older ? [ans("older --ultra", { ultra: true }, older)] : []),
    ]
  : [];

function peakMebibytes(...args: string[]): number {
  const { stderr, error } = spawnSync("time", ["-f%M", process.execPath, ...args], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (error) throw error;
  return Number(stderr) / 1024;
}

const idle = peakMebibytes("-e", "0");

function measure(path: string): Measured {
  const sample = readSample(path);
  const results = race([...base, ...quick, sized("xz -9"), sized("bzip3"), ...slow], sample, 1, 0.15);
  // The default and its yardstick take a second turn, side by side.
  for (const [name, again] of Object.entries(race(base, sample, sample.bytes.length < LARGE ? 0 : 1, 0.6)))
    results[name] = faster(results[name], again);
  return { sample, results, peakMebibytes: peakMebibytes(ANS, "-T1", "-c", path) - idle };
}

const files = given
  .filter((word) => !word.startsWith("--"))
  .flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (NOT_SAMPLES.includes(name) ? [] : join(folder, name))),
  )
  .map(measure);
const large = files.filter(({ sample }) => sample.bytes.length >= LARGE);
const wasRun = (name: string): boolean => name in files[0].results;

function fileColumns(): Column[] {
  const pairs = [
    ["-5", BASE],
    ["-5", "xz -9"],
    ["-5", "bzip3"],
    ["-5", "older -5"],
    ["-9", "-5"],
    ["-9", "bzip3"],
    ["--ultra", "older --ultra"],
  ].filter((pair) => pair.every(wasRun));
  return [
    ["-5", files.map(({ results }) => grouped(results["-5"].bytes))],
    ...pairs.map(
      ([ours, theirs]): Column => [
        `${ours} ÷ ${theirs}`,
        files.map(({ results }) => results[ours].bytes / results[theirs].bytes),
      ],
    ),
  ];
}

function levelTable(): string {
  const timed = large.length > 0 ? large : files;
  const mean = (name: string, key: keyof Results[string]): number =>
    geometricMean((key === "bytes" ? files : timed).map(({ results }) => results[name][key]));
  const rows = ["-2", "-5", "-9", "--ultra", "older -5", "older --ultra", BASE]
    .filter(wasRun)
    .map((name) => [
      name,
      ...(["bytes", "encodeMBs", "decodeMBs"] as const).map((key) =>
        ratio(mean(name, key) / mean(BASE, key), 3),
      ),
      [mean(name, "encodeMBs"), mean(name, "decodeMBs")]
        .map((speed) => speed.toFixed(speed < 10 ? 2 : 0))
        .join(" / "),
    ]);
  const peak = Math.max(...files.map((file) => file.peakMebibytes));
  return [
    `${machine}. Speeds are on the ${timed.length} largest files. At its peak, \`ans -T1\` holds ${peak.toFixed(0)} MiB more than an idle Node.`,
    table(1, ["", ...["size", "encode", "decode"].map((what) => `${what} ÷ ${BASE}`), "MB/s"], rows),
  ].join("\n\n");
}

function headlineTable(): string {
  const names = ["-5", "-9", "--ultra", BASE, "xz -9", "bzip3"].filter(wasRun);
  const rows = Object.entries(KINDS).flatMap(([kind, pattern]) => {
    const some = files.filter(({ sample }) => pattern.test(sample.name));
    const share = (name: string): string =>
      `${(100 * geometricMean(some.map(({ sample, results }) => results[name].bytes / sample.bytes.length))).toFixed(1)}%`;
    return some.length > 0 ? [[`${kind} (${some.length})`, ...names.map(share)]] : [];
  });
  const titles = names.map(
    (name) => `\`${name === "-5" ? "ans" : name.startsWith("-") ? `ans ${name}` : name}\``,
  );
  return table(1, ["files", ...titles], rows);
}

publish("text levels", levelTable());
publishRatios(
  "text files",
  files.map(({ sample }) => sample.name),
  fileColumns(),
);
publish("text kinds", headlineTable(), "README.md");

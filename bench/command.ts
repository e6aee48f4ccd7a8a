// The whole command beside zstd: npm run bench:command -- FOLDER NUMBERS,NUMBERS,... TEXT,TEXT,... [--write]
// Each set of files is repeated to 490 MB, and the folder holds many small ones. Needs zstd, GNU time and sha1sum.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";
import { ANS, bestSeconds, peakMebibytes, peakOf, seconds, type Trial, toFile, ZSTD } from "./trials.js";

const TOTAL = 490e6;
const ROUNDS = 5;
const MIDDLE_ROUNDS = 12;
const START_ROUNDS = 30;
const [SLICES, SLICE] = [4000, 4096];
const MIDDLE_MEGABYTES = [6, 12, 24, 48, 96];

/** Each trial's best time over rounds in which they take turns, and its ratio to the first. */
function race(trials: Trial[], rounds: number): string[][] {
  const best = bestSeconds(trials, rounds);
  return trials.map((trial, i) => {
    const peak = peakOf(trial);
    const size = trial.output ? statSync(trial.output).size.toLocaleString("en-US") : "";
    return [trial.name, best[i].toFixed(3), (best[i] / best[0]).toFixed(2), peak, size];
  });
}

/** Sends `gibibytes` through a pair of processes, and checks what comes out. */
function pipe(gibibytes: number, flag: string): string[] {
  const source = `while cat big; do :; done | head -c ${gibibytes}G`;
  const shell = (script: string): string =>
    execFileSync("sh", ["-c", script, "sh", ...ANS], { encoding: "utf8" });
  const pair = `env time -f%M -opacking "$@" ${flag} | env time -f%M -ounpacking "$@" -d`;
  assert.equal(shell(`${source} | ${pair} | sha1sum`), shell(`${source} | sha1sum`));
  return [
    `${gibibytes} GiB through \`ans ${flag} \\| ans -d\``,
    peakMebibytes("packing"),
    peakMebibytes("unpacking"),
  ];
}

const TITLES = ["command", "seconds", "÷ first of its group", "peak MiB", "bytes written"];

function groupTable(groups: string[][][]): string {
  return table(
    1,
    TITLES,
    groups.flatMap((group, i) => (i > 0 ? [TITLES.map(() => ""), ...group] : group)),
  );
}

/** The default's time over that of one thread, compressing and decompressing the start of `big`. */
function overOneThread(big: Buffer, megabytes: number): string {
  writeFileSync("middle", big.subarray(0, 1e6 * megabytes));
  const slowdown = (flags: string[], output: string): string =>
    race(
      [["-T1"], []].map((threads) => toFile("", [...ANS, ...threads, ...flags], output)),
      MIDDLE_ROUNDS,
    )[1][2];
  return `${slowdown(["middle"], "middle.ans")} / ${slowdown(["-d", "middle.ans"], "back")}`;
}

function measureLarge(paths: string[]): { figure: string; middle: string[] } {
  const big = Buffer.alloc(TOTAL, Buffer.concat(paths.map((path) => readFileSync(path))));
  writeFileSync("big", big);
  const compressing = [
    toFile("zstd -3 -T2", [...ZSTD, "-3", "-T2", "big"], "big.zst"),
    toFile("ans -T2", [...ANS, "-T2", "big"], "big.ans"),
    toFile("ans -T1", [...ANS, "-T1", "big"], "one.ans"),
  ];
  const decompressing = [
    toFile("zstd -d", [...ZSTD, "-d", "big.zst"], "back"),
    toFile("ans -d", [...ANS, "-d", "big.ans"], "back"),
  ];
  const groups = [compressing, decompressing].map((trials) => race(trials, ROUNDS));
  assert(big.equals(readFileSync("back")), "the round trip differs");
  assert(readFileSync("one.ans").equals(readFileSync("big.ans")), "the output depends on the threads");
  const names = paths.map((path) => basename(path)).join(", ");
  const middle = [names, ...MIDDLE_MEGABYTES.map((megabytes) => overOneThread(big, megabytes))];
  return { figure: `${TOTAL / 1e6} MB of ${names}:\n\n${groupTable(groups)}`, middle };
}

/** Restoring slices of `middle`, each from a file of its own. */
function restoringMany(): Trial[] {
  const bytes = readFileSync("middle");
  return Object.entries({ zstd: ZSTD, ans: ANS }).map(([name, command]) => {
    mkdirSync(name);
    for (let i = 0; i < SLICES; i++)
      writeFileSync(`${name}/${i}`, bytes.subarray(i * SLICE, (i + 1) * SLICE));
    seconds({ name, command: [...command, "-r", "--rm", name] });
    return { name: `\`${name} -rdc\`, ${SLICES} files of 4 KiB`, command: [...command, "-rdc", name] };
  });
}

function measureSmall(folder: string): string {
  cpSync(folder, "tree", { recursive: true });
  writeFileSync("tiny", readFileSync("middle").subarray(0, 1000));
  const entries = () =>
    readdirSync("tree", { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const files = entries().length;
  const clean = (): void => {
    for (const { parentPath, name } of entries())
      if (/\.(ans|zst)$/.test(name)) rmSync(resolve(parentPath, name));
  };
  const starting = [
    { name: "`node -e 0`", command: [process.execPath, "-e", "0"] },
    { ...toFile("", [...ANS, "tiny"], "tiny.ans"), name: "`ans`, 1,000 bytes" },
    { ...toFile("", [...ANS, "-d", "tiny.ans"], "tiny.back"), name: "`ans -d`, 1,000 bytes" },
  ];
  const recursing = [
    { name: `\`zstd -r\`, ${files} files`, command: [...ZSTD, "-r", "tree"], clean },
    { name: `\`ans -r\`, ${files} files`, command: [...ANS, "-r", "tree"], clean },
  ];
  return groupTable([
    race(starting, START_ROUNDS),
    race(recursing, 2 * ROUNDS),
    race(restoringMany(), 2 * ROUNDS),
  ]);
}

const [folder, ...sets] = operands("bench:command -- FOLDER FILE,FILE,... [FILE,FILE,...]").map((operand) =>
  operand.split(",").map((path) => resolve(path)),
);
assert(sets.length > 0, "name a folder, and at least one set of files");
process.chdir(temporaryDirectory());
const large = sets.map(measureLarge);
const zstd = /v[\d.]+/.exec(execFileSync("zstd", ["-V"], { encoding: "utf8" }));
publish("command", [`${machine}, zstd ${zstd}.`, ...large.map(({ figure }) => figure)].join("\n\n"));
const sizes = MIDDLE_MEGABYTES.map((megabytes) => `${megabytes} MB`);
console.log(
  `\n${table(
    1,
    ["÷ -T1, compress / decompress", ...sizes],
    large.map(({ middle }) => middle),
  )}`,
);
publish("small", measureSmall(folder[0]));
publish(
  "pipes",
  table(
    1,
    ["pipe", "compressing, peak MiB", "decompressing, peak MiB"],
    [pipe(1, "-5"), pipe(4, "-5"), pipe(5, "-1")],
  ),
);

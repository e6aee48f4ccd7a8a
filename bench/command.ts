// The whole command beside zstd, on about 500 MB made by repeating some files: npm run bench:command -- FILE... [--write]
// Needs zstd, GNU time and sha1sum.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";

const TOTAL = 500e6;
const ROUNDS = 7;
const START_ROUNDS = 60;
const ANS = [process.execPath, fileURLToPath(new URL("../bin/ans.js", import.meta.url))];

interface Trial {
  name: string;
  command: string[];
  /** The file that it writes, if it does not write to standard output, which is discarded. */
  output?: string;
}

function seconds({ command, output }: Trial, prefix: string[] = []): number {
  if (output) rmSync(output, { force: true });
  const [program, ...args] = [...prefix, ...command];
  const discard = openSync("/dev/null", "w");
  const start = performance.now();
  const { status, error } = spawnSync(program, args, { stdio: ["ignore", discard, "inherit"] });
  const elapsed = (performance.now() - start) / 1000;
  closeSync(discard);
  assert.equal(status, 0, `${program} failed: ${error?.message ?? `status ${status}`}`);
  return elapsed;
}

const peakMebibytes = (file: string): string => (Number(readFileSync(file, "utf8")) / 1024).toFixed(0);

/** Each trial's best time over rounds in which they take turns, and its ratio to the first. */
function race(trials: Trial[], rounds: number): string[][] {
  const times = Array.from({ length: rounds }, () => trials.map((trial) => seconds(trial)));
  const best = trials.map((_, i) => Math.min(...times.map((round) => round[i])));
  return trials.map((trial, i) => {
    seconds(trial, ["time", "-f%M", "-opeak"]);
    const size = trial.output ? statSync(trial.output).size.toLocaleString("en-US") : "";
    return [trial.name, best[i].toFixed(3), (best[i] / best[0]).toFixed(2), peakMebibytes("peak"), size];
  });
}

function toFile(name: string, command: string[], output: string): Trial {
  return { name: `\`${name}\``, command: [...command, "-o", output], output };
}

function discarded(name: string, command: string[]): Trial {
  return { name: `\`${name} > /dev/null\``, command: [...command, "-c"] };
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

if (operands.length === 0) {
  console.error("usage: npm run bench:command -- FILE... [--write]");
  process.exit(2);
}
const once = Buffer.concat(operands.map((path) => readFileSync(path)));
const big = Buffer.alloc(Math.ceil(TOTAL / once.length) * once.length, once);
process.chdir(temporaryDirectory());
writeFileSync("big", big);
writeFileSync("tenth", big.subarray(0, big.length / 10));
writeFileSync("tiny", big.subarray(0, 1000));

const ZSTD = ["zstd", "-q"];
const compressing = [
  toFile("zstd -3 -T2", [...ZSTD, "-3", "-T2", "big"], "big.zst"),
  toFile("ans -T2", [...ANS, "-T2", "big"], "big.ans"),
  toFile("ans -T1", [...ANS, "-T1", "big"], "one.ans"),
  { ...toFile("", [...ANS, "-T2", "tenth"], "tenth.ans"), name: "`ans -T2`, a tenth of the input" },
];
const decompressing = [
  toFile("zstd -d", [...ZSTD, "-d", "big.zst"], "back"),
  { ...toFile("", [...ANS, "-d", "tenth.ans"], "tenth.back"), name: "`ans -d`, a tenth of the input" },
  toFile("ans -d -T1", [...ANS, "-d", "-T1", "big.ans"], "back"),
  toFile("ans -d", [...ANS, "-d", "big.ans"], "back"),
];
const discarding = [
  discarded("zstd -dc", [...ZSTD, "-d", "big.zst"]),
  discarded("ans -dc", [...ANS, "-d", "big.ans"]),
];
const starting = [
  { name: "`node -e 0`", command: [process.execPath, "-e", "0"] },
  { ...toFile("", [...ANS, "tiny"], "tiny.ans"), name: "`ans`, 1,000 bytes" },
  { ...toFile("", [...ANS, "-d", "tiny.ans"], "tiny.back"), name: "`ans -d`, 1,000 bytes" },
];

const rows = [
  ...[compressing, decompressing, discarding].map((trials) => race(trials, ROUNDS)),
  race(starting, START_ROUNDS),
];
assert(big.equals(readFileSync("back")), "the round trip differs");
assert(readFileSync("one.ans").equals(readFileSync("big.ans")), "the output depends on the threads");

const zstd = /v[\d.]+/.exec(execFileSync("zstd", ["-V"], { encoding: "utf8" }));
const input = `${big.length.toLocaleString("en-US")} bytes of ${operands.map((path) => basename(path)).join(", ")}`;
const titles = ["command", "seconds", "÷ first of its group", "peak MiB", "bytes written"];
const groups = rows.flatMap((group, i) => (i > 0 ? [titles.map(() => ""), ...group] : group));
publish("command", `${machine}, zstd ${zstd}; ${input}.\n\n${table(1, titles, groups)}`);
publish(
  "pipes",
  table(1, ["pipe", "compressing, peak MiB", "decompressing, peak MiB"], [pipe(1, "-5"), pipe(5, "-1")]),
);

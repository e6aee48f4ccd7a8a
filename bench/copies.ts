// Repeats at any distance, beside zstd: npm run bench:copies -- SOURCE OLD,NEW [OLD,NEW...] [--write]
// SOURCE is an archive of source code, and each pair is two versions of a file. Needs zstd, rsync and GNU time.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { geometricMean, grouped, ratio } from "./figures.js";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";
import { ANS, bestSeconds, peakOf, seconds, toFile, ZSTD } from "./trials.js";

const ROUNDS = 5;
const SOURCE_BYTES = 60e6;
const EDIT_AT = 100_000;

/** Runs a command, and returns the size of its output. */
function run(command: string[], output: string): number {
  seconds(toFile("", command, output));
  return statSync(output).size;
}

function assertRestores(flags: string[], original: string): void {
  run([...ANS, "-d", ...flags], "back");
  assert(readFileSync("back").equals(readFileSync(original)), `the round trip of ${original} differs`);
}

function patchTable(pairs: string[][]): string {
  const sizes = pairs.map(([older, newer]) => {
    const flag = `--patch-from=${older}`;
    const ours = run([...ANS, flag, newer], "patch.ans");
    assertRestores([flag, "patch.ans"], newer);
    return [run([...ANS, newer], "whole.ans"), run([...ZSTD, "-q", "-3", flag, newer], "patch.zst"), ours];
  });
  const ratios = sizes.map(([, theirs, ours]) => ours / theirs);
  return table(
    1,
    ["new version", "`ans`", "`zstd -3 --patch-from`", "`ans --patch-from`", "ratio"],
    [
      ...pairs.map(([, newer], i) => [basename(newer), ...sizes[i].map(grouped), ratio(ratios[i])]),
      ["**geometric mean**", "", "", "", `**${ratio(geometricMean(ratios))}**`],
    ],
  );
}

function longTable(pairs: string[][]): string {
  const joined = Buffer.concat([0, 1].flatMap((age) => pairs.map((pair) => readFileSync(pair[age]))));
  writeFileSync("joined", joined);
  const trials = [
    toFile("ans", [...ANS, "joined"], "plain.ans"),
    toFile("ans --long", [...ANS, "--long", "joined"], "long.ans"),
    toFile("zstd -3 --long=28 -T0", [...ZSTD, "-3", "--long=28", "-T0", "joined"], "long.zst"),
  ];
  const times = bestSeconds(trials, ROUNDS);
  assertRestores(["long.ans"], "joined");
  const rows = trials.map((trial, i) => {
    const { size } = statSync(trial.output);
    const ofZstd = ratio(size / statSync("long.zst").size);
    return [
      trial.name,
      grouped(size),
      ofZstd,
      times[i].toFixed(2),
      ratio(times[i] / times[0]),
      peakOf(trial),
    ];
  });
  const titles = [
    `${(joined.length / 1e6).toFixed(0)} MB`,
    "bytes",
    "÷ zstd",
    "seconds",
    "÷ `ans`",
    "peak MiB",
  ];
  return `${machine}.\n\n${table(1, titles, rows)}`;
}

/** The bytes of `newer` that rsync sends to someone who has `older`. */
function resent(older: string, newer: string): number {
  copyFileSync(older, "copy");
  const report = execFileSync("rsync", ["-I", "--no-whole-file", "--stats", newer, "copy"], {
    encoding: "utf8",
  });
  return Number(/Literal data: ([\d,]+)/.exec(report)?.[1].replaceAll(",", ""));
}

function rsyncTable(path: string): string {
  const source = readFileSync(path).subarray(0, SOURCE_BYTES);
  const at = source.indexOf("\n", EDIT_AT) + 1;
  writeFileSync("before", source);
  writeFileSync(
    "after",
    Buffer.concat([source.subarray(0, at), Buffer.from("a new line\n"), source.subarray(at)]),
  );
  const rows = Object.entries({ ans: ANS, "zstd -3": ZSTD }).flatMap(([name, command]) => {
    const plain = run([...command, "after"], "after.out");
    return [[], ["--rsyncable"]].map((flags) => {
      run([...command, ...flags, "before"], "before.out");
      const size = run([...command, ...flags, "after"], "after.out");
      const share = `${((100 * resent("before.out", "after.out")) / size).toFixed(1)}%`;
      return [`\`${[name, ...flags].join(" ")}\``, grouped(size), ratio(size / plain, 3), share];
    });
  });
  return table(1, ["", "bytes", "÷ without the flag", "sent again"], rows);
}

const [[source], ...pairs] = operands("bench:copies -- SOURCE OLD,NEW [OLD,NEW...]").map((operand) =>
  operand.split(",").map((path) => resolve(path)),
);
assert(pairs.length > 0 && pairs.every((pair) => pair.length === 2), "name at least one pair, as OLD,NEW");
process.chdir(temporaryDirectory());
publish("patches", patchTable(pairs));
publish("long", longTable(pairs));
publish("rsyncable", rsyncTable(source));

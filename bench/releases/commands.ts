// Whole commands, with their default threads, writing files in the current folder.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Sample } from "../contenders.js";
import { ratio, sum } from "../figures.js";
import { bestSeconds, toFile, ZSTD } from "../trials.js";
import { evenPieces, speedRow } from "./rows.js";

const LOGS = 200;
const LOG_BYTES = 48_000;
const LOG_ROUNDS = 5;
const LONG_ROUNDS = 3;

/** `commands` are this build's and the older release's. The logs are cut from the files named *.log. */
export function manyLogs(commands: string[][], samples: Sample[]): string[] {
  const text = Buffer.concat(samples.filter(({ name }) => name.endsWith(".log")).map(({ bytes }) => bytes));
  assert(text.length >= LOG_BYTES, "the folders have too little in files named *.log");
  const trials = [...commands, ZSTD].map((command, index) => {
    const folder = `logs-${index}`;
    mkdirSync(folder);
    for (const [number, log] of evenPieces(text, LOG_BYTES, LOGS).entries())
      writeFileSync(join(folder, `${number}.log`), log);
    const outputs = () =>
      readdirSync(folder).flatMap((name) => (name.endsWith(".log") ? [] : [join(folder, name)]));
    const clean = (): void => {
      for (const path of outputs()) rmSync(path);
    };
    return { name: folder, command: [...command, "-r", folder], clean, outputs };
  });
  const [current, older, zstd] = bestSeconds(trials, LOG_ROUNDS).map((seconds, index) => ({
    speed: (LOGS * LOG_BYTES) / 1e6 / seconds,
    size: sum(trials[index].outputs().map((path) => statSync(path).size)),
  }));
  return speedRow(`the command, on ${LOGS} logs of 48 kB`, 2.5, [{ file: "logs", current, older, zstd }]);
}

/** The time with `--long` over that without, on all the files end to end. */
export function longWindow(commands: string[][], samples: Sample[]): string[] {
  const joined = Buffer.concat(samples.map(({ bytes }) => bytes));
  writeFileSync("joined", joined);
  const programs = [...commands, [...ZSTD, "-T0"]];
  const trials = programs.flatMap((command) =>
    [[], ["--long"]].map((flags) => toFile("", [...command, ...flags, "joined"], "joined.out")),
  );
  const times = bestSeconds(trials, LONG_ROUNDS);
  const ratios = programs.map((_, index) => ratio(times[2 * index + 1] / times[2 * index]));
  return [`\`--long\` ÷ no flag, the command on ${(joined.length / 1e6).toFixed(0)} MB`, "1.2", ...ratios];
}

// Timing whole commands, in the current folder.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ANS = [process.execPath, fileURLToPath(new URL("../bin/ans.js", import.meta.url))];
export const ZSTD = ["zstd", "-q"];

export interface Trial {
  name: string;
  command: string[];
  /** The file that it writes, if it does not write to standard output, which is discarded. */
  output?: string;
  /** Removes what it wrote, if that is more than one file. */
  clean?(): void;
}

export function toFile(name: string, command: string[], output: string): Required<Omit<Trial, "clean">> {
  return { name: `\`${name}\``, command: [...command, "-o", output], output };
}

export function seconds({ command, output, clean }: Trial, prefix: string[] = []): number {
  clean?.();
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

/** Each trial's best time, over rounds in which they take turns. */
export function bestSeconds(trials: Trial[], rounds: number): number[] {
  const times = Array.from({ length: rounds }, () => trials.map((trial) => seconds(trial)));
  return trials.map((_, i) => Math.min(...times.map((round) => round[i])));
}

/** From a report of GNU `time -f%M`. */
export const peakMebibytes = (file: string): string => (Number(readFileSync(file, "utf8")) / 1024).toFixed(0);

export function peakOf(trial: Trial): string {
  seconds(trial, ["time", "-f%M", "-opeak"]);
  return peakMebibytes("peak");
}

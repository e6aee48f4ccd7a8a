// The rows of the two tables: speeds beside the older release's, and the time of one setting over another's.
import { geometricMean, ratio } from "../figures.js";

/** One program on one file. */
export interface Outcome {
  /** In MB/s. */
  speed: number;
  size: number;
}

export interface Comparison {
  file: string;
  current: Outcome;
  older: Outcome;
  zstd: Outcome;
}

export const SPEED_TITLES = [
  "work",
  "target",
  "speed ÷ older",
  "size ÷ older",
  "speed ÷ zstd",
  "size ÷ zstd",
  "MB/s: this, older, zstd",
];
export const TIME_TITLES = ["time", "target, at most", "this build", "older", "zstd"];

function figures(comparisons: Comparison[]): string[] {
  const mean = (who: "current" | "older" | "zstd", key: keyof Outcome): number =>
    geometricMean(comparisons.map((comparison) => comparison[who][key]));
  const ratios = (["older", "zstd"] as const).flatMap((who) => [
    ratio(mean("current", "speed") / mean(who, "speed")),
    ratio(mean("current", "size") / mean(who, "size"), 4),
  ]);
  const speeds = (["current", "older", "zstd"] as const).map((who) => mean(who, "speed").toFixed(1));
  return [...ratios, speeds.join(", ")];
}

/** The row of means. Each file's own figures go to standard error. */
export function speedRow(work: string, target: number, comparisons: Comparison[]): string[] {
  console.error(`\n${work}: ${SPEED_TITLES.slice(2).join("; ")}`);
  for (const one of comparisons) console.error([one.file.padEnd(24), ...figures([one])].join("  "));
  return [work, String(target), ...figures(comparisons)];
}

/** `count` pieces of `size` bytes, evenly spaced. They overlap if the bytes are too few. */
export function evenPieces(bytes: Uint8Array, size: number, count: number): Uint8Array[] {
  return Array.from({ length: count }, (_, index) => {
    const start = Math.floor((index * (bytes.length - size)) / count);
    return bytes.subarray(start, start + size);
  });
}

import { codecFor } from "../../entropy/codecs/index.js";
import type { TrialResult } from "../../stats/trials.js";
import { type Column, formatTable } from "../terminal/table.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import { formatNumber, formatSpeed } from "./numbers.js";
import { heading, lines } from "./text.js";

export interface BenchReport {
  file: string;
  /** The bytes measured. */
  bytes: number;
  /** Whether the input goes on after them. */
  partial: boolean;
  results: TrialResult[];
}

const COLUMNS: Column[] = [
  { title: "Level", align: "left" },
  { title: "Model", align: "left" },
  { title: "Codec", align: "left" },
  { title: "Bytes" },
  { title: "Ratio" },
  { title: "Compress" },
  { title: "Decompress" },
];

export function formatBench({ file, bytes, partial, results }: BenchReport): string {
  const hasLevels = results.some(({ level }) => level);
  const rows = results.map((result) => [
    ...(hasLevels ? [`-${result.level}`] : []),
    result.model,
    codecFor(result).label,
    formatNumber(result.compressedBytes),
    formatRatio(bytes, result.compressedBytes),
    formatSpeed(result.compressBytesPerSecond),
    formatSpeed(result.decompressBytesPerSecond),
  ]);
  const size = `${partial ? "the first " : ""}${formatSize(bytes)}`;
  return (
    lines(`${heading(file)}: ${size}, one thread, round trips verified`) +
    formatTable(COLUMNS.slice(hasLevels ? 0 : 1), rows, "  ")
  );
}

import type { Stats } from "../../stats/collector.js";
import type { Estimate } from "../../stats/estimates.js";
import { type Column, formatTable } from "../terminal/table.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import { formatSigned, formatSpeed } from "./numbers.js";
import { lines } from "./text.js";

const TITLES: Column[] = [
  { title: "Estimates, from samples", align: "left" },
  ...["size", "change", "ratio", "compress", "decompress"].map((title) => ({ title })),
];

function flagOf({ options }: Estimate): string {
  const [name] = Object.keys(options);
  return options.level ? `-${options.level}` : name ? `--${name}` : "as given";
}

export function formatEstimates({ estimates, isCompressed, bytes, compressedBytes }: Stats): string {
  if (isCompressed)
    return lines(
      "This input is already compressed by ans, so the figures above are for packing it",
      "again. To see what it holds, use ans list -v, or pipe ans -dc into ans stats.",
    );
  const rows = estimates?.map((estimate, index) => [
    `  ${flagOf(estimate)}`,
    `${index > 0 ? "~" : ""}${formatSize(estimate.compressedBytes)}`,
    index > 0 ? `${formatSigned(100 * (estimate.compressedBytes / compressedBytes - 1))}%` : "",
    formatRatio(bytes, estimate.compressedBytes),
    formatSpeed(estimate.compressBytesPerSecond),
    formatSpeed(estimate.decompressBytesPerSecond),
  ]);
  return rows ? formatTable(TITLES, rows) : "";
}

import { sum } from "../../base/lists.js";
import type { Stats } from "../../stats/collector.js";
import type { ColumnStats } from "../../stats/columns.js";
import { escapeControls } from "../terminal/escape.js";
import { type Column, formatTable, type Row } from "../terminal/table.js";
import { formatNumber, formatPercent, NONE, plural } from "./numbers.js";

const COLUMNS_SHOWN = 20;
const LONGEST_NAME = 28;

const TITLES: Column[] = [
  { title: "Its columns", align: "left" },
  { title: "bytes" },
  { title: "entropy" },
  { title: "bits" },
  { title: "share" },
  { title: "name", align: "left" },
];

/** A path or a question differs from its neighbours mostly at its ends. */
function shortened(name: string): string {
  const characters = [...escapeControls(name)];
  const half = LONGEST_NAME / 2 - 1;
  if (characters.length <= LONGEST_NAME) return characters.join("");
  return [...characters.slice(0, half), "..", ...characters.slice(-half)].join("");
}

/** The bytes and the bits add up to those of the input and of the output. */
export function formatColumns(
  { chosen: { columns }, bytes, compressedBytes }: Stats,
  inFull: boolean,
): string {
  if (!columns) return "";
  const output = 8 * compressedBytes;
  const row = (
    kind: string,
    name: string,
    figures: Pick<ColumnStats, "bytes" | "entropyBits" | "bits">,
  ): Row => [
    `  ${kind}`,
    ...[figures.bytes, figures.entropyBits, figures.bits].map((figure) =>
      figure === null ? NONE : formatNumber(figure),
    ),
    formatPercent(figures.bits, output),
    inFull ? name : shortened(name),
  ];
  const total = (some: ColumnStats[], key: "bytes" | "entropyBits" | "bits"): number =>
    sum(some, (column) => column[key] ?? 0);
  const shown = inFull || columns.length <= COLUMNS_SHOWN + 1 ? columns : columns.slice(0, COLUMNS_SHOWN);
  const others = columns.slice(shown.length);
  const more = {
    bytes: total(others, "bytes"),
    entropyBits: total(others, "entropyBits"),
    bits: total(others, "bits"),
  };
  const rest = {
    bytes: bytes - total(columns, "bytes"),
    entropyBits: null,
    bits: output - total(columns, "bits"),
  };
  return formatTable(TITLES, [
    ...shown.map((column) => row(column.kind, column.name, column)),
    ...(others.length > 0 ? [row("", `(${plural(others.length, "other")}; -v lists all)`, more)] : []),
    row("", "(not in columns)", rest),
  ]);
}

import { STDOUT } from "../files/standard-streams.js";
import { paint } from "./colour.js";
import { escapeControls } from "./escape.js";

export interface Column {
  title: string;
  /** Default `right`, which suits figures. Put file names last: their width on screen is not their length. */
  align?: "left" | "right";
}

export type Row = readonly (string | number)[];

/** Lines for standard output, under a bold heading, with each column as wide as its widest cell. */
export function formatTable(columns: readonly Column[], rows: readonly Row[], indent = ""): string {
  const lines = [columns.map(({ title }) => title), ...rows].map((row) =>
    row.map((cell) => escapeControls(String(cell))),
  );
  const widths = columns.map((_, index) =>
    lines.reduce((widest, cells) => Math.max(widest, cells[index].length), 0),
  );
  const pad = (cell: string, index: number): string => {
    if (columns[index].align !== "left") return cell.padStart(widths[index]);
    return index === columns.length - 1 ? cell : cell.padEnd(widths[index]);
  };
  const [heading, ...body] = lines.map((cells) => cells.map(pad).join("  "));
  return [paint(STDOUT, "bold", heading), ...body].map((line) => `${indent}${line}\n`).join("");
}

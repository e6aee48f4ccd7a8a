// The ways in which a text can be cut into cells.
import { ceilLog2 } from "../../base/bits.js";
import { allocate, claimTables, copyIn, type Span } from "../../base/memory.js";
import { CELL, MAX_FIELDS } from "./addresses.js";
import { kernels } from "./generated/text.js";

export interface Delimited {
  name: "delimited";
  delimiter: number;
  /** What ends a row. In a long line of cells that have fields of their own, it is the separator of those cells. */
  newline: number;
  /** The commonest number of cells in a row, if rows with other numbers are to have fields of their own; or else 0. */
  width: number;
  /** Whether nearly all the rows of the sample had that many, and they were not indented. */
  isSteady: boolean;
}

export interface FixedWidth {
  name: "fixed";
  /** The places in a line at which a new cell starts. */
  cuts: number[];
}

/** A table with no mark between its rows: one long line of cells, or one cell on each line. */
export interface Cycle {
  name: "cycle";
  delimiter: number;
  /** The number of cells in a row. */
  width: number;
}

export type Syntax = { name: keyof typeof SCANNERS } | Delimited | FixedWidth | Cycle;

const SCANNERS = {
  json: "scanJson",
  xml: "scanXml",
  sql: "scanSql",
  fastq: "scanFastq",
  log: "scanLog",
} as const;

/** Cells beyond this many for each byte stay in the gaps. Nearly all would be empty, and each takes memory. */
const CELLS_PER_BYTE = 0.6;

/** Must come before the scanners are used, and again whenever a method has used its own tables since. */
export function prepareScanners(): void {
  claimTables(kernels.tableBytes());
  kernels.prepareClasses();
}

/** Lists the cells of `text`, from `skipped` bytes in. The kernel holds the list until the scope ends. */
export function scan(text: Span, syntax: Syntax, skipped = 0): void {
  const most = Math.ceil(CELLS_PER_BYTE * text.length);
  const fieldLog = Math.min(ceilLog2(MAX_FIELDS), ceilLog2(text.length + 64) - 2);
  kernels.beginScan(text.address, allocate(CELL * most), most, fieldLog);
  const [from, end] = [text.address + skipped, text.address + text.length];
  if (syntax.name === "delimited")
    kernels.scanDelimited(from, end, syntax.delimiter, syntax.newline, syntax.width > 0);
  else if (syntax.name === "fixed")
    kernels.scanFixed(from, end, copyIn(syntax.cuts).address, syntax.cuts.length);
  else if (syntax.name === "cycle") kernels.scanCycle(from, end, syntax.delimiter, syntax.width);
  else kernels[SCANNERS[syntax.name]](from, end);
}

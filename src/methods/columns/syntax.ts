// Telling what kind of text an input is, and finding its cells.
import { isText } from "../../analysis/index.js";
import { ceilLog2 } from "../../blocks/bits.js";
import { countAll } from "../../blocks/split.js";
import {
  type Address,
  allocate,
  bytesOf,
  claimTables,
  heap,
  heap32,
  type Span,
  scoped,
} from "../../kernels/memory.js";
import { least, spread, sum } from "../../lists.js";
import { MAX_FIELDS } from "./cells.js";
import { kernels } from "./generated/encoder.js";

export type Syntax =
  { name: "json" | "xml" | "sql" | "fastq" | "log" } | { name: "delimited"; delimiter: number };

const NEWLINE = 10;
const DELIMITERS = ["\t", ";", "|", ","].map((mark) => mark.charCodeAt(0));
const WINDOWS = 3;
/** A window is this share of the input, within bounds. */
const WINDOW = { share: 1 / 128, least: 1 << 10, most: 1 << 13 };
/** The least share of a window's bytes that are the marks of a syntax, or the digits of a log. */
const LEAST_MARKS = 0.004;
const LEAST_DIGITS = 0.03;
/** The share of a window's lines that must have the usual number of delimiters, or nearly. */
const USUAL_LINES = 0.7;
/** The share of a log's window that must lie in cells of recurring fields, and in gaps that repeat. */
const REGULAR = 0.55;
const RECURRING = 3;
/** Lines above a table's first row are at most this many. */
const TITLE_LINES = 16;

/** Starts the list of cells in the present scope, and finds those of `text`, which lies in `input`. */
export function scan(input: Span, text: Span, syntax: Syntax, cells: Address, most: number): void {
  claimTables(kernels.tableBytes());
  kernels.prepareScanners();
  kernels.beginCells(
    input.address,
    cells,
    most,
    Math.min(ceilLog2(MAX_FIELDS), ceilLog2(text.length + 64) - 2),
  );
  const [from, end] = [text.address, text.address + text.length];
  if (syntax.name === "delimited") kernels.scanDelimited(from, end, syntax.delimiter);
  else
    kernels[
      ({ json: "scanJson", xml: "scanXml", sql: "scanSql", fastq: "scanFastq", log: "scanLog" } as const)[
        syntax.name
      ]
    ](from, end);
}

/** For each whole line, where it ends and how many delimiters it has outside quotes. */
function rowsOf(
  { address, length }: Span,
  delimiter: number,
  most = Infinity,
): { end: Address; delimiters: number }[] {
  const rows = [];
  for (let at = address, delimiters = 0, quoted = false; at < address + length && rows.length < most; at++) {
    if (heap[at] === 34) quoted = !quoted;
    else if (heap[at] === delimiter && !quoted) delimiters++;
    else if (heap[at] === NEWLINE) {
      rows.push({ end: at + 1, delimiters });
      [delimiters, quoted] = [0, false];
    }
  }
  return rows;
}

function commonest(numbers: number[]): number {
  return least(numbers, (number) => -sum(numbers, (other) => Number(other === number)));
}

/** A table's cells start after its title and its header, or the row that the input starts in. */
export function bodyOf(input: Span, syntax: Syntax): Span {
  if (syntax.name !== "delimited") return input;
  const rows = rowsOf(input, syntax.delimiter, TITLE_LINES);
  const usual = commonest(rows.map(({ delimiters }) => delimiters).slice(1));
  const address = rows.find(({ delimiters }) => delimiters === usual)?.end ?? input.address;
  return { address, length: input.address + input.length - address };
}

function isTable(window: Span, delimiter: number): boolean {
  const counts = rowsOf(window, delimiter, 2 * TITLE_LINES)
    .slice(1)
    .map(({ delimiters }) => delimiters);
  const usual = commonest(counts.filter((count) => count > 0));
  return (
    sum(counts, (count) => Number(Math.abs(count - usual) <= usual / 4)) >
    USUAL_LINES * Math.max(2, counts.length)
  );
}

function isRegular(window: Span): boolean {
  scan(window, window, { name: "log" }, allocate(4 * window.length + 8), window.length >> 1);
  kernels.dropRareFields(RECURRING);
  return kernels.regularBytes() > REGULAR * window.length;
}

function syntaxOf(window: Span): Syntax | undefined {
  if (!isText(window, true)) return undefined;
  const counts = countAll(window) >> 2;
  const share = (marks: string): number =>
    sum([...marks], (mark) => heap32[counts + mark.charCodeAt(0)]) / window.length;
  const hasAll = (marks: string): boolean => [...marks].every((mark) => share(mark) > LEAST_MARKS);
  let text: string | undefined;
  const occurrences = (pattern: RegExp): number => {
    text ??= String.fromCharCode(...bytesOf(window));
    return (text.match(pattern)?.length ?? 0) / window.length;
  };
  if (hasAll("<>") && occurrences(/<\/\w[\w:.-]*>|\/>|\w="/g) > 1.5 * LEAST_MARKS) return { name: "xml" };
  if (
    hasAll('":') &&
    occurrences(/[{,]\s*"[^"\n]+"\s*:/g) > LEAST_MARKS &&
    occurrences(/\n[^\s{}[\]",]/g) === 0
  )
    return { name: "json" };
  if (share("@") > 0 && occurrences(/\n[A-Z.]+\r?\n\+/g) > 0) return { name: "fastq" };
  if (hasAll(",") && share("(") > 0 && occurrences(/(VALUES|\),)\s*\(/gi) > share("(") / 2)
    return { name: "sql" };
  const [marks, digits] = [share("[]"), share("0123456789")];
  if (hasAll(",") && marks > 4 * LEAST_MARKS && marks + digits + share(",.- \n\t\r") > 0.98)
    return { name: "json" };
  const delimiter = DELIMITERS.find(
    (mark) => heap32[counts + mark] > 2 * LEAST_MARKS * window.length && isTable(window, mark),
  );
  if (delimiter !== undefined) return { name: "delimited", delimiter };
  return digits > LEAST_DIGITS && isRegular(window) ? { name: "log" } : undefined;
}

/** What most windows of the input are, if they have a structure. */
export function findSyntax({ address, length }: Span): Syntax | undefined {
  const size = Math.min(
    length,
    Math.floor(Math.max(WINDOW.least, Math.min(WINDOW.most, WINDOW.share * length))),
  );
  const found: (Syntax | undefined)[] = [];
  for (const start of spread(length, WINDOWS, size)) {
    const syntax = scoped(() => syntaxOf({ address: address + start, length: size }));
    if (found.some((other) => JSON.stringify(other) === JSON.stringify(syntax))) return syntax;
    found.push(syntax);
  }
  return found.find(Boolean);
}

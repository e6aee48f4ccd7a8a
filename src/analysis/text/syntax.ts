// Telling what kind of text an input is, and finding its cells.

import { ceilLog2 } from "../../base/bits.js";
import { spread, sum } from "../../base/lists.js";
import {
  type Address,
  allocate,
  bytesOf,
  claimTables,
  heap32,
  type Span,
  scoped,
} from "../../base/memory.js";
import { takeSample } from "../../entropy/blocks/sample.js";
import { countAll } from "../../entropy/blocks/split.js";
import { type Analysis, isText, zeroFreeSpans } from "../index.js";
import { HEADER_SHARE } from "../regions.js";
import { MAX_FIELDS } from "./addresses.js";
import { type Delimited, findDelimiters, usualCells } from "./delimited.js";
import { kernels } from "./generated/text.js";

export type Syntax = { name: keyof typeof SCANNERS } | Delimited;

/** For an input that has no structure, and yet must be split. */
export const ANY_TEXT: Syntax = { name: "log" };

const SCANNERS = {
  json: "scanJson",
  xml: "scanXml",
  sql: "scanSql",
  fastq: "scanFastq",
  log: "scanLog",
} as const;
const WINDOWS = 3;
/** A window is this share of the input, within bounds. */
const WINDOW = { share: 1 / 128, least: 1 << 10, most: 1 << 13 };
/** The least share of a window's bytes that are the marks of a syntax, or the digits of a log. */
const LEAST_MARKS = 0.004;
const LEAST_DIGITS = 0.03;
/** With more spaces than this for each delimiter, and no quotes, rows may be the lines of a log. */
const SPACES_IN_LOG = 2;
/** A program can be as regular as a log for a while. More than this share of its lines are indented and end in a mark. */
const MOST_CODE = 0.25;
/** The share of a log's window that must lie in cells of recurring fields, and in gaps that repeat. */
const REGULAR = 0.55;
const RECURRING = 3;
/** An input is left to the splitter if a sample from all over it has less than this share of text. */
const MIXED = { sample: 1 << 12, text: 0.85 };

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
  if (syntax.name !== "delimited") kernels[SCANNERS[syntax.name]](from, end);
  else kernels.scanDelimited(from, end, syntax.delimiter, syntax.newline, usualCells(text, syntax));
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
    text ??= new TextDecoder().decode(bytesOf(window));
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
  if (
    kernels.countLinesOfCode(window.address, window.address + window.length) >
    MOST_CODE * share("\n") * window.length
  )
    return undefined;
  const table = findDelimiters(window, counts);
  // A log's lines may well have a comma in the time, or bars between a few parts.
  const isWordy =
    !table || (share(" ") > SPACES_IN_LOG * share(String.fromCharCode(table.delimiter)) && !hasAll('"'));
  return isWordy && digits > LEAST_DIGITS && isRegular(window) ? { name: "log" } : table;
}

/** What most windows of the input are, if they have a structure. */
function findSyntax({ address, length }: Span): Syntax | undefined {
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
  return found.every(Boolean) ? found[0] : undefined;
}

/** The windows may all have missed what lies between the texts of a mixed input. */
function isMostlyText(span: Span): boolean {
  return scoped(() => isText(takeSample(span, MIXED.sample), true, MIXED.text));
}

export interface Structured extends Span {
  syntax: Syntax;
}

/** The texts with a structure that are large enough for parts of their own; or else the whole input, if that is one. */
export function findStructured(input: Analysis, leastPart: number): Structured[] {
  const withSyntax = (span: Span): Structured[] => {
    const syntax = findSyntax(span);
    return syntax && isMostlyText(span) ? [{ address: span.address, length: span.length, syntax }] : [];
  };
  const spans = input.content === "mixed" ? zeroFreeSpans(input, leastPart) : [];
  if (spans.some(({ length }) => length > (1 - HEADER_SHARE) * input.length)) return withSyntax(input);
  const members = spans.flatMap(withSyntax);
  return members.length > 0 ? members : withSyntax(input);
}

/** The same for texts that are likely to have the same fields. */
export function kindOf(text: Structured): string {
  const { syntax } = text;
  return JSON.stringify([syntax, syntax.name === "delimited" && usualCells(text, syntax)]);
}

// The rows of delimited text, as far as a sample shows them.

import { least, spread, sum } from "../../base/lists.js";
import { heap, heap32, type Span } from "../../base/memory.js";

export interface Delimited {
  name: "delimited";
  delimiter: number;
  newline: number;
}

interface Row extends Span {
  cells: number;
}

const [TAB, LINE_FEED, RETURN, QUOTE] = [9, 10, 13, 34];
const DELIMITERS = ["\t", ";", "|", ","].map((mark) => mark.charCodeAt(0));
/** The least share of a window's bytes that are delimiters, and of its rows that have about the usual number. */
const LEAST_DELIMITERS = 0.008;
const NEARLY_USUAL = 0.7;
/** If this share of the rows have just the usual number, the others are set apart. */
const USUAL = 0.9;
/** Rows are looked at this many at a time. A title has fewer lines. */
const ROWS = 16;
const PLACES = 4;
const LONGEST_ROWS = 1 << 16;

function firstRows({ address, length }: Span, { delimiter, newline }: Delimited, most: number): Row[] {
  const rows: Row[] = [];
  const end = address + Math.min(length, LONGEST_ROWS);
  for (let at = address, start = at, cells = 1, quoted = false; at < end && rows.length < most; at++) {
    if (heap[at] === QUOTE) quoted = !quoted;
    else if (heap[at] === delimiter && !quoted) cells++;
    else if (heap[at] === newline) {
      rows.push({ address: start, length: at + 1 - start, cells });
      [start, cells, quoted] = [at + 1, 1, false];
    }
  }
  return rows;
}

function commonest(rows: Row[]): number {
  const filled = rows.filter(({ cells }) => cells > 1);
  return least(filled, (row) => -sum(filled, ({ cells }) => Number(cells === row.cells)))?.cells ?? 0;
}

/** The tabs that indent a line of a program separate nothing, and nor does the mark that ends it. */
function isCode({ address, length, cells }: Row, { delimiter }: Delimited): boolean {
  const last = address + length - 2;
  const endsOpen = heap[heap[last] === RETURN ? last - 1 : last] === delimiter;
  let indent = 0;
  while (indent < length && heap[address + indent] === TAB) indent++;
  return indent > 0 ? delimiter !== TAB || cells - indent < 3 : cells - Number(endsOpen) < 2;
}

/** `counts` is the index in `heap32` of those of the window's bytes. */
export function findDelimiters(window: Span, counts: number): Delimited | undefined {
  const newline = heap32[counts + LINE_FEED] === 0 ? RETURN : LINE_FEED;
  return DELIMITERS.filter((mark) => heap32[counts + mark] > LEAST_DELIMITERS * window.length)
    .map((delimiter): Delimited => ({ name: "delimited", delimiter, newline }))
    .find((syntax) => {
      const rows = firstRows(window, syntax, 2 * ROWS).slice(1);
      const usual = commonest(rows);
      const near = sum(rows, (row) =>
        Number(Math.abs(row.cells - usual) <= usual / 4 && !isCode(row, syntax)),
      );
      return near > NEARLY_USUAL * Math.max(2, rows.length);
    });
}

/** How many cells nearly all rows have, or 0. */
export function usualCells({ address, length }: Span, syntax: Delimited): number {
  const rowsAt = (start: number): Row[] =>
    firstRows({ address: address + start, length: length - start }, syntax, ROWS).slice(1);
  const rows = spread(length, PLACES, 1).flatMap(rowsAt);
  const usual = commonest(rows);
  return sum(rows, ({ cells }) => Number(cells === usual)) >= USUAL * rows.length ? usual : 0;
}

/** The first row of the usual kind, which is the header, or else that in which the input starts. Any title comes before. */
export function headerOf(input: Span, syntax: Delimited): Span {
  const rows = firstRows(input, syntax, ROWS);
  const usual = commonest(rows.slice(1));
  return rows.find(({ cells }) => cells === usual) ?? { address: input.address, length: 0 };
}

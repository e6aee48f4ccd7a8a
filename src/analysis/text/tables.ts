// Guessing how the rows of a table are cut: at which delimiter, at which places, or after how many cells.
import { flatMap, least, spread, sum, times } from "../../base/lists.js";
import { allocate, allocateZeros, bytesOf, heap, heap32, type Span, scoped } from "../../base/memory.js";
import { kernels } from "./generated/text.js";
import { type Cycle, type Delimited, type FixedWidth, scan } from "./syntax.js";

/** How often each byte occurs, as a share of a sample. */
export type Shares = (byte: number) => number;

const [LINE_FEED, RETURN, ESCAPE, SPACE, SEMICOLON, LAST_ASCII] = [10, 13, 27, 32, 59, 127];
/** The likeliest first. Only the marks that belong to numbers, names and quoted strings are missing. */
const SEPARATORS = [
  ...times(SPACE, (byte) => byte).filter((byte) => byte !== LINE_FEED && byte !== RETURN && byte !== ESCAPE),
  ...Array.from(",;| \x1b:~^!#$%&*+/=?@\\`\x7f", (mark) => mark.charCodeAt(0)),
];
/** A rarer separator would leave cells too long to gain from being apart. */
const LEAST_SHARE = 0.004;
/** How many separators are looked at, and how many of them get a trial. More find rarer ones, and take longer. */
const MOST_SEPARATORS = 5;
const MOST_DELIMITED = 2;
/** Lines longer than this may be a list of cells that have fields. */
const LONG_LINE = 1024;
/** The rows that are looked at in each window, and the most bytes that a title and a header may take. */
const ROWS = 12;
const LONGEST_HEADER = 1 << 16;
/** In a table, this share of the rows are as wide as the one before. If more than the second are, the rest are strays. */
const STEADY = { table: 0.5, strays: 0.85 };
/** A place is cut if a token starts or ends there in this share of the lines. Lower would cut through values. */
const ALIGNED = 0.9;
/** The kernel takes the places as bytes. */
const PLACES = 256;

/** A cycle is looked for where cells take at most this many bytes on average, and in two windows of this length. */
const CYCLE = { cellBytes: 20, window: 2048 };

interface Row {
  cells: number;
  start: number;
  end: number;
}

function firstRows({ address, length }: Span, delimiter: number, newline: number): Row[] {
  return scoped(() => {
    const rows = allocate(8 * ROWS) >> 2;
    const count = kernels.measureRows(address, address + length, delimiter, newline, 4 * rows, ROWS);
    return times(count, (row) => ({
      cells: heap32[rows + 2 * row],
      start: row > 0 ? heap32[rows + 2 * row - 1] : address,
      end: heap32[rows + 2 * row + 1],
    }));
  });
}

function commonestWidth(rows: Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells > 1) counts.set(cells, (counts.get(cells) ?? 0) + 1);
  return least([...counts], ([, count]) => -count)?.[0] ?? 0;
}

/** None if the rows are not those of a table, and two if it is unclear whether unequal rows have the same fields. */
function variantsOf(windows: Span[], delimiter: number, newline: number): Delimited[] {
  const rows = flatMap(windows, (window) => firstRows(window, delimiter, newline));
  const shareWithin = (tolerance: number): number => {
    const isLikeLast = ({ cells }: Row, last: number): boolean =>
      cells > 1 && Math.abs(cells - rows[last].cells) <= tolerance * cells;
    return rows.slice(1).filter(isLikeLast).length / Math.max(2, rows.length - 1);
  };
  // Lines of prose have about as many spaces as each other, so with that delimiter only equal widths count.
  if (shareWithin(delimiter === SPACE ? 0 : 1 / 4) < STEADY.table) return [];
  const width = commonestWidth(rows);
  // Indented rows are more likely a list inside a document, which just happens to be wrapped evenly.
  const isIndented = sum(rows, ({ start }) => Number(heap[start] === SPACE)) > rows.length / 2;
  const isSteady = shareWithin(0) > STEADY.strays && !isIndented;
  const byWidth: Delimited = { name: "delimited", delimiter, newline, width, isSteady };
  // Many lines of any kind have one colon or slash, or have their spaces in different places.
  if (!isConventional(delimiter)) return width > 2 ? [byWidth] : [];
  // Pairs with spaces between them are coordinates, which the other scanners take as a list.
  if (newline === SPACE && width <= 2) return [];
  return isSteady ? [byWidth] : [byWidth, { ...byWidth, width: 0 }];
}

/** Whether a byte is used for little else than separating cells. */
export function isConventional(separator: number): boolean {
  return separator > LAST_ASCII || SEPARATORS.indexOf(separator) < SEPARATORS.indexOf(SPACE);
}

export function newlineOf(shareOf: Shares): number {
  return shareOf(LINE_FEED) > 0 ? LINE_FEED : RETURN;
}

/** The last byte of a separator outside ASCII, such as `§`. Unlike a letter's, it is as common in each window's first line. */
function nonAsciiSeparator(windows: Span[], newline: number): number[] {
  const [first, ...others] = windows.map((window) => {
    const start = bytesOf(window).subarray(0, LONG_LINE);
    const counts = new Map<number, number>();
    for (const byte of start.subarray(0, start.indexOf(newline) + 1))
      if (byte > LAST_ASCII) counts.set(byte, (counts.get(byte) ?? 0) + 1);
    return counts;
  });
  const steady = [...first].filter(
    ([byte, count]) => count > 1 && others.every((other) => other.get(byte) === count),
  );
  return steady.slice(-1).map(([byte]) => byte);
}

/** The bytes that may separate cells, the likeliest first. */
function likelySeparators(windows: Span[], shareOf: Shares, newline: number): number[] {
  const isCommon = (byte: number): boolean => shareOf(byte) > LEAST_SHARE;
  const isInColourCodes = (byte: number): boolean => byte === SEMICOLON && isCommon(ESCAPE);
  const ascii = SEPARATORS.filter((byte) => isCommon(byte) && !isInColourCodes(byte)).slice(
    0,
    MOST_SEPARATORS,
  );
  return ascii.some(isConventional) ? ascii : [...nonAsciiSeparator(windows, newline), ...ascii];
}

/** The ways of delimiting that give rows of a steady width. */
export function guessDelimited(windows: Span[], shareOf: Shares): Delimited[] {
  const newline = newlineOf(shareOf);
  const separators = likelySeparators(windows, shareOf, newline);
  const endingAt = (newline: number): Delimited[] => {
    const found: Delimited[][] = [];
    for (const delimiter of separators) {
      if (
        found.length === MOST_DELIMITED ||
        delimiter === newline ||
        shareOf(delimiter) < shareOf(newline) / 2
      )
        continue;
      const variants = variantsOf(windows, delimiter, newline);
      if (variants.length > 0) found.push(variants);
    }
    return found.flat();
  };
  const inLongLines = windows.filter((window) => !bytesOf(window).subarray(0, LONG_LINE).includes(newline));
  if (inLongLines.length < windows.length / 2) return endingAt(newline);
  // In a long line, one of the two likeliest separators may end the items, and another divide their fields.
  const itemEnds = separators.filter(
    (byte, rank) => rank === 0 || (rank === 1 && (isConventional(byte) || byte === SPACE)),
  );
  return flatMap([newline, ...itemEnds], endingAt);
}

/** The width of the rows, if the cells of a long line, or else the lines, repeat with the same period in two windows. */
export function guessCycle(text: Span, shareOf: Shares): Cycle[] {
  const delimiters = shareOf(LINE_FEED) < 1 / LONG_LINE ? SEPARATORS : [LINE_FEED];
  const delimiter = delimiters.find((byte) => shareOf(byte) > 1 / CYCLE.cellBytes);
  if (delimiter === undefined || text.length < 2 * CYCLE.window) return [];
  const [width, other] = spread(text.length, 2, CYCLE.window).map((offset) =>
    scoped(() => {
      scan({ address: text.address + offset, length: CYCLE.window }, { name: "cycle", delimiter, width: 1 });
      return kernels.measureCycle(0);
    }),
  );
  // A list of one kind of cell gains too, unless it is just lines, or the words of prose.
  const isTable = width > 1 || (delimiter !== LINE_FEED && isConventional(delimiter));
  return isTable && width === other ? [{ name: "cycle", delimiter, width }] : [];
}

/** Cuts at the places where nearly all the lines of the sample have the edge of a token, if there are any. */
export function guessFixedWidth({ address, length }: Span): FixedWidth[] {
  return scoped(() => {
    const edges = allocateZeros(8 * PLACES) >> 2;
    const lines = kernels.countEdges(address, address + length, 4 * edges, PLACES);
    const cuts: number[] = [];
    // After the end of a token the cut is made at once, which leaves the next one room to grow to the left.
    for (let place = 1, ended = 0; place < PLACES; place++) {
      const [ends, starts] = [heap32[edges + 2 * place], heap32[edges + 2 * place + 1]];
      ended += ends;
      if (ends < ALIGNED * lines && (starts < ALIGNED * lines || ended < lines / 2)) continue;
      cuts.push(place);
      ended = 0;
    }
    return lines >= ROWS && cuts.length > 0 ? [{ name: "fixed", cuts }] : [];
  });
}

/** The first row of the usual width, which is the header unless the text starts in mid-table. Any title comes before. */
export function headerOf({ address, length }: Span, { delimiter, newline }: Delimited): Span {
  const rows = firstRows({ address, length: Math.min(length, LONGEST_HEADER) }, delimiter, newline);
  const width = commonestWidth(rows.slice(1));
  const { start, end } = rows.find(({ cells }) => cells === width) ?? { start: address, end: address };
  return { address: start, length: end - start };
}

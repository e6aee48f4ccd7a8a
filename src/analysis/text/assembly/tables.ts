// The scanners of tables, whose fields are positions in a row: between delimiters, or at fixed distances from its start.
import { addCell, cellsFound, dropCellsFrom } from "./cells";
import {
  byteAt,
  classAt,
  closingUndoubled,
  DASH,
  DIGIT,
  ESCAPE,
  LETTER,
  NEWLINE,
  POINT,
  QUOTE,
  RETURN,
  SPACE,
} from "./characters";
import { endOfEscape, scanLog } from "./lines";
import { find } from "./strings";

function skipSpaces(from: i32, end: i32): i32 {
  let at = from;
  while (at < end && byteAt(at) === SPACE) at++;
  return at;
}

function isNumeric(at: i32): bool {
  return classAt(at) === DIGIT || byteAt(at) === DASH || byteAt(at) === POINT;
}

/** A number's padding is left out of its cell, so that all have one pattern. A word keeps it, and then it costs nothing. */
function addPadded(key: u32, start: i32, end: i32): void {
  const first = skipSpaces(start, end);
  let last = end;
  while (last > first && byteAt(last - 1) === SPACE) last--;
  if (first < last && isNumeric(first)) addCell(key, first, last);
  else addCell(key, start, end);
}

/** Where a line's text ends, given its newline at `stop`. */
function withoutReturn(start: i32, stop: i32): i32 {
  return stop - <i32>(stop > start && byteAt(stop - 1) === RETURN);
}

/** A key of delimited text has the position in the row in its low bits, and the kind of row above them. */
const POSITION_BITS = 16;

/** Quotes before this have been passed in a search for a closing one. Starting again from each would be quadratic. */
let searched = 0;
/** The number of cells in the row that `scanRow` passed last. */
let width = 0;

/**
 * Returns the end of the row, and if `adds` is set, adds its cells with the keys from `firstKey` on. A quote counts only
 * at the start of a cell, and only if its partner ends the cell. If the delimiter is a space, a run of them is one.
 * If it is an escape, the whole colour code is the delimiter.
 */
function scanRow(from: i32, end: i32, delimiter: i32, newline: i32, firstKey: u32, adds: bool): i32 {
  let stop = from;
  let count = 0;
  for (let at = from; ; at = stop + 1) {
    if (delimiter === SPACE) at = inline.always(skipSpaces(at, end));
    else if (delimiter === ESCAPE && at > from) at = endOfEscape(at - 1, end);
    stop = at;
    if (at < end && byteAt(at) === QUOTE && at >= searched) {
      searched = closingUndoubled(at + 1, end, QUOTE);
      if (searched + 1 < end && (byteAt(searched + 1) === delimiter || byteAt(searched + 1) <= RETURN))
        stop = searched;
    }
    stop = inline.always(find(stop, end, delimiter, newline));
    const endsRow = stop === end || byteAt(stop) === newline;
    const cellEnd = endsRow ? inline.always(withoutReturn(at, stop)) : stop;
    // An empty line has no cell, and nor do the spaces that end a line.
    if (!endsRow || cellEnd > (delimiter === SPACE ? at : from)) {
      if (adds && (byteAt(at) === SPACE || byteAt(cellEnd - 1) === SPACE))
        addPadded(firstKey + count, at, cellEnd);
      else if (adds) inline.always(addCell(firstKey + count, at, cellEnd));
      count++;
    }
    if (endsRow) break;
  }
  width = count;
  return stop;
}

/** Writes the number of cells and the end of up to `most` whole rows, as pairs of i32. Returns how many there are. */
export function measureRows(from: i32, end: i32, delimiter: i32, newline: i32, rows: i32, most: i32): i32 {
  searched = from;
  let count = 0;
  for (let at = from; count < most; count++) {
    at = inline.always(scanRow(at, end, delimiter, newline, 0, false)) + 1;
    if (at > end) break;
    store<i32>(rows + 8 * count, width);
    store<i32>(rows + 8 * count, at, 4);
  }
  return count;
}

/** With `byWidth`, rows share their fields only if they have as many cells, and rows of empty cells stay apart too. */
export function scanDelimited(from: i32, end: i32, delimiter: i32, newline: i32, byWidth: bool): void {
  searched = from;
  // Each row is first taken to be of the same kind as the one before, and scanned again if it is not.
  for (let at = from, kind = 0; at < end; ) {
    const cells = cellsFound();
    const searchedBefore = searched;
    const stop = inline.always(scanRow(at, end, delimiter, newline, kind << POSITION_BITS, true));
    const ownKind = stop - at > width ? width : -width;
    if (byWidth && ownKind !== kind) {
      kind = ownKind;
      dropCellsFrom(cells);
      searched = searchedBefore;
    } else at = stop + 1;
  }
}

/** Nothing marks the end of a row. Each `delimiter` or newline ends a cell, and every `width` cells are a row. */
export function scanCycle(from: i32, end: i32, delimiter: i32, width: i32): void {
  for (let at = from, place = 0; at < end; place = place + 1 === width ? 0 : place + 1) {
    if (delimiter === SPACE) at = skipSpaces(at, end);
    const stop = find(at, end, delimiter, NEWLINE);
    addCell(place, at, withoutReturn(at, stop));
    at = stop + 1;
  }
}

/** 0 for a space or the end of the line, 2 for a letter, and 1 for anything else. */
function kindAt(at: i32, lineEnd: i32): i32 {
  if (at >= lineEnd || byteAt(at) === SPACE) return 0;
  return classAt(at) === LETTER ? 2 : 1;
}

/**
 * For each of the first `places` in a line, counts the lines in which a token ends before it, and those in which one
 * starts there after a space. `edges` has a pair of i32 for each place, all 0. Returns the number of lines.
 */
export function countEdges(from: i32, end: i32, edges: i32, places: i32): i32 {
  let lines = 0;
  for (let at = from; at < end; lines++) {
    const stop = find(at, end, NEWLINE, NEWLINE);
    const lineEnd = withoutReturn(at, stop);
    for (let place = 0, before = 0; place < places && at + place <= lineEnd; place++) {
      const kind = inline.always(kindAt(at + place, lineEnd));
      const counter = edges + 8 * place + 4 * <i32>(before === 0);
      store<i32>(counter, load<i32>(counter) + <i32>(kind !== before));
      before = kind;
    }
    at = stop + 1;
  }
  return lines;
}

/** Whether the line reaches the last of the cuts, and has the edge of a token at three quarters of them. */
function fitsCuts(line: i32, lineEnd: i32, cuts: i32, count: i32): bool {
  if (line + <i32>load<u8>(cuts + count - 1) > lineEnd) return false;
  let edges = 0;
  for (let cut = 0; cut < count; cut++) {
    const at = line + load<u8>(cuts + cut);
    edges += <i32>(inline.always(kindAt(at - 1, lineEnd)) !== inline.always(kindAt(at, lineEnd)));
  }
  return 4 * edges >= 3 * count;
}

/** Cuts each line at `count` rising places above 0, which are bytes. A line that does not fit them is scanned as a log. */
export function scanFixed(from: i32, end: i32, cuts: i32, count: i32): void {
  for (let line = from; line < end; ) {
    const stop = find(line, end, NEWLINE, NEWLINE);
    const lineEnd = withoutReturn(line, stop);
    if (fitsCuts(line, lineEnd, cuts, count)) {
      for (let cut = 0, at = line; at < lineEnd; cut++) {
        const cellEnd = cut < count ? line + load<u8>(cuts + cut) : lineEnd;
        addPadded(cut, at, cellEnd);
        at = cellEnd;
      }
    } else scanLog(line, lineEnd);
    line = stop + 1;
  }
}

// Finding the cells of each kind of text. A scanner may be wrong at no cost but size, takes any bytes in linear time,
// and finds its footing again soon after a tear.
import { addCell, cellsFound, dropCellsFrom, mix, SCANNER_TABLES } from "./cells";
import { find, hashOf } from "./strings";

/** A byte for each byte, with these bits. */
const CLASSES = SCANNER_TABLES;
const BREAK = 1;
const DIGIT = 2;
const LETTER = 4;
/** For each level of JSON, its path and the index in it. Deeper levels wrap round. */
const LEVELS = CLASSES + 256;
const LEVEL_MASK = 63;
export const TABLES_END = LEVELS + 8 * (LEVEL_MASK + 1);

const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const APOSTROPHE = 39;
const OPEN = 40;
const CLOSE = 41;
const COMMA = 44;
const DASH = 45;
const SLASH = 47;
const COLON = 58;
const SEMICOLON = 59;
const LESS = 60;
const EQUALS = 61;
const GREATER = 62;
const BACKSLASH = 92;
/** With this bit set, a square bracket is a brace. */
const CASE = 32;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;
/** Scalars of an array up to this index are fields of their own, as coordinates are. */
const LAST_INDEX = 4;

function byteAt(at: i32): i32 {
  return load<u8>(at);
}

function classAt(at: i32): i32 {
  return load<u8>(byteAt(at), CLASSES);
}

export function prepareScanners(): void {
  for (let byte = 0; byte < 256; byte++) {
    const lower = byte | CASE;
    const isBracket = lower >= OPEN_BRACE && lower <= CLOSE_BRACE && byte !== BACKSLASH;
    const isMark =
      byte === QUOTE ||
      (byte >= APOSTROPHE && byte <= CLOSE) ||
      byte === COMMA ||
      (byte >= SEMICOLON && byte <= GREATER);
    let bits = byte <= SPACE || isBracket || isMark ? BREAK : 0;
    if (byte >= 48 && byte <= 57) bits = DIGIT;
    if ((lower >= 97 && lower <= 122) || byte > 127) bits = LETTER;
    store<u8>(byte, bits, CLASSES);
  }
}

/** The classes of the bytes in the latest token. */
let seen = 0;

function endOfToken(from: i32, end: i32): i32 {
  let at = from;
  let classes = 0;
  for (; at < end && (classAt(at) & BREAK) === 0; at++) classes |= classAt(at);
  seen = classes;
  return at;
}

/** The first quote from `from` on that no backslash escapes, or the end of the line. */
function closingQuote(from: i32, end: i32): i32 {
  let at = inline.always(find(from, end, QUOTE, NEWLINE));
  while (at < end && byteAt(at) === QUOTE) {
    let before = at;
    while (before > from && byteAt(before - 1) === BACKSLASH) before--;
    if (((at - before) & 1) === 0) break;
    at = find(at + 1, end, QUOTE, NEWLINE);
  }
  return at;
}

/** The first `quote` from `from` on that is not doubled, or `end`. */
function closingUndoubled(from: i32, end: i32, quote: i32): i32 {
  let at = inline.always(find(from, end, quote, quote));
  while (at + 1 < end && byteAt(at + 1) === quote) at = find(at + 2, end, quote, quote);
  return at;
}

/** No quote before this is searched from again. */
let searched = 0;

/** Returns the end of the row. A quote counts only at the start of a cell, and only if its partner ends the cell. */
function scanRow(from: i32, end: i32, delimiter: i32, newline: i32, firstKey: i32): i32 {
  let stop = from;
  for (let at = from, key = firstKey; ; key++) {
    stop = at;
    if (at < end && byteAt(at) === QUOTE && at >= searched) {
      searched = closingUndoubled(at + 1, end, QUOTE);
      if (searched + 1 < end && (byteAt(searched + 1) === delimiter || byteAt(searched + 1) <= RETURN))
        stop = searched;
    }
    stop = inline.always(find(stop, end, delimiter, newline));
    const endsRow = stop === end || byteAt(stop) === newline;
    const cellEnd = stop - <i32>(endsRow && stop > at && byteAt(stop - 1) === RETURN);
    if (cellEnd > from || !endsRow) inline.always(addCell(key, at, cellEnd));
    if (endsRow) break;
    at = stop + 1;
  }
  return stop;
}

/** Unless `usual` is 0, rows that are blank or have another number of cells get fields of their own. The rest stay in step. */
export function scanDelimited(from: i32, end: i32, delimiter: i32, newline: i32, usual: i32): void {
  searched = from;
  for (let at = from; at < end; ) {
    const cells = cellsFound();
    const searchedBefore = searched;
    const stop = inline.always(scanRow(at, end, delimiter, newline, 0));
    if (usual > 0 && (cellsFound() - cells !== usual || stop - at <= usual)) {
      dropCellsFrom(cells);
      searched = searchedBefore;
      scanRow(at, end, delimiter, newline, i32.MIN_VALUE);
    }
    at = stop + 1;
  }
}

export function scanJson(from: i32, end: i32): void {
  let depth = 0;
  let path: u32 = 0;
  let key: u32 = 0;
  let index = 0;
  memory.fill(LEVELS, 0, 8 * (LEVEL_MASK + 1));
  for (let at = from; at < end; ) {
    const byte = byteAt(at);
    if (byte === QUOTE) {
      const close = inline.always(closingQuote(at + 1, end));
      let after = close + 1;
      while (after < end && byteAt(after) === SPACE) after++;
      const isKey = after < end && byteAt(after) === COLON;
      // A key may start with anything, but only a tear makes it start with what follows a string.
      if (
        close > at + 1 &&
        (byteAt(at + 1) === COLON || byteAt(at + 1) === COMMA) &&
        after < end &&
        (classAt(after) & BREAK) === 0 &&
        !isKey
      ) {
        at++;
      } else if (isKey) {
        key = inline.always(hashOf(at, close - at));
        at = after + 1;
      } else {
        inline.always(addCell(mix(path, key), at + 1, close));
        at = close + 1;
      }
    } else if ((classAt(at) & BREAK) === 0) {
      const stop = inline.always(endOfToken(at, end));
      inline.always(addCell(mix(path, key + (key === 0 ? min(index, LAST_INDEX) + 1 : 0)), at, stop));
      at = stop;
    } else {
      if ((byte | CASE) === OPEN_BRACE) {
        if (byte === OPEN_BRACE && at > from && byteAt(at - 1) === NEWLINE) {
          depth = 0;
          path = key = 0;
        }
        store<u32>(8 * (depth & LEVEL_MASK), path, LEVELS);
        path = key === 0 ? path : mix(path, key);
        depth++;
        key = 0;
        index = 0;
      } else if ((byte | CASE) === CLOSE_BRACE) {
        // An input that starts in the middle closes more than it has opened, and is then at its top.
        depth = max(0, depth - 1);
        path = depth === 0 ? 0 : load<u32>(8 * (depth & LEVEL_MASK), LEVELS);
        key = 0;
      }
      index += <i32>(byte === COMMA);
      at++;
    }
  }
}

export function scanXml(from: i32, end: i32): void {
  let element: u32 = 0;
  for (let at = from; at < end; ) {
    const open = inline.always(find(at, end, LESS, LESS));
    let start = at;
    while (start < open && byteAt(start) <= SPACE) start++;
    if (start < open && at > from) addCell(element, start, open);
    at = inline.always(endOfToken(min(open + 1, end), end));
    element = inline.always(hashOf(open, at - open));
    while (at < end) {
      const stop = inline.always(find(at, end, EQUALS, GREATER));
      const name = at;
      at = stop + 1;
      if (at >= end || byteAt(stop) === GREATER) break;
      const quote = byteAt(at);
      if (quote !== QUOTE && quote !== APOSTROPHE) continue;
      const close = inline.always(find(at + 1, end, quote, LESS));
      let first = name;
      while (first < stop && byteAt(first) <= SPACE) first++;
      inline.always(addCell(mix(element, inline.always(hashOf(first, stop - first))), at + 1, close));
      at = close + 1;
    }
  }
}

/** The values in parentheses, by their position and the words of their statement. */
export function scanSql(from: i32, end: i32): void {
  let statement: u32 = 0;
  let position = -1;
  for (let at = from; at < end; ) {
    const byte = byteAt(at);
    let stop = at + 1;
    if (byte === APOSTROPHE && position >= 0) {
      stop = closingUndoubled(at + 1, end, APOSTROPHE);
      while (stop < end && byteAt(stop - 1) === BACKSLASH && byteAt(stop - 2) !== BACKSLASH)
        stop = closingUndoubled(stop + 1, end, APOSTROPHE);
      // Only a tear makes a string start with what follows one, or end with what comes before.
      const isTorn =
        stop + 1 < end &&
        (classAt(stop + 1) & BREAK) === 0 &&
        (byteAt(stop - 1) === COMMA || byteAt(stop - 1) === OPEN);
      if (!isTorn) addCell(mix(statement, position), at + 1, stop++);
    } else if ((classAt(at) & BREAK) === 0) {
      stop = inline.always(endOfToken(at, end));
      if (position >= 0) addCell(mix(statement, position), at, stop);
      else statement = mix(statement, inline.always(hashOf(at, stop - at)));
    } else if (byte === OPEN) position = 0;
    else if (byte === CLOSE) position = -1;
    else if (byte === SEMICOLON) statement = 0;
    else if (byte === COMMA && position >= 0) position++;
    at = stop;
  }
}

/** Quoted strings and tokens with a digit, by the last words before them, or else by their place after the last. */
export function scanLog(from: i32, end: i32): void {
  let key: u32 = 0;
  let words: u32 = 0;
  let quoted: u32 = 0;
  for (let at = from; at < end; ) {
    const byte = byteAt(at);
    if (byte === QUOTE) {
      const close = closingQuote(at + 1, end);
      const isWhole = close < end && byteAt(close) === QUOTE;
      if (isWhole && close + 1 < end && byteAt(close + 1) === COLON) {
        words = hashOf(at, close - at);
        at = close + 2;
      } else if (isWhole) {
        const isNamed = at > from && byteAt(at - 1) !== SPACE && words !== 0;
        key = isNamed ? words : mix(++quoted, QUOTE);
        words = 0;
        addCell(key, at + 1, close);
        at = close + 1;
      } else at = close;
    } else if ((classAt(at) & BREAK) === 0) {
      let stop = inline.always(endOfToken(at, end));
      const classes = seen;
      // A comma before the milliseconds of a time.
      if (
        stop + 1 < end &&
        byteAt(stop) === COMMA &&
        classAt(stop + 1) === DIGIT &&
        stop - at > 5 &&
        byteAt(stop - 3) === COLON
      )
        stop = endOfToken(stop + 1, end);
      if ((classes & DIGIT) !== 0 || (byte === DASH && stop === at + 1)) {
        key = words !== 0 ? words : mix(key, 0);
        words = 0;
        addCell(key, at, stop);
      } else if ((classes & LETTER) !== 0) {
        // Only the last four words reach the top.
        words = (words << 8) + inline.always(hashOf(at, stop - at));
      }
      at = stop;
    } else {
      if (byte === NEWLINE || byte === RETURN) key = words = quoted = 0;
      at++;
    }
  }
}

/** Four lines to a read: a name, which is split where a log would be and at colons, bases, a plus, and qualities. */
export function scanFastq(from: i32, end: i32): void {
  let line = 0;
  for (let at = from; at < end; line = (line + 1) & 3) {
    const stop = find(at, end, NEWLINE, NEWLINE);
    const lineEnd = stop - <i32>(stop > at && byteAt(stop - 1) === RETURN);
    if (byteAt(at) === 43 && line !== 3) line = 2;
    for (let start = at, position = line; start < lineEnd; position += 4) {
      const next = line === 0 ? find(start, lineEnd, COLON, SPACE) : lineEnd;
      addCell(position, start, next);
      start = next + 1;
    }
    at = stop + 1;
  }
}

/** How many lines are indented and end in one of `;,/\\{}`, as those of a program do. */
export function countLinesOfCode(from: i32, end: i32): i32 {
  let count = 0;
  for (let at = from; at < end; ) {
    const stop = find(at, end, NEWLINE, RETURN);
    if (stop > at && stop < end && byteAt(at) <= SPACE) {
      const last = byteAt(stop - 1);
      count += <i32>(
        (last === SEMICOLON ||
          last === COMMA ||
          last === SLASH ||
          last === BACKSLASH ||
          last === OPEN_BRACE ||
          last === CLOSE_BRACE)
      );
    }
    at = stop + 1;
  }
  return count;
}

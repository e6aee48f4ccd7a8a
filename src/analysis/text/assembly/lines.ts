// The scanners of logs, which take any text, and of FASTQ.
import { addCell, mix } from "./cells";
import {
  BREAK,
  byteAt,
  COLON,
  COMMA,
  classAt,
  closingQuote,
  DASH,
  DIGIT,
  ESCAPE,
  endOfToken,
  LETTER,
  NEWLINE,
  PLUS,
  QUOTE,
  RETURN,
  SPACE,
  tokenClasses,
} from "./characters";
import { addString, scanLongList } from "./lists";
import { find, hashOf } from "./strings";

/** The most bytes of brackets and spaces from one list to the next that continues it. */
const BETWEEN_ROWS = 8;

/** The end of a terminal's escape sequence, such as `ESC [ 1 ; 32 m`, whose digits are not data. */
export function endOfEscape(from: i32, end: i32): i32 {
  let at = min(from + 2, end);
  while (at < end && byteAt(at) > SPACE && classAt(at) !== LETTER) at++;
  return at + <i32>(at < end && classAt(at) === LETTER);
}

/** Whether the token from `start` to `stop` is a time that goes on with milliseconds, as in `12:00:00,123`. */
function hasMilliseconds(start: i32, stop: i32, end: i32): bool {
  if (stop + 1 >= end || byteAt(stop) !== COMMA) return false;
  return classAt(stop + 1) === DIGIT && stop - start > 5 && byteAt(stop - 3) === COLON;
}

/**
 * The cells are quoted strings, and tokens that have a digit. A cell's field is given by the words just before it.
 * If there are none, it is the one that follows the field of the cell before.
 */
export function scanLog(from: i32, end: i32): void {
  let key: u32 = 0;
  let words: u32 = 0;
  let quoted: u32 = 0;
  let listEnd = 0;
  for (let at = from; at < end; ) {
    const byte = byteAt(at);
    if (byte === QUOTE) {
      const close = closingQuote(at + 1, end);
      const isClosed = close < end && byteAt(close) === QUOTE;
      if (isClosed && close + 1 < end && byteAt(close + 1) === COLON) {
        words = hashOf(at, close - at);
        at = close + 2;
      } else if (isClosed) {
        const isNamed = at > from && byteAt(at - 1) !== SPACE && words !== 0;
        key = isNamed ? words : mix(++quoted, QUOTE);
        words = 0;
        addString(key, at + 1, close);
        at = close + 1;
      } else at = close;
    } else if ((classAt(at) & BREAK) === 0) {
      let stop = inline.always(endOfToken(at, end));
      const classes = tokenClasses;
      if (inline.always(hasMilliseconds(at, stop, end))) stop = endOfToken(stop + 1, end);
      // A lone dash stands for a missing value.
      if ((classes & DIGIT) !== 0 || (byte === DASH && stop === at + 1)) {
        // The rows of a matrix in one line, as in `[[1, 2], [3, 4]]`, share their fields.
        const followsList = words === 0 && key !== 0 && at <= listEnd + BETWEEN_ROWS;
        const mayStartList = (words !== 0 || key === 0 || followsList) && (classes & LETTER) === 0;
        if (!followsList) key = words !== 0 ? words : mix(key, 0);
        words = 0;
        const last = mayStartList ? scanLongList(key, at, end, NEWLINE) : at;
        if (last > at) stop = listEnd = last;
        else addCell(key, at, stop);
      } else if ((classes & LETTER) !== 0) {
        // The shift forgets all but the last four words.
        words = (words << 8) + inline.always(hashOf(at, stop - at));
      }
      at = stop;
    } else {
      if (byte === NEWLINE || byte === RETURN) key = words = quoted = 0;
      at = byte === ESCAPE ? endOfEscape(at, end) : at + 1;
    }
  }
}

/** A read has four lines: a name, which is cut at colons and spaces; the bases; a plus; and the qualities. */
export function scanFastq(from: i32, end: i32): void {
  let line = 0;
  for (let at = from; at < end; line = (line + 1) & 3) {
    const stop = find(at, end, NEWLINE, NEWLINE);
    const lineEnd = stop - <i32>(stop > at && byteAt(stop - 1) === RETURN);
    if (byteAt(at) === PLUS && line !== 3) line = 2;
    for (let start = at, position = line; start < lineEnd; position += 4) {
      const next = line === 0 ? find(start, lineEnd, COLON, SPACE) : lineEnd;
      addCell(position, start, next);
      start = next + 1;
    }
    at = stop + 1;
  }
}

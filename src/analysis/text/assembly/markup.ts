// The scanners of JSON, XML and SQL, whose fields have names.
import { ARRAY_PLACES, ROW_PLACES } from "../addresses";
import { addCell, mix } from "./cells";
import {
  APOSTROPHE,
  BACKSLASH,
  BREAK,
  byteAt,
  CASE,
  CLASSES_END,
  CLOSE,
  CLOSE_BRACE,
  COLON,
  COMMA,
  classAt,
  closingQuote,
  closingUndoubled,
  EQUALS,
  endOfToken,
  GREATER,
  LESS,
  NEWLINE,
  OPEN,
  OPEN_BRACE,
  QUOTE,
  SEMICOLON,
  SPACE,
} from "./characters";
import { addString, scanLongList } from "./lists";
import { find, hashOf } from "./strings";

/** For each open bracket of JSON, the hash of the path outside it. Deeper levels wrap round. */
const PATHS = CLASSES_END;
const DEPTH_MASK = 63;
export const PATHS_END = PATHS + 4 * (DEPTH_MASK + 1);

/**
 * Whether the text from one quote to the next is rather what lies between two strings, as in `":1,"`. That happens when
 * the input starts inside a string, or has lost a quote. `after` is the first byte after it that is no space.
 */
function liesBetweenStrings(open: i32, close: i32, after: i32, end: i32): bool {
  if (close === open + 1 || after >= end || (classAt(after) & BREAK) !== 0) return false;
  return byteAt(open + 1) === COLON || byteAt(open + 1) === COMMA;
}

/** What tells an item's field from the others of its array. */
function placeOf(index: i32, isRow: bool): u32 {
  return min(index, isRow ? ROW_PLACES : ARRAY_PLACES) + 1;
}

/** A field is a path of keys. */
export function scanJson(from: i32, end: i32): void {
  let depth = 0;
  let path: u32 = 0;
  let key: u32 = 0;
  let index = 0;
  let isRow = false;
  // Quotes before this were passed as escaped ones. Searching on from each of them would take quadratic time.
  let searched = from;
  memory.fill(PATHS, 0, PATHS_END - PATHS);
  for (let at = from; at < end; ) {
    const byte = byteAt(at);
    if (byte === QUOTE && at >= searched) {
      searched = inline.always(closingQuote(at + 1, end));
      let after = searched + 1;
      while (after < end && byteAt(after) === SPACE) after++;
      if (after < end && byteAt(after) === COLON) {
        key = inline.always(hashOf(at, searched - at));
        at = after + 1;
      } else if (inline.always(liesBetweenStrings(at, searched, after, end))) {
        at++;
      } else {
        inline.always(
          addString(mix(path, key === 0 && isRow ? placeOf(index, isRow) : key), at + 1, searched),
        );
        at = searched + 1;
      }
    } else if ((classAt(at) & BREAK) === 0) {
      let stop = key === 0 && index === 0 ? scanLongList(path, at, end, -1) : at;
      if (stop === at) {
        stop = inline.always(endOfToken(at, end));
        inline.always(addCell(mix(path, key === 0 ? placeOf(index, isRow) : key), at, stop));
      }
      at = stop;
    } else {
      if ((byte | CASE) === OPEN_BRACE) {
        // A brace that starts a line starts a record, whatever was left open before it.
        if (byte === OPEN_BRACE && at > from && byteAt(at - 1) === NEWLINE) {
          depth = 0;
          path = key = 0;
        }
        store<u32>(4 * (depth & DEPTH_MASK), path, PATHS);
        path = key === 0 ? path : mix(path, key);
        depth++;
        isRow = key === 0;
        key = 0;
        index = 0;
      } else if ((byte | CASE) === CLOSE_BRACE) {
        // An input that starts in the middle of a document closes more brackets than it has opened.
        depth = max(0, depth - 1);
        path = depth === 0 ? 0 : load<u32>(4 * (depth & DEPTH_MASK), PATHS);
        key = 0;
        isRow = false;
      }
      index += <i32>(byte === COMMA);
      at++;
    }
  }
}

/** A field is an element's text, or one of its attributes. */
export function scanXml(from: i32, end: i32): void {
  let element: u32 = 0;
  for (let at = from; at < end; ) {
    const open = inline.always(find(at, end, LESS, LESS));
    let start = at;
    while (start < open && byteAt(start) <= SPACE) start++;
    if (start < open && at > from) addString(element, start, open);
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
      inline.always(addString(mix(element, inline.always(hashOf(first, stop - first))), at + 1, close));
      at = close + 1;
    }
  }
}

/** A field is a position within parentheses, in the statements that have the same words outside them. */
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
      // As in `,'x`: this quote opens a string, so the one before it closed one that started before the input.
      const isBetweenStrings =
        stop + 1 < end &&
        (classAt(stop + 1) & BREAK) === 0 &&
        (byteAt(stop - 1) === COMMA || byteAt(stop - 1) === OPEN);
      if (!isBetweenStrings) addCell(mix(statement, position), at + 1, stop++);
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

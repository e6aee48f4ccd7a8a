// Long lists of numbers, such as a flat JSON array, a row of a matrix, or the coordinates of a path in one attribute.
// A list is a short cycle that repeats (x, y, x, y), and each place in the cycle is a field.
import { addCell, cellsFound, dropCellsFrom, endOfCell, mix, startOfCell } from "./cells";
import {
  byteAt,
  CASE,
  COMMA,
  classAt,
  DASH,
  DIGIT,
  LETTER,
  LOWER_A,
  LOWER_E,
  NEWLINE,
  PLUS,
  POINT,
  SEMICOLON,
  SPACE,
  ZERO,
} from "./characters";
import { commonPrefix, find } from "./strings";

/** Whether a list starts somewhere is judged on this many bytes. */
const PROBE = 48;
/** The least length of a list that fills a string, and of one in a line. Shorter rows keep a field for each position. */
const SHORTEST_IN_STRING = 64;
const SHORTEST_IN_LINE = 256;
/** The cycle is measured on the first numbers of a list. More would find longer cycles, and slow down short lists. */
const MEASURED = 96;
/** A cycle must fit this many times in the numbers that are measured. */
const TURNS = 6;
const LONGEST_CYCLE = MEASURED / TURNS;
/** A longer cycle must make the numbers this many times as alike, since it also divides them among more fields. */
const CYCLE_GAIN: f32 = 1.15;
/** Letters between two numbers, such as the commands of a path. More than this end the list. */
const MOST_LETTERS = 2;

/** The cycle of the last list that was measured, and on how many numbers. Shorter lists take it over. */
let cycle = 1;
let numbersMeasured = 0;

export function forgetCycle(): void {
  cycle = 1;
  numbersMeasured = 0;
}

function countInRange(bytes: v128, first: i32, count: i32): i32 {
  const offsets = i8x16.sub(bytes, i8x16.splat(<i8>first));
  return popcnt(i8x16.bitmask(i8x16.lt_u(offsets, i8x16.splat(<i8>count))));
}

/** Whether the bytes at `from` are mostly digits, with several commas, semicolons or spaces and hardly a letter. */
function looksLikeList(from: i32): bool {
  let digits = 0;
  let separators = 0;
  let letters = 0;
  for (let at = from; at < from + PROBE; at += 16) {
    const bytes = v128.load(at);
    digits += countInRange(bytes, ZERO, 10);
    separators += countInRange(bytes, 0, SPACE + 1) + countInRange(bytes, COMMA, 1);
    separators += countInRange(bytes, SEMICOLON, 1);
    letters += countInRange(v128.or(bytes, i8x16.splat(<i8>CASE)), LOWER_A, 26);
  }
  return digits >= PROBE / 3 && separators >= 2 && letters <= 4 && digits + separators >= (2 * PROBE) / 3;
}

function startsLongList(from: i32, end: i32): bool {
  const reach = from + SHORTEST_IN_LINE;
  return (
    reach <= end &&
    find(from, reach, NEWLINE, NEWLINE) === reach &&
    looksLikeList(from) &&
    looksLikeList(reach - PROBE)
  );
}

function endOfDigits(from: i32, end: i32): i32 {
  let at = from;
  while (at < end && classAt(at) === DIGIT) at++;
  return at;
}

/** The end of a number such as `-1.5e-3`, or `from` if none starts there. */
function endOfNumber(from: i32, end: i32): i32 {
  const first = from + <i32>(byteAt(from) === DASH);
  let at = inline.always(endOfDigits(first, end));
  const hasPoint = at < end && byteAt(at) === POINT;
  if (hasPoint) at = inline.always(endOfDigits(at + 1, end));
  if (at === first + <i32>hasPoint) return from;
  if (at + 2 >= end || (byteAt(at) | CASE) !== LOWER_E) return at;
  const exponent = at + 1 + <i32>(byteAt(at + 1) === DASH || byteAt(at + 1) === PLUS);
  return classAt(exponent) === DIGIT ? endOfDigits(exponent, end) : at;
}

/** Adds up to `most` numbers of a list as cells, and returns the end of the last. A letter restarts the cycle. */
function addNumbers(key: u32, from: i32, end: i32, newline: i32, most: i32): i32 {
  let last = from;
  for (let at = from, place = 0, letters = 0, left = most; at < end && left > 0; ) {
    const stop = inline.always(endOfNumber(at, end));
    if (stop > at) {
      inline.always(addCell(mix(key, LONGEST_CYCLE * cycle + place), at, stop));
      place = place + 1 === cycle ? 0 : place + 1;
      letters = 0;
      left--;
      at = last = stop;
    } else if (classAt(at) === LETTER && letters++ < MOST_LETTERS) {
      place = 0;
      at++;
    } else if (
      byteAt(at) === COMMA ||
      byteAt(at) === SEMICOLON ||
      (byteAt(at) <= SPACE && byteAt(at) !== newline)
    )
      at++;
    else break;
  }
  return last;
}

/** The distance at which the cells from `first` on are most alike, in their leading bytes and in the byte after them. */
export function measureCycle(first: i32): i32 {
  const count = min(cellsFound() - first, MEASURED);
  const longest = count / TURNS;
  let best = 1;
  let bestLikeness: f32 = 0;
  for (let distance = 1; distance <= longest; distance++) {
    let likeness = 0;
    for (let cell = first + longest; cell < first + count - 1; cell++) {
      const other = cell - distance;
      const shorter = min(endOfCell(cell) - startOfCell(cell), endOfCell(other) - startOfCell(other));
      likeness += commonPrefix(startOfCell(cell), startOfCell(other), shorter);
      likeness += <i32>(byteAt(endOfCell(cell)) === byteAt(endOfCell(other)));
    }
    if (<f32>likeness <= CYCLE_GAIN * bestLikeness) continue;
    best = distance;
    bestLikeness = <f32>likeness;
  }
  return best;
}

/** Adds the numbers of the list at `from`, and returns its end. It stops at `newline`, which may be -1 for no byte. */
function scanList(key: u32, from: i32, end: i32, newline: i32): i32 {
  const first = cellsFound();
  const stop = addNumbers(key, from, end, newline, MEASURED);
  const count = cellsFound() - first;
  if (count < MEASURED && count <= numbersMeasured) return stop;
  numbersMeasured = count;
  cycle = measureCycle(first);
  dropCellsFrom(first);
  return addNumbers(key, from, end, newline, i32.MAX_VALUE);
}

/** Adds the numbers of a list that goes on for much of a long line, and returns its end; or `from` if there is none. */
export function scanLongList(key: u32, from: i32, end: i32, newline: i32): i32 {
  if (!startsLongList(from, end)) return from;
  const first = cellsFound();
  const stop = scanList(key, from, end, newline);
  if (stop - from >= SHORTEST_IN_LINE - PROBE) return stop;
  dropCellsFrom(first);
  return from;
}

/** Adds a string as one cell, unless it holds a list. */
export function addString(key: u32, start: i32, end: i32): void {
  if (end - start >= SHORTEST_IN_STRING && looksLikeList(start)) scanList(key, start, end, -1);
  else inline.always(addCell(key, start, end));
}

// Splitting the cells of a sample into runs of digits, and the text around those.
import { CELL } from "../../../../analysis/text/addresses";
import {
  byteAt,
  CASE,
  COMMA,
  DASH,
  LOWER_A,
  LOWER_E,
  POINT,
  ZERO,
} from "../../../../analysis/text/assembly/characters";
import { hashOf } from "../../../../analysis/text/assembly/strings";
import { DECIMAL, LOWER_HEX } from "../../format";
import {
  LONGEST_CELL,
  MOST_RUNS,
  R_DECIMALS,
  R_END,
  R_FIRST,
  R_START,
  R_WHOLE,
  RUN_BYTES,
  S_COUNT,
  S_HASH,
  S_RUNS,
  SPLIT_BYTES,
} from "../pattern-layout";

const LOWER_X = 120;

function isDigit(at: i32, set: i32): bool {
  const firstLetter = set === LOWER_HEX ? LOWER_A : LOWER_A - CASE;
  return <u32>(byteAt(at) - ZERO) < 10 || (set !== DECIMAL && <u32>(byteAt(at) - firstLetter) < 6);
}

function isAlphanumeric(at: i32): bool {
  return <u32>(byteAt(at) - ZERO) < 10 || <u32>((byteAt(at) | CASE) - LOWER_A) < 26;
}

function endOfDigits(from: i32, end: i32, set: i32): i32 {
  let at = from;
  while (at < end && inline.always(isDigit(at, set))) at++;
  return at;
}

/** Where the fraction after `point` ends, or `point` if there is none. In an address or a date, no point starts one. */
function endOfFraction(first: i32, point: i32, start: i32, lastEnd: i32, end: i32): i32 {
  if (point + 1 >= end || (byteAt(point) !== POINT && byteAt(point) !== COMMA)) return point;
  const after = endOfDigits(point + 1, end, DECIMAL);
  const chainsOn = after + 1 < end && byteAt(after) === byteAt(point) && isDigit(after + 1, DECIMAL);
  const chainsBack = lastEnd > start && first === lastEnd + 1 && byteAt(lastEnd) === byteAt(point);
  return after === point + 1 || chainsOn || chainsBack ? point : after;
}

/** A dash is a minus unless it joins the run to a word or a number. After the `e` of an exponent it always is. */
function hasMinus(first: i32, start: i32, lastEnd: i32): bool {
  if (first === lastEnd || byteAt(first - 1) !== DASH) return false;
  const isExponent = lastEnd > start && first - 2 === lastEnd && (byteAt(lastEnd) | CASE) === LOWER_E;
  return isExponent || first - 1 === start || !isAlphanumeric(first - 2);
}

/** Hex digits are a run only if they are a whole word, but for a `0x`. */
function isWholeWord(first: i32, stop: i32, start: i32, end: i32): bool {
  const startsWord = first === start || byteAt(first - 1) === LOWER_X || !isAlphanumeric(first - 1);
  return startsWord && (stop === end || !isAlphanumeric(stop));
}

/** Fills `split` for the cell that it starts with. Returns whether that has a pattern. */
function splitCell(split: i32, set: i32): bool {
  const start = load<i32>(split);
  const end = start + load<i32>(split, 4);
  if (end - start > LONGEST_CELL) return false;
  let hash: u32 = 0;
  let count = 0;
  let lastEnd = start;
  for (let first = start; first < end; first++) {
    const point = inline.always(endOfDigits(first, end, set));
    if (point === first || (set !== DECIMAL && !isWholeWord(first, point, start, end))) continue;
    if (count === MOST_RUNS) return false;
    const stop = set === DECIMAL ? endOfFraction(first, point, start, lastEnd, end) : point;
    const sign = first - <i32>(set === DECIMAL && hasMinus(first, start, lastEnd));
    const run = split + S_RUNS + RUN_BYTES * count++;
    store<i32>(run, sign, R_START);
    store<i32>(run, first, R_FIRST);
    store<i32>(run, point - first, R_WHOLE);
    store<i32>(run, max(0, stop - point - 1), R_DECIMALS);
    store<i32>(run, stop, R_END);
    hash = 31 * hash + hashOf(lastEnd, sign - lastEnd);
    first = lastEnd = stop;
  }
  store<u32>(split, 31 * hash + hashOf(lastEnd, end - lastEnd), S_HASH);
  store<i32>(split, count, S_COUNT);
  return count > 0;
}

/**
 * Splits a short list of cells, with digits of the given `set`. Those with the commonest text around their runs are
 * left at `splits`, and their number is returned.
 */
export function splitCommonest(cells: i32, count: i32, set: i32, splits: i32): i32 {
  let end = splits;
  for (let i = 0; i < count; i++) {
    store<i64>(end, load<i64>(cells + CELL * i));
    if (splitCell(end, set)) end += SPLIT_BYTES;
  }
  // The hash and the number of runs are compared together.
  let commonest: i64 = 0;
  let most = 0;
  for (let split = splits; split + SPLIT_BYTES * most < end; split += SPLIT_BYTES) {
    let alike = 0;
    for (let other = split; other < end; other += SPLIT_BYTES)
      alike += <i32>(load<i64>(other, S_HASH) === load<i64>(split, S_HASH));
    if (alike > most) commonest = load<i64>(split, S_HASH);
    most = max(most, alike);
  }
  for (let split = splits, to = splits; split < end; split += SPLIT_BYTES) {
    if (load<i64>(split, S_HASH) !== commonest) continue;
    if (to !== split) memory.copy(to, split, SPLIT_BYTES);
    to += SPLIT_BYTES;
  }
  return most;
}

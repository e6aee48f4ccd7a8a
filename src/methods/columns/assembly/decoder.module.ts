// The walk. Links and lists were checked when the graph was read; what the tapes say is checked here. The walk stops
// once the output has reached its end, and no visit writes 64 bytes past that.
import {
  DISTANT,
  ESCAPE,
  ESCAPE_FLIP,
  FIRST_SLOT,
  FLOATS,
  MAX_DECIMALS,
  NUMBERS,
  RECALLED,
  TERMINATOR,
  TEXT,
  TWIN,
  WORDS,
} from "../format";
import {
  CELL_BYTES,
  CELL_MASK,
  CELLS,
  CURSOR,
  DECIMALS,
  ENTRIES,
  ENTRY_BYTES,
  ENTRY_COUNT,
  ENTRY_LIMIT,
  ENTRY_LINK,
  ENTRY_STRING,
  FIRST_TAPE,
  KEPT,
  KEY,
  KIND,
  LATEST,
  NEXT,
  NO_ENTRY,
  NO_FAULT,
  PIECE_BYTES,
  PIECES,
  PIECES_END,
  PLACE,
  PLAIN_BELOW,
  PREFIX,
  PREFIX_LENGTH,
  PREVIOUS,
  RADIX,
  SECOND_TAPE,
  SLOT_COUNT,
  SLOTS,
  STEP,
  STORES,
  STRING,
  STRING_LENGTH,
  SUFFIX,
  SUFFIX_LENGTH,
  TAPE_END,
  TAPE_ENDS,
  TERM_BYTES,
  TERM_COLUMN,
  TERMS,
  TERMS_END,
  THIRD_TAPE,
  TOO_LONG,
  TOO_MANY_DECIMALS,
  TWIN_COLUMN,
  WEIGHT,
  WIDTH,
  WRITTEN,
  WRITTEN_LENGTH,
} from "../layout";
import { DIGIT_TABLE_BYTES, writeDigits, writeShort } from "./digits";
import { floatDigits } from "./floats";

const MINUS = 45;

let output = 0;
let outputEnd = 0;
let current = 0;
/** The first fault. The walk goes on to the end of the call, reading at most 8 bytes a visit past the end of a tape. */
let fault = NO_FAULT;

export function tableBytes(): i32 {
  return DIGIT_TABLE_BYTES;
}

export function beginWalk(start: i32, size: i32, firstColumn: i32): void {
  output = start;
  outputEnd = start + size;
  current = firstColumn;
  fault = NO_FAULT;
}

export function bytesLeft(): i32 {
  return outputEnd - output;
}

function fail(found: i32): void {
  fault = select(found, fault, fault === NO_FAULT);
}

/** The address of the next `length` bytes of a tape. */
function take(tape: i32, length: i32): i32 {
  const at = load<i32>(tape, CURSOR);
  if (at + length > load<i32>(tape, TAPE_END)) fail(TAPE_ENDS);
  store<i32>(tape, at + length, CURSOR);
  return at;
}

/** Returns the new end of the output. A string of up to 16 bytes is written even if that passes `end`. */
function append(at: i32, end: i32, from: i32, length: i32): i32 {
  v128.store(at, v128.load(from));
  if (length > 16) {
    if (at + length > end) return end + 1;
    let done = 16;
    do {
      v128.store(at + done, v128.load(from + done));
      v128.store(at + done, v128.load(from + done, 16), 16);
      done += 32;
    } while (done < length);
  }
  return at + length;
}

/** Makes the next string of a column's first tape its last value. Escapes are undone in place. */
function readString(column: i32): void {
  const tape = load<i32>(column, FIRST_TAPE);
  const start = load<i32>(tape, CURSOR);
  const end = load<i32>(tape, TAPE_END);
  let at = start;
  while (at < end) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(
      v128.or(i8x16.eq(bytes, i8x16.splat(<i8>TERMINATOR)), i8x16.eq(bytes, i8x16.splat(<i8>ESCAPE))),
    );
    at += ctz(found | 0x10000);
    if (found !== 0) break;
  }
  let to = at;
  for (; at < end && <i32>load<u8>(at) !== TERMINATOR; at++) {
    const isEscape = <i32>load<u8>(at) === ESCAPE;
    at += <i32>isEscape;
    if (at < end) store<u8>(to++, load<u8>(at) ^ (isEscape ? ESCAPE_FLIP : 0));
  }
  if (at >= end) fail(TAPE_ENDS);
  store<i32>(tape, at + 1, CURSOR);
  store<i32>(column, start, STRING);
  store<i32>(column, at < end ? to - start : 0, STRING_LENGTH);
}

/** The cell that a visit uses. The column must have cells. */
function cellOf(column: i32): i32 {
  const key = load<i32>(load<i32>(column, KEY), LATEST);
  return load<i32>(column, CELLS) + CELL_BYTES * (key & load<i32>(column, CELL_MASK));
}

// The functions that take `hasCells` are inlined once for each of its values, so that a visit tests it only once.

function recall(column: i32, hasCells: bool): i64 {
  const previous = load<i64>(column, PREVIOUS);
  if (!hasCells) return previous;
  const cell = inline.always(cellOf(column));
  return select(load<i64>(cell), previous, load<i32>(cell, 8) !== 0);
}

/** Must come before the column's `latest` changes, since the column may be its own key. */
function remember(column: i32, hasCells: bool, number: i64): void {
  if (hasCells) {
    const cell = inline.always(cellOf(column));
    store<i64>(cell, number);
    store<i32>(cell, 1, 8);
  }
  store<i64>(column, number, PREVIOUS);
}

/** Makes an entry of the last value of `source`, and returns its number, or -1. */
function addEntry(column: i32, source: i32): i32 {
  const count = load<i32>(column, ENTRY_COUNT);
  if (count === load<i32>(column, ENTRY_LIMIT)) return -1;
  store<i64>(load<i32>(column, ENTRIES) + ENTRY_BYTES * count, load<i64>(source, STRING), ENTRY_STRING);
  store<i32>(column, count + 1, ENTRY_COUNT);
  return count;
}

/** The number of the entry for a symbol that is neither recalled nor that of a slot in use. It may be out of range. */
function rareEntry(column: i32, symbol: i32): i32 {
  if (symbol === TWIN) return addEntry(column, load<i32>(column, TWIN_COLUMN));
  if (symbol === DISTANT) {
    const distance = load<u32>(take(load<i32>(column, THIRD_TAPE), 4));
    const count = load<u32>(column, ENTRY_COUNT);
    return distance < count ? count - 1 - distance : -1;
  }
  if (symbol - FIRST_SLOT >= load<i32>(column, SLOT_COUNT)) return -1;
  readString(column);
  const number = addEntry(column, column);
  if (symbol >= FIRST_SLOT) store<i32>(load<i32>(column, SLOTS) + 4 * (symbol - FIRST_SLOT), number + 1);
  return number;
}

/** Makes the next word the column's last value. If the column branches, the word's link becomes its `next`. */
function readWord(column: i32, hasCells: bool): void {
  const symbol = <i32>load<u8>(inline.always(take(load<i32>(column, SECOND_TAPE), 1)));
  // Which symbols are recalled cannot be foreseen, so that is no branch. Past the last slot lies one that is never used.
  const slot = min<u32>(symbol - FIRST_SLOT, load<u32>(column, SLOT_COUNT));
  const inSlot = load<i32>(load<i32>(column, SLOTS) + 4 * slot) - 1;
  let number = select(<i32>inline.always(recall(column, hasCells)), inSlot, symbol === RECALLED);
  if (<u32>number >= load<u32>(column, ENTRY_COUNT)) {
    if (symbol !== RECALLED) number = rareEntry(column, symbol);
    if (<u32>number >= load<u32>(column, ENTRY_COUNT)) {
      fail(NO_ENTRY);
      return;
    }
  }
  inline.always(remember(column, hasCells, number));
  const entry = load<i32>(column, ENTRIES) + ENTRY_BYTES * number;
  store<i64>(column, number, LATEST);
  store<i64>(column, load<i64>(entry, ENTRY_STRING), STRING);
  // A branch, so that after a column with no links the processor can start the next visit before these loads end.
  const link = load<i32>(entry, ENTRY_LINK);
  if (link !== 0) store<i32>(column, link, NEXT);
}

/** Reads a column's next residual, and returns its number. */
function readNumber(column: i32, hasCells: bool): i64 {
  const width = load<i32>(column, WIDTH);
  const unused = 64 - 8 * width;
  const residual = (load<i64>(inline.always(take(load<i32>(column, FIRST_TAPE), width))) << unused) >> unused;
  let number = residual + load<i64>(column, STEP) + inline.always(recall(column, hasCells));
  if (load<i32>(column, STORES) !== 0) inline.always(remember(column, hasCells, number));
  let term = load<i32>(column, TERMS);
  if (term === load<i32>(column, TERMS_END)) return number;
  do {
    number += load<i64>(term, WEIGHT) * load<i64>(load<i32>(term, TERM_COLUMN), LATEST);
    term += TERM_BYTES;
  } while (term < load<i32>(column, TERMS_END));
  return number;
}

function writePieces(column: i32, number: i64, from: i32, end: i32): i32 {
  const magnitude = <u64>abs(number);
  let at = from;
  let sign = <i32>(number < 0);
  let piece = load<i32>(column, PIECES);
  do {
    at = inline.always(append(at, end, load<i32>(piece, PREFIX), load<i32>(piece, PREFIX_LENGTH)));
    at = min(at, end + 1);
    store<u8>(at, MINUS);
    let part = magnitude;
    if (load<u64>(piece, PLACE) > 1) part /= load<u64>(piece, PLACE);
    if (load<u64>(piece, RADIX) > 0) part %= load<u64>(piece, RADIX);
    at = min(inline.always(writeDigits(at + sign, part, piece)), end + 1);
    sign = 0;
    piece += PIECE_BYTES;
  } while (piece < load<i32>(column, PIECES_END));
  store<i32>(column, from, WRITTEN);
  store<i32>(column, at - from, WRITTEN_LENGTH);
  return at;
}

function writeNumber(column: i32, at: i32, end: i32): i32 {
  const number =
    load<i32>(column, CELLS) === 0
      ? inline.always(readNumber(column, false))
      : inline.always(readNumber(column, true));
  const last = load<i64>(column, LATEST);
  store<i64>(column, number, LATEST);
  if (<u64>abs(number) < <u64>load<u32>(column, PLAIN_BELOW)) {
    store<u8>(at, MINUS);
    return inline.always(writeShort(at + <i32>(number < 0), <u32>abs(number), load<i32>(column, PIECES)));
  }
  // A date or a time often repeats, and has many pieces.
  if (number === last && load<i32>(column, WRITTEN) !== 0)
    return inline.always(append(at, end, load<i32>(column, WRITTEN), load<i32>(column, WRITTEN_LENGTH)));
  return writePieces(column, number, at, end);
}

function writeFloat(column: i32, at: i32): i32 {
  const bits = load<u32>(take(load<i32>(column, FIRST_TAPE), 4));
  const decimals = <i32>load<u8>(take(load<i32>(column, SECOND_TAPE), 1));
  const error = <i64>load<i8>(take(load<i32>(column, THIRD_TAPE), 1));
  if (decimals > MAX_DECIMALS) fail(TOO_MANY_DECIMALS);
  if (fault !== NO_FAULT) return at;
  const piece = load<i32>(column, PIECES);
  store<u8>(piece, decimals, DECIMALS);
  store<u8>(piece, decimals, KEPT);
  store<u8>(at, MINUS);
  return writeDigits(at + <i32>(bits >> 31), floatDigits(bits, decimals) + error, piece);
}

/** Makes from one to `visits` visits, stopping once the output is whole. Returns the first fault. */
export function walk(visits: i32): i32 {
  let at = output;
  let column = current;
  const end = outputEnd;
  let left = visits;
  do {
    const kind = load<i32>(column, KIND);
    if (kind === NUMBERS) {
      at = inline.always(writeNumber(column, at, end));
    } else if (kind === FLOATS) {
      at = min(writeFloat(column, at), end + 1);
    } else {
      if (kind === TEXT) readString(column);
      else if (kind === WORDS) {
        if (load<i32>(column, CELLS) === 0) inline.always(readWord(column, false));
        else inline.always(readWord(column, true));
      }
      at = inline.always(append(at, end, load<i32>(column, STRING), load<i32>(column, STRING_LENGTH)));
    }
    at = inline.always(append(at, end, load<i32>(column, SUFFIX), load<i32>(column, SUFFIX_LENGTH)));
    column = load<i32>(column, NEXT);
    if (at >= end) break;
  } while (--left > 0);
  if (at > outputEnd) fail(TOO_LONG);
  output = at;
  current = column;
  return fault;
}

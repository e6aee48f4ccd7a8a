// The walk. Links and lists were checked when the graph was read; what the tapes say is checked here. The walk stops
// once the output has passed its end, and no step writes 64 bytes past that.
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
  PIECE_BYTES,
  PIECES,
  PIECES_END,
  PLACE,
  PREFIX,
  PREFIX_LENGTH,
  PREVIOUS,
  RADIX,
  SECOND_TAPE,
  SLOT_COUNT,
  SLOTS,
  SOUND,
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
} from "../layout";
import { DIGIT_TABLE_BYTES, writeDigits } from "./digits";
import { floatDigits } from "./floats";

let output = 0;
let outputEnd = 0;
let current = 0;
/** The first fault. A step that meets one goes on with harmless values, and the walk then stops. */
let fault = SOUND;

export function tableBytes(): i32 {
  return DIGIT_TABLE_BYTES;
}

export function beginWalk(start: i32, size: i32, firstColumn: i32): void {
  output = start;
  outputEnd = start + size;
  current = firstColumn;
  fault = SOUND;
}

export function bytesLeft(): i32 {
  return outputEnd - output;
}

function fail(found: i32): void {
  if (fault === SOUND) fault = found;
}

/** The address of the next `length` bytes of a tape. */
function take(tape: i32, length: i32): i32 {
  const at = load<i32>(tape, CURSOR);
  if (at + length > load<i32>(tape, TAPE_END)) fail(TAPE_ENDS);
  store<i32>(tape, at + length, CURSOR);
  return at;
}

/** Returns the new end of the output, which is past `outputEnd` if the bytes do not fit. */
function append(at: i32, from: i32, length: i32): i32 {
  if (at + length > outputEnd) return outputEnd + 1;
  v128.store(at, v128.load(from));
  for (let done = 16; done < length; done += 16) v128.store(at + done, v128.load(from + done));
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

/** 0 if the column has no cells. */
function cellOf(column: i32): i32 {
  const cells = load<i32>(column, CELLS);
  return cells === 0
    ? 0
    : cells + CELL_BYTES * (load<i32>(load<i32>(column, KEY), LATEST) & load<i32>(column, CELL_MASK));
}

function recall(column: i32, cell: i32): i64 {
  return cell !== 0 && load<i32>(cell, 8) !== 0 ? load<i64>(cell) : load<i64>(column, PREVIOUS);
}

function remember(column: i32, cell: i32, number: i64): void {
  store<i64>(column, number, PREVIOUS);
  if (cell === 0) return;
  store<i64>(cell, number);
  store<i32>(cell, 1, 8);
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

/** Makes the next word the column's last value, and returns its link or 0. */
function readWord(column: i32): i32 {
  const symbol = <i32>load<u8>(inline.always(take(load<i32>(column, SECOND_TAPE), 1)));
  const cell = inline.always(cellOf(column));
  const slot = symbol - FIRST_SLOT;
  const held = <u32>slot < load<u32>(column, SLOT_COUNT) ? load<i32>(load<i32>(column, SLOTS) + 4 * slot) : 0;
  let number = held - 1;
  if (symbol === RECALLED) number = <i32>inline.always(recall(column, cell));
  else if (held === 0) number = rareEntry(column, symbol);
  if (<u32>number >= load<u32>(column, ENTRY_COUNT)) {
    fail(NO_ENTRY);
    return 0;
  }
  inline.always(remember(column, cell, number));
  const entry = load<i32>(column, ENTRIES) + ENTRY_BYTES * number;
  store<i64>(column, number, LATEST);
  store<i64>(column, load<i64>(entry, ENTRY_STRING), STRING);
  return load<i32>(entry, ENTRY_LINK);
}

function writeNumber(column: i32, from: i32): i32 {
  const width = load<i32>(column, WIDTH);
  const unused = 64 - 8 * width;
  const residual = (load<i64>(inline.always(take(load<i32>(column, FIRST_TAPE), width))) << unused) >> unused;
  const cell = inline.always(cellOf(column));
  let number = residual + load<i64>(column, STEP) + inline.always(recall(column, cell));
  if (load<i32>(column, STORES) !== 0) inline.always(remember(column, cell, number));
  for (let term = load<i32>(column, TERMS); term < load<i32>(column, TERMS_END); term += TERM_BYTES)
    number += load<i64>(term, WEIGHT) * load<i64>(load<i32>(term, TERM_COLUMN), LATEST);
  store<i64>(column, number, LATEST);

  const magnitude = <u64>abs(number);
  let at = from;
  let sign = <i32>(number < 0);
  let piece = load<i32>(column, PIECES);
  do {
    at = inline.always(append(at, load<i32>(piece, PREFIX), load<i32>(piece, PREFIX_LENGTH)));
    store<u8>(at, 45);
    let part = magnitude;
    if (load<u64>(piece, PLACE) > 1) part /= load<u64>(piece, PLACE);
    if (load<u64>(piece, RADIX) > 0) part %= load<u64>(piece, RADIX);
    at = inline.always(writeDigits(at + sign, part, piece));
    sign = 0;
    piece += PIECE_BYTES;
  } while (piece < load<i32>(column, PIECES_END));
  return at;
}

function writeFloat(column: i32, at: i32): i32 {
  const bits = load<u32>(take(load<i32>(column, FIRST_TAPE), 4));
  const decimals = <i32>load<u8>(take(load<i32>(column, SECOND_TAPE), 1));
  const error = <i64>load<i8>(take(load<i32>(column, THIRD_TAPE), 1));
  if (decimals > MAX_DECIMALS) fail(TOO_MANY_DECIMALS);
  if (fault !== SOUND) return at;
  const piece = load<i32>(column, PIECES);
  store<u8>(piece, decimals, DECIMALS);
  store<u8>(piece, decimals, KEPT);
  store<u8>(at, 45);
  return writeDigits(at + <i32>(bits >> 31), floatDigits(bits, decimals) + error, piece);
}

/** Makes up to `visits` visits, fewer if the output is then whole. Returns the first fault. */
export function walk(visits: i32): i32 {
  let at = output;
  let column = current;
  for (let left = visits; left > 0 && at < outputEnd && fault === SOUND; left--) {
    const kind = load<i32>(column, KIND);
    let next = load<i32>(column, NEXT);
    if (kind === NUMBERS) {
      at = inline.always(writeNumber(column, at));
    } else if (kind === FLOATS) {
      at = writeFloat(column, at);
    } else {
      if (kind === WORDS) {
        const link = inline.always(readWord(column));
        next = select(link, next, link !== 0);
      } else if (kind === TEXT) readString(column);
      at = inline.always(append(at, load<i32>(column, STRING), load<i32>(column, STRING_LENGTH)));
    }
    at = inline.always(append(at, load<i32>(column, SUFFIX), load<i32>(column, SUFFIX_LENGTH)));
    column = next;
  }
  if (at > outputEnd) fail(TOO_LONG);
  output = at;
  current = column;
  return fault;
}

// The cells that a scanner finds, in order. Each is a u64: its offset, its end above that, and its field above both.
import { METHOD_TABLES } from "../../../base/zones";
import {
  CELL,
  CELLS_AT,
  COUNT,
  FIELD_BYTES,
  FOLLOWER,
  FOLLOWERS_AT,
  GAP,
  GAP_LENGTH,
  GAPS_AT,
  KEY,
  MAX_FIELDS,
  MIDDLE,
  MIDDLE_CELL,
  VARIES,
} from "../addresses";
import { isSame } from "./strings";

const OFFSET_BITS = 23;
const OFFSET_MASK = (1 << OFFSET_BITS) - 1;

/** A hash table of pairs of a key and its field. It is at most half full. A cell whose search is too long is dropped. */
const KEYS = METHOD_TABLES;
const LONGEST_SEARCH = 32;
const FIELDS = KEYS + 16 * MAX_FIELDS;
export const FIELDS_END = FIELDS + FIELD_BYTES * MAX_FIELDS;

let base = 0;
let first = 0;
let next = 0;
let limit = 0;
let fieldCount = 0;
let keyLog = 0;

export function fieldAt(field: i32): i32 {
  return FIELDS + FIELD_BYTES * field;
}

/** There is room for `most` cells at `cells`, and for fewer than 2^fieldLog fields. */
export function beginCells(input: i32, cells: i32, most: i32, fieldLog: i32): void {
  base = input;
  first = next = cells;
  limit = cells + 8 * most;
  fieldCount = 1;
  keyLog = fieldLog + 1;
  memory.fill(KEYS, 0, 8 << keyLog);
  memory.fill(FIELDS, 0, FIELD_BYTES);
}

export function cellsFound(): i32 {
  return (next - first) >> 3;
}

export function fieldsFound(): i32 {
  return fieldCount;
}

export function mix(hash: u32, more: u32): u32 {
  return (rotl(hash, 13) ^ more) * 0x9e3779b1 + 1;
}

function fieldOf(key: u32): i32 {
  const mask = (1 << keyLog) - 1;
  for (let probe = 0, home = <i32>((key * 0x2c1b3c6d) >> (32 - keyLog)); probe < LONGEST_SEARCH; probe++) {
    const slot = KEYS + 8 * ((home + probe) & mask);
    const field = load<i32>(slot, 4);
    if (field !== 0 && load<u32>(slot) === key) return field;
    if (field !== 0) continue;
    if (2 * fieldCount > mask) break;
    store<u32>(slot, key);
    store<i32>(slot, fieldCount, 4);
    memory.fill(fieldAt(fieldCount), 0, FIELD_BYTES);
    store<u32>(fieldAt(fieldCount), key, KEY);
    return fieldCount++;
  }
  return 0;
}

/** Cells come in order, and do not overlap. An empty one must be followed by a byte of gap, or by the end of the input. */
export function addCell(key: u32, start: i32, end: i32): void {
  const field = inline.always(fieldOf(key));
  if (field === 0 || next === limit) return;
  store<i32>(fieldAt(field), load<i32>(fieldAt(field), COUNT) + 1, COUNT);
  store<u64>(
    next,
    <u64>(start - base) | ((<u64>(end - base)) << OFFSET_BITS) | ((<u64>field) << (2 * OFFSET_BITS)),
  );
  next += 8;
}

export function fieldOfCell(index: i32): i32 {
  return <i32>(load<u64>(first + 8 * index) >> (2 * OFFSET_BITS));
}

export function startOfCell(index: i32): i32 {
  return base + (load<i32>(first + 8 * index) & OFFSET_MASK);
}

export function endOfCell(index: i32): i32 {
  return base + (<i32>(load<u64>(first + 8 * index) >> OFFSET_BITS) & OFFSET_MASK);
}

export function dropCellsFrom(index: i32): void {
  for (; cellsFound() > index; next -= 8) {
    const field = fieldAt(fieldOfCell(cellsFound() - 1));
    store<i32>(field, load<i32>(field, COUNT) - 1, COUNT);
  }
}

/** Forgets the cells of fields that have fewer than `fewest`. */
export function dropRareFields(fewest: i32): void {
  let to = first;
  for (let index = 0, count = cellsFound(); index < count; index++) {
    store<u64>(to, load<u64>(first + 8 * index));
    to += 8 * <i32>(load<i32>(fieldAt(inline.always(fieldOfCell(index))), COUNT) >= fewest);
  }
  next = to;
}

/** Appends cells [from, to) to their fields' lists, and notes whether what follows them varies within a field. */
export function sortCells(from: i32, to: i32, inputEnd: i32): void {
  const list = first;
  const input = base;
  const last = cellsFound() - 1;
  let found = load<u64>(list + 8 * from);
  for (let index = from; index < to; index++) {
    const field = fieldAt(<i32>(found >> (2 * OFFSET_BITS)));
    const start = input + (<i32>found & OFFSET_MASK);
    const gap = input + (<i32>(found >> OFFSET_BITS) & OFFSET_MASK);
    found = index === last ? <u64>(inputEnd - input) : load<u64>(list + 8 * index, 8);
    const length = input + (<i32>found & OFFSET_MASK) - gap;
    const follower = <i32>(found >> (2 * OFFSET_BITS));
    const cell = load<i32>(field, CELLS_AT);
    store<i32>(cell, start);
    store<i32>(cell, gap - start, 4);
    store<i32>(field, cell + CELL, CELLS_AT);
    if (cell === load<i32>(field, MIDDLE)) store<i32>(field, index, MIDDLE_CELL);
    if (load<i32>(field, VARIES) !== 0) continue;
    if (load<i32>(field, GAP) === 0) {
      store<i32>(field, gap, GAP);
      store<i32>(field, length, GAP_LENGTH);
      store<i32>(field, follower, FOLLOWER);
    }
    const isUsual =
      length === load<i32>(field, GAP_LENGTH) && (follower === load<i32>(field, FOLLOWER) || index === last);
    if (!isUsual || !inline.always(isSame(gap, load<i32>(field, GAP), length))) store<i32>(field, 1, VARIES);
  }
}

/** Appends each cell's gap, and the field after that, to its field's lists if it has any. */
export function sortGaps(inputEnd: i32): void {
  for (let index = 0, last = cellsFound() - 1; index <= last; index++) {
    const field = fieldAt(inline.always(fieldOfCell(index)));
    const cell = load<i32>(field, GAPS_AT);
    if (cell === 0) continue;
    const gap = inline.always(endOfCell(index));
    const follower = load<i32>(field, FOLLOWERS_AT);
    const length = (index === last ? inputEnd : inline.always(startOfCell(index + 1))) - gap;
    // An empty gap is visited before the next cell, so its address must be lower than that cell's.
    store<i32>(cell, length === 0 ? max(gap - 1, startOfCell(index)) : gap);
    store<i32>(cell, length, 4);
    store<i32>(follower, index === last ? 0 : inline.always(fieldOfCell(index + 1)));
    store<i32>(field, cell + CELL, GAPS_AT);
    store<i32>(field, follower + 4, FOLLOWERS_AT);
  }
}

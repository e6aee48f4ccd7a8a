// Finding the b-tree pages of SQLite databases, and the values in their rows.
//
// A page has a header, then an array of 16-bit pointers to its cells, free space, and the cells. A cell is a row: the
// length of its record, a rowid unless it belongs to an index, and the record. That is a header, with a serial type
// for each column, followed by the values.
//
// Each page is recognised by its own bytes, at any offset. So neither the file's header nor the size of its pages is
// needed, and pages are also found in an archive or a write-ahead log. Overflow pages, free pages and the interior
// pages of tables have no records, and stay unparsed.
import { BIG_ENDIAN, CELL_POINTERS, FRAMING, OTHER_NUMBERS, STRINGS } from "../layout";
import { addField, hasRoomFor, noteValue } from "./values";

/** The first byte of a page. */
const INDEX_INTERIOR: u8 = 2;
const INDEX_LEAF: u8 = 10;
const TABLE_LEAF: u8 = 13;
/** Offsets in a page's header. An interior page's header, and each of its cells, also has the number of a child page. */
const CELL_COUNT = 3;
const CONTENT_START = 5;
const FRAGMENTED_BYTES = 7;
const LEAF_HEADER = 8;
const CHILD_NUMBER = 4;
/** SQLite tidies a page before it has more. */
const MOST_FRAGMENTED: u8 = 60;
const LARGEST_PAGE = 1 << 16;
/** Serial types from this one up are blobs and texts. Those below are null and the numbers. */
const FIRST_STRING_TYPE = 12;
/** A table with more columns than this stays unparsed. */
const MOST_COLUMNS = 500;

/** A table's fields, counted from its first. Each column then has two: one for its numbers, and one for its strings. */
const POINTERS_FIELD = 0;
const LENGTH_FIELD = 1;
const ROWID_FIELD = 2;
const HEADER_FIELD = 3;
const COLUMN_FIELDS = 4;

/** What is kept of each table. The masks have a bit for each column in which strings, or numbers, have been seen. */
const STRING_MASK = 0;
const NUMBER_MASK = 8;
const SHAPE = 16;
const FIRST_FIELD = 20;
const TABLE_BYTES = 24;

/** The parser's tables: a bit for each byte of a page, set where a cell starts; then the database's tables, and zeros. */
const CELL_MAP_BYTES = LARGEST_PAGE >> 3;

/** Where the latest varint ended. */
let cursor = 0;
/** What `isPage` saw in the cells that it checked, and how many pointers and serial types it read. */
let columns = 0;
let stringMask: u64 = 0;
let numberMask: u64 = 0;
let itemsRead = 0;

function read16(at: i32): i32 {
  return ((<i32>load<u8>(at)) << 8) | <i32>load<u8>(at, 1);
}

/** Seven bits to a byte, highest first, in up to nine bytes. Only the low 30 bits are kept, which a length never exceeds. */
function readVarint(at: i32): i32 {
  let byte = <i32>load<u8>(at);
  let value = byte & 127;
  let next = at + 1;
  while (byte > 127 && next < at + 9) {
    byte = load<u8>(next++);
    value = ((value << 7) | (byte & 127)) & 0x3fffffff;
  }
  cursor = next;
  return value;
}

function widthOf(serialType: i32): i32 {
  // A hex digit for each of the types from 7 down to 0. Types 8 and 9 are the constants 0 and 1.
  const numberWidth = serialType < 8 ? (0x88643210 >>> (4 * serialType)) & 15 : 0;
  return serialType >= FIRST_STRING_TYPE ? (serialType - FIRST_STRING_TYPE) >> 1 : <i32>numberWidth;
}

function childBytes(page: i32): i32 {
  return load<u8>(page) === INDEX_INTERIOR ? CHILD_NUMBER : 0;
}

function pointersOf(page: i32): i32 {
  return page + LEAF_HEADER + childBytes(page);
}

/** Whether the widths in a cell's header add up to the length of its record. Adds its columns to the masks. */
function isCell(page: i32, offset: i32, end: i32): bool {
  if (page + offset >= end) return false;
  const length = readVarint(page + offset + childBytes(page));
  if (load<u8>(page) === TABLE_LEAF) readVarint(cursor);
  const record = cursor;
  let total = readVarint(record);
  const headerEnd = record + total;
  if (headerEnd > end) return false;
  let column = 0;
  for (; cursor < headerEnd && total <= length && column < MOST_COLUMNS; column++) {
    const serialType = readVarint(cursor);
    total += widthOf(serialType);
    if (serialType >= FIRST_STRING_TYPE) stringMask |= (<u64>1) << column;
    else if (serialType > 0) numberMask |= (<u64>1) << column;
  }
  columns = max(columns, column);
  itemsRead += column;
  return column > 0 && cursor === headerEnd && total === length;
}

/** Whether all the pointers lead into the page's content, and the first and the last to sound cells. */
function isPage(page: i32, end: i32): bool {
  const pointers = pointersOf(page);
  const pointersEnd = pointers + 2 * read16(page + CELL_COUNT);
  const contentStart = read16(page + CONTENT_START);
  itemsRead = 0;
  if (pointersEnd === pointers || pointersEnd > page + contentStart || page + contentStart >= end)
    return false;
  for (let pointer = pointers; pointer < pointersEnd; pointer += 2, itemsRead++)
    if (read16(pointer) < contentStart) return false;
  columns = 0;
  stringMask = 0;
  numberMask = 0;
  return isCell(page, read16(pointers), end) && isCell(page, read16(pointersEnd - 2), end);
}

/** A bit for each of the 16 addresses from `at`, set if a page's header could start there. Only high bytes are compared. */
function possibleHeaders(at: i32): i32 {
  const types = v128.load(at);
  const isLeaf = v128.or(i8x16.eq(types, i8x16.splat(TABLE_LEAF)), i8x16.eq(types, i8x16.splat(INDEX_LEAF)));
  const isInterior = i8x16.eq(types, i8x16.splat(INDEX_INTERIOR));
  const isTidy = i8x16.le_u(v128.load(at, FRAGMENTED_BYTES), i8x16.splat(MOST_FRAGMENTED));
  const cellCount = v128.load(at, CELL_COUNT);
  const contentStart = v128.load(at, CONTENT_START);
  const firstPointer = v128.bitselect(
    v128.load(at, LEAF_HEADER + CHILD_NUMBER),
    v128.load(at, LEAF_HEADER),
    isInterior,
  );
  const hasRoomForPointers = i8x16.le_u(i8x16.add_sat_u(cellCount, cellCount), contentStart);
  const isInOrder = v128.and(hasRoomForPointers, i8x16.le_u(contentStart, firstPointer));
  const hasCells = i8x16.ne(v128.or(cellCount, v128.load(at, CELL_COUNT + 1)), i8x16.splat(0));
  return i8x16.bitmask(
    v128.and(v128.and(v128.or(isLeaf, isInterior), isTidy), v128.and(isInOrder, hasCells)),
  );
}

/** The first page that starts from `from` and before `to`, or 0. The input ends at `end`. */
export function findPage(from: i32, to: i32, end: i32): i32 {
  for (let at = from; at < to; ) {
    const possible = inline.always(possibleHeaders(at));
    at += ctz(possible | 0x10000);
    if (possible === 0 || at >= to) continue;
    if (isPage(at, end)) return at;
    // Moving further after a long check keeps the time linear.
    at += 1 + (itemsRead >> 3);
  }
  return 0;
}

/**
 * The first field of the table for the page that `isPage` has just accepted, or 0 if there is no room for a new one.
 * Pages count as one table if they have as many columns, and none has only strings in one and only numbers in the other.
 */
function fieldsOfTable(page: i32, tables: i32): i32 {
  const shape = 2 * columns + <i32>(load<u8>(page) === TABLE_LEAF);
  let table = tables;
  for (; load<i32>(table, SHAPE) !== 0; table += TABLE_BYTES) {
    if (load<i32>(table, SHAPE) !== shape) continue;
    const strings = load<u64>(table, STRING_MASK);
    const numbers = load<u64>(table, NUMBER_MASK);
    const seenInBoth = (strings | numbers) & (stringMask | numberMask);
    const agreeing = (strings & stringMask) | (numbers & numberMask);
    if (seenInBoth !== agreeing) continue;
    store<u64>(table, strings | stringMask, STRING_MASK);
    store<u64>(table, numbers | numberMask, NUMBER_MASK);
    return load<i32>(table, FIRST_FIELD);
  }
  if (!hasRoomFor(COLUMN_FIELDS + 2 * columns)) return 0;
  const first = addField(CELL_POINTERS);
  addField(FRAMING);
  addField(OTHER_NUMBERS);
  addField(FRAMING);
  for (let column = 0; column < columns; column++) {
    addField(BIG_ENDIAN);
    addField(STRINGS);
  }
  store<u64>(table, stringMask, STRING_MASK);
  store<u64>(table, numberMask, NUMBER_MASK);
  store<i32>(table, shape, SHAPE);
  store<i32>(table, first, FIRST_FIELD);
  return first;
}

/** Notes the values of a cell that end by `limit`. The others go on in overflow pages, and stay unparsed like those. */
function parseCell(cell: i32, limit: i32, hasRowid: bool, first: i32): void {
  noteValue(0, cell);
  inline.always(readVarint(cell));
  const lengthEnd = cursor;
  if (hasRowid) inline.always(readVarint(lengthEnd));
  const record = cursor;
  const headerEnd = record + inline.always(readVarint(record));
  if (headerEnd > limit) return;
  inline.always(noteValue(first + LENGTH_FIELD, lengthEnd));
  inline.always(noteValue(first + ROWID_FIELD, record));
  inline.always(noteValue(first + HEADER_FIELD, headerEnd));
  const fieldsEnd = first + COLUMN_FIELDS + 2 * columns;
  let valueEnd = headerEnd;
  for (let field = first + COLUMN_FIELDS; cursor < headerEnd && field < fieldsEnd; field += 2) {
    const serialType = inline.always(readVarint(cursor));
    valueEnd += inline.always(widthOf(serialType));
    if (valueEnd > limit) return;
    inline.always(noteValue(field + <i32>(serialType >= FIRST_STRING_TYPE), valueEnd));
  }
}

/** Where a page ends, judging by its last cell. The size of a page is a power of two. */
function pageEnd(page: i32, lastCell: i32): i32 {
  const length = readVarint(lastCell);
  if (load<u8>(page) === TABLE_LEAF) readVarint(cursor);
  const reach = cursor + length - page;
  const fillsPage = popcnt(reach) === 1 && reach <= LARGEST_PAGE;
  return page + (fillsPage ? reach : 1 << (32 - clz(lastCell - page)));
}

/** Notes a page's cells in the order in which they lie. Returns the address of the last. */
function parsePage(page: i32, end: i32, first: i32, cellMap: i32): i32 {
  const pointers = pointersOf(page);
  const pointersEnd = pointers + 2 * read16(page + CELL_COUNT);
  noteValue(0, pointers);
  noteValue(first + POINTERS_FIELD, pointersEnd);
  const firstRecord = page + childBytes(page);
  let highest = 0;
  for (let pointer = pointers; pointer < pointersEnd; pointer += 2) {
    const offset = inline.always(read16(pointer));
    if (firstRecord + offset >= end) continue;
    store<u8>(cellMap + (offset >> 3), load<u8>(cellMap + (offset >> 3)) | (1 << (<u8>(offset & 7))));
    highest = max(highest, offset);
  }
  const hasRowid = load<u8>(page) === TABLE_LEAF;
  let cell = 0;
  for (let word = read16(page + CONTENT_START) >> 6; word <= highest >> 6; word++) {
    for (let bits = load<u64>(cellMap + 8 * word); bits !== 0; bits &= bits - 1) {
      const offset = 64 * word + <i32>ctz(bits);
      if (cell !== 0) parseCell(cell, page + offset, hasRowid, first);
      cell = firstRecord + offset;
    }
    store<u64>(cellMap + 8 * word, 0);
  }
  if (cell !== 0) parseCell(cell, min(end, pageEnd(page, cell)), hasRowid, first);
  return max(cell, pointersEnd);
}

export function parsePages(start: i32, end: i32, parserTables: i32): void {
  for (let page = findPage(start, end, end); page !== 0; ) {
    const first = fieldsOfTable(page, parserTables + CELL_MAP_BYTES);
    const next = first === 0 ? page + LEAF_HEADER + itemsRead : parsePage(page, end, first, parserTables);
    page = findPage(next, end, end);
  }
}

// Finding protobuf messages without their schema, and the values of their fields.
//
// A message is a series of fields, each a tag and a value. Nothing marks its start, so the parser looks for a run of
// messages that each follow their length. In a delimited stream those lie end to end. As a repeated field of a larger
// message they each have a tag too, and a few other fields may lie between them. When a run ends, the search starts
// again. So the input may start and end anywhere, at any depth of nesting.
import { COUNT, FRAMING, OTHER_NUMBERS, PARSER_TABLES, STRINGS } from "../layout";
import { addField, countersOf, hasRoomFor, noteValue } from "./values";

/** The low three bits of a tag. Groups, which are obsolete, count as invalid. */
const VARINT = 0;
const FIXED_64 = 1;
const LENGTH_DELIMITED = 2;
const FIXED_32 = 5;
const TAG_BITS = 20;
/** Deeper messages are taken as strings. Each level reads its tags twice: to check them, and to note them. */
const DEEPEST = 12;

/** A run is believed once this many fields have followed one with a lower number. Fewer would let other data pass. */
const CONVINCING_FIELDS = 48;
/** A run starts only at a message whose first tag is below this, that is at fields 1 to 3. That rejects most bytes quickly. */
const FIRST_TAG_LIMIT = 4 << 3;
/** How many other fields may lie between the messages of a run. */
const MOST_BETWEEN = 3;
/**
 * The search tries each address in a window, and then skips four times as far as it last did, up to a limit. A wider window
 * finds longer messages, and shorter skips find shorter runs; both cost time on all the inputs that have none.
 */
const SEARCH_WINDOW = 512;
const LONGEST_SKIP = 1 << 16;
/**
 * The search may check a field for each byte of the input, and this many more for each byte that it has passed. While
 * it is over that budget it tries nothing, which keeps its time linear.
 */
const FIELDS_PER_BYTE = 2;

/** The parser's table is a hash table from a parent field and a tag to a field. It never gets more than half full. */
const SLOT_BYTES = 8;
const SLOT_FIELD = 4;
const SLOT_BITS = 31 - clz(PARSER_TABLES / SLOT_BYTES);
let slots = 0;
let inputStart = 0;

/** Where the latest varint ended. After `readField`, that is where a string or a nested message starts. */
let cursor = 0;
let tag = 0;
/** Counts of the fields that have been read, and of those that speak for a run. */
let fieldsRead = 0;
let evidence = 0;
/** Whether the messages of the latest run have tags. */
let isTagged = false;

/** Seven bits to a byte, lowest first, in up to ten bytes. Any value of more than 28 bits comes out as 2^28 or more. */
function readVarint(at: i32): i32 {
  let byte = <i32>load<u8>(at);
  let value = byte & 127;
  let next = at + 1;
  for (let shift = 7; byte > 127 && next < at + 10; shift += 7) {
    byte = load<u8>(next++);
    value |= shift < 28 ? (byte & 127) << shift : 1 << 28;
  }
  cursor = next;
  return value;
}

/** The end of the field at `at`, or 0 if it is invalid or runs past `end`. */
function readField(at: i32, end: i32): i32 {
  tag = inline.always(readVarint(at));
  const wireType = tag & 7;
  let fieldEnd = 0;
  if (wireType === VARINT || wireType === LENGTH_DELIMITED) {
    const number = inline.always(readVarint(cursor));
    fieldEnd = wireType === VARINT ? cursor : cursor + number;
  } else if (wireType === FIXED_64) fieldEnd = cursor + 8;
  else if (wireType === FIXED_32) fieldEnd = cursor + 4;
  return tag >= 8 && tag < 1 << TAG_BITS && fieldEnd <= end ? fieldEnd : 0;
}

/** Whether valid fields fill the span exactly. Nested messages are not looked into. */
function isMessage(start: i32, end: i32): bool {
  let at = start;
  let rising = 0;
  let count = 0;
  for (let previous = 0; at !== 0 && at < end; count++) {
    at = inline.always(readField(at, end));
    // A lone number is no evidence: a run of spaces reads as that.
    rising += <i32>(tag > previous && (count > 0 || (tag & 7) === LENGTH_DELIMITED));
    previous = tag;
  }
  fieldsRead += count;
  if (at === end) evidence += rising;
  return at === end && count > 0;
}

/** The end of the message whose length is at `at`, or 0. */
function delimitedEnd(at: i32, end: i32): i32 {
  const length = readVarint(at);
  const messageEnd = cursor + length;
  return messageEnd <= end && isMessage(cursor, messageEnd) ? messageEnd : 0;
}

/** The end of the first of the next few fields that holds a message, or 0. */
function taggedEnd(from: i32, end: i32): i32 {
  for (let at = from, between = 0; between <= MOST_BETWEEN && at < end; between++) {
    at = readField(at, end);
    if (at === 0 || ((tag & 7) === LENGTH_DELIMITED && isMessage(cursor, at))) return at;
  }
  return 0;
}

function nextMessageEnd(at: i32, end: i32): i32 {
  if (at >= end) return 0;
  return isTagged ? taggedEnd(at, end) : delimitedEnd(at, end);
}

/** Whether a run starts with the length at `start`. Sets `isTagged`. */
function startsRun(start: i32, end: i32): bool {
  evidence = 0;
  const firstEnd = delimitedEnd(start, end);
  if (firstEnd === 0) return false;
  const firstEvidence = evidence;
  for (let way = 0; way < 2; way++) {
    isTagged = way === 1;
    evidence = firstEvidence;
    let at = nextMessageEnd(firstEnd, end);
    while (at !== 0 && evidence < CONVINCING_FIELDS) at = nextMessageEnd(at, end);
    if (at !== 0) return true;
  }
  // A long message may stand alone.
  return firstEvidence >= CONVINCING_FIELDS;
}

/** The start of a run from `from` on, or 0. */
function nextRun(from: i32, end: i32): i32 {
  let at = from;
  for (let skip = SEARCH_WINDOW; at < end; skip = min(4 * skip, LONGEST_SKIP)) {
    for (const windowEnd = min(end, at + SEARCH_WINDOW); at < windowEnd; at++) {
      inline.always(readVarint(at));
      if (<u32>(<i32>load<u8>(cursor) - 8) >= <u32>(FIRST_TAG_LIMIT - 8)) continue;
      const isAffordable = fieldsRead <= end - inputStart + FIELDS_PER_BYTE * (at - inputStart);
      if (isAffordable && startsRun(at, end)) return at;
    }
    at += skip;
  }
  return 0;
}

/** The field for the latest tag within `parent`, or 0 if there is no room. One with a length is two: messages, then strings. */
function fieldFor(parent: i32): i32 {
  const key = (parent << TAG_BITS) | tag;
  let offset = SLOT_BYTES * <i32>(<u32>(key * <i32>0x9e3779b1) >>> (32 - SLOT_BITS));
  for (; load<i32>(slots + offset) !== 0; offset = (offset + SLOT_BYTES) & (PARSER_TABLES - 1))
    if (load<i32>(slots + offset) === key) return load<i32>(slots + offset, SLOT_FIELD);
  if (!hasRoomFor(2)) return 0;
  const hasLength = (tag & 7) === LENGTH_DELIMITED;
  const field = addField(hasLength ? FRAMING : OTHER_NUMBERS);
  if (hasLength) addField(STRINGS);
  store<i32>(slots + offset, key);
  store<i32>(slots + offset, field, SLOT_FIELD);
  return field;
}

/** Some strings pass for messages by chance, so a field that has often held other strings is taken to hold only those. */
function mayHoldMessages(field: i32): bool {
  return load<i32>(countersOf(field + 1), COUNT) <= 2 + (load<i32>(countersOf(field), COUNT) >> 2);
}

/** Notes the fields that fill a span, which must be valid. Each value includes its tag. */
function parseFields(start: i32, end: i32, parent: i32, depth: i32): void {
  for (let at = start; at < end; ) {
    at = inline.always(readField(at, end));
    let field = inline.always(fieldFor(parent));
    if ((tag & 7) === LENGTH_DELIMITED && field !== 0) {
      const content = cursor;
      if (depth < DEEPEST && mayHoldMessages(field) && (content === at || isMessage(content, at))) {
        noteValue(field, content);
        parseFields(content, at, field, depth + 1);
        continue;
      }
      field++;
    }
    inline.always(noteValue(field, at));
  }
}

/** The field for the lengths in a delimited stream, as if they had a tag that no real field has. */
function streamField(): i32 {
  tag = LENGTH_DELIMITED;
  return fieldFor(0);
}

/** Notes the message whose length is at `at`. */
function parseDelimited(at: i32, messageEnd: i32): void {
  const field = streamField();
  readVarint(at);
  const content = cursor;
  noteValue(field, content);
  parseFields(content, messageEnd, field, 1);
}

/** Starts on an input. Returns where its first run starts, or 0. */
export function findMessages(start: i32, end: i32): i32 {
  inputStart = start;
  fieldsRead = 0;
  return nextRun(start, end);
}

/** Parses the run that `findMessages` has just found, and all later ones. */
export function parseMessages(firstRun: i32, end: i32, parserTables: i32): void {
  slots = parserTables;
  for (let start = firstRun; start !== 0; ) {
    noteValue(0, start);
    let at = delimitedEnd(start, end);
    parseDelimited(start, at);
    for (let next = nextMessageEnd(at, end); next !== 0; next = nextMessageEnd(at, end)) {
      if (isTagged) parseFields(at, next, 0, 0);
      else parseDelimited(at, next);
      at = next;
    }
    start = nextRun(at, end);
  }
}

/** How many fields have been checked since `findMessages`. */
export function fieldsChecked(): i32 {
  return fieldsRead;
}

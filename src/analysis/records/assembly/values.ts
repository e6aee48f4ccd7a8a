// Where a parser notes what it finds. It names only the end of each value, so the values cover the input exactly,
// whatever the parser makes of it.
import {
  BYTES,
  COUNT,
  FIELD_BYTES,
  HOLDS,
  LAST_LENGTH,
  LENGTH_CHANGES,
  LONGEST_VALUE,
  MOST_FIELDS,
  PREDECESSOR,
  PREDECESSOR_CHANGES,
  VALUE_BYTES,
} from "../layout";

let fields = 0;
let fieldsUsed = 0;
let nextValue = 0;
/** The end of the latest value, and its field. */
let covered = 0;
let latestField = 0;

/** `fieldTable` has MOST_FIELDS fields, all zero. `values` has room for a value for each byte of the input. */
export function beginValues(input: i32, fieldTable: i32, values: i32): void {
  fields = fieldTable;
  fieldsUsed = 1;
  nextValue = values;
  covered = input;
  latestField = 0;
}

export function valuesEnd(): i32 {
  return nextValue;
}

export function fieldCount(): i32 {
  return fieldsUsed;
}

export function countersOf(field: i32): i32 {
  return fields + FIELD_BYTES * field;
}

export function hasRoomFor(count: i32): bool {
  return fieldsUsed + count <= MOST_FIELDS;
}

/** There must be room for it. Fields are numbered in the order in which they are added. */
export function addField(holds: i32): i32 {
  store<i32>(countersOf(fieldsUsed), holds, HOLDS);
  return fieldsUsed++;
}

/** The bytes from the end of the latest value up to `end`, if there are any, are a value of `field`. */
export function noteValue(field: i32, end: i32): void {
  let length = end - covered;
  if (length <= 0) return;
  const counters = inline.always(countersOf(field));
  const isResized = <i32>(length !== load<i32>(counters, LAST_LENGTH));
  const isMoved = <i32>(latestField !== load<i32>(counters, PREDECESSOR));
  store<i32>(counters, load<i32>(counters, COUNT) + 1, COUNT);
  store<i32>(counters, load<i32>(counters, BYTES) + length, BYTES);
  store<i32>(counters, load<i32>(counters, LENGTH_CHANGES) + isResized, LENGTH_CHANGES);
  store<i32>(counters, load<i32>(counters, PREDECESSOR_CHANGES) + isMoved, PREDECESSOR_CHANGES);
  store<i32>(counters, length, LAST_LENGTH);
  store<i32>(counters, latestField, PREDECESSOR);
  covered = end;
  latestField = field;
  do {
    store<i32>(nextValue, field | (min(length, LONGEST_VALUE) << 16));
    nextValue += VALUE_BYTES;
    length -= LONGEST_VALUE;
  } while (length > 0);
}

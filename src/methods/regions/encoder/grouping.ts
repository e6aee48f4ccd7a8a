// Which values of binary records belong together.
//
// The list needs an entry for each change of part, so neighbouring values that gain nothing from being apart are first
// joined into a run: fields that always have the same length, or strings. A group is all the runs that start with one
// field and have one length. A large group of numbers or short strings becomes a part, which is then an array of records
// of that length. The other groups of a field share a part.
import type { RecordField } from "../../../analysis/records/index.js";
import { BIG_ENDIAN, CELL_POINTERS, FRAMING, STRINGS, UNPARSED } from "../../../analysis/records/layout.js";
import type { NumberType } from "../../../base/number-types.js";
import { CONTINUES_SHIFT, LONG_RUN, STARTS_FIXED_RUN, STARTS_TEXT_RUN } from "../groups.js";
import { BY_FIELD } from "./tuning.js";

export interface PartContent {
  /** The bytes in each of its records, or 1 if it has none. */
  stride: number;
  /** If each record is known to be one number. */
  type?: NumberType;
  hasNumbers: boolean;
}

/** A part before it is filled. */
export interface PlannedPart {
  length: number;
  content: PartContent;
  /** The lengths of the runs that go to it. LONG_RUN stands for all the longer ones too. */
  runLengths: number[];
}

const CONTINUES_FIXED_RUN = STARTS_FIXED_RUN << CONTINUES_SHIFT;
const CONTINUES_TEXT_RUN = STARTS_TEXT_RUN << CONTINUES_SHIFT;
const PLAIN_BYTES: PartContent = { stride: 1, hasNumbers: false };
const POINTERS: PartContent = { stride: 2, type: "u16be", hasNumbers: true };
/** By their width. A number of eight bytes may be an integer or a float, which the method for numbers finds out. */
const BIG_ENDIAN_TYPES: Record<number, NumberType> = { 2: "i16be", 3: "i24be", 4: "i32be" };

function hasFixedLength({ lengthChanges, count }: RecordField): boolean {
  return lengthChanges <= BY_FIELD.mostChanges * count;
}

function isShort({ bytes, count }: RecordField): boolean {
  return bytes <= BY_FIELD.shortString * count;
}

/** Whether a field and the one before it nearly always come as a pair. */
function isPaired({ count, predecessor, predecessorChanges }: RecordField, fields: RecordField[]): boolean {
  const timesAbsent = fields[predecessor].count - count;
  return Math.max(predecessorChanges, timesAbsent) <= BY_FIELD.mostChanges * count;
}

/** Whether a field holds strings of many lengths that are best kept together. */
function isText(field: RecordField, leastPart: number): boolean {
  if (field.holds !== STRINGS || hasFixedLength(field)) return false;
  return !isShort(field) || field.bytes < BY_FIELD.shortStringParts * leastPart;
}

/** The flags that say which runs a field's values may start and continue. */
export function joiningRule(field: RecordField, fields: RecordField[], leastPart: number): number {
  if (field.holds === UNPARSED || field.holds === CELL_POINTERS) return 0;
  if (isText(field, leastPart)) return STARTS_TEXT_RUN | CONTINUES_TEXT_RUN;
  const isString = field.holds === STRINGS;
  // Long strings of one length, such as hashes, are like neither text nor numbers.
  if (isString && !isShort(field)) return 0;
  const afterText = isString ? CONTINUES_TEXT_RUN : 0;
  if (!hasFixedLength(field)) return afterText;
  return afterText | STARTS_FIXED_RUN | (isPaired(field, fields) ? CONTINUES_FIXED_RUN : 0);
}

/** For a part whose runs all start with `field`, and all have this length. */
function contentOfGroup(field: RecordField, runLength: number): PartContent {
  if (runLength === 1) return { stride: 1, type: "u8", hasNumbers: true };
  const hasJoinedValues = hasFixedLength(field) && runLength > Math.ceil(field.bytes / field.count);
  if (hasJoinedValues) return { stride: runLength, hasNumbers: true };
  if (field.holds === STRINGS) return isShort(field) ? { stride: runLength, hasNumbers: false } : PLAIN_BYTES;
  const type = field.holds === BIG_ENDIAN ? BIG_ENDIAN_TYPES[runLength] : undefined;
  return { stride: runLength, type, hasNumbers: field.holds !== FRAMING };
}

/** The parts for the runs that start with `field`. `groupBytes` has the bytes in those of each length. */
export function partsForField(field: RecordField, groupBytes: Int32Array, leastPart: number): PlannedPart[] {
  if (field.holds === UNPARSED) return [];
  const isPointers = field.holds === CELL_POINTERS;
  const isSplitByLength = !isPointers && !isText(field, leastPart);
  const parts: PlannedPart[] = [];
  const shared: PlannedPart = { length: 0, content: isPointers ? POINTERS : PLAIN_BYTES, runLengths: [] };
  for (let runLength = 1; runLength <= LONG_RUN; runLength++) {
    const length = groupBytes[runLength];
    if (isSplitByLength && runLength < LONG_RUN && length >= leastPart) {
      parts.push({ length, content: contentOfGroup(field, runLength), runLengths: [runLength] });
    } else if (length > 0) {
      shared.length += length;
      shared.runLengths.push(runLength);
    }
  }
  return shared.length >= leastPart ? [...parts, shared] : parts;
}

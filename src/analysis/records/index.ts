// Parsing binary records whose fields vary in length: the rows of SQLite databases, and protobuf messages.
//
// A parser cuts the input into values, and says to which field each belongs. That only guides how the bytes are grouped.
// The values always cover the input exactly, so a mistake costs some size, and never a byte of the data.
import { times } from "../../base/lists.js";
import { type Address, allocate, allocateZeros, heap32, type Span } from "../../base/memory.js";
import { kernels } from "./generated/records.js";
import {
  BYTES,
  COUNT,
  FIELD_BYTES,
  HOLDS,
  LENGTH_CHANGES,
  MOST_FIELDS,
  OVERREAD,
  PARSER_TABLES,
  PREDECESSOR,
  PREDECESSOR_CHANGES,
  VALUE_BYTES,
} from "./layout.js";

export type RecordFormat = "sqlite" | "protobuf";

/** A column of a table, or a field of a message. layout.ts explains each number. */
export interface RecordField {
  holds: number;
  count: number;
  bytes: number;
  lengthChanges: number;
  predecessor: number;
  predecessorChanges: number;
}

export interface ParsedRecords {
  /** Field 0 has the bytes that were not parsed. */
  fields: RecordField[];
  /** The field and the length of each value, in order. */
  values: Span;
}

/**
 * Looking for a first page costs time on every input, so only one window in nine is searched. A window is as long as the
 * usual page. Since nine is odd, a few windows in a row also cover every offset within a larger one.
 */
const PAGE_WINDOW = 1 << 12;
const WINDOW_SPACING = 9 * PAGE_WINDOW;

function readField(counters: Address): RecordField {
  const counter = (offset: number): number => heap32[(counters + offset) >> 2];
  return {
    holds: counter(HOLDS),
    count: counter(COUNT),
    bytes: counter(BYTES),
    lengthChanges: counter(LENGTH_CHANGES),
    predecessor: counter(PREDECESSOR),
    predecessorChanges: counter(PREDECESSOR_CHANGES),
  };
}

/** The values last until the scope ends. */
function runParser({ address, length }: Span, parse: (parserTables: Address) => void): ParsedRecords {
  const values = allocate(VALUE_BYTES * length);
  const fieldTable = allocateZeros(FIELD_BYTES * MOST_FIELDS);
  kernels.beginValues(address, fieldTable, values);
  parse(allocateZeros(PARSER_TABLES));
  kernels.noteValue(0, address + length);
  return {
    fields: times(kernels.fieldCount(), (field) => readField(fieldTable + FIELD_BYTES * field)),
    values: { address: values, length: kernels.valuesEnd() - values },
  };
}

function parseSqlite(input: Span): ParsedRecords | undefined {
  const end = input.address + input.length - OVERREAD;
  for (let window = input.address; window < end; window += WINDOW_SPACING) {
    if (kernels.findPage(window, Math.min(window + PAGE_WINDOW, end), end) > 0)
      return runParser(input, (tables) => kernels.parsePages(input.address, end, tables));
  }
  return undefined;
}

function parseProtobuf(input: Span): ParsedRecords | undefined {
  const end = input.address + input.length - OVERREAD;
  const firstRun = kernels.findMessages(input.address, end);
  return firstRun > 0
    ? runParser(input, (tables) => kernels.parseMessages(firstRun, end, tables))
    : undefined;
}

/** Undefined if the input shows no such records, which takes little time to see. */
export function parseRecords(input: Span, format: RecordFormat): ParsedRecords | undefined {
  return format === "sqlite" ? parseSqlite(input) : parseProtobuf(input);
}

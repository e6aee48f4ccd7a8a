// A graph of columns, as the encoder builds it.

import type { Cells, Field } from "../../../analysis/text/fields.js";
import type { Address, Span } from "../../../base/memory.js";

export interface Tape extends Span {
  /** Strings; bytes that are symbols; whole numbers of so many bytes; or 32-bit floats. */
  holds: "strings" | "symbols" | 4 | 8 | "floats" | "letters" | "text";
  /** For symbols: an equally long tape that is worth having as their contexts. */
  contexts?: Tape;
  /** About what it will take. */
  bits: number;
}

/** A few digits of a number: see docs/format/columns.md. */
export interface Piece {
  prefix: Span;
  place: number;
  radix: number;
  digits: number;
  least: number;
  decimals: number;
  kept: number;
  point: number;
}

/** A column's cells are those at which it is visited. */
interface Visited extends Cells {
  /** Undefined for the opening, and for what only leads from one field to the next. */
  field: Field | undefined;
  suffix: Span[];
  next?: Column;
}

export interface Memory {
  key: Column;
  bits: number;
}

export interface Literal extends Visited {
  kind: "literal";
}

interface Strings extends Visited {
  /** Other columns may share it. */
  text?: Tape;
  /** About how much of it is this one's. */
  textBytes?: number;
}

export interface Text extends Strings {
  kind: "text";
}

export interface Words extends Strings {
  kind: "words";
  /** As i32: the entry of each cell, and the first cell of each entry. */
  ids: Address;
  firsts: Address;
  entries: number;
  /** If it branches, where each entry leads. */
  links?: (Column | undefined)[];
  slots?: number;
  memory?: Memory;
  twin?: Column;
  symbols?: Tape;
  distances?: Tape;
}

/** Words of one character each, whose symbols are their codes: see characters.ts. */
export interface Characters extends Visited {
  kind: "characters";
  text: Tape;
  symbols?: Tape;
  entries: number;
  slots: number;
}

export interface Term {
  column: Column;
  weight: number;
}

export interface Numbers extends Visited {
  kind: "numbers";
  /** As i64. */
  values: Address;
  pieces: Piece[];
  coding?: {
    residuals: Tape;
    width: number;
    stores: boolean;
    memory?: Memory;
    start: number;
    step: number;
    terms: Term[];
  };
}

export interface Floats extends Visited {
  kind: "floats";
  tapes: [floats: Tape, decimals: Tape, errors: Tape];
  point: number;
}

export type Column = Literal | Text | Words | Characters | Numbers | Floats;

/** In the order of the format. */
export function tapesOf(column: Column): (Tape | undefined)[] {
  if (column.kind === "words") return [column.text, column.symbols, column.distances];
  if (column.kind === "characters") return [column.text, column.symbols, undefined];
  if (column.kind === "numbers") return [column.coding?.residuals];
  return column.kind === "floats" ? column.tapes : column.kind === "text" ? [column.text] : [];
}

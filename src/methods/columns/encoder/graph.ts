// A graph of columns, as the encoder builds it.
//
// The decoder writes the text by walking this graph. Each *visit* to a column writes one value and moves on to the next
// column. A column reads its values from *tapes*, which are slices of *sources*: the chunk's parts and streams. A column of
// words gives each of its commonest words a *slot*, which is a symbol that stands for that word.

import type { Cells, TextField } from "../../../analysis/text/fields.js";
import type { Address, Span } from "../../../base/memory.js";

export interface Tape extends Span {
  /** `letters` and `text` are the symbols of characters: a bare sequence, and a text that may have a structure. */
  holds: "strings" | "symbols" | "letters" | "text" | "i32" | "i64" | "f32";
  /** For symbols: an equally long tape that is worth having as their contexts. */
  contexts?: Tape;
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
  /** Undefined for a column that only writes the preamble or a constant gap. */
  field: TextField | undefined;
  suffix: Span[];
  next?: GraphColumn;
}

/** What the format calls a memory: 2^bits cells, each with the value that was last stored under one `latest` of `key`. */
export interface RecallTable {
  key: Parent;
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
  links?: (GraphColumn | undefined)[];
  slots?: number;
  table?: RecallTable;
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
  column: Numbers;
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
    table?: RecallTable;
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

export type GraphColumn = Literal | Text | Words | Characters | Numbers | Floats;

/** A column that has a `latest` number, from which others can be predicted. */
export type Parent = Words | Numbers;

/** In the order of the format. */
export function tapesOf(column: GraphColumn): (Tape | undefined)[] {
  if (column.kind === "words") return [column.text, column.symbols, column.distances];
  if (column.kind === "characters") return [column.text, column.symbols, undefined];
  if (column.kind === "numbers") return [column.coding?.residuals];
  return column.kind === "floats" ? column.tapes : column.kind === "text" ? [column.text] : [];
}

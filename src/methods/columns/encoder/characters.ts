// Text that is better written a character at a time: a sequence in groups of letters, and 16-bit text.
//
// A column of words has a slot for each symbol. So if each character takes the slot of its own code, the tape of symbols
// is the bare text: the letters without their spaces and line breaks, or 16-bit text as 8-bit. That is then a part.
import { CELL } from "../../../analysis/text/addresses.js";
import type { Cells, TextField } from "../../../analysis/text/fields.js";
import { spread, sum, times } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap32, type Span, scoped } from "../../../base/memory.js";
import { FIRST_SLOT, MAX_SLOTS } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { Characters, GraphColumn, Tape } from "./graph.js";
import { merge } from "./texts.js";

/** Each letter of a group is a column, and a visit for the decoder. Longer groups gain too little from losing their ends. */
const GROUP = { shortest: 8, longest: 80 };
/** The share of a sample that must be groups of one length. */
const MOSTLY = 0.75;
const LETTERS = 52;
const LETTER_SLOTS = "z".charCodeAt(0) + 1 - FIRST_SLOT;

/** The length of the groups of letters that the cells are, or 0 if they are something else. */
export function groupLength(field: Cells): number {
  const cells = spread(field.count, 16, 1).map((index) => field.cells + CELL * index);
  const length = heap32[(cells[cells.length >> 1] >> 2) + 1];
  if (length < GROUP.shortest || length > GROUP.longest) return 0;
  return sum(cells, (cell) => kernels.isLetters(cell, length)) >= MOSTLY * cells.length ? length : 0;
}

/** Tags the cells that are `length` letters, and returns a column for each letter. */
export function letterColumns(field: TextField, length: number, tags: Address, tag: number): Characters[] {
  const cells = allocate(CELL * field.count);
  const count = kernels.matchLetters(field.cells, tags, field.count, length, tag, cells);
  return times(length, (offset) => {
    const address = allocate(2 * LETTERS);
    const entries = kernels.listLetters(cells, count, offset, address);
    const text: Tape = { holds: "strings", address, length: 2 * entries };
    return { kind: "characters", field, cells, count, suffix: [], text, entries, slots: LETTER_SLOTS };
  });
}

/** Gives all the columns of letters one tape of symbols, on which a repeat can be found wherever its groups start. */
export function planLetters(graph: GraphColumn[]): void {
  const columns = graph.filter((column) => column.kind === "characters");
  if (columns.length === 0) return;
  const length = sum(columns, ({ count }) => count);
  const symbols: Tape = { holds: "letters", address: allocate(length), length };
  scoped(() => {
    const { cells, count } = merge([...new Map(columns.map((column) => [column.cells, column])).values()]);
    kernels.joinCells(cells, count, symbols.address);
  });
  for (const column of columns) column.symbols = symbols;
}

/** The one column that writes a whole input of 16-bit units. */
export function wideTextColumn({ address, length }: Span, isBigEndian: boolean): Characters {
  const count = Math.ceil(length / 2);
  const symbols: Tape = { holds: "text", address: allocate(count), length: count };
  // A unit takes five bytes as a string if both of its own are escaped.
  const strings = allocate(5 * count);
  const end = scoped(() =>
    kernels.narrowUnits(
      address,
      address + length,
      isBigEndian,
      allocateZeros(1 << 16),
      symbols.address,
      strings,
    ),
  );
  const text: Tape = { holds: "strings", address: strings, length: end - strings };
  const entries = kernels.unitsWritten();
  return {
    kind: "characters",
    field: undefined,
    cells: 0,
    count,
    suffix: [],
    text,
    symbols,
    entries,
    slots: MAX_SLOTS,
  };
}

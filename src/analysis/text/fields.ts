// Dealing the cells of an input to its fields.

import { sum, times } from "../../base/lists.js";
import { type Address, allocate, heap32, type Span } from "../../base/memory.js";
import * as at from "./addresses.js";
import { kernels } from "./generated/text.js";
import { prepareScanners, type Syntax, scan } from "./syntax.js";
import { headerOf } from "./tables.js";

/** Strings of the input, in order: see CELL. */
export interface Cells {
  cells: Address;
  count: number;
}

export interface Field extends Cells {
  /** What the scanner tells it by: a position in a row or a read, or else a hash. */
  key: number;
  /** The text between its middle cell and the cell before. */
  before: Span;
  /** What follows each cell: always one text and one field, or for each cell a gap and the number of a field. */
  after: { gap: Span; follower: number } | { gaps: Address; followers: Address };
  /** The numbers of the fields just before its middle cell, the nearest first. */
  neighbours: number[];
}

export interface Fields {
  /** By their numbers. The last cell is followed by 0, which is none. */
  fields: Map<number, Field>;
  /** The text before the first cell, and the fields of that cell and of the last. */
  opening: Span;
  first: number;
  last: number;
}

/** A rarer field would not pay for its columns. */
const FEWEST_CELLS = 12;
const MOST_FIELDS = 2048;
/** The kernel deals this many in a call, so that V8 can swap in optimised code. */
const STEP = 1 << 14;

const get = (field: number, offset: number): number => heap32[(kernels.fieldAt(field) + offset) >> 2];

function set(field: number, offset: number, value: number): void {
  heap32[(kernels.fieldAt(field) + offset) >> 2] = value;
}

function neighboursOf(field: number): number[] {
  const middle = get(field, at.MIDDLE_CELL);
  const before = times(Math.min(middle, 2 * at.NEIGHBOURS), (back) => kernels.fieldOfCell(middle - 1 - back));
  return [...new Set(before)].filter((other) => other !== field).slice(0, at.NEIGHBOURS);
}

function textBefore(cell: number, input: Span): Span {
  const address = cell > 0 ? kernels.endOfCell(cell - 1) : input.address;
  return { address, length: kernels.startOfCell(cell) - address };
}

export function findFields(input: Span, syntax: Syntax): Fields {
  const end = input.address + input.length;
  prepareScanners();
  const header = syntax.name === "delimited" ? headerOf(input, syntax) : undefined;
  scan(input, syntax, header && header.address + header.length - input.address);
  const all = times(kernels.fieldsFound() - 1, (i) => i + 1);
  const counts = all.map((field) => get(field, at.COUNT)).sort((a, b) => b - a);
  const fewest = Math.max(FEWEST_CELLS, (counts[MOST_FIELDS] ?? 0) + 1);
  if (counts[counts.length - 1] < fewest) kernels.dropRareFields(fewest);
  const kept = all.filter((field) => get(field, at.COUNT) >= fewest);
  const cellsIn = (some: number[]): number => sum(some, (field) => get(field, at.COUNT));
  const total = cellsIn(kept);
  let cells = allocate(at.CELL * total);
  for (const field of kept) {
    set(field, at.CELLS_AT, cells);
    set(field, at.MIDDLE, cells + at.CELL * (get(field, at.COUNT) >> 1));
    cells += at.CELL * get(field, at.COUNT);
  }
  for (let from = 0; from < total; from += STEP) kernels.dealCells(from, Math.min(total, from + STEP), end);

  let gaps = allocate((at.CELL + 4) * cellsIn(kept.filter((field) => get(field, at.VARIES) !== 0)));
  const fields = new Map<number, Field>();
  for (const field of kept) {
    const count = get(field, at.COUNT);
    const gap = { address: get(field, at.GAP), length: get(field, at.GAP_LENGTH) };
    const varied = get(field, at.VARIES) !== 0 && { gaps, followers: gaps + at.CELL * count };
    if (varied) {
      set(field, at.GAPS_AT, varied.gaps);
      set(field, at.FOLLOWERS_AT, varied.followers);
      gaps += (at.CELL + 4) * count;
    }
    const after = varied || { gap, follower: get(field, at.FOLLOWER) };
    fields.set(field, {
      cells: get(field, at.CELLS_AT) - at.CELL * count,
      count,
      key: get(field, at.KEY),
      before: textBefore(get(field, at.MIDDLE_CELL), input),
      after,
      neighbours: neighboursOf(field),
    });
  }
  kernels.dealGaps(end);
  if (total === 0) return { fields, opening: input, first: 0, last: 0 };
  const opening = textBefore(0, input);
  return { fields, opening, first: kernels.fieldOfCell(0), last: kernels.fieldOfCell(total - 1) };
}

export function cellAt({ cells }: Cells, index: number): Span {
  const word = (cells + at.CELL * index) >> 2;
  return { address: heap32[word], length: heap32[word + 1] };
}

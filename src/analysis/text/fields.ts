// Sorting the cells of a text by their fields.
import { sum, times } from "../../base/lists.js";
import { type Address, allocate, heap32, type Span } from "../../base/memory.js";
import * as at from "./addresses.js";
import { kernels } from "./generated/text.js";
import { prepareScanners, type Syntax, scan } from "./syntax.js";
import { headerOf } from "./tables.js";

/** A list of strings of the input, in order: see CELL. */
export interface Cells {
  cells: Address;
  count: number;
}

/** The cells that have the same place in a text's records. The text from a cell to the next is its gap. */
export interface TextField extends Cells {
  /** What the scanner tells it by: a position in a row, or a hash. */
  key: number;
  /** The text between its middle cell and the cell before. */
  before: Span;
  /** What follows its cells: one gap and one field for all, or else lists with a gap and a field's number for each. */
  after: { gap: Span; follower: number } | { gaps: Address; followers: Address };
  /** The numbers of the fields just before its middle cell, the nearest first. */
  neighbours: number[];
}

export interface Fields {
  /** By their numbers, which start at 1. The last cell of the text is followed by 0. */
  fields: Map<number, TextField>;
  /** The text before the first cell. */
  preamble: Span;
  /** The fields of the first cell and of the last. */
  first: number;
  last: number;
}

/** A field with fewer cells stays in the gaps, since its columns would cost more than they save. */
const FEWEST_CELLS = 12;
/**
 * Planning a field takes about as long as coding a few kilobytes, so only this many of the commonest are kept. A table
 * may have more, since its fields are quicker to plan and it gains nothing unless all of them are kept.
 */
const mostFields = (length: number, { name }: Syntax): number =>
  Math.min(2048, 256 + length / (name === "delimited" ? 512 : 4096)) | 0;
/** The kernel sorts this many cells in a call, so that V8 can swap in optimised code. */
const STEP = 1 << 14;

function neighboursOf(field: number, middleCell: number): number[] {
  const neighbours: number[] = [];
  for (let cell = middleCell - 1; cell >= Math.max(0, middleCell - at.NEIGHBOURS); cell--) {
    const other = kernels.fieldOfCell(cell);
    if (other !== field && !neighbours.includes(other)) neighbours.push(other);
  }
  return neighbours;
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

  const records = kernels.fieldAt(0);
  const indexOf = (field: number, offset: number): number => (records + at.FIELD_BYTES * field + offset) >> 2;
  const get = (field: number, offset: number): number => heap32[indexOf(field, offset)];
  const countOf = (field: number): number => get(field, at.COUNT);
  const all = times(kernels.fieldsFound() - 1, (i) => i + 1);
  const counts = all.map(countOf).sort((a, b) => b - a);
  const fewest = Math.max(FEWEST_CELLS, (counts[mostFields(input.length, syntax)] ?? 0) + 1);
  if (counts.some((count) => count > 0 && count < fewest)) kernels.dropRareFields(fewest);
  const kept = all.filter((field) => countOf(field) >= fewest);
  const total = sum(kept, countOf);
  if (total === 0) return { fields: new Map(), preamble: input, first: 0, last: 0 };

  let cells = allocate(at.CELL * total);
  for (const field of kept) {
    heap32[indexOf(field, at.CELLS_AT)] = cells;
    heap32[indexOf(field, at.MIDDLE)] = cells + at.CELL * (countOf(field) >> 1);
    cells += at.CELL * countOf(field);
  }
  for (let from = 0; from < total; from += STEP) kernels.sortCells(from, Math.min(total, from + STEP), end);

  const varying = kept.filter((field) => get(field, at.VARIES) !== 0);
  let gaps = allocate((at.CELL + 4) * sum(varying, countOf));
  for (const field of varying) {
    heap32[indexOf(field, at.GAPS_AT)] = gaps;
    heap32[indexOf(field, at.FOLLOWERS_AT)] = gaps + at.CELL * countOf(field);
    gaps += (at.CELL + 4) * countOf(field);
  }
  const describe = (field: number): TextField => ({
    cells: get(field, at.CELLS_AT) - at.CELL * countOf(field),
    count: countOf(field),
    key: get(field, at.KEY),
    before: textBefore(get(field, at.MIDDLE_CELL), input),
    after:
      get(field, at.VARIES) !== 0
        ? { gaps: get(field, at.GAPS_AT), followers: get(field, at.FOLLOWERS_AT) }
        : {
            gap: { address: get(field, at.GAP), length: get(field, at.GAP_LENGTH) },
            follower: get(field, at.FOLLOWER),
          },
    neighbours: neighboursOf(field, get(field, at.MIDDLE_CELL)),
  });
  const fields = new Map(kept.map((field) => [field, describe(field)]));
  if (varying.length > 0) kernels.sortGaps(end);
  return {
    fields,
    preamble: textBefore(0, input),
    first: kernels.fieldOfCell(0),
    last: kernels.fieldOfCell(total - 1),
  };
}

export function cellAt({ cells }: Cells, index: number): Span {
  const word = (cells + at.CELL * index) >> 2;
  return { address: heap32[word], length: heap32[word + 1] };
}

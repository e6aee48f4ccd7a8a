// The tapes of strings: those of text, and the new entries of words.

import { CELL } from "../../../analysis/text/addresses.js";
import { type Cells, cellAt } from "../../../analysis/text/fields.js";
import { least, spread, sum } from "../../../base/lists.js";
import { allocate, heap, heap32, type Span, scoped } from "../../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { Column, Tape, Text, Words } from "./graph.js";
import type { Family } from "./parents.js";

const PROBES = 12;
/** A column with fewer new strings has too little to gain from another. */
const FEWEST_STRINGS = 32;
/** The share of the probes that must be equal to a twin, and of their bytes that must lie in a column whose tape is shared. */
const EQUAL = 0.25;
const OVERLAP = 0.25;
const OVERLAP_RUN = 4;
const LONGEST_PROBE = 96;
const TEXT_BITS = 3;

function hasStrings(column: Column): column is Text | Words {
  return column.kind === "text" || column.kind === "words";
}

const stringOf = ({ address, length }: Span): string =>
  Reflect.apply(String.fromCharCode, null, heap.subarray(address, address + Math.min(length, LONGEST_PROBE)));

/** For some of a column's new strings, how much each is like the latest of `other`. */
function likeness(probes: Span[], other: Column): { equal: number; overlap: number } {
  let [equal, shared, total] = [0, 0, 1];
  for (const probe of probes) {
    const visits = kernels.cellsBefore(other.cells, other.count, probe.address);
    const [own, its] = [stringOf(probe), visits > 0 ? stringOf(cellAt(other, visits - 1)) : ""];
    equal += Number(own === its && own.length > 0);
    total += own.length;
    for (let at = 0; at + OVERLAP_RUN <= own.length; at += OVERLAP_RUN)
      if (its.includes(own.slice(at, at + OVERLAP_RUN))) shared += OVERLAP_RUN;
  }
  return { equal: equal / probes.length, overlap: shared / total };
}

/** The strings that a column reads, and the column whose tape is best shared with it, if any. */
function stringsOf(column: Text | Words, family: Family): { strings: Cells; partner?: Column } {
  const count = column.kind === "text" ? column.count : column.entries;
  const indexOf = (i: number): number => (column.kind === "text" ? i : heap32[(column.firsts >> 2) + i]);
  const probes =
    count < FEWEST_STRINGS ? [] : spread(count, PROBES, 1).map((i) => cellAt(column, indexOf(i)));
  const isRich = (other: Column): boolean =>
    other.kind === "text" || (other.kind === "words" && other.entries > count / 4);
  const others =
    probes.length > 0
      ? family.before(column).filter((other) => other.field !== column.field && isRich(other))
      : [];
  const judged = others.map((other) => ({ other, ...likeness(probes, other) }));
  const [twin, closest] = [least(judged, ({ equal }) => -equal), least(judged, ({ overlap }) => -overlap)];
  const partner = closest?.overlap > OVERLAP ? closest.other : undefined;
  if (column.kind === "text") return { strings: column, partner };
  column.twin = twin?.equal > EQUAL ? twin.other : undefined;
  const cells = allocate(CELL * count);
  const { twin: source, symbols } = column;
  const left = kernels.listNewWords(
    column.cells,
    column.firsts,
    count,
    symbols?.address ?? 0,
    source?.cells ?? 0,
    source?.count ?? 0,
    cells,
  );
  return { strings: { cells, count: left }, partner: source ? undefined : partner };
}

/** The cells of several lists, in the order of their visits. */
export function merge(lists: Cells[]): Cells {
  if (lists.length === 1) return lists[0];
  const count = sum(lists, (list) => list.count);
  const cells = allocate(CELL * count);
  scoped(() => {
    const half = lists.length >> 1;
    const [left, right] = [merge(lists.slice(0, half)), merge(lists.slice(half))];
    kernels.mergeCells(left.cells, left.count, right.cells, right.count, cells);
  });
  return { cells, count };
}

/** Gives each column of text or words its tape. Columns that say much the same in a row share one, for the matches. */
export function planTexts(graph: Column[], family: Family): void {
  const groups = new Map<Column, { columns: (Text | Words)[]; lists: Cells[] }>();
  for (const column of graph.filter(hasStrings)) {
    const { strings, partner } = stringsOf(column, family);
    column.textBytes = kernels.totalLength(strings.cells, strings.count) + strings.count;
    const shared = partner && groups.get(partner);
    // The visits of one field may have the same time, and so no order.
    const group = shared?.columns.every(({ field }) => field !== column.field)
      ? shared
      : { columns: [], lists: [] };
    groups.set(column, group);
    group.columns.push(column);
    group.lists.push(strings);
  }
  for (const { columns, lists } of new Set(groups.values())) {
    const address = allocate(2 * sum(columns, ({ textBytes = 0 }) => textBytes));
    const length = scoped(() => {
      const { cells, count } = merge(lists);
      return kernels.writeStrings(cells, count, address) - address;
    });
    const tape: Tape = { holds: "strings", address, length, bits: TEXT_BITS * length };
    for (const column of columns) column.text = tape;
  }
}

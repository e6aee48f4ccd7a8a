// The tapes of strings: those of text, and the new entries of words.

import { CELL } from "../../../analysis/text/addresses.js";
import { type Cells, cellAt } from "../../../analysis/text/fields.js";
import { least, spread, sum } from "../../../base/lists.js";
import { allocate, heap32, type Span, scoped } from "../../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { GraphColumn, Tape, Text, Words } from "./graph.js";
import type { ParentFinder } from "./parents.js";
import { STRINGS } from "./tuning.js";

function hasStrings(column: GraphColumn): column is Text | Words {
  return column.kind === "text" || column.kind === "words";
}

/** The share of the probes that equal the latest cell of `other`, and the share of their bytes that occur in that cell. */
function likeness(probes: Span[], other: GraphColumn): { equal: number; overlap: number } {
  let [equal, shared, total] = [0, 0, 1];
  for (const probe of probes) {
    const length = Math.min(probe.length, STRINGS.longestProbe);
    total += length;
    const visits = kernels.cellsBefore(other.cells, other.count, probe.address);
    if (visits === 0 || length === 0) continue;
    const latest = cellAt(other, visits - 1);
    if (latest.length === probe.length) equal += kernels.isSame(probe.address, latest.address, length);
    shared += kernels.sharedBytes(
      probe.address,
      length,
      latest.address,
      Math.min(latest.length, STRINGS.longestProbe),
    );
  }
  return { equal: equal / probes.length, overlap: shared / total };
}

/** The strings that a column reads, and the column whose tape is best shared with it, if any. */
function stringsOf(column: Text | Words, finder: ParentFinder): { strings: Cells; partner?: GraphColumn } {
  const count = column.kind === "text" ? column.count : column.entries;
  const indexOf = (i: number): number => (column.kind === "text" ? i : heap32[(column.firsts >> 2) + i]);
  const probes =
    count < STRINGS.fewest ? [] : spread(count, STRINGS.probes, 1).map((i) => cellAt(column, indexOf(i)));
  const hasManyStrings = (other: GraphColumn): boolean =>
    other.kind === "text" || (other.kind === "words" && other.entries > count / 4);
  const others =
    probes.length > 0
      ? finder.before(column).filter((other) => other.field !== column.field && hasManyStrings(other))
      : [];
  const judged = others.map((other) => ({ other, ...likeness(probes, other) }));
  const [twin, closest] = [least(judged, ({ equal }) => -equal), least(judged, ({ overlap }) => -overlap)];
  const partner = closest?.overlap > STRINGS.leastAlike ? closest.other : undefined;
  if (column.kind === "text") return { strings: column, partner };
  column.twin = twin?.equal > STRINGS.leastAlike ? twin.other : undefined;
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

/** Gives each column of text or words its tape. Those that repeat each other within a row share one, so that matches find it. */
export function planTexts(graph: GraphColumn[], finder: ParentFinder): void {
  const groups = new Map<GraphColumn, { columns: (Text | Words)[]; lists: Cells[] }>();
  for (const column of graph.filter(hasStrings)) {
    const { strings, partner } = stringsOf(column, finder);
    column.textBytes = kernels.totalLength(strings.cells, strings.count) + strings.count;
    const shared = partner && groups.get(partner);
    // Two columns of one field may be visited at the same address, and could not be merged in order.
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
    const tape: Tape = { holds: "strings", address, length, bits: 3 * length };
    for (const column of columns) column.text = tape;
  }
}

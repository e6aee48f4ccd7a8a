// The tapes of strings: those of text, and the new entries of words.

import { CELL } from "../../../analysis/text/addresses.js";
import { type Cells, cellAt } from "../../../analysis/text/fields.js";
import { least, spread, sum } from "../../../base/lists.js";
import { allocate, type Span, scoped } from "../../../base/memory.js";
import { kernels } from "./generated/encoder.js";
import type { GraphColumn, Tape, Text, Words } from "./graph.js";
import type { ParentFinder } from "./parents.js";
import { STRINGS } from "./tuning.js";

function hasStrings(column: GraphColumn): column is Text | Words {
  return column.kind === "text" || column.kind === "words";
}

/** The share of the probes' bytes that occur in the cell of `other` just before each. */
function overlap(probes: Span[], other: GraphColumn): number {
  let [shared, total] = [0, 1];
  for (const probe of probes) {
    const length = Math.min(probe.length, STRINGS.longestProbe);
    const visits = kernels.cellsBefore(other.cells, other.count, probe.address);
    total += length;
    if (visits === 0) continue;
    const latest = cellAt(other, visits - 1);
    shared += kernels.sharedBytes(
      probe.address,
      length,
      latest.address,
      Math.min(latest.length, STRINGS.longestProbe),
    );
  }
  return shared / total;
}

/** The strings that a column reads from its tape: every cell of text, and the first of each entry of words. */
function stringsOf(column: Text | Words): Cells {
  if (column.kind === "text") return column;
  const cells = allocate(CELL * column.entries);
  kernels.pickCells(column.cells, column.firsts, column.entries, cells);
  return { cells, count: column.entries };
}

/** The column just before whose cells the strings most repeat, if they do. */
function partnerOf(column: GraphColumn, strings: Cells, finder: ParentFinder): GraphColumn | undefined {
  if (strings.count < STRINGS.fewest) return undefined;
  const probes = spread(strings.count, STRINGS.probes, 1).map((i) => cellAt(strings, i));
  const hasManyStrings = (other: GraphColumn): boolean =>
    other.kind === "text" || (other.kind === "words" && other.entries > strings.count / 4);
  const others = finder
    .before(column)
    .filter((other) => other.field !== column.field && hasManyStrings(other));
  const closest = least(others, (other) => -overlap(probes, other));
  return closest && overlap(probes, closest) > STRINGS.leastOverlap ? closest : undefined;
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
    const strings = stringsOf(column);
    const partner = partnerOf(column, strings, finder);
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
    const tape: Tape = { holds: "strings", address, length };
    for (const column of columns) column.text = tape;
  }
}

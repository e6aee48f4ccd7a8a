// From text to a graph of columns and the sources of their tapes.

import { type Fields, findFields } from "../../../analysis/text/fields.js";
import type { Syntax } from "../../../analysis/text/syntax.js";
import { sum } from "../../../base/lists.js";
import { claimTables, copyIn, type Span, withinRoom } from "../../../base/memory.js";
import type { ColumnSearch } from "../../settings.js";
import { MAX_GROWTH, MAX_SOURCES } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { Column } from "./graph.js";
import { writeGraph } from "./graph-writer.js";
import { buildGraph } from "./kinds.js";
import { planNumbers } from "./numbers.js";
import { Family } from "./parents.js";
import { gatherSources, type Source } from "./sources.js";
import { planTexts } from "./texts.js";
import { planWords } from "./words.js";

export interface ColumnPlan extends Fields {
  graph: Column[];
  /** The graph as it is stored, which is source 0; and the others. */
  stored: Span;
  sources: Source[];
}

/** Text with a structure has a cell in so many bytes at least. */
const BYTES_PER_CELL = 512;

/** The kernel memory that a plan may reserve, most of which it never touches. Only a contrived text wants more. */
const roomFor = (size: number): number => (4 << 20) + 40 * size;

/** Undefined if the input has next to no cells, unless the caller `insists`; or if it would pass a limit. */
export function planColumns(
  input: Span,
  syntax: Syntax,
  search: ColumnSearch,
  insists: boolean,
): ColumnPlan | undefined {
  return withinRoom(roomFor(input.length), () => plan(input, syntax, search, insists));
}

function plan(input: Span, syntax: Syntax, search: ColumnSearch, insists: boolean): ColumnPlan | undefined {
  const found = findFields(input, syntax);
  if (!insists && BYTES_PER_CELL * sum([...found.fields.values()], ({ count }) => count) < input.length)
    return undefined;
  claimTables(kernels.tableBytes());
  kernels.beginPricing();
  const graph = buildGraph(found);
  const family = graph && new Family(graph, found, input.length, search);
  if (!graph || !family?.fits) return undefined;
  for (const column of graph) {
    if (column.kind === "words") planWords(column, family);
    if (column.kind === "numbers") planNumbers(column, family);
  }
  planTexts(graph, family);
  const sources = gatherSources(graph, input.length, search);
  const stored = copyIn(writeGraph(graph, sources));
  const all = [stored, ...sources];
  const fits = all.length <= MAX_SOURCES && all.every(({ length }) => length <= input.length);
  return fits && sum(all, ({ length }) => length) <= MAX_GROWTH * input.length
    ? { ...found, graph, stored, sources }
    : undefined;
}

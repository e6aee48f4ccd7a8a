// From text to a graph of columns and the sources of their tapes.

import { type Fields, findFields } from "../../../analysis/text/fields.js";
import type { Syntax } from "../../../analysis/text/syntax.js";
import type { WideText } from "../../../analysis/text/wide.js";
import { sum } from "../../../base/lists.js";
import { claimTables, copyIn, type Span, withinRoom } from "../../../base/memory.js";
import type { ColumnSearch } from "../../settings.js";
import { MAX_GROWTH, MAX_SOURCES } from "../format.js";
import { planLetters, wideTextColumn } from "./characters.js";
import { kernels } from "./generated/encoder.js";
import type { GraphColumn } from "./graph.js";
import { buildGraph } from "./graph-builder.js";
import { writeGraph } from "./graph-writer.js";
import { planNumbers } from "./numbers.js";
import { ParentFinder } from "./parents.js";
import { gatherSources, type TapeSource } from "./sources.js";
import { planTexts } from "./texts.js";
import { planWords } from "./words.js";

interface PlannedFields extends Fields {
  graph: GraphColumn[];
}

export interface ColumnPlan extends PlannedFields {
  /** The graph as it is stored, which is source 0; and the others. */
  stored: Span;
  sources: TapeSource[];
}

/** The kernel memory that a plan may reserve, most of which it never touches. Only a contrived text needs more. */
const roomFor = (size: number): number => (4 << 20) + 32 * size;

/** A text with fewer cells than one in this many bytes would lie almost wholly in the graph, which is slow to write. */
const BYTES_PER_CELL = 512;

function hasFewCells(input: Span, { fields }: Fields): boolean {
  return BYTES_PER_CELL * sum([...fields.values()], ({ count }) => count) < input.length;
}

/** Undefined if the plan would pass a limit of the format or take too much memory; or, unless forced, has few cells. */
export function planColumns(
  input: Span,
  syntax: Syntax | WideText,
  search: ColumnSearch,
  isForced: boolean,
): ColumnPlan | undefined {
  return withinRoom(roomFor(input.length), () => {
    const planned =
      syntax.name === "wide" ? planWideText(input, syntax) : planFields(input, syntax, search, isForced);
    if (!planned) return undefined;
    const { graph } = planned;
    const sources = gatherSources(graph, input.length, search);
    const stored = copyIn(writeGraph(graph, sources));
    const all = [stored, ...sources];
    const fits = all.length <= MAX_SOURCES && all.every(({ length }) => length <= input.length);
    return fits && sum(all, ({ length }) => length) <= MAX_GROWTH * input.length
      ? { stored, sources, ...planned }
      : undefined;
  });
}

function planWideText(input: Span, { isBigEndian }: WideText): PlannedFields {
  return {
    graph: [wideTextColumn(input, isBigEndian)],
    fields: new Map(),
    preamble: input,
    first: 0,
    last: 0,
  };
}

function planFields(
  input: Span,
  syntax: Syntax,
  search: ColumnSearch,
  isForced: boolean,
): PlannedFields | undefined {
  const found = findFields(input, syntax);
  if (!isForced && hasFewCells(input, found)) return undefined;
  claimTables(kernels.tableBytes());
  kernels.beginPricing();
  // The reads of FASTQ are separate strings, and would gain little from the slower columns of letters.
  const graph = buildGraph(found, syntax.name !== "fastq");
  const finder = graph && new ParentFinder(graph, found, input.length, search);
  if (!graph || !finder?.fits) return undefined;
  for (const column of graph) {
    if (column.kind === "words") planWords(column, finder);
    if (column.kind === "numbers") planNumbers(column, finder);
  }
  planLetters(graph);
  planTexts(graph, finder);
  return { graph, ...found };
}

// Linking the columns of all the fields into a graph.
import type { Fields, TextField } from "../../../analysis/text/fields.js";
import type { Span } from "../../../base/memory.js";
import { MAX_COLUMNS } from "../format.js";
import { columnsOf } from "./field-columns.js";
import type { GraphColumn } from "./graph.js";
import { branchingWords } from "./words.js";

function literal(text: Span, next?: GraphColumn): GraphColumn {
  return { kind: "literal", field: undefined, cells: 0, count: 0, suffix: [text], next };
}

/**
 * A literal that only one column leads to becomes part of that one's suffix, which saves the decoder a visit. But
 * `afterEnd` stays. The walk ends just before it, and in a suffix its text would run past the end of the output.
 */
function withLiteralsMerged(graph: GraphColumn[], afterEnd: GraphColumn): GraphColumn[] {
  // Those that must stay count as having two ways in. So do the targets of a branch, which has no suffix for each.
  const waysIn = new Map<GraphColumn | undefined, number>([graph[0], afterEnd].map((column) => [column, 2]));
  for (const column of graph) {
    const links = column.kind === "words" && column.links;
    for (const target of links || [column.next])
      waysIn.set(target, (waysIn.get(target) ?? 0) + (links ? 2 : 1));
  }
  const merges = (column: GraphColumn): boolean => column.kind === "literal" && waysIn.get(column) === 1;
  const kept = graph.filter((column) => !merges(column));
  for (const column of kept) {
    for (let { next } = column; next && merges(next); { next } = next) {
      column.suffix.push(...next.suffix);
      column.next = next.next;
    }
  }
  return kept;
}

/** Leads a field's columns to its gap and on to the next field. Returns the column that writes the gap, if that needs one. */
function linkExits(
  field: TextField,
  columns: GraphColumn[],
  entryOf: (field: number) => GraphColumn,
): GraphColumn[] {
  const { after, count } = field;
  const isFixed = "gap" in after;
  const exit = isFixed
    ? literal(after.gap, entryOf(after.follower))
    : branchingWords(field, { cells: after.gaps, count }, after.followers, entryOf);
  let isExitUsed = !isFixed;
  for (const column of columns) {
    if (column.kind === "words" && column.links) {
      isExitUsed ||= column.links.includes(undefined);
      column.links = column.links.map((link) => link ?? exit);
    } else if (!column.next) {
      if (isFixed) column.suffix.push(after.gap);
      column.next = isFixed ? exit.next : exit;
    }
  }
  return isExitUsed ? [exit] : [];
}

/** All the columns, linked; or undefined if they are too many. The walk starts at the first. */
export function buildGraph(
  { fields, preamble, first, last }: Fields,
  joinsLetters: boolean,
): GraphColumn[] | undefined {
  const start = literal(preamble);
  const members = new Map(Array.from(fields, ([number, field]) => [number, columnsOf(field, joinsLetters)]));
  const entryOf = (number: number): GraphColumn => members.get(number)?.[0] ?? start;
  const graph = [start];
  for (const [number, field] of fields) {
    const columns = members.get(number) ?? [];
    graph.push(...columns, ...linkExits(field, columns, entryOf));
  }
  if (graph.length > MAX_COLUMNS) return undefined;
  start.next = entryOf(first);
  const end = fields.get(last)?.after;
  return withLiteralsMerged(graph, end && "gap" in end ? entryOf(end.follower) : start);
}

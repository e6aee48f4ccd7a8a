// Finding the columns that another may be predicted from, which are its parents.
import { cellAt, type Fields, type TextField } from "../../../analysis/text/fields.js";
import { ceilLog2 } from "../../../base/bits.js";
import { sum } from "../../../base/lists.js";
import { type Address, allocate } from "../../../base/memory.js";
import type { ColumnSearch } from "../../settings.js";
import { MAX_KEY_BITS, MAX_SLOTS, SPARE_CELLS } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { GraphColumn, Parent, RecallTable } from "./graph.js";
import { NUMBERS, searchedColumns } from "./tuning.js";

/** The entries and slots of a column, at most. The format limits those and the cells of all tables together. */
function cellsOf(column: GraphColumn): number {
  if (column.kind === "characters") return column.entries + column.slots;
  return column.kind === "words" ? column.entries + Math.min(column.entries, MAX_SLOTS) : 0;
}

/** The address of the last cell before `address`, or -1. */
function lastVisit(list: GraphColumn | TextField, address: Address): Address {
  const visits = kernels.cellsBefore(list.cells, list.count, address);
  return visits > 0 ? cellAt(list, visits - 1).address : -1;
}

/** Those of a field's `columns` that its last cell before `address` went through, the last first. */
function visitedLast(field: TextField, columns: GraphColumn[], address: Address): GraphColumn[] {
  if (columns.length === 0) return columns;
  const cell = lastVisit(field, address);
  return columns.filter((column) => lastVisit(column, address) >= cell).reverse();
}

export class ParentFinder {
  readonly search: ColumnSearch;
  private readonly fields: Fields["fields"];
  /** The columns of each field, in the order in which a cell visits them. */
  private readonly members = new Map<TextField | undefined, GraphColumn[]>();
  /** How many fields before a column are tried as its parents. */
  private readonly mostFields: number;
  private cellsLeft: number;

  constructor(graph: GraphColumn[], { fields }: Fields, size: number, search: ColumnSearch) {
    this.search = search;
    this.fields = fields;
    const forLength = Math.ceil(size / search.bytesPerParent);
    const forGraph = Math.floor((search.parents * searchedColumns(size)) / graph.length);
    this.mostFields = Math.min(search.parents, forLength, forGraph);
    this.cellsLeft = size + SPARE_CELLS - sum(graph, cellsOf);
    for (const column of graph) {
      if (column.kind === "literal" || column.kind === "characters") continue;
      if (!this.members.get(column.field)?.push(column)) this.members.set(column.field, [column]);
    }
  }

  /** Whether the graph is within the format's limit on entries and slots. */
  get fits(): boolean {
    return this.cellsLeft >= 0;
  }

  /** The columns that are visited just before the middle cell of `child`, the nearest first. */
  before(child: GraphColumn): GraphColumn[] {
    const { field } = child;
    if (!field) return [];
    const { address } = cellAt(child, child.count >> 1);
    const own = this.members.get(field) ?? [];
    const columns = visitedLast(field, own.slice(0, own.indexOf(child)), address + 1);
    for (const number of field.neighbours.slice(0, this.mostFields)) {
      const other = this.fields.get(number) as TextField;
      const members = this.members.get(other) ?? [];
      columns.push(...(members.length > 2 ? visitedLast(other, members, address) : members.toReversed()));
    }
    return columns.slice(0, 2 * this.mostFields);
  }

  /** The `latest` of `parent` at each of `count` visits of `child`, from that of `cells` on, as i64. */
  latest(child: GraphColumn, parent: Parent, count: number, cells = child.cells): Address {
    const latest = allocate(8 * count);
    const [values, width] = parent.kind === "words" ? [parent.ids, 4] : [parent.values, 8];
    const members = parent.field === child.field ? this.members.get(child.field) : undefined;
    const isEarlierInCell = members !== undefined && members.indexOf(parent) < members.indexOf(child);
    kernels.align(cells, count, parent.cells, parent.count, values, width, Number(isEarlierInCell), latest);
    return latest;
  }

  /** For a column with so many visits, a table with each of these keys, where the format leaves room for it. */
  tablesFor(keys: Parent[], visits: number): RecallTable[] {
    const tables = keys.map((key) => {
      const wanted =
        key.kind === "words" ? ceilLog2(key.entries) : Math.min(NUMBERS.keyBits, ceilLog2(visits) + 1);
      return { key, bits: Math.max(1, Math.min(wanted, MAX_KEY_BITS)) };
    });
    return tables.filter(({ bits }) => 1 << bits <= this.cellsLeft);
  }

  reserve(table: RecallTable | undefined): void {
    if (table) this.cellsLeft -= 1 << table.bits;
  }
}

export function isParent(column: GraphColumn): column is Parent {
  return column.kind === "words" || column.kind === "numbers";
}

// The columns that another may be predicted from.

import { cellAt, type Field, type Fields } from "../../../analysis/text/fields.js";
import { ceilLog2 } from "../../../base/bits.js";
import { type Address, allocate } from "../../../base/memory.js";
import type { ColumnSearch } from "../../settings.js";
import { MAX_KEY_BITS, SPARE_CELLS } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { Column, Memory, Numbers, Words } from "./graph.js";

export type Parent = Words | Numbers;

/** A key that is a number has this many cells at most. */
const NUMBER_KEY_BITS = 14;

export class Family {
  readonly search: ColumnSearch;
  private readonly fields: Fields["fields"];
  private readonly members = new Map<Field | undefined, Column[]>();
  private readonly order: Map<Column, number>;
  private cellsLeft: number;

  constructor(graph: Column[], { fields }: Fields, size: number, search: ColumnSearch) {
    this.search = search;
    this.fields = fields;
    this.order = new Map(graph.map((column, index) => [column, index]));
    this.cellsLeft = size + SPARE_CELLS;
    for (const column of graph) {
      if (!this.members.get(column.field)?.push(column)) this.members.set(column.field, [column]);
      if (column.kind === "characters") this.cellsLeft -= column.entries + column.slots;
      if (column.kind === "words") this.cellsLeft -= column.entries + Math.min(column.entries, 256);
    }
  }

  get fits(): boolean {
    return this.cellsLeft >= 0;
  }

  /** The columns that were visited last in each field just before the middle cell of `child`, the nearest first. */
  before(child: Column): Column[] {
    const { field } = child;
    if (!field) return [];
    const time = cellAt(child, child.count >> 1).address;
    const lastVisit = (column: Column | Field, tie: number): number => {
      const visits = kernels.cellsBefore(column.cells, column.count, time + tie);
      return visits > 0 ? cellAt(column, visits - 1).address : -1;
    };
    const own = (this.members.get(field) ?? []).filter(
      (column) => this.tie(child, column) && lastVisit(column, 1) >= lastVisit(field, 1),
    );
    const others = field.neighbours.slice(0, this.search.parents).flatMap((number) => {
      const other = this.fields.get(number) as Field;
      const members = this.members.get(other) ?? [];
      return (
        members.length > 2 ? members.filter((column) => lastVisit(column, 0) >= lastVisit(other, 0)) : members
      ).toReversed();
    });
    return [...own.reverse(), ...others]
      .filter(({ kind }) => kind !== "literal")
      .slice(0, 2 * this.search.parents);
  }

  /** The `latest` of `parent` at each of `count` visits of `child`, from those at `cells` on, as i64. */
  latest(child: Column, parent: Parent, count: number, cells = child.cells): Address {
    const latest = allocate(8 * count);
    const [values, width] = parent.kind === "words" ? [parent.ids, 4] : [parent.values, 8];
    kernels.align(cells, count, parent.cells, parent.count, values, width, this.tie(child, parent), latest);
    return latest;
  }

  /** Undefined if the format leaves no room for its cells. */
  memoryOf(key: Parent, visits: number): Memory | undefined {
    const wanted =
      key.kind === "words" ? ceilLog2(key.entries) : Math.min(NUMBER_KEY_BITS, ceilLog2(visits) + 1);
    const bits = Math.max(1, Math.min(wanted, MAX_KEY_BITS));
    return 1 << bits <= this.cellsLeft ? { key, bits } : undefined;
  }

  take(memory: Memory | undefined): void {
    if (memory) this.cellsLeft -= 1 << memory.bits;
  }

  /** 1 if `other` comes before `child` within a cell. */
  private tie(child: Column, other: Column): number {
    return Number(other.field === child.field && (this.order.get(other) ?? 0) < (this.order.get(child) ?? 0));
  }
}

export function isParent(column: Column): column is Parent {
  return column.kind === "words" || column.kind === "numbers";
}

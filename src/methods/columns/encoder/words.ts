// Coding a column of words: numbering its entries, and choosing what is recalled and which contexts its symbols have.

import { type Cells, cellAt, type TextField } from "../../../analysis/text/fields.js";
import { ceilLog2, floorLog2 } from "../../../base/bits.js";
import { flatMap, least, spread, sum, times } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap, heap32, scoped } from "../../../base/memory.js";
import { FIRST_SLOT, MAX_SLOTS } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { GraphColumn, Parent, RecallTable, Tape, Words } from "./graph.js";
import { isParent, type ParentFinder } from "./parents.js";
import { OWN_SOURCE, WORDS } from "./tuning.js";

/** How entries become symbols: nothing is recalled, or the last entry, or that for a key. */
interface Recall {
  recalls: boolean;
  table?: RecallTable;
}

interface PricedRecall extends Recall {
  symbols: Address;
  /** `bits` includes `distanceBits`. Both are for the sample, until `chooseRecall` scales `bits` to the whole column. */
  bits: number;
  distanceBits: number;
  contexts?: Tape;
}

/** The first attempt at numbering cells has a hash table this small, which stays in the processor's cache. */
const SMALL_TABLE_LOG = 12;

/** Numbers the distinct cells. Cells with unequal `tags` are distinct, unless that is 0. Undefined if they are more than `most`. */
export function internCells(
  field: TextField | undefined,
  { cells, count }: Cells,
  tags: Address,
  most = count,
): Words | undefined {
  const [ids, firsts] = [allocate(4 * count), allocate(4 * most)];
  const attempt = (limit: number): number =>
    scoped(() => {
      const log = Math.max(ceilLog2(limit) + 1, Math.min(SMALL_TABLE_LOG, ceilLog2(count) + 1));
      return kernels.intern(
        cells,
        tags,
        count,
        ids,
        firsts,
        limit,
        allocateZeros(4 << log),
        log,
        allocate(8 * limit),
      );
    });
  const few = Math.min(most, 1 << (SMALL_TABLE_LOG - 2));
  let entries = attempt(few);
  if (entries < 0 && most > few) entries = attempt(most);
  return entries < 0 ? undefined : { kind: "words", field, cells, count, ids, firsts, entries, suffix: [] };
}

/** A column of words that leads each cell to the column for its tag. */
export function branchingWords(
  field: TextField,
  cells: Cells,
  tags: Address,
  targetOf: (tag: number) => GraphColumn | undefined,
): Words {
  const words = internCells(field, cells, tags) as Words;
  words.links = times(words.entries, (entry) =>
    targetOf(heap32[(tags >> 2) + heap32[(words.firsts >> 2) + entry]]),
  );
  return words;
}

/** The symbol of each entry's slot, or 0. The commonest entries have one. */
function assignSlots({ ids, count, entries }: Words): { slots: Address; used: number } {
  const slots = allocateZeros(entries);
  if (entries <= MAX_SLOTS) {
    for (let id = 0; id < entries; id++) heap[slots + id] = FIRST_SLOT + id;
    return { slots, used: entries };
  }
  return scoped(() => {
    const counts = allocateZeros(4 * entries) >> 2;
    kernels.countIds(ids, count, 4 * counts);
    const sorted = heap32.slice(counts, counts + entries).sort();
    const fewest = Math.max(WORDS.fewestInSlot, sorted[entries - MAX_SLOTS - 1] + 1);
    let used = 0;
    for (let id = 0; id < entries; id++)
      if (heap32[counts + id] >= fewest) heap[slots + id] = FIRST_SLOT + used++;
    return { slots, used };
  });
}

/** Writes the symbols of the first `count` cells, and returns the end of their distances. */
function symbolize(
  column: Words,
  count: number,
  slots: Address,
  { recalls, table }: Recall,
  finder: ParentFinder | undefined,
  symbols: Address,
  distances: Address,
): Address {
  return scoped(() => {
    const keys = table && finder ? finder.latest(column, table.key, count) : 0;
    const cells = 1 << (table?.bits ?? 0);
    return kernels.symbolize(
      column.ids,
      count,
      slots,
      keys,
      cells - 1,
      recalls ? allocateZeros(4 * cells) : 0,
      symbols,
      distances,
    );
  });
}

function priceRecall(
  column: Words,
  count: number,
  slots: Address,
  recall: Recall,
  finder?: ParentFinder,
): PricedRecall {
  const symbols = allocate(count);
  const distant = scoped(() => {
    const distances = allocate(4 * count);
    return (symbolize(column, count, slots, recall, finder, symbols, distances) - distances) / 4;
  });
  const distanceBits = distant * floorLog2(column.entries);
  const share = count / column.count;
  const order0 = kernels.symbolBits(symbols, 0, count, share);
  const order1 =
    column.count < OWN_SOURCE.symbols ? Infinity : kernels.symbolBits(symbols + 1, symbols, count - 1, share);
  return {
    recalls: recall.recalls,
    table: recall.table,
    contexts: undefined,
    symbols,
    distanceBits,
    bits: Math.min(order0, order1) + distanceBits + (recall.table ? WORDS.linkBits * share : 0),
  };
}

function textBits(column: Words): number {
  const some = spread(column.entries, Math.min(column.entries, 16), 1);
  const bytes = sum(some, (id) => cellAt(column, heap32[(column.firsts >> 2) + id]).length + 1);
  return (WORDS.textBits * bytes * column.entries) / some.length;
}

/** Its size with no help from other columns. Distances get commoner towards the end, so those are counted and not sampled. */
export function quickWordBits(column: Words): number {
  return scoped(() => {
    const { count, entries } = column;
    const { slots } = assignSlots(column);
    const [symbols, distances] = [allocate(count), allocate(4 * count)];
    const distant =
      (symbolize(column, count, slots, { recalls: true }, undefined, symbols, distances) - distances) / 4;
    const sample = Math.min(count, WORDS.quickSample);
    const each = kernels.symbolBits(symbols + ((count - sample) >> 1), 0, sample, sample / count) / sample;
    return each * count + distant * floorLog2(entries) + textBits(column);
  });
}

/** The key under which most of the sample is recalled. The column itself may be it: each word then predicts the next. */
function bestKey(
  column: Words,
  count: number,
  parents: Parent[],
  finder: ParentFinder,
): RecallTable | undefined {
  const tables = finder.tablesFor([column, ...parents], column.count);
  return least(tables, ({ key, bits }) =>
    scoped(
      () =>
        -kernels.countRecalled(
          column.ids,
          finder.latest(column, key, count),
          count,
          (1 << bits) - 1,
          allocateZeros(4 << bits),
        ),
    ),
  );
}

/** The same trial with the best of some tapes as its contexts, if any pays. */
function withContexts(trial: PricedRecall, count: number, share: number, tapes: Tape[]): PricedRecall {
  const others = tapes.map((contexts) => {
    const bits = kernels.symbolBits(trial.symbols, contexts.address, count, share) + trial.distanceBits;
    return { ...trial, contexts, bits: bits * (1 + WORDS.margin) + WORDS.linkBits * share };
  });
  return least([trial, ...others], ({ bits }) => bits);
}

function chooseRecall(
  column: Words,
  slots: Address,
  before: GraphColumn[],
  finder: ParentFinder,
): PricedRecall {
  const { sample } = finder.search;
  // A key helps only once it recurs, and among many entries that takes a long sample.
  const count = Math.min(column.count, column.entries > WORDS.manyEntries ? sample : sample / 4);
  const share = count / column.count;
  const trials = [false, true].map((recalls) => priceRecall(column, count, slots, { recalls }));
  const table = bestKey(column, count, before.filter(isParent), finder);
  if (table) trials.push(priceRecall(column, count, slots, { recalls: true, table }, finder));
  const tapes =
    column.count < OWN_SOURCE.symbols
      ? []
      : flatMap(before, (other) =>
          other.kind === "words" && other.symbols?.length === column.count ? [other.symbols] : [],
        );
  const [direct, ...recalling] = trials;
  const finalists = [direct, least(recalling, ({ bits, table }) => bits * (table ? 1 + WORDS.margin : 1))];
  const best = least(
    finalists.map((trial) => withContexts(trial, count, share, tapes)),
    ({ bits }) => bits,
  );
  return { ...best, bits: best.bits / share };
}

/** Decides all of a column's coding except its tape of text, which texts.ts makes. */
export function planWords(column: Words, finder: ParentFinder): void {
  const { count } = column;
  const { slots, used } = assignSlots(column);
  const recall = scoped(() => chooseRecall(column, slots, finder.before(column), finder));
  const symbols = allocate(count);
  const distances = used === column.entries ? 0 : allocate(4 * count);
  const length = symbolize(column, count, slots, recall, finder, symbols, distances) - distances;
  finder.reserve(recall.table);
  column.slots = used;
  column.table = recall.table;
  column.symbols = {
    holds: "symbols",
    address: symbols,
    length: count,
    contexts: recall.contexts,
  };
  if (length > 0) column.distances = { holds: "i32", address: distances, length };
}

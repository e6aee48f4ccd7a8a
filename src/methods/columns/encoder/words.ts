// Turning the entries of a column of words into symbols: recalled if that pays, and under the best contexts.

import { cellAt } from "../../../analysis/text/fields.js";
import { floorLog2 } from "../../../base/bits.js";
import { least, spread, sum } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap, heap32, scoped } from "../../../base/memory.js";
import { FIRST_SLOT, MAX_SLOTS } from "../format.js";
import { kernels } from "./generated/encoder.js";
import type { Column, Memory, Tape, Words } from "./graph.js";
import { type Family, isParent, type Parent } from "./parents.js";
import { OWN_STREAM } from "./sources.js";

/** How entries become symbols: nothing is recalled, or the last entry, or that for a key. */
interface Way {
  recalls: boolean;
  memory?: Memory;
}

interface Trial extends Way {
  symbols: Address;
  /** For the sample. */
  bits: number;
  distanceBits: number;
  contexts?: Tape;
}

const QUICK_SAMPLE = 1 << 11;
/** What a byte of a new word takes on its tape, and a slot in its table. */
const TEXT_BITS = 3.5;
const FEWEST_IN_SLOT = 3;
/** A key, or contexts, must save this share and these bits of the whole column. */
const MARGIN = 0.03;
const LINK_BITS = 40;
/** A column that takes fewer bits for each cell is not worth a search. */
const TRIVIAL_BITS = 0.02;

/** The symbol of each entry's slot, or 0. The commonest entries have one. */
function assignSlots({ ids, count, entries }: Words): { slots: Address; used: number } {
  const slots = allocateZeros(entries);
  return scoped(() => {
    const counts = allocateZeros(4 * entries) >> 2;
    if (entries > MAX_SLOTS) kernels.countIds(ids, count, 4 * counts);
    const sorted = heap32.slice(counts, counts + entries).sort();
    const fewest = entries > MAX_SLOTS ? Math.max(FEWEST_IN_SLOT, sorted[entries - MAX_SLOTS - 1] + 1) : 0;
    let used = 0;
    for (let id = 0; id < entries; id++)
      if (heap32[counts + id] >= fewest) heap[slots + id] = FIRST_SLOT + used++;
    return { slots, used };
  });
}

/** Returns the end of the distances. */
function symbolize(
  column: Words,
  count: number,
  slots: Address,
  { recalls, memory }: Way,
  family: Family | undefined,
  symbols: Address,
  distances: Address,
): Address {
  return scoped(() => {
    const keys = memory && family ? family.latest(column, memory.key as Parent, count) : 0;
    const cells = 1 << (memory?.bits ?? 0);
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

function tryWay(column: Words, count: number, slots: Address, way: Way, family?: Family): Trial {
  const symbols = allocate(count);
  const distanceBits = scoped(() => {
    const distances = allocate(4 * count);
    return (
      ((symbolize(column, count, slots, way, family, symbols, distances) - distances) / 4) *
      floorLog2(column.entries)
    );
  });
  const share = count / column.count;
  const order0 = kernels.symbolBits(symbols, 0, count, share);
  const order1 =
    column.count < OWN_STREAM ? Infinity : kernels.symbolBits(symbols + 1, symbols, count - 1, share);
  return {
    recalls: way.recalls,
    memory: way.memory,
    contexts: undefined,
    symbols,
    distanceBits,
    bits: Math.min(order0, order1) + distanceBits + (way.memory ? LINK_BITS * share : 0),
  };
}

function textBits(column: Words): number {
  const some = spread(column.entries, Math.min(column.entries, 16), 1);
  const bytes = sum(some, (id) => cellAt(column, heap32[(column.firsts >> 2) + id]).length + 1);
  return (TEXT_BITS * bytes * column.entries) / some.length;
}

/** Without the help of other columns. A sample misses the distant entries that come later, so those are counted apart. */
export function quickWordBits(column: Words): number {
  return scoped(() => {
    const { count, entries } = column;
    const { slots } = assignSlots(column);
    const [symbols, distances] = [allocate(count), allocate(4 * count)];
    const distant =
      (symbolize(column, count, slots, { recalls: true }, undefined, symbols, distances) - distances) / 4;
    const sample = Math.min(count, QUICK_SAMPLE);
    const each = kernels.symbolBits(symbols + ((count - sample) >> 1), 0, sample, sample / count) / sample;
    return each * count + distant * floorLog2(entries) + textBits(column);
  });
}

/** The key under which most of the sample is recalled. The column's own last entry is one. */
function bestKey(column: Words, count: number, parents: Parent[], family: Family): Memory | undefined {
  const memories = [column, ...parents].flatMap((key) => family.memoryOf(key, column.count) ?? []);
  return least(memories, ({ key, bits }) =>
    scoped(
      () =>
        -kernels.countRecalled(
          column.ids,
          family.latest(column, key as Parent, count),
          count,
          (1 << bits) - 1,
          allocateZeros(4 << bits),
        ),
    ),
  );
}

/** The same trial with the best of some tapes as its contexts, if any pays. */
function withContexts(trial: Trial, count: number, share: number, tapes: Tape[]): Trial {
  const others = tapes.map((contexts) => {
    const bits = kernels.symbolBits(trial.symbols, contexts.address, count, share) + trial.distanceBits;
    return { ...trial, contexts, bits: bits * (1 + MARGIN) + LINK_BITS * share };
  });
  return least([trial, ...others], ({ bits }) => bits);
}

function chooseWay(column: Words, slots: Address, before: Column[], family: Family): Trial {
  const { sample } = family.search;
  // Only a long sample meets the keys of a large set twice.
  const count = Math.min(column.count, column.entries > 64 ? sample : sample / 4);
  const share = count / column.count;
  const trials = [false, true].map((recalls) => tryWay(column, count, slots, { recalls }));
  const plainest = least(trials, ({ bits }) => bits);
  if (plainest.bits < TRIVIAL_BITS * count && count === column.count) return plainest;
  const memory = bestKey(column, count, before.filter(isParent), family);
  if (memory) trials.push(tryWay(column, count, slots, { recalls: true, memory }, family));
  const tapes =
    column.count < OWN_STREAM
      ? []
      : before.flatMap((other) =>
          other.kind === "words" && other.symbols?.length === column.count ? [other.symbols] : [],
        );
  const [direct, ...recalling] = trials;
  const finalists = [direct, least(recalling, ({ bits, memory }) => bits * (memory ? 1 + MARGIN : 1))];
  const best = least(
    finalists.map((trial) => withContexts(trial, count, share, tapes)),
    ({ bits }) => bits,
  );
  return { ...best, bits: best.bits / share };
}

/** Sets all of a column's coding but its tape of text. */
export function planWords(column: Words, family: Family): void {
  const { count } = column;
  const { slots, used } = assignSlots(column);
  const way = scoped(() => chooseWay(column, slots, family.before(column), family));
  const symbols = allocate(count);
  const distances = used === column.entries ? 0 : allocate(4 * count);
  const length = symbolize(column, count, slots, way, family, symbols, distances) - distances;
  const distanceBits = (length / 4) * floorLog2(column.entries);
  family.take(way.memory);
  column.slots = used;
  column.memory = way.memory;
  column.symbols = {
    holds: "symbols",
    address: symbols,
    length: count,
    contexts: way.contexts,
    bits: way.bits * (1 - way.distanceBits / (way.bits || 1)),
  };
  if (length > 0) column.distances = { holds: 4, address: distances, length, bits: distanceBits };
}

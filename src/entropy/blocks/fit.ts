// Choosing r, and how precisely to store each table, by the cost of tables and payload together.

import { ceilLog2 } from "../../base/bits.js";
import { type Address, allocate, heap } from "../../base/memory.js";
import { FREQUENCIES_BYTES } from "../codecs/addresses.js";
import type { Tables } from "../codecs/index.js";
import { HISTOGRAM_BYTES } from "./addresses.js";
import type { Histograms } from "./contexts.js";
import { kernels } from "./generated/encoder.js";
import type { BlockSettings } from "./settings.js";
import { MIN_TABLE_LOG, TABLE_LOG_BITS, tableLogAllowed } from "./table-limits.js";

interface Fit {
  tables: Tables;
  /** The same as they are stored. */
  stored: Uint8Array;
  /** Stored tables and expected payload. */
  bits: number;
}

/** No symbol takes more than 8 bytes of a stored table, and no context more than 4 of the map. */
const STORED_TABLE_BYTES = 256 * 8;
const STORED_MAP_BYTES = 256 * 4;
// A table's precision is given as a *unit*: the count that a weight of 1 stands for (see assembly/table-levels.ts). A
// larger unit makes the table shorter and the payload longer.
/** The best unit on average. */
const BALANCED_UNIT = 1.3;
/** The best on average in a short block, whose counts are mostly small. */
const COARSE_UNIT = 2.4;
/** In place of a unit, this means that the frequencies are stored exactly. */
const EXACT = 0;
const UNITS_TRIED = [EXACT, 0.65, 1, BALANCED_UNIT, 1.6, 2.1, 2.9, 4.5, 10, 40];
/** With this many coded symbols for each slot, rounding to slots is coarser than any unit, so exact costs no more. */
const EXACT_FROM = 16;
/** In a shorter block the table is a large share of the size. If the user names a model, every unit is then tried. */
const SHORT_BLOCK = 1 << 13;
/** A coder loses about this times (distinct symbols / slots)^2 bits on each symbol, which favours larger tables. */
const CROWDING = 0.05;

function chooseTableLog(counts: Address, tables: number, length: number, settings: BlockSettings): number {
  let distinct = 1;
  let crowding = 0;
  for (let i = 0; i < tables; i++) {
    const symbols = kernels.distinctSymbols(counts + i * HISTOGRAM_BYTES);
    distinct = Math.max(distinct, symbols);
    crowding += CROWDING * symbols * symbols * kernels.totalCount(counts + i * HISTOGRAM_BYTES);
  }
  const least = Math.max(MIN_TABLE_LOG, ceilLog2(distinct));
  const allowed = tableLogAllowed(length, tables);
  if (settings.tableLog !== undefined) return Math.min(Math.max(settings.tableLog, least), allowed);

  // Downwards from the largest useful r, for as long as that pays.
  const { maxTableLog, bitsPerSlot } = settings.effort;
  let tableLog = Math.max(least, Math.min(maxTableLog, allowed, ceilLog2(length) + 1));
  for (let best = Infinity; tableLog >= least; tableLog--) {
    const slots = 1 << tableLog;
    let bits = tableLog + crowding / (slots * slots) + bitsPerSlot * slots * tables;
    for (let i = 0; i < tables; i++) bits += kernels.roundedBits(counts + i * HISTOGRAM_BYTES, tableLog);
    if (bits > best) break;
    best = bits;
  }
  return tableLog + 1;
}

interface Written {
  /** The address of the next bit. */
  end: number;
  /** The cost of the counts under the table. */
  payloadBits: number;
}

/** Stores a table from bit `at` on, at each precision in `units`, and keeps the cheapest. */
function storeTable(
  counts: Address,
  frequencies: Address,
  tableLog: number,
  at: number,
  units: number[],
): Written {
  const size = kernels.listSymbols(counts);
  const store = (unit: number): Written => {
    if (unit === EXACT) kernels.makeExact(counts, size, tableLog);
    else kernels.quantize(counts, size, unit);
    kernels.expand(frequencies, size, unit === EXACT, tableLog);
    const payloadBits = kernels.crossBits(counts, frequencies, tableLog);
    return { end: kernels.writeTable(at, size, unit === EXACT), payloadBits };
  };
  if (units.length === 1) return store(units[0]);
  const costs = units.map(store).map(({ end, payloadBits }) => end - at + payloadBits);
  return store(units[costs.indexOf(Math.min(...costs))]);
}

/** Fits a table at `frequencies` to each histogram. They count `length` symbols, perhaps roughly. */
export function fitTables(
  { tables, counts, map }: Histograms,
  length: number,
  frequencies: Address,
  settings: BlockSettings,
): Fit {
  const tableLog = chooseTableLog(counts, tables, length, settings);
  const isShort = tables === 1 && length < SHORT_BLOCK;
  const search = settings.effort.exhaustive || (isShort && settings.blockModel !== "auto");
  const unit = isShort ? COARSE_UNIT : BALANCED_UNIT;
  const start = allocate(tables * STORED_TABLE_BYTES + STORED_MAP_BYTES);
  let at = kernels.writeField(8 * start, tableLog, TABLE_LOG_BITS);
  if (tables > 1) at = kernels.writeContextMap(at, map);
  let bits = 0;
  for (let i = 0; i < tables; i++) {
    const histogram = counts + i * HISTOGRAM_BYTES;
    const perSlot = kernels.totalCount(histogram) >> tableLog;
    const units = search ? UNITS_TRIED.slice(perSlot > 0 ? 0 : 1) : [perSlot >= EXACT_FROM ? EXACT : unit];
    const { end, payloadBits } = storeTable(
      histogram,
      frequencies + i * FREQUENCIES_BYTES,
      tableLog,
      at,
      units,
    );
    at = end;
    bits += payloadBits;
  }
  return {
    tables: { tableLog, count: tables, frequencies, map },
    stored: heap.subarray(start, (at + 7) >> 3),
    bits: bits + (at - 8 * start),
  };
}

// Choosing r, and how precisely to store each table, by the cost of tables and payload together.
import { type Address, heap, kernels } from "../kernels/index.js";
import { FREQUENCIES, FREQUENCIES_BYTES, HISTOGRAM_BYTES, STORED_TABLES } from "../kernels/layout.js";
import { ceilLog2 } from "./bits.js";
import type { ModelSettings } from "./settings.js";
import { MIN_TABLE_LOG, TABLE_LOG_BITS, tableLogAllowed } from "./table-limits.js";

/** Tables fitted to a block. Their frequencies are in FREQUENCIES. */
export interface Fit {
  tableLog: number;
  tables: number;
  /** The tables as stored: a view that the next fit overwrites. */
  stored: Uint8Array;
  /** Stored tables and expected payload. */
  bits: number;
}

/** The count that a weight of 1 stands for; see kernels/assembly/table-levels.ts. This one balances bits and error. */
const BALANCED_UNIT = 1.3;
/** Stands for the exact frequencies among the units. */
const EXACT = 0;
const UNITS_TRIED = [EXACT, 0.65, 1, BALANCED_UNIT, 1.6, 2.1, 2.9, 4.5, 10, 40];
/** With this many symbols to a slot, rounding to slots is coarser than any level would be. */
const EXACT_FROM = 16;
/** Below this, a table is a large share of its block, and searching costs little time. */
const SHORT_BLOCK = 1 << 13;
/** The bits that a coder loses on each symbol are about this times (symbols / slots)^2. */
const CROWDING = 0.05;

function chooseTableLog(counts: Address, tables: number, length: number, settings: ModelSettings): number {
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
  /** The bits of STORED_TABLES in use. */
  end: number;
  /** The cost of the counts under the table. */
  payloadBits: number;
}

/** Stores table `index` from bit `at` on, at each precision in `units`, and keeps the cheapest. */
function storeTable(counts: Address, index: number, tableLog: number, at: number, units: number[]): Written {
  const size = kernels.listSymbols(counts);
  const store = (unit: number): Written => {
    if (unit === EXACT) kernels.makeExact(counts, size, tableLog);
    else kernels.quantize(counts, size, unit);
    kernels.expand(index, size, unit === EXACT, tableLog);
    const payloadBits = kernels.crossBits(counts, FREQUENCIES + index * FREQUENCIES_BYTES, tableLog);
    return { end: kernels.writeTable(at, size, unit === EXACT), payloadBits };
  };
  if (units.length === 1) return store(units[0]);
  const costs = units.map(store).map(({ end, payloadBits }) => end + payloadBits);
  return store(units[costs.indexOf(Math.min(...costs))]);
}

/**
 * Fits a table to each of `tables` histograms, laid end to end at `counts`, which sum to `length`. If there are
 * several, CONTEXT_MAP is stored with them.
 */
export function fitTables(counts: Address, tables: number, length: number, settings: ModelSettings): Fit {
  const tableLog = chooseTableLog(counts, tables, length, settings);
  const search = settings.effort.exhaustive || (tables === 1 && length < SHORT_BLOCK);
  let at = kernels.writeField(0, tableLog, TABLE_LOG_BITS);
  if (tables > 1) at = kernels.writeContextMap(at);
  let bits = 0;
  for (let i = 0; i < tables; i++) {
    const histogram = counts + i * HISTOGRAM_BYTES;
    const perSlot = kernels.totalCount(histogram) >> tableLog;
    const units = search
      ? UNITS_TRIED.slice(perSlot > 0 ? 0 : 1)
      : [perSlot >= EXACT_FROM ? EXACT : BALANCED_UNIT];
    const { end, payloadBits } = storeTable(histogram, i, tableLog, at, units);
    at = end;
    bits += payloadBits;
  }
  return {
    tableLog,
    tables,
    stored: heap.subarray(STORED_TABLES, STORED_TABLES + ((at + 7) >> 3)),
    bits: bits + at,
  };
}

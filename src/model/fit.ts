// Choosing r, and how precisely to store each table, by the cost of tables and payload together.
import { type Address, heap16, heap32, kernels } from "../kernels/index.js";
import { FREQUENCIES, FREQUENCIES_BYTES, HISTOGRAM_BYTES, MAX_TABLES } from "../kernels/layout.js";
import { BitWriter, ceilLog2 } from "./bits.js";
import type { ModelSettings } from "./settings.js";
import { emptyTable, expand, makeExact, quantize } from "./table.js";
import { MIN_TABLE_LOG, TABLE_LOG_BITS, tableLogAllowed, writeContextMap, writeTable } from "./table-code.js";

/** Tables fitted to a block. Their frequencies are in FREQUENCIES. */
export interface Fit {
  tableLog: number;
  tables: number;
  /** The tables as stored: a view that the next fit overwrites. */
  stored: Uint8Array;
  /** Stored tables and expected payload. */
  bits: number;
}

/** The count that a weight of 1 stands for. This one balances a level's bits against its error; see table.ts. */
const BALANCED_UNIT = 1.3;
const UNITS_TRIED = [0.5, 0.8, 1, 1.25, 1.6, 2.2, 3.5, 8, 32];
/** Stands for the exact frequencies among the units. */
const EXACT = 0;
/** With this many symbols to a slot, rounding to slots is coarser than any level would be. */
const EXACT_FROM = 24;
/** Below this, a table is a large share of its block, and searching costs little time. */
const SHORT_BLOCK = 1 << 13;
/** The bits that a coder loses on each symbol are about this times (symbols / slots)^2. */
const CROWDING = 0.05;

const writer = new BitWriter(MAX_TABLES * 2048);
const table = emptyTable();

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

/** Stores one table at the given precision, and returns the cost of the counts under it. */
function storeTable(counts: Address, index: number, tableLog: number, unit: number): number {
  const histogram = heap32.subarray(counts >> 2, (counts + HISTOGRAM_BYTES) >> 2);
  if (unit === EXACT) makeExact(table, histogram, tableLog);
  else quantize(table, histogram, unit);
  const frequencies = FREQUENCIES + index * FREQUENCIES_BYTES;
  expand(table, tableLog, heap16, frequencies >> 1);
  writeTable(writer, table);
  return kernels.crossBits(counts, frequencies, tableLog);
}

function chooseUnit(counts: Address, index: number, tableLog: number, search: boolean): number {
  const perSlot = kernels.totalCount(counts) / (1 << tableLog);
  const unit = Math.max(BALANCED_UNIT, perSlot / 2);
  if (!search) return perSlot >= EXACT_FROM ? EXACT : unit;

  const start = writer.length;
  let best = { unit, bits: Infinity };
  for (const factor of perSlot >= 1 ? [EXACT, ...UNITS_TRIED] : UNITS_TRIED) {
    const bits = storeTable(counts, index, tableLog, unit * factor) + writer.length;
    writer.length = start;
    if (bits < best.bits) best = { unit: unit * factor, bits };
  }
  return best.unit;
}

/** Fits a table to each of `tables` histograms, laid end to end at `counts`, which sum to `length`. */
export function fitTables(
  counts: Address,
  tables: number,
  contextMap: Uint8Array | undefined,
  length: number,
  settings: ModelSettings,
): Fit {
  const tableLog = chooseTableLog(counts, tables, length, settings);
  const search = settings.effort.exhaustive || (tables === 1 && length < SHORT_BLOCK);
  writer.length = 0;
  writer.write(tableLog, TABLE_LOG_BITS);
  if (contextMap) writeContextMap(writer, contextMap);
  let bits = 0;
  for (let i = 0; i < tables; i++) {
    const histogram = counts + i * HISTOGRAM_BYTES;
    bits += storeTable(histogram, i, tableLog, chooseUnit(histogram, i, tableLog, search));
  }
  return { tableLog, tables, stored: writer.bytes(), bits: bits + writer.length };
}

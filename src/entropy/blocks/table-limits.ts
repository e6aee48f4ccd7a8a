import { floorLog2 } from "../../base/bits.js";
import { MAX_SLOTS, MAX_TABLES } from "../codecs/addresses.js";

export const MIN_TABLE_LOG = 5;
export const TABLE_LOG_BITS = 4;

/** The slots that a block of this length may ask for. It keeps a decoder's work in proportion to its output. */
function slotAllowance(length: number): number {
  return Math.min(Math.max(512, 32 * length), MAX_SLOTS);
}

/** How many tables of 2^tableLog slots a block may have. Small ones cost as much as their 256 symbols. */
export function tablesAllowed(length: number, tableLog: number): number {
  return Math.min(slotAllowance(length) >> Math.max(tableLog, 8), MAX_TABLES);
}

/** The largest r at which a block may have this many tables. */
export function tableLogAllowed(length: number, tables: number): number {
  return floorLog2(slotAllowance(length) / tables);
}

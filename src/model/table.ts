// A frequency table as it is stored: which symbols occur, and a level for each.
//
// A count c is only known to within about sqrt(c), so digits beyond that cost more in the table than they save in
// the payload. Levels therefore stand for weights that grow quadratically, which the decoder scales to 2^r slots.
// Where a block is long enough to pay for every digit, the levels are the exact frequencies instead.
import { normalize } from "./normalize.js";

export const MAX_LEVEL = 4096;

export interface Table {
  /** The first `size` entries of both arrays are in use. */
  size: number;
  /** Ascending. */
  symbols: Uint8Array;
  levels: Int32Array;
  exact: boolean;
}

export function emptyTable(): Table {
  return { size: 0, symbols: new Uint8Array(256), levels: new Int32Array(256), exact: false };
}

/** 1, 4, 11, 22, 37... */
function weightOf(level: number): number {
  return 2 * level * level - 3 * level + 2;
}

/** Sets each level to the one whose weight is nearest to count / unit. A larger unit is coarser and cheaper. */
export function quantize(table: Table, counts: Int32Array, unit: number): void {
  const { symbols, levels } = table;
  const scale = 8 / unit;
  let size = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    const count = counts[symbol];
    if (count === 0) continue;
    const root = Math.sqrt(Math.max(count * scale - 7, 0));
    symbols[size] = symbol;
    levels[size++] = (root * 0.25 + 1.25) | 0;
  }
  table.size = size;
  table.exact = false;
}

/** Sets the levels to the best frequencies for the counts. */
export function makeExact(table: Table, counts: Int32Array, tableLog: number): void {
  const frequencies = normalize(counts, tableLog);
  table.size = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    if (frequencies[symbol] === 0) continue;
    table.symbols[table.size] = symbol;
    table.levels[table.size++] = frequencies[symbol];
  }
  table.exact = true;
}

/**
 * Writes the table's 256 frequencies from `first` on. Part of the format: all of it is exact, as no product
 * passes 2^48. The table must have no more symbols than slots.
 */
export function expand(table: Table, tableLog: number, frequencies: Uint16Array, first: number): void {
  const { size, symbols, levels } = table;
  frequencies.fill(0, first, first + 256);
  if (table.exact) {
    for (let i = 0; i < size; i++) frequencies[first + symbols[i]] = levels[i];
    return;
  }

  // A symbol whose share is under one slot gets exactly one, which lowers the share of the others in turn.
  let slots = 1 << tableLog;
  let total = 0;
  let leastShared = 0;
  for (let settled = false; !settled; ) {
    let rare = 0;
    total = 0;
    for (let i = 0; i < size; i++) {
      const weight = weightOf(levels[i]);
      if (weight < leastShared) rare++;
      else total += weight;
    }
    const left = (1 << tableLog) - rare;
    settled = leastShared > 0 && left === slots;
    slots = left;
    if (!settled) leastShared = Math.ceil(total / slots);
  }

  // Rounding the running total, rather than each share, makes the sum come out right.
  let running = Math.floor(total / 2);
  let start = 0;
  for (let i = 0; i < size; i++) {
    const weight = weightOf(levels[i]);
    if (weight < leastShared) {
      frequencies[first + symbols[i]] = 1;
      continue;
    }
    running += weight * slots;
    const end = (running / total) | 0;
    frequencies[first + symbols[i]] = end - start;
    start = end;
  }
}

import { div, log } from "../decoder/reader.js";
import { scale, type Table, tableOf } from "../decoder/tables.js";
import type { Bits } from "./bits.js";

export interface TableStyle {
  exact?: boolean;
  smooth?: boolean;
  /** Symbols to list even if they never occur. */
  unused?: number[];
  levelOf?: (count: number, symbol: number) => number;
}

/** Runs of contexts: a table number, and how many contexts use it. */
export type MapRuns = [number, number][];

/** Writes a table under which `symbols` can be coded, and returns its frequencies. */
export function writeTable(out: Bits, symbols: number[], n: number, style: TableStyle = {}): Table {
  const { exact = false, smooth = false, unused = [], levelOf = (count) => Math.sqrt(count) + 1 } = style;
  const counts = new Array(256).fill(0);
  for (const symbol of symbols) counts[symbol]++;
  const present = [...counts.keys()].filter((symbol) => counts[symbol] > 0 || unused.includes(symbol));
  if (present.length === 0) present.push(0);
  writeSymbols(out, present);
  if (present.length === 1) return tableOf(present, [n]);

  const levels = present.map((symbol) => Math.floor(levelOf(counts[symbol], symbol)));
  const frequencies = scale(levels, n);
  writeLevels(out, exact ? frequencies : levels, { exact, smooth });
  return tableOf(present, frequencies);
}

export function writeSymbols(out: Bits, present: number[]) {
  const firsts = present.filter((symbol, i) => present[i - 1] !== symbol - 1);
  const lasts = present.filter((symbol, i) => present[i + 1] !== symbol + 1);
  out.gamma(firsts.length);
  for (const [i, first] of firsts.entries()) {
    out.gamma(first - (i === 0 ? -1 : lasts[i - 1] + 1)).gamma(lasts[i] - first + 1);
  }
  return out;
}

export function writeLevels(out: Bits, levels: number[], { exact = false, smooth = false }: TableStyle) {
  out.bits(Number(exact), 1).bits(Number(smooth), 1);
  let mean = 4;
  for (const [i, level] of levels.entries()) {
    const step = level - (levels[i - 1] ?? 1);
    const value = !smooth ? level - 1 : step >= 0 ? 2 * step : -2 * step - 1;
    const width = Math.max(0, log(mean + 1) - 2);
    const high = div(value, 2 ** width);
    if (high < 4) out.bits(0, high).bits(1, 1);
    else out.bits(0, 4).gamma(high - 3);
    out.bits(value, width);
    mean += value - div(mean, 4);
  }
  return out;
}

/** Returns the table number of each context. */
export function writeContextMap(out: Bits, runs: MapRuns): number[] {
  let count = 0;
  for (const [table, contexts] of runs) {
    if (count > 0) out.bits(Number(table === count), 1);
    if (table === count) count++;
    else out.bits(table, Math.ceil(Math.log2(count)));
    out.gamma(contexts);
  }
  return runs.flatMap(([table, contexts]) => new Array(contexts).fill(table));
}

// Splitting a region where its rows change length. Two pictures of one type may differ in nothing but their width.

import { least, sum, times } from "../../base/lists.js";
import { type Address, allocate } from "../../base/memory.js";
import { kernels } from "../generated/analysis.js";
import { lagCosts } from "../periods.js";
import { findRow } from "../rows.js";
import { lengthOf, type Region } from "./region.js";
import { ROW_RECORDS, ROW_STEPS, WINDOW } from "./tuning.js";

/** A row is compared with a lag that is this many records longer. */
const BESIDE_ROW = 8;
/** What a row usually saves is measured in this many windows at the start. */
const FIRST_WINDOWS = 4;

/** The bytes in a row of the records that start at `from`, or 0. */
function rowAt(from: Address, { pattern: { period, profile }, phase }: Region): number {
  // It looks at the byte of middling cost. The noisiest byte of a record and the steadiest both tell little.
  const place = profile.indexOf(least(profile, Math.abs)) + phase;
  const toPlace = (place + period - (from % period)) % period;
  const read = (start: number, count: number): Address => {
    const values = allocate(4 * count);
    kernels.gatherBytes(from + toPlace + start * period, period, values, count);
    return values;
  };
  return period * findRow(read, ROW_RECORDS - 1, ROW_RECORDS);
}

/** How many of the first `savings` to take so that they exceed `threshold` by the most in total. */
function bestPrefix(savings: number[], threshold: number): number {
  let [total, highest, count] = [0, 0, 0];
  savings.forEach((saving, index) => {
    total += saving - threshold;
    if (total > highest) [highest, count] = [total, index + 1];
  });
  return count;
}

/** Where the rows of `row` bytes that begin at `start` end: where a byte stops resembling the one a row later. */
function endOfRows(start: Address, end: Address, row: number, period: number): Address {
  const cost = (at: Address, lag: number): number => lagCosts([at], WINDOW, lag, lag)[0];
  const savingAt = (at: Address): number => cost(at, row + BESIDE_ROW * period) - cost(at, row);
  const scan = (from: Address, to: Address): { step: number; savings: number[] } => {
    const step = Math.max(WINDOW / 4, Math.floor((to - from) / ROW_STEPS));
    return { step, savings: times(Math.floor((to - from) / step), (index) => savingAt(from + index * step)) };
  };
  const coarse = scan(start, end);
  const threshold = sum(coarse.savings.slice(0, FIRST_WINDOWS), (saving) => saving) / FIRST_WINDOWS / 2;
  const roughEdge = start + coarse.step * bestPrefix(coarse.savings, threshold);
  const fineStart = Math.max(start, roughEdge - coarse.step);
  const fine = scan(fineStart, Math.min(end, roughEdge + coarse.step));
  const lastResembling = fineStart + fine.step * bestPrefix(fine.savings, threshold) + WINDOW / 2;
  return lastResembling + row;
}

export function splitByWidth(region: Region): Region[] {
  const { start, end, pattern } = region;
  const sampled = ROW_RECORDS * pattern.period;
  const firstRow = lengthOf(region) >= 3 * sampled ? rowAt(start, region) : 0;
  const lastRow = firstRow && rowAt(end - sampled, region);
  if (lastRow === 0) return [region];
  // The search for a row may be out by one record, or find a multiple.
  const [shorter, longer] = [Math.min(firstRow, lastRow), Math.max(firstRow, lastRow)];
  if (longer - shorter <= pattern.period || longer % shorter === 0) return [region];
  const edge = Math.max(start + sampled / 2, endOfRows(start, end - sampled / 2, firstRow, pattern.period));
  // A copy of the pattern keeps the rest out of the first one's part.
  return [{ ...region, end: edge }, ...splitByWidth({ ...region, start: edge, pattern: { ...pattern } })];
}

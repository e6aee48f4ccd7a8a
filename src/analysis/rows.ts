// Finding the rows of a grid, and the frames of a film or a volume: the distances at which a column of values rises
// and falls as it did before.

import { flatMap, least, spread, sum, times } from "../base/lists.js";
import { type Address, allocate, allocateZeros, heap16, heap32, scoped } from "../base/memory.js";
import { kernels } from "./generated/analysis.js";

/** Gives `count` values as i32, from number `start` on. They last until the scope ends. */
export type ReadValues = (start: number, count: number) => Address;

/** Rows are looked for in one window for this many values, within bounds. Each window takes one bit of a byte, so 8 is the most. */
const WINDOWS = { valuesEach: 3000, fewest: 2, most: 8 };
/** The values at the start of each window that are compared with later ones. */
const PROBE = 256;
const SHORTEST_ROW = 12;
const FEWEST_ROWS = 8;
/** Fewer values gain too little from their rows or frames to repay a search. */
const SMALLEST_GRID = 1 << 11;
/** How many of the most promising lags are priced as rows. */
const CANDIDATES = 3;
/** By chance alone, the bits that differ at the best of many lags are this many deviations below the mean. */
const CHANCE = 4;
/** The bits for each value by which a row must beat the lags beside it. */
const ROW_GAIN = 0.15;
const FRAME_PROBES = 32;
/** A lag is a frame if less than this share of the ups and downs differ. `byRows` is for a search of multiples of a row. */
const FRAME_DIFFERENCE = { byRows: 0.36, anywhere: 0.2 };

/** Picks `wanted` offsets below `places` where the values change often, since a flat margin is like itself at any lag. */
function activeStarts(read: ReadValues, places: number, wanted: number, length: number): number[] {
  const activity = (start: number): number => {
    const first = scoped(() => read(start, length)) >> 2;
    let moves = 0;
    for (let i = 4; i < length; i += 4) moves += heap32[first + i] === heap32[first + i - 1] ? 0 : 1;
    return moves;
  };
  const starts = spread(places, 3 * wanted, 0);
  return times(wanted, (i) => least(starts.slice(3 * i, 3 * i + 3), (start) => -activity(start)));
}

/** The neighbours that predict a step. Each is so many rows and records further on, and has a weight in quarters. */
type Stencil = [rows: number, records: number, weight: number][];

// biome-ignore format: a stencil to a line
const ALONG_ROW: Stencil[] = [
  [],
  [[0, -1, 4], [0, -2, -4]],
];

/** For noisy grids, for smooth ones, and for very smooth ones. The row below serves as well as the row above. */
// biome-ignore format: a stencil to a line
const ACROSS_ROWS: Stencil[] = [
  [[1, 0, 2], [0, -1, -2]],
  [[1, 0, 4], [1, -1, -4]],
  [[1, 0, 4], [1, -1, -8], [1, -2, 4], [0, -1, 4], [0, -2, -4]],
];

/** The rough cost of the start of each window, under each stencil. */
function costsOf(stencils: Stencil[], windows: Address[], row: number): number[] {
  const terms = allocate(64);
  return stencils.map((stencil) => {
    stencil.forEach(([rows, records, weight], term) => {
      heap32[(terms >> 2) + 2 * term] = 4 * (rows * row + records);
      heap32[(terms >> 2) + 2 * term + 1] = weight;
    });
    return sum(windows, (values) => kernels.stencilBits(values + 8, PROBE, terms, stencil.length));
  });
}

/** The lags at which the windows rise and fall as they did at their start, with their neighbours, halves and thirds. */
function candidateRows(windows: Address[], lags: number): number[] {
  const marks = allocateZeros(lags + PROBE);
  for (const values of windows) kernels.markRises(values, marks, lags + PROBE);
  const scores = allocate(2 * lags);
  kernels.compareMarks(marks, PROBE, lags, scores);
  const scoreOf = (lag: number): number => heap16[(scores >> 1) + lag];
  const usual = sum(spread(lags, 32, 1), scoreOf) / 32;
  const candidates: number[] = [];
  for (let i = 0; i < CANDIDATES; i++) {
    const lag = kernels.deepestDip(scores, SHORTEST_ROW, lags - 2);
    if (lag === 0 || scoreOf(lag) > usual - CHANCE * Math.sqrt(usual / 2)) break;
    candidates.push(lag - 1, lag, lag + 1, lag / 2, lag / 3);
    heap16.fill(0xffff, (scores >> 1) + lag - 2, (scores >> 1) + lag + 3);
  }
  return candidates.filter((row) => Number.isInteger(row) && row >= SHORTEST_ROW);
}

/** For a smooth grid, whose rises are too long to tell rows by: the lag at which the values are nearest in size. */
function rowByLevel(windows: Address[], lags: number): number {
  const places = flatMap(windows, (values) => spread(PROBE, 4, 4).map((start) => values + 4 * start));
  const probes = allocate(4 * places.length);
  heap32.set(places, probes >> 2);
  return kernels.nearestLevel(probes, places.length, 2 * SHORTEST_ROW, lags - 3);
}

/** Whether this row predicts better than lags a little shorter or longer. Any lag helps a little, by averaging noise. */
function standsOut(row: number, windows: Address[]): boolean {
  const cost = (lag: number): number => Math.min(...costsOf(ACROSS_ROWS, windows, lag));
  const beside = row < 2 * SHORTEST_ROW ? [row + (row >> 1)] : [row - SHORTEST_ROW, row + SHORTEST_ROW];
  const bitsToBeat = cost(row) + ROW_GAIN * PROBE * windows.length;
  return beside.every((lag) => cost(lag) > bitsToBeat);
}

/** The values in a row, or 0. It searches up to `longest`, and also tries the `hinted` lengths. */
export function findRow(read: ReadValues, count: number, longest: number, hinted: number[] = []): number {
  const lags = Math.min(longest, Math.floor(count / FEWEST_ROWS)) & -16;
  const given = hinted.filter((row) => row > 1 && 4 * row < count);
  const length = Math.max(lags, ...given) + PROBE + 32;
  if (lags <= 2 * SHORTEST_ROW || length > count || (count < SMALLEST_GRID && given.length === 0)) return 0;
  return scoped(() => {
    const wanted = Math.max(WINDOWS.fewest, Math.min(WINDOWS.most, Math.floor(count / WINDOWS.valuesEach)));
    const windows = activeStarts(read, count - length, wanted, PROBE).map((start) => read(start, length));
    const candidates = [...new Set([...given, ...candidateRows(windows, lags)])];
    const tried = candidates.map((row) => ({ row, costs: costsOf(ACROSS_ROWS, windows, row) }));
    const best = least(tried, ({ costs }) => costs[0] + costs[1]);
    const pays = best && Math.min(...best.costs) < Math.min(...costsOf(ALONG_ROW, windows, 0));
    if (pays && standsOut(best.row, windows)) return best.row;
    const row = rowByLevel(windows, lags);
    return standsOut(row, windows) ? row : 0;
  });
}

/** The values in a frame that may be worth predicting from, or 0: any up to `longest`, or a multiple of the row. */
export function findFrame(read: ReadValues, count: number, row: number, longest: number): number {
  if (count < SMALLEST_GRID) return 0;
  return searchFrames(read, count, 0, longest, row) || (row && searchFrames(read, count, row, count, row));
}

function searchFrames(read: ReadValues, count: number, step: number, longest: number, row: number): number {
  const last = Math.min(count >> 1, longest);
  const first = step > 0 ? FEWEST_ROWS * step : Math.max(PROBE, 3 * row);
  const used = Math.min(count - 2, 2 * last + PROBE) & -16;
  // A probe takes 64 values, which must still be there at the last lag.
  const places = used - last - 64;
  if (first > last || places < 0) return 0;
  return scoped(() => {
    const [bits, probes] = [allocate(used >> 3), allocate(4 * FRAME_PROBES)];
    const values = read(0, used + 2);
    kernels.packRises(values, bits, used);
    heap32.set(
      activeStarts((start) => values + 4 * start, places, FRAME_PROBES, 56),
      probes >> 2,
    );
    const share = FRAME_DIFFERENCE[step > 0 ? "byRows" : "anywhere"];
    return kernels.closestLag(bits, probes, FRAME_PROBES, first, last, step || 1, share);
  });
}

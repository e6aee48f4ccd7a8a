// Finding the width of a grid: the distance at which a field rises and falls as it did before.

import { type Address, allocate, heap, heap16, heap32, scoped } from "../../kernels/memory.js";
import { times } from "../../lists.js";
import { kernels } from "./generated/encoder.js";
import { least, type Records, spread } from "./sample.js";
import { type Field, WIDE } from "./shape.js";
import { readWords, sliceRecords } from "./words.js";

/** One for each bit of a byte. */
const WINDOWS = 8;
const PROBE = 256;
const SHORTEST_ROW = 12;
const FEWEST_ROWS = 8;
const SUSPECTS = 3;
/** By chance alone, the bits that differ at the best of many lags are this many deviations below the mean. */
const CHANCE = 4;

/** The 32 bits of a field that say most about its order. */
function topOf(field: Field): Field {
  if (field.width < WIDE) return field;
  const high = field.bigEndian ? 0 : 4;
  return { ...field, width: 4, offset: field.offset + (field.kind === "float" ? high : 4 - high) };
}

/** Starts of windows that begin with some activity: a flat margin is like itself at any distance. */
function livelyStarts(records: Records, field: Field, length: number): number[] {
  const words = allocate(4 * PROBE);
  const liveliness = (start: number): number => {
    const first = readWords(sliceRecords(records, start, PROBE), field, words) >> 2;
    let moves = 0;
    for (let i = 4; i < PROBE; i += 4) moves += heap32[first + i] === heap32[first + i - 1] ? 0 : 1;
    return moves;
  };
  const starts = spread(records.count - length, 3 * WINDOWS, 0);
  return times(WINDOWS, (i) => least(starts.slice(3 * i, 3 * i + 3), (start) => -liveliness(start)));
}

/** Triples of rows on, records on, and a weight in quarters. They predict a step. */
type Stencil = [rows: number, records: number, weight: number][];

const ALONG_ROW: Stencil[] = [
  [],
  [
    [0, -1, 4],
    [0, -2, -4],
  ],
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
  return scoped(() => {
    const [terms, residuals] = [allocate(64), allocate(4 * PROBE * WINDOWS)];
    return stencils.map((stencil) => {
      heap32.set(
        stencil.flatMap(([rows, records, weight]) => [4 * (rows * row + records), weight]),
        terms >> 2,
      );
      windows.forEach((words, i) => {
        kernels.takeResiduals(words + 8, residuals + 4 * PROBE * i, PROBE, terms, stencil.length, 2, 2);
      });
      return kernels.roughBits(residuals, PROBE * WINDOWS);
    });
  });
}

function likeliestRow(suspects: number[], windows: Address[]): number {
  const tried = suspects.map((row) => ({ row, costs: costsOf(ACROSS_ROWS, windows, row) }));
  const best = least(tried, ({ costs }) => costs[0] + costs[1]);
  return best && Math.min(...best.costs) < Math.min(...costsOf(ALONG_ROW, windows, 0)) ? best.row : 0;
}

/** The records in a row, or 0. */
export function findRow(records: Records, wholeField: Field, longest: number): number {
  const lags = Math.min(longest, Math.floor(records.count / FEWEST_ROWS)) & -16;
  const length = lags + PROBE + 16;
  if (lags <= 2 * SHORTEST_ROW || length + 2 > records.count) return 0;
  return scoped(() => {
    const field = topOf(wholeField);
    const marks = allocate(length);
    heap.fill(0, marks, marks + length);
    const windows = livelyStarts(records, field, length + 2).map((start) => {
      const words = readWords(sliceRecords(records, start, length + 2), field);
      kernels.markRises(words, marks, length);
      return words;
    });
    const scores = allocate(2 * lags);
    kernels.compareMarks(marks, PROBE, lags, scores);
    const scoreOf = (lag: number): number => heap16[(scores >> 1) + lag];
    const some = spread(lags, 32, 1).map(scoreOf);
    const usual = some.reduce((sum, score) => sum + score) / some.length;

    const suspects = new Set<number>();
    for (let i = 0; i < SUSPECTS; i++) {
      const lag = kernels.deepestDip(scores, SHORTEST_ROW, lags - 2);
      if (lag === 0 || scoreOf(lag) > usual - CHANCE * Math.sqrt(usual / 2)) break;
      for (const row of [lag - 1, lag, lag + 1, lag / 2, lag / 3])
        if (Number.isInteger(row) && row >= SHORTEST_ROW) suspects.add(row);
      heap16.fill(0xffff, (scores >> 1) + lag - 2, (scores >> 1) + lag + 3);
    }
    return likeliestRow([...suspects], windows);
  });
}

// From the coded series of a chunk of numbers to its records.

import { type Address, allocate, allocateZeros, heap, scoped } from "../../base/memory.js";
import type { Column, Halves, Header, Series } from "../../transforms/numbers/format.js";
import { seriesOf } from "../../transforms/numbers/format.js";
import { kernels } from "../../transforms/numbers/generated/decoder.js";
import { isFloat, WIDE } from "../../transforms/numbers/shape.js";
import { approximate } from "../../transforms/numbers/steps.js";
import { fromSeries, SeriesCoder, type SeriesModel } from "./series.js";

/** Records are written this many at a time. */
const SPAN = 1 << 12;

export type Models = Map<Series | undefined, SeriesModel>;

/** Reads and checks the model of every series. */
export function readModels({ columns }: Header): Models {
  return new Map(columns.flatMap(seriesOf).map((series) => [series, fromSeries(series)]));
}

/** Adds 64-bit numbers, from number `start` of their halves on. An address of 0 is a half that is all zeros. */
function addHalves(words: Address, halves: Address[], start: number, count: number): void {
  halves.forEach((half, index) => {
    if (half) kernels.correct(words, half + 4 * start, count, 32 * index);
  });
}

function writeField(column: Column, decoded: Decoded, records: Address, stride: number, count: number): void {
  const { field, mode } = column;
  const { entries } = decoded;
  const [words, total] = [allocate(8 * SPAN), allocateZeros(8)];
  for (let start = 0; start < count; start += SPAN) {
    const length = Math.min(SPAN, count - start);
    const target = records + start * stride + field.offset;
    approximate(kernels, { field, mode, entries }, decoded.values + 4 * start, words, length);
    addHalves(words, decoded.corrections, start, length);
    if (mode.kind === "steps") kernels.accumulate(words, length, total);
    if (field.width === WIDE)
      kernels.writeWideWords(target, stride, field.bigEndian, isFloat(field), words, length);
    else {
      kernels.narrow(words, words, length);
      kernels.writeWords(target, stride, field.width, field.bigEndian, isFloat(field), words, length, words);
    }
  }
}

interface Decoded {
  entries: Address;
  values: Address;
  corrections: Address[];
}

export function decodeRecords(
  { stride, row, columns }: Header,
  models: Models,
  records: Address,
  count: number,
): void {
  const coder = new SeriesCoder(count, row);
  const halves = (both: Halves, count: number, perRecord: boolean): Address[] =>
    both.map((series) => (series ? coder.code({ source: 0, count, perRecord }, models.get(series)) : 0));
  const sizeOf = ({ mode }: Column): number => ("size" in mode ? mode.size : 0);
  // The coder keeps every series that has a number for each record. There would be no room for all the dictionaries too.
  const entries = allocate(8 * Math.max(...columns.map(sizeOf)));
  for (const column of columns) {
    const { predictor } = column;
    const size = sizeOf(column);
    heap.fill(0, entries, entries + 8 * size);
    scoped(() => {
      addHalves(entries, halves(column.entries, size, false), 0, size);
      kernels.accumulate(entries, size, allocateZeros(8));
    });
    const values = coder.code({ source: 0, count, predictor, perRecord: true }, models.get(column.residuals));
    const corrections = halves(column.corrections, count, true);
    scoped(() => writeField(column, { entries, values, corrections }, records, stride, count));
  }
}

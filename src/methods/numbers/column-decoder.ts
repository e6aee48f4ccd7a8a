// From residuals to values, and from those to a field of the records, a span of records at a time.
import { type Address, allocate, allocateZeros, heap, heap32, scoped } from "../../base/memory.js";
import {
  type Column,
  type EarlierValue,
  isDirect,
  MAX_TERMS,
  type Weights,
} from "../../transforms/numbers/format.js";
import { kernels } from "../../transforms/numbers/generated/decoder.js";
import { isFloat, WIDE } from "../../transforms/numbers/shape.js";
import { approximate } from "../../transforms/numbers/steps.js";
import type { SeriesReader, TokenDecoder } from "./series-decoder.js";

/** The longest lag in a column's own values that is taken one value at a time: see assembly/recurrence.ts. */
const NEAR = 18;
const BULK = 16;

/** Room that the columns share, for a span of `span` records. */
export class Scratch {
  readonly span: number;
  readonly residuals: Address;
  readonly sums: Address;
  readonly words: Address;
  readonly far = allocate(8 * MAX_TERMS);
  readonly near = allocate(4 * NEAR);

  constructor(span: number) {
    this.span = span;
    this.residuals = allocate(4 * span);
    this.sums = allocate(4 * span);
    this.words = allocate(8 * span);
  }
}

type Readers = (SeriesReader | undefined)[];

function addHalves(halves: Readers, words: Address, count: number, scratch: Scratch): void {
  for (let half = 0; half < 2; half++) {
    const reader = halves[half];
    if (!reader) continue;
    reader.read(scratch.residuals, count);
    kernels.correct(words, scratch.residuals, count, 32 * half);
  }
}

function decodeEntries({ mode, entries }: Column, tokens: TokenDecoder, scratch: Scratch): Address {
  if (mode.kind !== "dictionary") return 0;
  const { size } = mode;
  const words = allocateZeros(8 * size);
  scoped(() => {
    entries.forEach((series, half) => {
      const halves: Readers = [];
      halves[half] = tokens.decode(series, size, false);
      for (let start = 0; start < size; start += scratch.span)
        addHalves(halves, words + 8 * start, Math.min(scratch.span, size - start), scratch);
    });
    kernels.accumulate(words, size, allocateZeros(8));
  });
  return words;
}

export class ColumnDecoder {
  private readonly column: Column;
  private readonly scratch: Scratch;
  private readonly meaning: Parameters<typeof approximate>[1];
  private readonly residuals: SeriesReader | undefined;
  private readonly corrections: Readers;
  private readonly total = allocateZeros(8);

  /** The window holds `reach` values and then the current span, which moves along it and back to the start. */
  private readonly window: Address;
  private readonly windowEnd: Address;
  private readonly reach: number;
  private values: Address;

  private stretch = -1;
  private leftInStretch = 0;

  /** Decodes the column's streams. `reach` is the longest lag at which any term reads it. */
  constructor(column: Column, count: number, reach: number, tokens: TokenDecoder, scratch: Scratch) {
    this.column = column;
    this.scratch = scratch;
    this.meaning = { ...column, entries: decodeEntries(column, tokens, scratch) };
    this.residuals = tokens.decode(column.residuals, count, true);
    this.corrections = column.corrections.map((series) => tokens.decode(series, count, true));
    this.reach = Math.max(NEAR, reach);
    const length = 4 * (this.reach + Math.min(count, 4 * reach) + scratch.span);
    this.window = allocate(length);
    this.windowEnd = this.window + length;
    this.values = this.window + 4 * this.reach;
    heap32[(this.values >> 2) - 1] = 0;
  }

  /** Restores the values of a span. `columns` has this one at `index`, and those before it have done the same. */
  restore(count: number, columns: ColumnDecoder[], index: number): void {
    const { predictor } = this.column;
    const { residuals } = this.scratch;
    if (this.residuals) this.residuals.read(residuals, count);
    else heap.fill(0, residuals, residuals + 4 * count);
    if ("centre" in predictor) {
      kernels.offsetValues(residuals, this.values, count, predictor.centre);
      return;
    }
    for (let done = 0; done < count; ) {
      if (this.leftInStretch === 0) this.leftInStretch = predictor.stretches[++this.stretch].length;
      const length = Math.min(this.leftInStretch, count - done);
      this.predict(done, length, predictor.terms, predictor.stretches[this.stretch], columns, index);
      this.leftInStretch -= length;
      done += length;
    }
  }

  private predict(
    start: number,
    count: number,
    terms: EarlierValue[],
    { weights, bias, shift }: Weights,
    columns: ColumnDecoder[],
    index: number,
  ): void {
    const { residuals, sums, far, near } = this.scratch;
    let farCount = 0;
    let order = 0;
    let run = count;
    for (let lag = 0; lag < NEAR; lag++) heap32[(near >> 2) + lag] = 0;
    for (let term = 0; term < terms.length; term++) {
      const { back, lag } = terms[term];
      if (weights[term] === 0) continue;
      if (back === 0 && lag <= NEAR) {
        heap32[(near >> 2) + lag - 1] += weights[term];
        order = Math.max(order, lag);
      } else {
        heap32[(far >> 2) + 2 * farCount] = columns[index - back].values - this.values - 4 * lag;
        heap32[(far >> 2) + 2 * farCount++ + 1] = weights[term];
        if (back === 0) run = Math.min(run, lag - (lag % BULK));
      }
    }
    const [values, from] = [this.values + 4 * start, residuals + 4 * start];
    kernels.restoreValues(values, from, sums, count, run, far, farCount, near, order, bias, shift);
  }

  /** Writes the span's field into the records at `records`. */
  write(records: Address, stride: number, count: number): void {
    const { field, mode } = this.column;
    const { corrections, scratch } = this;
    const { words } = scratch;
    const target = records + field.offset;
    let source = this.values;
    if (!isDirect(mode, field) || corrections[0] || corrections[1]) {
      approximate(kernels, this.meaning, this.values, words, count);
      addHalves(corrections, words, count, scratch);
      if (mode.kind === "steps") kernels.accumulate(words, count, this.total);
      if (field.width < WIDE) kernels.narrow(words, words, count);
      source = words;
    }
    if (field.width === WIDE)
      kernels.writeWideWords(target, stride, field.bigEndian, isFloat(field), words, count);
    else
      kernels.writeWords(target, stride, field.width, field.bigEndian, isFloat(field), source, count, words);
  }

  /** Moves on from a whole span, once no other column needs it in place. */
  advance(): void {
    const bytes = 4 * this.scratch.span;
    this.values += bytes;
    if (this.values + bytes <= this.windowEnd) return;
    heap.copyWithin(this.window, this.values - 4 * this.reach, this.values);
    this.values = this.window + 4 * this.reach;
  }
}

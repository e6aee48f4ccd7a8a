// From a field of records to a column of values, and the corrections that make them exact.
import { type Address, allocate, heap, heap32, scoped } from "../../../base/memory.js";
import { isDirect, type Mode } from "../format.js";
import { kernels } from "../generated/encoder.js";
import type { Field } from "../shape.js";
import { approximate, mirrorOf } from "../steps.js";
import type { Records } from "./sample.js";
import { readWideWords, readWords, sliceRecords } from "./words.js";

/** The low and high halves of 64-bit numbers, in 32 bits each. An address of 0 stands for all zeros. */
export type HalfColumns = [low: Address, high: Address];

export interface Way {
  field: Field;
  mode: Mode;
}

export interface Values extends Way {
  /** See `Hints`. */
  mask?: Address;
  values: Address;
  corrections: HalfColumns;
  /** The steps between the entries of a dictionary. */
  entries: HalfColumns;
}

/** Every field is read from this many bytes of records before the next, while they are in the cache. */
const SPAN_BYTES = 1 << 16;
const SPAN = 2048;

/** The value before the first is 0. */
export function allocateValues(count: number): Address {
  const values = allocate(4 * count);
  heap32[(values >> 2) - 1] = 0;
  return values;
}

export function quantize(mode: Mode, field: Field, words: Address, values: Address, count: number): void {
  if ("factor" in mode) kernels.toMultiples(words, values, count, mode.factor, mirrorOf(mode, field));
  else if ("scale" in mode) {
    const multiplier = mode.kind === "quotient" ? mode.scale : 1 / mode.scale;
    kernels.toScaled(words, values, count, multiplier, field.width === 4);
  } else kernels.toSingles(words, values, count);
}

/** Reads each field in its way, which is not as a dictionary. */
export function readValues(records: Records, ways: Way[]): Values[] {
  const { stride, count } = records;
  const columns = ways.map(({ field, mode }) => {
    const halves = isDirect(mode, field) ? [] : [allocate(4 * count), allocate(4 * count)];
    return { field, mode, values: allocateValues(count), halves, inUse: 0 };
  });
  scoped(() => {
    const span = Math.min(SPAN, SPAN_BYTES / stride) & -16;
    const [words, guesses, lastWords] = [allocate(8 * span), allocate(8 * span), allocate(8 * ways.length)];
    heap.fill(0, lastWords, lastWords + 8 * ways.length);
    for (let start = 0; start < count; start += span) {
      const some = sliceRecords(records, start, span);
      columns.forEach((column, index) => {
        const { field, mode, halves } = column;
        const values = column.values + 4 * start;
        if (halves.length === 0) {
          readWords(some, field, values);
          return;
        }
        readWideWords(some, field, words);
        if (mode.kind === "steps") kernels.takeSteps(words, some.count, lastWords + 8 * index);
        quantize(mode, field, words, values, some.count);
        approximate(kernels, { mode, field, entries: 0 }, values, guesses, some.count);
        column.inUse |= kernels.takeCorrections(
          words,
          guesses,
          halves[0] + 4 * start,
          halves[1] + 4 * start,
          some.count,
        );
      });
    }
  });
  return columns.map(({ field, mode, values, halves, inUse }) => ({
    field,
    mode,
    values,
    // The high half of a correction does not reach a narrow field.
    corrections: [inUse & 1 ? halves[0] : 0, inUse & 2 && field.width > 4 ? halves[1] : 0],
    entries: [0, 0],
  }));
}

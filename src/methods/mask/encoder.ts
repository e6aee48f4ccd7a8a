// Grids in which one value stands for "no data", as land does in a map of the sea. The mask and the numbers become
// parts of their own, and the numbers need not jump at the mask's edges.
import type { Analysis } from "../../analysis/index.js";
import { findRow } from "../../analysis/rows.js";
import { varint } from "../../base/bytes.js";
import { spread, sum, times } from "../../base/lists.js";
import { type Address, allocate, heap, scoped } from "../../base/memory.js";
import type { NumberType } from "../../base/number-types.js";
import { type RecordLayout, recordsOf } from "../../transforms/numbers/encoder/find-layout.js";
import { detectLayout, edgesOf } from "../../transforms/numbers/encoder/plan.js";
import type { Records } from "../../transforms/numbers/encoder/sample.js";
import {
  readWideWords,
  readWords,
  sliceRecords,
  topOf,
  wideWordsAt,
} from "../../transforms/numbers/encoder/words.js";
import { kernels as numberKernels } from "../../transforms/numbers/generated/encoder.js";
import { type Field, typeName } from "../../transforms/numbers/shape.js";
import type { Encoder, Plan, Select } from "../encoder.js";
import { kernels } from "./generated/mask.js";

/** A smaller grid cannot pay for three parts. */
const FEWEST_ELEMENTS = 1 << 11;
/** In elements. */
const LONGEST_HEADER = 512;
/** How many elements are looked at to find the fill. */
const PROBES = 128;
/** A fill is more than this share of the elements, and further from the others than this share of their range. */
const LEAST_SHARE = 0.02;
const LEAST_GAP = 0.5;
/** The parts gain much from contexts, which their estimates leave out. */
const ERROR_MARGIN = 0.3;
/** Nanoseconds a byte. */
const TIME = 8;

/** The numbers of some elements, with a NaN as the greatest. */
function numbersAt({ address }: Records, field: Field, places: number[]): number[] {
  return scoped(() => {
    const { width } = field;
    const sample = { address: allocate(places.length * width), stride: width, count: places.length };
    places.forEach((place, i) => {
      heap.copyWithin(sample.address + i * width, address + place * width, address + (place + 1) * width);
    });
    const isReal = field.kind === "float" && width >= 4;
    const words = wideWordsAt(readWideWords(sample, field), sample.count);
    return times(sample.count, (i) => {
      const number = isReal ? numberKernels.realOf(words[i], width === 4) : Number(words[i]);
      return Number.isNaN(number) ? Infinity : number;
    });
  });
}

/**
 * Finds the "no data" value, which is a common outlier such as NaN or -9999. `skipped` is the length of any header: up to
 * the last of the first elements that is out of range or implausibly tiny, and is not that value.
 */
function findFill(records: Records, field: Field): { fill: Address; skipped: number } | undefined {
  const places = spread(records.count, PROBES, 1);
  const numbers = numbersAt(records, field, places);
  for (const fill of [Math.min(...numbers), Math.max(...numbers)]) {
    const others = numbers.filter((number) => number !== fill);
    const [low, high] = [Math.min(...others), Math.max(...others)];
    const isNear = (number: number): boolean =>
      Math.max(number - high, low - number) <= LEAST_GAP * (high - low);
    if (!(high > low) || others.length > (1 - LEAST_SHARE) * PROBES || isNear(fill)) continue;
    const isTiny = (number: number): boolean => number !== 0 && Math.abs(number) < (high - low) / 2 ** 20;
    const first = numbersAt(
      records,
      field,
      times(LONGEST_HEADER, (i) => i),
    );
    const skipped =
      1 + first.findLastIndex((number) => number !== fill && (!isNear(number) || isTiny(number)));
    return { fill: records.address + places[numbers.indexOf(fill)] * field.width, skipped };
  }
  return undefined;
}

function plansFor(input: Analysis, layout: RecordLayout, longestRow: number, select: Select): Plan[] {
  const [field] = layout.fields;
  const found = findFill(recordsOf(input, layout), field);
  if (!found) return [];
  const { fill } = found;
  const head = layout.head + found.skipped * field.width;
  const records = recordsOf(input, { ...layout, head });
  const { count } = records;
  const [mask, values] = [allocate(count), allocate(count * field.width)];
  kernels.separate(records.address, count, field.width, fill, mask, values);
  const read = (start: number, length: number): Address =>
    readWords(sliceRecords({ ...records, address: values }, start, length), topOf(field));
  const row =
    input.hints.row ?? (findRow(read, count, longestRow, input.hints.shape?.slice(-1)) || undefined);
  const known = { row, content: "array" } as const;
  const parts = [
    select(edgesOf(input, records), { content: "uniform" }),
    select({ address: mask, length: count }, { ...known, type: "u8" }),
    select(
      { address: values, length: count * field.width },
      { ...known, type: typeName(field) as NumberType, mask },
    ),
  ];
  const fields = [varint(head), [field.width], heap.subarray(fill, fill + field.width)];
  const bits = sum(parts, (part) => part.estimate().bits);
  return [
    {
      type: "plan",
      bits,
      errorMargin: ERROR_MARGIN,
      time: TIME,
      encode: () => ({ fields, parts, streams: [] }),
    },
  ];
}

export const encoder: Encoder = {
  accepts: ["mixed", "uniform"],
  candidates(input, settings, select) {
    const [search] = settings.search.numbers;
    // A record size with no type means records of several fields, which no mask suits.
    if (!search || input.length < FEWEST_ELEMENTS || (input.hints.stride && !input.hints.type)) return [];
    const layout = input.fact(detectLayout, search);
    const isArray =
      layout?.fields.length === 1 && layout.stride > 1 && input.length >= FEWEST_ELEMENTS * layout.stride;
    return isArray ? plansFor(input, layout, search.longestRow, select) : [];
  },
};

// Finding the records of an input and their fields, from its bytes alone or within what the hints say.

import type { Analysis, Hints } from "../../../analysis/index.js";
import { findPeriods } from "../../../analysis/periods.js";
import { least, times } from "../../../base/lists.js";
import { heap, heap32, type Span, scoped } from "../../../base/memory.js";
import { kernels } from "../generated/encoder.js";
import { type Field, type NumberType, recordCount, type Shape, WIDE } from "../shape.js";
import { type ArrayScales, canPrice } from "./field-pricer.js";
import { findFields, type PricedField, type Tiling } from "./find-fields.js";
import { givenTiling, parseType } from "./given-shape.js";
import { type Records, RUN, type Sample, sampleRecords } from "./sample.js";
import { type NumberSearch, sampleSize } from "./search.js";
import { readWords } from "./words.js";

/** A shape before its rows are looked for. */
export interface RecordLayout extends Omit<Shape, "row"> {
  fields: PricedField[];
  /** Whether a record is no more like its neighbours than like those far from it. */
  independent: boolean;
}

/**
 * A longer record has more tables, so its bits for each byte must be below `LONGER_RECORD` times those of a shorter one.
 * `WIDER_FIELDS` applies instead if it holds wider fields.
 */
const LONGER_RECORD = 0.93;
const WIDER_FIELDS = 0.99;
/** Beyond this many fields of one width, a record is more likely a row of an image, and must gain more again. */
const MOST_CHANNELS = 8;
const SIGN_PROBES = 256;
/** Text that goes on further than this is not taken for a header. */
const LONGEST_HEADER = 1 << 14;
/** The fewest records that are sampled: `long` if the sample reaches the level's `layoutBytes`, and otherwise `short`. */
const FEWEST_RECORDS = { short: 3 * RUN, long: 8 * RUN };

/** How many leading bytes are mostly text. Read as numbers, they would be outliers that spoil every fit. */
function textHeader({ address, length }: Span): number {
  const longest = Math.min(LONGEST_HEADER, length >> 3);
  // A byte of text scores 1, and any other -6. The header ends where the score peaks, if that is above 16.
  let [score, best, end] = [0, 16, 0];
  for (let at = 0; at < longest && score > best - 80; at++) {
    const byte = heap[address + at];
    score += (byte >= 32 && byte < 127) || byte === 10 || byte === 9 || byte === 13 ? 1 : -6;
    if (score > best) [best, end] = [score, at + 1];
  }
  return end < longest - 1 ? end : 0;
}

export function recordsOf({ address, length }: Span, shape: Pick<Shape, "head" | "stride">): Records {
  return { address: address + shape.head, stride: shape.stride, count: recordCount(shape, length) };
}

function sampleAt(chunk: Span, stride: number, search: NumberSearch): Sample {
  const bytes = sampleSize(search, chunk.length, 0, search.layoutBytes);
  const fewest = bytes < search.layoutBytes ? FEWEST_RECORDS.short : FEWEST_RECORDS.long;
  const wanted = Math.max(fewest, bytes / Math.max(4, stride));
  // Every stride sees about the same bytes, so that their costs can be compared.
  const window = Math.max(wanted < FEWEST_RECORDS.long ? RUN : 2 * RUN, 1 << (27 - Math.clz32(wanted)));
  return sampleRecords(recordsOf(chunk, { head: 0, stride }), wanted, window);
}

/**
 * Which field starts the record. A field is predicted from those before it, so the break goes between the two that
 * are least alike. A start that makes the chunk end with a whole record, as a file does, gets a bonus.
 */
function firstField({ fields }: Tiling, sample: Records, size: number): Field {
  const { stride } = sample;
  const records = { ...sample, count: (sample.count - 2 - Math.ceil(WIDE / stride)) & -4 };
  if (fields.length === 1) return fields[0];
  const endsWhole = (field: Field): boolean => (size - field.offset) % stride === 0;
  if (records.count < 8) return fields.find(endsWhole) ?? fields[0];
  return least(fields, (field) => {
    const before = fields.at(fields.indexOf(field) - 1) ?? field;
    const after = { ...field, offset: before.offset + before.width };
    const alike = before.width === field.width && field.width < WIDE;
    const correlation = alike
      ? scoped(() =>
          kernels.correlation(readWords(records, before), readWords(records, after), records.count - 4),
        )
      : 0;
    return correlation - (endsWhole(field) ? 0.2 : 0);
  });
}

/** Starts the records at their first field, and after any header. */
function arrange(chunk: Span, tiling: Tiling, sample: Records): Omit<RecordLayout, "independent"> {
  const { stride } = sample;
  const first = firstField(tiling, sample, chunk.length).offset % stride;
  const fields = tiling.fields
    .map((field) => ({ ...field, offset: (field.offset - first + stride) % stride }))
    .sort((a, b) => a.offset - b.offset);
  const header = fields.some(({ width }) => width > 1) ? textHeader(chunk) : 0;
  // The last few bytes of what seems a header may be numbers by chance.
  const head = first + stride * Math.max(0, Math.ceil((header - first - Math.min(3, stride - 1)) / stride));
  return { head: head + stride <= chunk.length ? head : 0, stride, fields };
}

/** An integer is unsigned if records from all over the input then lie closer together. A tie goes to the commoner type. */
function withSign(field: PricedField, { address, stride, count }: Records): PricedField {
  if (field.kind !== "signed" || field.width >= 4) return field;
  const gap = Math.ceil(count / SIGN_PROBES) | 1;
  const probes = { address, stride: gap * stride, count: Math.floor(count / gap) & -4 };
  const [signed, unsigned] = (["signed", "unsigned"] as const).map((kind) => {
    const words = scoped(() => readWords(probes, { ...field, kind })) >> 2;
    let distance = 0;
    for (let i = 1; i < probes.count; i++) distance += Math.abs(heap32[words + i] - heap32[words + i - 1]);
    return distance;
  });
  return unsigned < signed || (unsigned === signed && field.width === 1)
    ? { ...field, kind: "unsigned" }
    : field;
}

const widest = ({ fields }: Tiling): number => Math.max(...fields.map(({ width }) => width));

/**
 * What a record gains by having a table for each of its fields, where they have the same width but different costs. Rough
 * costs do not show that gain, because they take the magnitude of each residual as known.
 */
function varietyBits(fields: PricedField[]): number {
  // Single bytes that differ in cost are more often the parts of one number.
  if (fields.some(({ width }) => width === 1 || width !== fields[0].width)) return 0;
  const mean = fields.reduce((sum, { bits }) => sum + bits, 0) / fields.length;
  return fields.reduce((sum, { bits }) => sum + Math.min(1, Math.abs(bits - mean) / 3), 0);
}

/** The share of the shorter record's cost that the longer must come below. */
function shareToBeat(shorter: Tiling, longer: Tiling): number {
  // Any two fields pass for one of eight bytes at little cost, so that width proves nothing.
  const share = widest(longer) > widest(shorter) && widest(longer) < WIDE ? WIDER_FIELDS : LONGER_RECORD;
  const fields = longer.fields.filter(({ width }) => width === widest(shorter));
  const alike = (fields.length - varietyBits(fields)) / shorter.fields.length;
  const further = Math.max(0, alike / MOST_CHANNELS - 1);
  return share / (1 + further * (1 / LONGER_RECORD - 1));
}

function exactLayout(type: NumberType, stride: number): RecordLayout {
  const fields = times(stride / type.width, (i) => ({ offset: i * type.width, bits: 0, ...type }));
  return { head: 0, stride, fields, independent: false };
}

/** Undefined if the input shows no records, unless the caller `isForced`. */
export function findLayout(
  input: Analysis,
  hints: Hints,
  search: NumberSearch,
  isForced: boolean,
): RecordLayout | undefined {
  const type = hints.type && parseType(hints.type);
  const given = hints.stride !== undefined && hints.stride <= input.length ? hints.stride : undefined;
  if (hints.content === "array" && type) return exactLayout(type, given ?? type.width);
  const found = given ? { likelySizes: [given], independent: false } : input.fact(findPeriods);
  const independent = found.independent && !search.triesIndependent;
  if (!isForced && (found.likelySizes.length === 0 || (independent && found.likelySizes[0] <= 2)))
    return undefined;

  const width = type && type.width <= input.length ? type.width : 1;
  const likelySizes =
    isForced && !given
      ? [...new Set([width, ...found.likelySizes.filter((stride) => stride % width === 0)])]
      : found.likelySizes;
  const arrayScales: ArrayScales = new Map();
  return scoped(() => {
    const judge = (sample: Sample) => {
      const isGiven = type || !canPrice(sample);
      const tiling = isGiven
        ? givenTiling(sample, input.length, type)
        : findFields(sample, input.length, arrayScales);
      return { sample, tiling, isGiven, bits: (tiling.bits - varietyBits(tiling.fields)) / sample.stride };
    };
    const tried = likelySizes.map((stride) => judge(sampleAt(input, stride, search)));
    const { sample, tiling, isGiven } = tried.reduce((best, next) => {
      const beats = ({ bits, tiling }: typeof best): boolean =>
        next.bits < bits * shareToBeat(tiling, next.tiling);
      const [{ stride }, { sample }] = [best.sample, next];
      // A multiple of the best size may have won by a luckier sample, so the best is judged again on that sample.
      const again = () => judge({ ...sample, stride, count: (sample.count * sample.stride) / stride });
      return beats(best) && (sample.stride % stride !== 0 || beats(again())) ? next : best;
    });
    const layout = { independent, ...arrange(input, tiling, sample) };
    return isGiven
      ? layout
      : { ...layout, fields: layout.fields.map((field) => withSign(field, recordsOf(input, layout))) };
  });
}

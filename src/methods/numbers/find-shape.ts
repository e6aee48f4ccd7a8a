// Finding the shape of a chunk from its bytes alone, within whatever the settings say of it.
import { heap, type Span, scoped } from "../../kernels/memory.js";
import type { MethodSettings } from "../options.js";
import { findFields, type PricedField, type Tiling, withSigns } from "./find-fields.js";
import { findRow } from "./find-row.js";
import { findStrides } from "./find-stride.js";
import { kernels } from "./generated/encoder.js";
import { givenTiling, parseType } from "./given-shape.js";
import { type Search, searchAt } from "./levels.js";
import { FEWEST_RECORDS, least, type Records, RUN, type Sample, sampleRecords, spread } from "./sample.js";
import { type Field, recordCount, type Shape, WIDE } from "./shape.js";
import { readWords } from "./words.js";

export type ShapeSettings = Pick<MethodSettings, "level" | "model" | "type" | "stride" | "row">;

/** A shape before its rows are looked for. */
export interface Outline extends Omit<Shape, "row"> {
  fields: PricedField[];
  /** Whether a record is no more like its neighbours than like those far from it. */
  independent: boolean;
}

/** A longer record must be this much cheaper for each byte, unless it is needed to hold wider fields. */
const LONGER_RECORD = 0.93;
const WIDER_FIELDS = 0.99;
const LONGEST_HEADER = 1 << 14;
/** The search takes longer than all else in a shorter chunk, which has little to gain. */
const SHORTEST_CHUNK = 1 << 12;

/** The rest may be letters beyond ASCII. */
const TEXT_SHARE = 0.98;

const isText = (byte: number): boolean =>
  (byte >= 32 && byte < 127) || byte === 10 || byte === 9 || byte === 13;

function probeBytes({ address, length }: Span): number[] {
  const [windows, window] = [16, 32];
  const bytes: number[] = [];
  for (const start of spread(length, windows, window))
    for (let at = start; at < Math.min(start + window, length); at++) bytes.push(heap[address + at]);
  return bytes;
}

/** Bright pixels may all be printable too, but they have no spaces or line ends. */
function looksLikeText(bytes: number[]): boolean {
  return (
    bytes.filter(isText).length >= TEXT_SHARE * bytes.length &&
    bytes.some((byte) => byte === 32 || byte === 10)
  );
}

/** Integers on both sides of 0, as in a burst of noise. Even if none predicts the next, it tells of its size. */
function hoversAtZero(bytes: number[]): boolean {
  return [0, 255].every((top) => bytes.filter((byte) => byte === top).length > bytes.length / 32);
}

/** How many leading bytes are mostly text, and so would make outlandish numbers. */
function textHeader({ address, length }: Span): number {
  const longest = Math.min(LONGEST_HEADER, length >> 3);
  let [score, best, end] = [0, 16, 0];
  for (let at = 0; at < longest && score > best - 80; at++) {
    score += isText(heap[address + at]) ? 1 : -6;
    if (score > best) [best, end] = [score, at + 1];
  }
  return end < longest - 1 ? end : 0;
}

export function recordsOf({ address, length }: Span, shape: Pick<Shape, "head" | "stride">): Records {
  return { address: address + shape.head, stride: shape.stride, count: recordCount(shape, length) };
}

function sampleAt(chunk: Span, stride: number, search: Search): Sample {
  const wanted = Math.max(4 * FEWEST_RECORDS, Math.min(search.shapeBytes / stride, search.shapeBytes / 4));
  // Every stride sees about the same bytes, so that their costs can be compared.
  const window = Math.max(RUN, 1 << (27 - Math.clz32(wanted)));
  return sampleRecords(recordsOf(chunk, { head: 0, stride }), wanted, window);
}

/**
 * Which field starts the record. A field is predicted from those before it, so the break goes between the two that
 * are least alike. But if the chunk ends with a whole record, as a file does, that is trusted unless they are close.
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
    const kinship = alike
      ? scoped(() =>
          kernels.kinship(readWords(records, before), readWords(records, after), records.count - 4),
        )
      : 0;
    return kinship - (endsWhole(field) ? 0.2 : 0);
  });
}

function arrange(chunk: Span, tiling: Tiling, sample: Records): Omit<Outline, "independent"> {
  const { stride } = sample;
  const first = firstField(tiling, sample, chunk.length).offset % stride;
  const fields = tiling.fields
    .map((field) => ({ ...field, offset: (field.offset - first + stride) % stride }))
    .sort((a, b) => a.offset - b.offset);
  const header = fields.some(({ width }) => width > 1) ? textHeader(chunk) : 0;
  // The last few bytes of what seems text may be numbers by chance.
  const head = first + stride * Math.max(0, Math.ceil((header - first - Math.min(3, stride - 1)) / stride));
  return { head: head + stride <= chunk.length ? head : 0, stride, fields };
}

const widest = ({ fields }: Tiling): number => Math.max(...fields.map(({ width }) => width));

/** Any two fields pass for one of eight bytes at little cost, so that width proves nothing. */
function shareToBeat(shorter: Tiling, longer: Tiling): number {
  return widest(longer) > widest(shorter) && widest(longer) < WIDE ? WIDER_FIELDS : LONGER_RECORD;
}

/** Rough costs take the size of each residual as known, which it is only where unlike fields are kept apart. */
function varietyBits({ fields }: Tiling): number {
  // Unlike bytes are more often the parts of one number.
  if (fields.some(({ width }) => width === 1 || width !== fields[0].width)) return 0;
  const mean = fields.reduce((sum, { bits }) => sum + bits, 0) / fields.length;
  return fields.reduce((sum, { bits }) => sum + Math.min(1, Math.abs(bits - mean) / 3), 0);
}

/** Undefined if the chunk shows no records, unless the settings insist on numbers. */
export function outlineShape(chunk: Span, settings: ShapeSettings): Outline | undefined {
  const search = searchAt(settings.level);
  const forced = settings.model === "numbers";
  if (!forced && chunk.length < SHORTEST_CHUNK) return undefined;
  const probes = probeBytes(chunk);
  if (!forced && looksLikeText(probes)) return undefined;
  const type = settings.type && parseType(settings.type);
  const given =
    settings.stride !== undefined && settings.stride <= chunk.length ? settings.stride : undefined;
  const found = given ? { suspects: [given], independent: false } : findStrides(chunk, search.shapeBytes);
  const independent = found.independent && !search.triesIndependent && !hoversAtZero(probes);
  if (!forced && (found.suspects.length === 0 || (independent && found.suspects[0] <= 2))) return undefined;

  const width = type && type.width <= chunk.length ? type.width : 1;
  const suspects = given
    ? [given]
    : [...new Set([width, ...found.suspects.filter((stride) => stride % width === 0)])];
  return scoped(() => {
    const tried = (forced ? suspects : found.suspects).map((stride) => {
      const sample = sampleAt(chunk, stride, search);
      const isGiven = type || sample.count < FEWEST_RECORDS;
      const tiling = isGiven ? givenTiling(sample, chunk.length, type) : findFields(sample, chunk.length);
      return { sample, tiling, isGiven, bits: (tiling.bits - varietyBits(tiling)) / stride };
    });
    const { sample, tiling, isGiven } = tried.reduce((best, next) =>
      next.bits < best.bits * shareToBeat(best.tiling, next.tiling) ? next : best,
    );
    return { ...arrange(chunk, isGiven ? tiling : withSigns(tiling, sample), sample), independent };
  });
}

/** Rows are looked for in the dearest field. */
export function completeShape(chunk: Span, outline: Outline, settings: ShapeSettings): Shape {
  const { head, stride, fields } = outline;
  const records = recordsOf(chunk, outline);
  const dearest = least(fields, ({ bits }) => -bits);
  return {
    head,
    stride,
    fields: fields.map(({ offset, width, kind, bigEndian }) => ({ offset, width, kind, bigEndian })),
    row:
      settings.row && 4 * settings.row < records.count
        ? settings.row
        : findRow(records, dearest, searchAt(settings.level).longestRow),
  };
}

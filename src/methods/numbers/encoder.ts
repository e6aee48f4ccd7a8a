// Finding the numbers in a chunk, and predicting each from those before it.
import { allocate, heap, type Span, scoped } from "../../kernels/memory.js";
import type { Encoder } from "../method.js";
import { choosePredictor, type Prediction, type Tools, usesRow } from "./choose-predictor.js";
import { chooseReading, quickBits, READING_MARGIN, sideBits } from "./choose-reading.js";
import { hasFewValues, readDictionary } from "./dictionary.js";
import { completeShape, type Outline, outlineShape, recordsOf } from "./find-shape.js";
import { type Column, type Halves, isDirect } from "./format.js";
import { FIRST_LEVEL, searchAt } from "./levels.js";
import { Subject, termsOf } from "./model.js";
import { Pricer } from "./pricer.js";
import { FEWEST_RECORDS, type Records, sampleRecords } from "./sample.js";
import { SeriesEncoder } from "./series-encoder.js";
import type { Shape } from "./shape.js";
import { predict } from "./stretches.js";
import { type HalfColumns, readValues, type Values } from "./values.js";
import { writeHeader } from "./write-header.js";

export interface Plan extends Omit<Shape, "fields"> {
  columns: (Values & { prediction: Prediction })[];
}

/** The rough cost of a shape leaves out most of what can be gained, but not a greater factor than this. */
const ROUGHNESS = 2.2;
/** And what a field seems to cost beyond this may all be a factor, or a few distinct values. */
const HIDING_BITS = 8;
/** Fields of one byte, or two, hide nothing, and gain only from better predictions: by at most these factors. */
const NARROW_ROUGHNESS = [1.17, 1.5];
/** Cheaper fields may be a sparse image, whose rows tell much more. */
const SPARSE_BITS = 3;
/** What a column's fields and tables take, beyond the estimate of its tokens. */
const COLUMN_BITS = 160;

/** The fewest bits that a record is likely to take. */
function leastBits({ fields }: Outline): number {
  const narrow = NARROW_ROUGHNESS[Math.max(...fields.map(({ width }) => width)) - 1];
  return fields.reduce(
    (sum, { bits }) =>
      sum + (narrow && bits > SPARSE_BITS ? bits / narrow : Math.min(bits, HIDING_BITS) / ROUGHNESS),
    0,
  );
}

/** Replaces a column by ranks in a dictionary, if that is cheaper. */
function tryDictionary(column: Values, records: Records, sample: Records, tools: Tools): Values {
  if (records.count < 8 * FEWEST_RECORDS || column.field.width === 1 || !hasFewValues(sample, column))
    return column;
  const ranks = readDictionary(records, column.field);
  if (!ranks) return column;
  const [ranked, plain] = [ranks, column].map((values) => quickBits(values, records.count, tools));
  return ranked < plain * (1 - READING_MARGIN) ? ranks : column;
}

/** The bytes before the first record and after the last. */
export function edgesOf(chunk: Span, { address, stride, count }: Records): Span {
  const length = chunk.length - count * stride;
  const edges = allocate(length);
  heap.copyWithin(edges, chunk.address, address);
  heap.copyWithin(edges + address - chunk.address, address + count * stride, chunk.address + chunk.length);
  return { address: edges, length };
}

export function subjectOf(columns: Values[], index: number, count: number): Subject {
  return new Subject(
    columns.slice(0, index + 1).map(({ values }) => values),
    count,
  );
}

export const encoder: Encoder<Plan> = {
  propose(chunk, settings, bitsToBeat) {
    const forced = settings.model === "numbers";
    const outline = (forced || settings.level >= FIRST_LEVEL) && outlineShape(chunk, settings);
    if (!outline) return [];
    const records = recordsOf(chunk, outline);
    const { count } = records;
    if (!forced && leastBits(outline) * count > bitsToBeat) return [];

    const tools = { pricer: new Pricer(), search: searchAt(settings.level) };
    const sample = sampleRecords(records, Math.min(tools.search.points, 4096));
    const ways = outline.fields.map((field) => ({ field, reading: chooseReading(sample, field, tools) }));
    const unpromising = outline.independent && outline.stride === 4 && ways[0].field.kind === "float";
    if (!forced && unpromising && isDirect(ways[0].reading, ways[0].field)) return [];

    const { head, stride, row } = completeShape(chunk, outline, settings);
    const columns = readValues(records, ways)
      .map((column) => tryDictionary(column, records, sample, tools))
      .map((column, index, all) => ({
        ...column,
        prediction: scoped(() => choosePredictor(subjectOf(all, index, count), row, tools)),
      }));
    const bits = columns.reduce(
      (sum, column) => sum + (column.prediction.bits + sideBits(column, count, tools)) * count + COLUMN_BITS,
      8 * (chunk.length - count * stride),
    );
    const hasRows = columns.some(({ prediction }) => usesRow(termsOf(prediction.model?.features ?? []), row));
    const plan = { head, stride, row: hasRows || row === settings.row ? row : 0, columns };
    return [{ plan, bits: bits * (1 + settings.effort.margin) }];
  },

  encode(chunk, plan, settings) {
    const search = searchAt(settings.level);
    const records = recordsOf(chunk, plan);
    const { count } = records;
    const series = new SeriesEncoder(new Pricer(), search, plan.row);
    const residuals = allocate(4 * count);
    const halves = ([low, high]: HalfColumns, length: number, perRecord: boolean): Halves => [
      low ? series.encode(low, length, perRecord) : undefined,
      high ? series.encode(high, length, perRecord) : undefined,
    ];
    const columns = plan.columns.map(({ field, reading, prediction, ...column }, index): Column => {
      const entries = halves(column.entries, "size" in reading ? reading.size : 0, false);
      const predictor = scoped(() =>
        predict(subjectOf(plan.columns, index, count), prediction, search, residuals),
      );
      const coded = series.encode(residuals, count, true);
      return {
        field,
        reading,
        entries,
        predictor,
        residuals: coded,
        corrections: halves(column.corrections, count, true),
      };
    });
    return {
      fields: writeHeader({ ...plan, columns }),
      streams: [edgesOf(chunk, records), ...series.streams],
    };
  },
};

// Deciding what each field's values are, and what predicts them.
import type { Analysis, Hints } from "../../../analysis/index.js";
import { findFrame, findRow } from "../../../analysis/rows.js";
import { flatMap, least, sum } from "../../../base/lists.js";
import { type Address, allocate, heap, type Span, scoped } from "../../../base/memory.js";
import { isDirect } from "../format.js";
import type { Shape } from "../shape.js";
import { chooseMode, MODE_MARGIN, quickBits, sideBits } from "./choose-mode.js";
import { choosePredictor, type Prediction, type Tools, usesRow } from "./choose-predictor.js";
import { hasFewValues, readDictionary } from "./dictionary.js";
import type { Grid } from "./features.js";
import { findLayout, type RecordLayout, recordsOf } from "./find-layout.js";
import { TargetColumn, termsOf } from "./linear-model.js";
import { Pricer } from "./pricer.js";
import { type Records, sampleRecords } from "./sample.js";
import { type NumberSearch, sampleSize } from "./search.js";
import { readValues, type Values } from "./values.js";
import { readWords, sliceRecords } from "./words.js";

export interface NumberPlan extends Omit<Shape, "fields">, Grid {
  columns: (Values & { prediction: Prediction })[];
  search: NumberSearch;
  pricer: Pricer;
  /** Expected, without what contexts will save. */
  bits: number;
}

/** What a column's fields and tables take, beyond the estimate of its tokens. */
const COLUMN_BITS = 160;
/** The records on which modes and dictionaries are judged. */
const MODE_SAMPLE = { fewest: 256, most: 4096 };
/** A shorter column cannot pay for a dictionary. */
const SHORTEST_DICTIONARY = 768;
/** Without rows, frames are looked for up to this many times the longest row. */
const ROWS_IN_FRAME = 40;
/** A smaller slice of a shape is no frame: its neighbourhood would reach the value itself. */
const FEWEST_ROWS = 4;

/** Replaces a column by ranks in a dictionary, if that is cheaper. */
function tryDictionary(column: Values, records: Records, sample: Records, tools: Tools): Values {
  if (records.count < SHORTEST_DICTIONARY || column.field.width === 1 || !hasFewValues(sample, column))
    return column;
  const ranks = readDictionary(records, column.field);
  if (!ranks) return column;
  const [ranked, plain] = [ranks, column].map((values) => quickBits(values, records.count, tools));
  return ranked < plain * (1 - MODE_MARGIN) ? ranks : column;
}

/** The records in each slice of an array, the smallest first. Its last dimension may be the fields of a record. */
function slicesOf({ shape = [] }: Hints, fields: number): number[] {
  const sizes = shape.map((_, i) => shape.slice(-1 - i).reduce((product, size) => product * size));
  return [...new Set(sizes.flatMap((size) => (size % fields === 0 ? [size / fields, size] : [size])))];
}

/** Rows and frames are looked for in the field that costs most. */
function findGrid(
  layout: RecordLayout,
  columns: Values[],
  count: number,
  hints: Hints,
  search: NumberSearch,
): Grid {
  if (search.longestRow === 0) return { row: 0, frame: 0 };
  const { values } = columns[layout.fields.indexOf(least(layout.fields, ({ bits }) => -bits))];
  const slices = slicesOf(hints, columns.length);
  const read = (start: number): Address => values + 4 * start;
  const found = findRow(read, count, search.longestRow, slices);
  const row = hints.row && 4 * hints.row < count ? hints.row : found;
  const given = slices.find((size) => size > FEWEST_ROWS * Math.max(row, FEWEST_ROWS) && 2 * size <= count);
  const frame = findFrame(read, count, row, ROWS_IN_FRAME * search.longestRow);
  return { row, frame: given !== undefined && (frame === 0 || frame % given === 0) ? given : frame };
}

/** Whether a field of up to four bytes comes back a frame later, which its neighbours would never show. */
export function showsFrames(input: Span, layout: RecordLayout, search: NumberSearch): boolean {
  const records = recordsOf(input, layout);
  const field = least(layout.fields, ({ bits }) => -bits);
  const read = (start: number, count: number): Address =>
    readWords(sliceRecords(records, start, count), field);
  return findFrame(read, records.count, 0, ROWS_IN_FRAME * search.longestRow) > 0;
}

export function targetColumn(columns: Values[], index: number, count: number): TargetColumn {
  return new TargetColumn(
    columns.slice(0, index + 1).map(({ values }) => values),
    count,
    columns[index].mask,
  );
}

/** Undefined for floats that are mere noise, unless the caller `isForced`. */
export function planNumbers(
  input: Span,
  layout: RecordLayout,
  hints: Hints,
  search: NumberSearch,
  isForced: boolean,
): NumberPlan | undefined {
  const { head, stride, fields, independent } = layout;
  const records = recordsOf(input, layout);
  const { count } = records;
  const tools = { pricer: new Pricer(count), search };
  const sample = sampleRecords(
    records,
    sampleSize(search, count, MODE_SAMPLE.fewest, Math.min(search.points, MODE_SAMPLE.most)),
  );
  const ways = fields.map(({ bits, ...field }) => ({ field, mode: chooseMode(sample, field, tools) }));
  const [{ field, mode }] = ways;
  if (!isForced && independent && stride === 4 && field.kind === "float" && isDirect(mode, field))
    return undefined;

  const values = readValues(records, ways).map((column) => ({
    // Steps add up, so one that is changed would change every number after it.
    mask: column.mode.kind === "steps" ? undefined : hints.mask,
    ...tryDictionary(column, records, sample, tools),
  }));
  const { row, frame } = findGrid(layout, values, count, hints, search);
  const columns = values.map((column, index) => ({
    prediction: scoped(() => choosePredictor(targetColumn(values, index, count), { row, frame }, tools)),
    ...column,
  }));
  const bits = sum(
    columns,
    (column) => (column.prediction.bits + sideBits(column, count, tools)) * count + COLUMN_BITS,
  );
  const terms = flatMap(columns, ({ prediction }) => termsOf(prediction.model?.features ?? []));
  return {
    head,
    stride,
    row: usesRow(terms, row) || row === hints.row ? row : 0,
    frame: usesRow(terms, frame) ? frame : 0,
    columns,
    ...tools,
    bits: bits + 8 * (input.length - count * stride),
  };
}

export function hasHints({ type, stride, row, shape }: Hints): boolean {
  return (type ?? stride ?? row ?? shape) !== undefined;
}

/** The layout that the input shows by itself, whatever the hints say. */
export function detectLayout(input: Analysis, search: NumberSearch): RecordLayout | undefined {
  const mayHaveRecords = (input.content === "mixed" || input.content === "uniform") && !input.isText;
  return mayHaveRecords ? findLayout(input, {}, search, false) : undefined;
}

export function planWithoutHints(input: Analysis, search: NumberSearch): NumberPlan | undefined {
  const layout = input.fact(detectLayout, search);
  return layout && planNumbers(input, layout, {}, search, false);
}

/** The plan that follows the hints, and takes the input as numbers even if it does not look like them. */
export function planWithHints(input: Analysis, search: NumberSearch): NumberPlan | undefined {
  const layout = findLayout(input, input.hints, search, true);
  return layout && planNumbers(input, layout, input.hints, search, true);
}

/** The bytes before the first record and after the last. */
export function edgesOf(input: Span, { address, stride, count }: Records): Span {
  const length = input.length - count * stride;
  const edges = allocate(length);
  heap.copyWithin(edges, input.address, address);
  heap.copyWithin(edges + address - input.address, address + count * stride, input.address + input.length);
  return { address: edges, length };
}

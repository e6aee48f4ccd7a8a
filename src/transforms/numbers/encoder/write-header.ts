// Writing the fields of a chunk of numbers.

import { varint } from "../../../base/bytes.js";
import { flatMap } from "../../../base/lists.js";
import { bytesOf } from "../../../base/memory.js";
import {
  BIG_ENDIAN,
  type Context,
  type EarlierValue,
  type Header,
  KIND_SHIFT,
  type Mode,
  modeKinds,
  type Predictor,
  SCALES,
  type Series,
} from "../format.js";
import { type Field, numberKinds } from "../shape.js";

const signed = (number: number): number[] => varint(((number << 1) ^ (number >> 31)) >>> 0);
const sourceBytes = ({ back, lag }: EarlierValue): number[] => [...varint(back), ...varint(lag)];

function fieldBytes({ offset, width, kind, bigEndian }: Field): number[] {
  return [offset, width | (numberKinds.indexOf(kind) << KIND_SHIFT) | (bigEndian ? BIG_ENDIAN : 0)];
}

function modeBytes(mode: Mode): number[] {
  const code = modeKinds.indexOf(mode.kind);
  if ("factor" in mode) return [code, ...varint(mode.factor)];
  if ("size" in mode) return [code, ...varint(mode.size)];
  if (!("scale" in mode)) return [code];
  const bytes = new Uint8Array(8);
  new DataView(bytes.buffer).setFloat64(0, mode.scale, true);
  return [code, ...bytes];
}

function predictorBytes(predictor: Predictor): number[] {
  if ("centre" in predictor) return [0, ...signed(predictor.centre)];
  const { terms, stretches } = predictor;
  const bytes = [...varint(stretches.length), terms.length, ...flatMap(terms, sourceBytes)];
  let start = 0;
  stretches.forEach(({ length, shift, bias, weights }, index) => {
    if (index < stretches.length - 1) bytes.push(...varint(length));
    bytes.push(shift, ...signed(bias));
    terms.forEach(({ lag }, term) => {
      if (lag <= start) bytes.push(...signed(weights[term]));
    });
    start += length;
  });
  return bytes;
}

function contextBytes(context: Context | undefined): number[] {
  if (!context) return [0];
  if ("scaleLog" in context) return [SCALES + context.scaleLog];
  return [context.neighbours.length, ...flatMap(context.neighbours, sourceBytes)];
}

function seriesParts(series: Series | undefined): ArrayLike<number>[] {
  if (!series) return [[0]];
  const { precision, frequentValues, context, raw } = series;
  const start = [
    precision,
    frequentValues.length,
    ...flatMap(frequentValues, signed),
    ...contextBytes(context),
  ];
  return [start, varint(raw.length), bytesOf(raw)];
}

export function writeHeader({ head, stride, row, columns }: Header): ArrayLike<number>[] {
  const parts = flatMap(columns, ({ field, mode, entries, predictor, residuals, corrections }) => [
    [...fieldBytes(field), ...modeBytes(mode)],
    ...(mode.kind === "dictionary" ? flatMap(entries, seriesParts) : []),
    predictorBytes(predictor),
    ...flatMap([residuals, ...corrections], seriesParts),
  ]);
  return [[...varint(head), stride - 1, ...varint(row)], ...parts];
}

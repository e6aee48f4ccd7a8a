// Reading and checking the fields of a chunk of numbers.

import type { ByteReader } from "../../base/bytes.js";
import { corrupt, unsupported } from "../../base/errors.js";
import { times } from "../../base/lists.js";
import {
  BIG_ENDIAN,
  type Column,
  type Context,
  type EarlierValue,
  type Halves,
  type Header,
  KIND_SHIFT,
  MAX_DICTIONARY,
  MAX_NEIGHBOURS,
  MAX_PRECISION,
  MAX_SCALE_LOG,
  MAX_SHIFT,
  MAX_TERMS,
  MIN_SCALE_LOG,
  type Mode,
  modeKinds,
  mostStretches,
  NEAREST_NEIGHBOUR,
  type Predictor,
  SCALES,
  type Series,
  suits,
  type Weights,
} from "./format.js";
import { type Field, isValidType, numberKinds, recordCount, typeName } from "./shape.js";

class HeaderReader {
  private readonly reader: ByteReader;
  private readonly count: number;
  /** How many series with a token for each record have been read. */
  private seriesRead = 0;

  constructor(reader: ByteReader, count: number) {
    this.reader = reader;
    this.count = count;
  }

  column(field: Field, index: number): Column {
    const mode = this.mode(field);
    const entries: Halves = mode.kind === "dictionary" ? this.halves(false) : [undefined, undefined];
    const predictor = this.predictor(index);
    return {
      field,
      mode,
      entries,
      predictor,
      residuals: this.series(true),
      corrections: this.halves(true),
    };
  }

  private signed(): number {
    const folded = this.reader.varint();
    if (folded >= 2 ** 32) throw corrupt("a signed number has more than 32 bits");
    return (folded >>> 1) ^ -(folded & 1);
  }

  field(): Field {
    const offset = this.reader.byte();
    const code = this.reader.byte();
    const kind = numberKinds[(code >> KIND_SHIFT) & 3];
    const field = { offset, width: code & 15, kind, bigEndian: (code & BIG_ENDIAN) !== 0 };
    if (code >= 2 * BIG_ENDIAN || !isValidType(field)) throw unsupported(`number type ${code}`);
    return field;
  }

  private mode(field: Field): Mode {
    const code = this.reader.byte();
    if (code >= modeKinds.length) throw unsupported(`mode of numbers ${code}`);
    const kind = modeKinds[code];
    if (!suits({ kind }, field)) throw corrupt(`${typeName(field)} cannot be read as a ${kind}`);
    if (kind === "single") return { kind };
    if (kind === "quotient" || kind === "product") {
      const bytes = this.reader.take(8);
      const scale = new DataView(bytes.buffer, bytes.byteOffset).getFloat64(0, true);
      if (!(scale > 0 && scale < Infinity)) throw corrupt("a scale is not a positive finite number");
      return { kind, scale };
    }
    const number = this.reader.varint();
    if (number === 0) throw corrupt("a factor or a dictionary's size is 0");
    if (kind !== "dictionary") return { kind, factor: number };
    if (number > Math.min(this.count, MAX_DICTIONARY)) throw corrupt("a dictionary has too many entries");
    return { kind, size: number };
  }

  /** `nearest` is the least lag allowed within the same column or series. */
  private sources(length: number, earlier: number, nearest: number): EarlierValue[] {
    return times(length, () => {
      const [back, lag] = [this.reader.varint(), this.reader.varint()];
      if (back > earlier || lag >= this.count || (back === 0 && lag < nearest))
        throw corrupt("numbers depend on others that are not there yet");
      return { back, lag };
    });
  }

  private predictor(index: number): Predictor {
    const stretchCount = this.reader.varint();
    if (stretchCount === 0) return { centre: this.signed() };
    if (stretchCount > mostStretches(this.count)) throw corrupt("a column changes its weights too often");
    const termCount = this.reader.byte();
    if (termCount > MAX_TERMS) throw corrupt("a column is predicted from too many terms");
    const terms = this.sources(termCount, index, 1);
    const stretches: Weights[] = [];
    for (let start = 0; stretches.length < stretchCount; ) {
      const isLast = stretches.length === stretchCount - 1;
      const length = isLast ? this.count - start : this.reader.varint();
      if (length === 0 || (!isLast && start + length >= this.count))
        throw corrupt("a stretch of weights does not fit its column");
      stretches.push(this.weights(terms, start, length));
      start += length;
    }
    return { terms, stretches };
  }

  private weights(terms: EarlierValue[], start: number, length: number): Weights {
    const shift = this.reader.byte();
    if (shift > MAX_SHIFT) throw corrupt("weights have too many fractional bits");
    const bias = this.signed();
    // A term that would reach before the first record has no weight stored.
    return { length, shift, bias, weights: terms.map(({ lag }) => (lag <= start ? this.signed() : 0)) };
  }

  private halves(perRecord: boolean): Halves {
    return [this.series(perRecord), this.series(perRecord)];
  }

  private series(perRecord: boolean): Series | undefined {
    const precision = this.reader.byte();
    if (precision === 0) return undefined;
    if (precision > MAX_PRECISION) throw unsupported(`token precision ${precision}`);
    const frequentValues = times(this.reader.byte(), () => this.signed());
    const context = this.context(perRecord);
    if (perRecord) this.seriesRead++;
    return { precision, frequentValues, context, raw: this.reader.span(this.reader.varint()) };
  }

  private context(perRecord: boolean): Context | undefined {
    const code = this.reader.byte();
    if (code === 0) return undefined;
    if (code >= SCALES + MIN_SCALE_LOG && code <= SCALES + MAX_SCALE_LOG) return { scaleLog: code - SCALES };
    if (code > MAX_NEIGHBOURS) throw unsupported(`token context ${code}`);
    if (!perRecord) throw corrupt("a dictionary's tokens have no neighbours");
    return { neighbours: this.sources(code, this.seriesRead, NEAREST_NEIGHBOUR) };
  }
}

export function readHeader(reader: ByteReader, size: number): Header {
  const head = reader.varint();
  const stride = reader.byte() + 1;
  const row = reader.varint();
  if (head + stride > size) throw corrupt("a chunk of numbers has no whole record");
  const header = new HeaderReader(reader, recordCount({ head, stride }, size));
  const columns: Column[] = [];
  const covered = new Uint8Array(stride);
  while (covered.includes(0)) {
    const field = header.field();
    const { offset, width } = field;
    if (offset + width > stride || covered.subarray(offset, offset + width).includes(1))
      throw corrupt("a record's fields do not fit together");
    covered.fill(1, offset, offset + width);
    columns.push(header.column(field, columns.length));
  }
  return { head, stride, row, columns };
}

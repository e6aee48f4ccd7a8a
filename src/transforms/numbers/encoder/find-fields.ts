// Dividing a record into fields. Every field that could be there is priced, and the cheapest set that covers the record
// wins. Such a set is called a tiling.
//
// A field that is cut in two pays for its carries, and joining two fields turns the lower one into noise. Where it
// makes no difference, the wider field is taken.
import { sum, times } from "../../../base/lists.js";
import { scoped } from "../../../base/memory.js";
import { type Field, WIDE } from "../shape.js";
import { type ArrayScales, canPrice, FieldPricer, TIE_BITS } from "./field-pricer.js";
import type { Sample } from "./sample.js";

export interface PricedField extends Field {
  /** Roughly, for each record. */
  bits: number;
}

/** Fields in the order of their bytes. The first need not start at 0, and then the last ends in the next record. */
export interface Tiling {
  fields: PricedField[];
  bits: number;
}

/** What one more field costs: its time, counted as bits for each record; and its tables, as bits in all. */
const FIELD_BITS = 0.25;
const TABLE_BITS = 600;
/** Fields all of one width are the likeliest, so they win unless others cost less than this share. */
const ONE_WIDTH = 0.97;
/** A tie goes to records that end where the input does. 64-bit fields are priced loosely, so their ties are wider. */
const ENDS_WHOLE_BITS = { narrow: 2 * TIE_BITS, wide: 0.5 };

const overheadOfField = (records: number): number => FIELD_BITS + TABLE_BITS / records;

/** For each offset in the record, the fields that could start there. */
function candidateFields(
  pricer: FieldPricer,
  stride: number,
  widths: number[],
  bigEndian: boolean,
): PricedField[][] {
  return times(stride, (offset) => {
    const fields: PricedField[] = [];
    for (const width of widths) {
      const field: PricedField = {
        offset,
        width,
        kind: "signed",
        bigEndian: bigEndian && width > 1,
        bits: 0,
      };
      if (!pricer.isPlausible(field)) continue;
      const asInteger = pricer.asInteger(field);
      const asFloat =
        width < 4 ? undefined : pricer.asFloat({ offset, width, kind: "float", bigEndian }, asInteger);
      if (asFloat !== undefined) field.kind = "float";
      // A tie goes to floats.
      field.bits = asFloat === undefined ? pricer.withoutFactor(field, asInteger) : asFloat - 3 * TIE_BITS;
      fields.push(field);
    }
    return fields;
  });
}

/** The cheapest way to cover a record's worth of bytes from `start` on, by dynamic programming. */
function tileFreely(candidates: PricedField[][], start: number, overhead: number): Tiling {
  const stride = candidates.length;
  const bits = times(stride + 1, (end): number => (end > 0 ? Infinity : 0));
  const lastField = new Array<PricedField>(stride + 1);
  for (let at = 0; at < stride; at++) {
    for (const field of candidates[(start + at) % stride]) {
      const end = at + field.width;
      const total = bits[at] + field.bits + overhead;
      if (end > stride || total >= bits[end]) continue;
      bits[end] = total;
      lastField[end] = field;
    }
  }
  const fields: PricedField[] = [];
  for (let end = stride; end > 0; end -= lastField[end].width) fields.push(lastField[end]);
  return { fields: fields.reverse(), bits: bits[stride] };
}

/** The tiling whose fields all have this width, if they are all candidates. */
function tileEvenly(
  candidates: PricedField[][],
  start: number,
  overhead: number,
  width: number,
): Tiling | undefined {
  const fields: PricedField[] = [];
  for (let at = start; at < candidates.length; at += width) {
    const field = candidates[at].find((field) => field.width === width);
    if (!field) return undefined;
    fields.push(field);
  }
  return { fields, bits: ONE_WIDTH * sum(fields, ({ bits }) => bits + overhead) };
}

/** `sample` is of the records in `size` bytes, and `canPrice` holds for it. Every integer is taken as signed. */
export function findFields(sample: Sample, size: number, arrayScales: ArrayScales): Tiling {
  const { stride } = sample;
  const widths = [1, 2, 3, 4, WIDE].filter((width) => width <= stride && (width !== 3 || stride % 3 === 0));
  let [best, fewest]: [Tiling, number] = [{ fields: [], bits: Infinity }, Infinity];
  const consider = (tiling: Tiling | undefined): void => {
    if (!tiling) return;
    const opener = tiling.fields.find(({ offset }) => offset === size % stride);
    const bits = tiling.bits - (opener ? ENDS_WHOLE_BITS[opener.width === WIDE ? "wide" : "narrow"] : 0);
    if (bits < fewest) [best, fewest] = [tiling, bits];
  };
  scoped(() => {
    const pricer = new FieldPricer(sample, arrayScales);
    for (const bigEndian of stride > 1 ? [false, true] : [false]) {
      const candidates = candidateFields(pricer, stride, widths, bigEndian);
      const overhead = overheadOfField(size / stride) + (bigEndian ? TIE_BITS : 0);
      // Every tiling has a field that starts in its first eight bytes.
      for (let start = 0; start < Math.min(stride, WIDE); start++)
        consider(tileFreely(candidates, start, overhead));
      for (const width of widths.filter((width) => stride % width === 0))
        for (let start = 0; start < width; start++) consider(tileEvenly(candidates, start, overhead, width));
    }
  });
  return best;
}

/** Prices ways of dividing a record that are already known. If the sample is too short, they all cost the same. */
export function priceFields(sample: Sample, records: number, ways: Field[][]): Tiling[] {
  return scoped(() => {
    const pricer = canPrice(sample) ? new FieldPricer(sample) : undefined;
    const price = (field: Field): number => {
      const bits = pricer?.asInteger(field) ?? 8 * field.width;
      return (field.kind === "float" && field.width >= 4 ? pricer?.asFloat(field, bits) : undefined) ?? bits;
    };
    return ways.map((way) => {
      const fields = way.map((field) => ({ ...field, bits: price(field) }));
      return { fields, bits: sum(fields, ({ bits }) => bits + overheadOfField(records)) };
    });
  });
}

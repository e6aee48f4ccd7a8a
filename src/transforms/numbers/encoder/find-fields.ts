// Dividing a record into fields: every field that could be there is priced, and the cheapest tiling wins.
//
// A field that is cut in two pays for carries, and two that are joined turn the lower into noise. Where it makes no
// difference, the wider field is taken.

import { least, times } from "../../../base/lists.js";
import { type Address, allocate, heap, heap32, scoped } from "../../../base/memory.js";
import { kernels } from "../generated/encoder.js";
import { type Field, WIDE } from "../shape.js";
import { correctionBits, findScales, probeFloats } from "./find-scale.js";
import type { Sample } from "./sample.js";
import { readWideWords, readWords, sliceRecords } from "./words.js";

export interface PricedField extends Field {
  /** Roughly, for each record. */
  bits: number;
}

/** Fields in the order of their bytes. The first need not start at 0, and then the last ends in the next record. */
export interface Tiling {
  fields: PricedField[];
  bits: number;
}

/** What a field costs in time, as bits for each record; and in tables, as bits in all. */
const FIELD_BITS = 0.25;
const TABLE_BITS = 600;
/** The distance between two values is this much dearer than that of one from their centre. */
const PAIR_BITS = 0.5;
/** A tie goes to floats, then to records that end with the chunk, then to little-endian numbers. */
const NUDGE = 0.02;
/** Wide fields are priced more loosely, so their ties are wider. */
const WIDE_NUDGE = 0.5;

/** Fields all of one width are the likeliest, and are priced at this share. */
const UNIFORM = 0.97;
/** A low half whose changes cost less than this may be a clock's. */
const STEADY_BITS = 12;
const FEWEST_SURVEYED = 20;
const SIGN_PROBES = 1024;
const TICK_PROBES = 24;

/** See `surveyWords`. */
interface Survey {
  distant: number;
  steps: number;
  changes: number;
  across: number;
  moving: number;
}

/** A survey takes a step of 0 to be free, but it costs about this to tell which steps are. */
const doubt = (moving: number): number => 3.6 * moving * (1 - moving);

function cheapest({ distant, steps, changes, across, moving }: Survey): number {
  return Math.max(0, Math.min(distant - PAIR_BITS, steps, changes, across)) + doubt(moving);
}

/** A sample's last records are left for fields to run into. */
const spareOf = ({ stride }: Sample): number => Math.ceil((2 * WIDE) / stride);

/** A survey needs two records to start from, and then takes eight at a time. */
export function canSurvey(sample: Sample): boolean {
  return sample.count >= Math.max(FEWEST_SURVEYED, spareOf(sample) + 2 + 8);
}

class Surveyor {
  private readonly records: Sample;
  private readonly words: Address;
  private readonly others: Address;
  private readonly results = new Float32Array(heap.buffer, allocate(24), 6);
  private readonly surveys = new Map<number, Survey>();

  constructor(sample: Sample) {
    this.records = { ...sample, count: sample.count - spareOf(sample) };
    this.words = allocate(4 * sample.count);
    this.others = allocate(4 * sample.count);
  }

  private survey(words: Address, others: Address, width: number): Survey {
    const { results } = this;
    const { count, window } = this.records;
    kernels.surveyWords(words, others, (count - 2) & -8, window, 32 - 8 * width, results.byteOffset);
    const across = others === words ? Infinity : results[3];
    // Shaped dither is more like the sample before last. In a lone field, that would rather be a second channel.
    const steps = others === words || width === 1 ? results[1] : Math.min(results[1], results[5]);
    return { distant: results[0], steps, changes: results[2], across, moving: results[4] };
  }

  /** A field of up to four bytes, beside the one of the same kind that would follow it. */
  private narrow(start: number, width: number, bigEndian: boolean): Survey {
    const { records, words, others } = this;
    const offset = start % records.stride;
    const key = 16 * offset + 2 * width + Number(bigEndian);
    const known = this.surveys.get(key);
    if (known) return known;
    const hasNext = 2 * width <= records.stride;
    readWords(records, { offset, width, kind: "signed", bigEndian }, words);
    if (hasNext) readWords(records, { offset: offset + width, width, kind: "signed", bigEndian }, others);
    const survey = this.survey(words, hasNext ? others : words, width);

    this.surveys.set(key, survey);
    return survey;
  }

  integer(field: Field): number {
    const { offset, width, bigEndian } = field;
    if (width < WIDE) return cheapest(this.narrow(offset, width, bigEndian));
    const low = this.narrow(offset + (bigEndian ? 4 : 0), 4, bigEndian);
    const high = this.narrow(offset + (bigEndian ? 0 : 4), 4, bigEndian);
    // Whenever the high half moves, the low half is noise.
    const bits = cheapest(high) + Math.max(32 * high.moving, cheapest(low) - doubt(high.moving));
    const steady = low.changes < STEADY_BITS && low.moving > 0.5;
    return steady
      ? Math.min(
          bits,
          scoped(() => this.asClock(field)),
        )
      : bits;
  }

  /** A wide field's cost, less that of any factor that its steps share. */
  private withoutTicks(field: Field, bits: number): number {
    const { records } = this;
    // Two places must agree, since a few repeated values have a large factor by chance.
    const [tick, other] = [1, 2].map((third) => {
      // A field may run into the next record, which at the end of a window is no neighbour.
      const near = Math.floor((third * records.count) / 3);
      const start = records.window < records.count ? near - (near % records.window) : near;
      const some = sliceRecords(records, start, Math.min(TICK_PROBES, records.window - 1));
      return scoped(() => kernels.commonFactor(readWideWords(some, field), some.count, 0n));
    });
    const tickBits = tick < 2 ** 32 ? 31 - Math.clz32(tick) : 63 - Math.clz32(tick / 2 ** 32);
    // A power of two is more likely a field that starts too early.
    if (tick !== other || tick === 0 || tick === 2 ** tickBits) return bits;
    const { moving } = this.narrow(field.offset + (field.bigEndian ? 4 : 0), 4, field.bigEndian);
    return Math.max(Math.min(bits, 1), bits - tickBits * moving) + NUDGE;
  }

  /** The cost of a wide field that mostly repeats its step. Its halves do not show that, because of carries. */
  private asClock(field: Field): number {
    const { count, window } = this.records;
    const [words, last] = [readWideWords(this.records, field), allocate(16)];
    heap.fill(0, last, last + 16);
    kernels.takeSteps(words, count, last);
    kernels.takeSteps(words, count, last + 8);
    let changes = 0;
    for (let i = 0, at = words >> 2; i < count; i++, at += 2)
      if (i % window > 1 && (heap32[at] | heap32[at + 1]) !== 0) changes++;
    return (8 * WIDE * changes) / count;
  }

  /** The cost as a float, given that as an integer, if the field looks like one. */
  float(field: Field, asInteger: number): number | undefined {
    const { records, words } = this;
    const reals = probeFloats(records, field);
    if (!reals) return undefined;
    const [denominator] = findScales(records, field, reals);
    const bits = this.withoutIdleBytes(field, asInteger);
    if (!denominator) return bits;
    scoped(() =>
      kernels.toScaled(readWideWords(records, field), words, records.count, denominator, field.width === 4),
    );
    return Math.min(
      bits,
      cheapest(this.survey(words, words, 4)) + correctionBits(reals, denominator, field.width),
    );
  }

  /** A field's cost, less that of any low bytes that are nearly always 0. */
  private withoutIdleBytes({ offset, width, bigEndian }: Field, bits: number): number {
    const { address, stride, count } = this.records;
    let bytes = 0;
    for (; bytes < width - 2; bytes++) {
      const first = address + offset + (bigEndian ? width - 1 - bytes : bytes);
      let others = 0;
      for (let i = 0; i < count && others < count / 8; i++) others += heap[first + i * stride] === 0 ? 0 : 1;
      if (others >= count / 8) break;
    }
    if (bytes === 0) return bits;
    if (width - bytes > 4)
      return this.integer({
        offset: offset + (bigEndian ? stride - (bytes % stride) : bytes),
        width,
        kind: "signed",
        bigEndian,
      });
    return cheapest(this.narrow(bigEndian ? offset : offset + bytes, width - bytes, bigEndian));
  }

  /** The fields that could start at each offset. */
  candidates(bigEndian: boolean): PricedField[][] {
    const { stride } = this.records;
    const widths = [1, 2, 3, 4, WIDE].filter((width) => width <= stride && (width !== 3 || stride % 3 === 0));
    return times(stride, (offset) =>
      widths.map((width): PricedField => {
        const field: Field = { offset, width, kind: "signed", bigEndian: bigEndian && width > 1 };
        const bits = this.integer(field);
        const asFloat = width < 4 ? undefined : this.float({ offset, width, kind: "float", bigEndian }, bits);
        if (asFloat !== undefined)
          return { offset, width, kind: "float", bigEndian, bits: asFloat - 3 * NUDGE };
        // Times in nanoseconds have a factor, and sound that was recorded with fewer bits ends in zeros.
        const reduced =
          width === WIDE ? this.withoutTicks(field, bits) : this.withoutIdleBytes(field, bits) + 3 * NUDGE;
        return { offset, width, kind: "signed", bigEndian: field.bigEndian, bits: Math.min(bits, reduced) };
      }),
    );
  }

  /** Which reading of an integer's top bit makes for smaller steps. A tie goes to the commoner type. */
  withSign(field: PricedField): PricedField {
    if (field.kind !== "signed" || field.width >= 4) return field;
    const [signed, unsigned] = (["signed", "unsigned"] as const).map((kind) => {
      const words = readWords(this.records, { ...field, kind }, this.words) >> 2;
      let sum = 0;
      for (let i = 1; i < Math.min(this.records.count, SIGN_PROBES); i++)
        sum += Math.abs(heap32[words + i] - heap32[words + i - 1]);
      return sum;
    });
    return unsigned < signed || (unsigned === signed && field.width === 1)
      ? { ...field, kind: "unsigned" }
      : field;
  }
}

/** The cheapest way to cover a record's worth of bytes from `start` on, with fields of any width or just one. */
function tile(candidates: PricedField[][], start: number, price: number, onlyWidth = 0): Tiling {
  const stride = candidates.length;
  const bits = new Float64Array(stride + 1).fill(Infinity, 1);
  const last = new Array<PricedField>(stride + 1);
  for (let at = 0; at < stride; at += onlyWidth || 1) {
    for (const field of candidates[(start + at) % stride]) {
      const end = at + field.width;
      if (end > stride || (onlyWidth && field.width !== onlyWidth)) continue;
      if (bits[at] + field.bits + price >= bits[end]) continue;
      bits[end] = bits[at] + field.bits + price;
      last[end] = field;
    }
  }
  const fields: PricedField[] = [];
  for (let end = stride; end > 0; end -= last[end].width) {
    const { width, kind, bigEndian, bits } = last[end];
    fields.push({ offset: start + end - width, width, kind, bigEndian, bits });
  }
  return { fields: fields.reverse(), bits: bits[stride] };
}

/** Every tiling has a field that starts in its first eight bytes. */
function tilingsOf(candidates: PricedField[][], price: number): Tiling[] {
  const stride = candidates.length;
  const tilings = candidates.slice(0, WIDE).map((_, start) => tile(candidates, start, price));
  for (const { width } of candidates[0]) {
    for (let start = 0; start < width && stride % width === 0; start++) {
      const { fields, bits } = tile(candidates, start, price, width);
      tilings.push({ fields, bits: bits * UNIFORM });
    }
  }
  return tilings;
}

const priceOfField = (count: number): number => FIELD_BITS + TABLE_BITS / count;

/** Prices ways of dividing a record that are already known. Too short a sample finds them all the same. */
export function priceFields(sample: Sample, count: number, ways: Field[][]): Tiling[] {
  return scoped(() => {
    const surveyor = canSurvey(sample) ? new Surveyor(sample) : undefined;
    const price = (field: Field): number => {
      const bits = surveyor?.integer(field) ?? 8 * field.width;
      return (field.kind === "float" && field.width >= 4 ? surveyor?.float(field, bits) : undefined) ?? bits;
    };
    return ways.map((way) => {
      const fields = way.map((field) => ({ ...field, bits: price(field) }));
      return { fields, bits: fields.reduce((sum, { bits }) => sum + bits + priceOfField(count), 0) };
    });
  });
}

/** `sample` is of the records in `size` bytes, and can be surveyed. */
export function findFields(sample: Sample, size: number): Tiling {
  return scoped(() => {
    const surveyor = new Surveyor(sample);
    const price = priceOfField(size / sample.stride);
    const endsWhole = ({ offset }: Field): boolean => (size - offset) % sample.stride === 0;
    const tilings = (sample.stride > 1 ? [false, true] : [false]).flatMap((bigEndian) =>
      tilingsOf(surveyor.candidates(bigEndian), price + (bigEndian ? NUDGE : 0)),
    );
    const { fields, bits } = least(tilings, ({ fields, bits }) => {
      const last = fields.find(endsWhole);
      return bits - (!last ? 0 : last.width === WIDE ? WIDE_NUDGE : 2 * NUDGE);
    });
    return { fields, bits };
  });
}

/** `findFields` takes every integer as signed. This settles which are. */
export function withSigns({ fields, bits }: Tiling, sample: Sample): Tiling {
  return scoped(() => {
    const surveyor = new Surveyor(sample);
    return { fields: fields.map((field) => surveyor.withSign(field)), bits };
  });
}

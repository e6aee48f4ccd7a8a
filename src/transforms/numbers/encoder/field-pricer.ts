// Roughly what a field of a record would cost, in bits for each record, if it were a number of a given type.
import { type Address, allocate, heap, heap32, scoped } from "../../../base/memory.js";
import { kernels } from "../generated/encoder.js";
import { type Field, WIDE } from "../shape.js";
import { correctionBits, findRoundScales, findScales, probeFloats } from "./find-scale.js";
import type { Sample } from "./sample.js";
import { readWideWords, readWords, sliceRecords } from "./words.js";

/** A cost too small to matter, which is added to the less likely of two readings that cost the same. */
export const TIE_BITS = 0.02;
/** The difference between two values costs this much more than that between one value and their mean. */
const PAIR_BITS = 0.5;
/** A 64-bit field may be a clock if the second differences of its low half cost less than this. */
const STEADY_BITS = 12;
/** The top byte of a number may cost this much more than the byte below it, by chance. */
const NOISIER_TOP_BITS = 0.5;
const FEWEST_RECORDS = 20;
/** How many records are looked at to recognise floats, and to find a common factor. */
const FLOAT_PROBES = 24;
const FACTOR_PROBES = 24;

/** The mean bits of a field under some simple predictions: see `surveyWords`. */
interface Survey {
  /** Of the difference between two consecutive values. */
  steps: number;
  /** Of the difference between two consecutive steps. */
  changes: number;
  /** The share of the steps that are not 0. */
  moving: number;
  /** Under the best prediction. */
  bits: number;
}

/** A survey takes a step of 0 to be free, but it costs about this to tell which steps are 0. */
const flagBits = (moving: number): number => 3.6 * moving * (1 - moving);

/** A field may run into the next record, so a sample's last few records are left out. */
const spareRecords = ({ stride }: Sample): number => Math.ceil((2 * WIDE) / stride);

/** A survey needs two records to start from, and then takes eight at a time. */
export function canPrice(sample: Sample): boolean {
  return sample.count >= Math.max(FEWEST_RECORDS, spareRecords(sample) + 2 + 8);
}

/**
 * The scales that an input's floats showed when each record was one float, by alignment and type. Longer records reuse
 * them: the search is slow, and a record should not win only because it was luckier in that search.
 */
export type ArrayScales = Map<number, number>;

/** It holds kernel memory, and so must not outlive its scope. */
export class FieldPricer {
  private readonly records: Sample;
  private readonly words: Address;
  private readonly nextWords: Address;
  private readonly results = new Float32Array(heap.buffer, allocate(24), 6);
  private readonly surveys: (Survey | undefined)[];
  private readonly arrayScales: ArrayScales;

  constructor(sample: Sample, arrayScales: ArrayScales = new Map()) {
    this.arrayScales = arrayScales;
    const { address, stride, count, window } = sample;
    this.records = { address, stride, count: count - spareRecords(sample), window };
    this.words = allocate(4 * count);
    this.nextWords = allocate(4 * count);
    this.surveys = new Array(8 * stride);
  }

  /**
   * A quick test that rules out most wrong alignments and byte orders. The top byte of a number changes no more than
   * the byte below it, unless that one hardly changes at all.
   */
  isPlausible({ offset, width, bigEndian }: Field): boolean {
    if (width === 1) return true;
    const top = bigEndian ? offset : offset + width - 1;
    const below = this.narrow(bigEndian ? top + 1 : top - 1, 1, false);
    return this.narrow(top, 1, false).steps <= below.steps + NOISIER_TOP_BITS;
  }

  asInteger(field: Field): number {
    const { offset, width, bigEndian } = field;
    if (width < WIDE) return this.narrow(offset, width, bigEndian).bits;
    const low = this.narrow(offset + (bigEndian ? 4 : 0), 4, bigEndian);
    const high = this.narrow(offset + (bigEndian ? 0 : 4), 4, bigEndian);
    // Whenever the high half moves, the low half is noise.
    const bits = high.bits + Math.max(32 * high.moving, low.bits - flagBits(high.moving));
    const isSteady = low.changes < STEADY_BITS && low.moving > 0.5;
    return isSteady ? Math.min(bits, this.asClock(field)) : bits;
  }

  /** The cost as a float, given that as an integer. Undefined if the field does not look like one. */
  asFloat(field: Field, integerBits: number): number | undefined {
    const { records, words } = this;
    const reals = probeFloats(records, field, FLOAT_PROBES);
    if (!reals) return undefined;
    const bits = this.withoutZeroBytes(field, integerBits);
    const scale = this.scaleOf(field, reals);
    if (!scale) return bits;
    scoped(() =>
      kernels.toScaled(readWideWords(records, field), words, records.count, scale, field.width === 4),
    );
    return Math.min(bits, this.survey(words, words, 4).bits + correctionBits(reals, scale, field.width));
  }

  /** Times in nanoseconds share a factor, and sound that was recorded with fewer bits ends in zeros. Neither is coded. */
  withoutFactor(field: Field, integerBits: number): number {
    const reduced =
      field.width === WIDE
        ? this.withoutCommonStep(field, integerBits)
        : this.withoutZeroBytes(field, integerBits) + 3 * TIE_BITS;
    return Math.min(integerBits, reduced);
  }

  /** What makes whole numbers of a field's floats, or 0. */
  private scaleOf(field: Field, reals: number[]): number {
    const { stride } = this.records;
    const key = 32 * (field.offset % field.width) + 2 * field.width + Number(field.bigEndian);
    if (stride === field.width && !this.arrayScales.has(key))
      this.arrayScales.set(key, findScales(this.records, field, reals)[0] ?? 0);
    const known = stride % field.width === 0 ? this.arrayScales.get(key) : undefined;
    return known ?? findRoundScales(reals, field.width)[0] ?? 0;
  }

  /** `nextWords` is the same as `words` if the field has no like neighbour in its record. */
  private survey(words: Address, nextWords: Address, width: number): Survey {
    const { results } = this;
    const { count, window } = this.records;
    kernels.surveyWords(words, nextWords, (count - 2) & -8, window, 32 - 8 * width, results.byteOffset);
    const isAlone = nextWords === words;
    const [independent, changes, moving] = [results[0] - PAIR_BITS, results[2], results[4]];
    const fromNext = isAlone ? Infinity : results[3];
    // Shaped dither is more like the sample before last. In a lone field, that would rather mean a second channel.
    const steps = isAlone || width === 1 ? results[1] : Math.min(results[1], results[5]);
    const bits = Math.max(0, Math.min(independent, steps, changes, fromNext)) + flagBits(moving);
    return { steps, changes, moving, bits };
  }

  /** A field of up to four bytes. It may be predicted from a field of the same type that would follow it. */
  private narrow(start: number, width: number, bigEndian: boolean): Survey {
    const { records, words, nextWords } = this;
    const offset = start % records.stride;
    const key = 8 * offset + 2 * (width - 1) + Number(bigEndian);
    const known = this.surveys[key];
    if (known) return known;
    const hasNext = 2 * width <= records.stride;
    readWords(records, { offset, width, kind: "signed", bigEndian }, words);
    if (hasNext) readWords(records, { offset: offset + width, width, kind: "signed", bigEndian }, nextWords);
    const survey = this.survey(words, hasNext ? nextWords : words, width);
    this.surveys[key] = survey;
    return survey;
  }

  /** A 64-bit field's cost, less that of any factor that its steps share. */
  private withoutCommonStep(field: Field, bits: number): number {
    const { records } = this;
    const factorAt = (third: number): number => {
      // A field may run into the next record, which at the end of a window is no neighbour.
      const near = Math.floor((third * records.count) / 3);
      const start = records.window < records.count ? near - (near % records.window) : near;
      const some = sliceRecords(records, start, Math.min(FACTOR_PROBES, records.window - 1));
      return scoped(() => kernels.commonFactor(readWideWords(some, field), some.count, 0n));
    };
    const factor = factorAt(1);
    const factorBits = factor < 2 ** 32 ? 31 - Math.clz32(factor) : 63 - Math.clz32(factor / 2 ** 32);
    // A power of two more likely means a field that starts too early. Two places must agree, since a few repeated
    // values have a large factor by chance.
    if (factor === 0 || factor === 2 ** factorBits || factor !== factorAt(2)) return bits;
    const { moving } = this.narrow(field.offset + (field.bigEndian ? 4 : 0), 4, field.bigEndian);
    return Math.max(Math.min(bits, 1), bits - factorBits * moving) + TIE_BITS;
  }

  /** The cost of a 64-bit field that mostly repeats its step. Its halves do not show that, because of carries. */
  private asClock(field: Field): number {
    return scoped(() => {
      const { count, window } = this.records;
      const [words, last] = [readWideWords(this.records, field), allocate(16)];
      heap.fill(0, last, last + 16);
      kernels.takeSteps(words, count, last);
      kernels.takeSteps(words, count, last + 8);
      let changes = 0;
      for (let i = 0, at = words >> 2; i < count; i++, at += 2)
        if ((i & (window - 1)) > 1 && (heap32[at] | heap32[at + 1]) !== 0) changes++;
      return (8 * WIDE * changes) / count;
    });
  }

  /** A field's cost, less that of any low bytes that are nearly always 0. */
  private withoutZeroBytes({ offset, width, bigEndian }: Field, bits: number): number {
    const { stride } = this.records;
    let zeros = 0;
    while (zeros < width - 2 && this.isMostlyZero(offset + (bigEndian ? width - 1 - zeros : zeros))) zeros++;
    if (zeros === 0) return bits;
    if (width - zeros <= 4)
      return this.narrow(bigEndian ? offset : offset + zeros, width - zeros, bigEndian).bits;
    const shifted = offset + (bigEndian ? stride - (zeros % stride) : zeros);
    return this.asInteger({ offset: shifted, width, kind: "signed", bigEndian });
  }

  /** In seven records of eight. */
  private isMostlyZero(offset: number): boolean {
    const { address, stride, count } = this.records;
    if (this.narrow(offset, 1, false).moving > 2 / 8) return false;
    const probes = Math.min(count, 64);
    const gap = stride * Math.floor(count / probes);
    let others = 0;
    for (let i = 0; i < probes && others < probes / 8; i++)
      others += heap[address + offset + i * gap] === 0 ? 0 : 1;
    return others < probes / 8;
  }
}

// What residuals would cost as tokens and raw bits, judged from a sample.

import { least, sum, times } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap, heap32, scoped } from "../../../base/memory.js";
import { MAX_PRECISION, MIN_SCALE_LOG, type Series, scaleCount } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { tokenTable } from "../steps.js";
import { RUN, sampleRuns } from "./sample.js";

/** What the tokens of a series stand for. */
export type Alphabet = Pick<Series, "precision" | "frequentValues">;

export interface ResidualSample {
  residuals: Address;
  count: number;
  /** Of all the residuals of its series. */
  share: number;
  /** The bits of the largest residual in the series. */
  magnitudeBits: number;
}

interface PricedAlphabet {
  alphabet: Alphabet;
  bits: number;
}

/** Part of a series. */
export interface Window {
  start: number;
  length: number;
}

const MOST_TOKENS = 1 << 16;
/** The residuals on which a whole column of them is priced. */
const COLUMN_POINTS = 256;
const USUAL_PRECISION = 2;
const USUAL: Alphabet = { precision: USUAL_PRECISION, frequentValues: [] };
const FREQUENT_SLOTS = 1 << 11;
/** What it takes to store a frequent value, and its place in the tables. */
const FREQUENT_BITS = 40;
/** Frequent values and a finer precision take time, and must save this share. */
const ALPHABET_MARGIN = 0.01;
const GRADES = 1024;
/** About what a scale costs to store. */
const SCALE_BITS = 2;

function tokensNeeded(magnitudeBits: number, precision: number): number {
  return (Math.max(0, magnitudeBits - precision - 1) + 2) << (precision + 1);
}

/** Scales step by half a bit: see `measureScales`. Small tokens are linear in the residual, and the rest logarithmic. */
function grade(sum: number): number {
  const steps = [1, 2, 3, 5, 7, 10, 14, 20, 28, 38, 50];
  return sum < 64 ? steps.filter((step) => step <= sum).length : 8 + (sum >> 4);
}

let grades: Uint8Array | undefined;

/** It holds kernel memory, and so must not outlive its scope. */
export class Pricer {
  private readonly counts = allocate(2 * MOST_TOKENS);
  private readonly cells = allocate(2 * MOST_TOKENS);
  private readonly totals = allocate(4 * 256);
  private readonly slots = allocate(8 * FREQUENT_SLOTS);
  private readonly grades = allocate(GRADES);
  /** The contexts of tokens that have none. */
  private readonly zeros: Address;
  private readonly usualTable = tokenTable(kernels, USUAL);
  /** A token table with no raw bits, for symbols that are not tokens. */
  readonly plainTable = tokenTable(kernels, { precision: MAX_PRECISION, frequentValues: [] });

  /** No series that it prices may be longer than `count`. */
  constructor(count: number) {
    heap.fill(0, this.counts, this.counts + 2 * MOST_TOKENS);
    this.zeros = allocateZeros(Math.min(count, MOST_TOKENS));
    grades ??= Uint8Array.from({ length: GRADES }, (_, sum) => grade(sum));
    heap.set(grades, this.grades);
  }

  /** The bits of the windows' tokens, with their raw bits. They are `share` of all. `contexts` may be 0. */
  price(tokens: Address, contexts: Address, windows: Window[], table: Address, share: number): number {
    const { counts, cells } = this;
    let used = 0;
    for (const { start, length } of windows)
      used = kernels.tally(
        tokens + start,
        contexts ? contexts + start : this.zeros,
        length,
        counts,
        cells,
        used,
      );
    return kernels.settle(counts, cells, used, table, Math.min(1, share), this.totals);
  }

  /** Writes the scales of a window, which starts with a group, and their contexts. Returns where the scales lie. */
  scale(tokens: Address, scales: Address, contexts: Address, { start, length }: Window, log: number): Window {
    kernels.measureScales(tokens + start, scales + (start >> log), length, log, this.grades);
    kernels.spreadScales(scales + (start >> log), contexts + start, length, log);
    return { start: start >> log, length: scaleCount(length, log) };
  }

  /** Readies the frequent values for `tokenize`. */
  load({ frequentValues }: Alphabet): void {
    if (frequentValues.length === 0) return;
    const slots = this.slots >> 2;
    // The residual 0 belongs in slot 0, and 1 elsewhere, so no empty slot matches anything.
    heap32.fill(0, slots, slots + 2 * FREQUENT_SLOTS)[slots] = 1;
    frequentValues.forEach((residual, rank) => {
      heap32.set([residual, 255 - rank], slots + 2 * kernels.frequentSlot(residual));
    });
  }

  tokenize(
    residuals: Address,
    tokens: Address,
    count: number,
    { precision, frequentValues }: Alphabet,
  ): void {
    kernels.tokenize(residuals, tokens, count, precision);
    if (frequentValues.length > 0) kernels.markFrequentValues(residuals, tokens, count, this.slots);
  }

  /** Prices a sample at order 0, and leaves its tokens at `tokens`. */
  private judge(
    alphabet: Alphabet,
    { residuals, count, share }: ResidualSample,
    tokens: Address,
  ): PricedAlphabet {
    const table = alphabet === USUAL ? this.usualTable : tokenTable(kernels, alphabet);
    this.load(alphabet);
    this.tokenize(residuals, tokens, count, alphabet);
    const bits = this.price(tokens, 0, [{ start: 0, length: count }], table, share);
    return { alphabet, bits: bits + FREQUENT_BITS * share * alphabet.frequentValues.length };
  }

  /** Alphabets that give the frequent residuals tokens of their own, if that would save much of `usualBits`. */
  private withFrequentValues(sample: ResidualSample, tokens: Address, usualBits: number): Alphabet[] {
    const { residuals, count, share, magnitudeBits } = sample;
    const found = allocate(8 * FREQUENT_SLOTS) >> 2;
    const length = kernels.findFrequent(
      residuals,
      tokens,
      count,
      this.usualTable,
      this.slots,
      this.totals,
      found << 2,
    );
    const frequent = times(length, (i) => ({
      residual: heap32[found + 2 * i],
      saving: heap32[found + 2 * i + 1],
    }))
      .filter(({ saving }) => saving > FREQUENT_BITS * share)
      .sort((a, b) => b.saving - a.saving);
    if (sum(frequent, ({ saving }) => saving) <= ALPHABET_MARGIN * usualBits) return [];
    const room = (precision: number): number => 256 - tokensNeeded(magnitudeBits, precision);
    // A coarser precision leaves room for more of them.
    const precisions = frequent.length > room(USUAL_PRECISION) ? [USUAL_PRECISION, 1] : [USUAL_PRECISION];
    return precisions.map((precision) => ({
      precision,
      frequentValues: frequent.slice(0, room(precision)).map(({ residual }) => residual),
    }));
  }

  /** `usual` has just been judged, so `tokens` are those of the usual alphabet. They are overwritten. */
  private bestAlphabet(
    usual: PricedAlphabet,
    sample: ResidualSample,
    tokens: Address,
    finer: Alphabet[],
  ): PricedAlphabet {
    if (sample.magnitudeBits <= USUAL_PRECISION + 1) return usual;
    const others = [...this.withFrequentValues(sample, tokens, usual.bits), ...finer];
    const priced = [usual, ...others.map((alphabet) => this.judge(alphabet, sample, tokens))];
    return least(priced, (each) => (each === usual ? 1 - ALPHABET_MARGIN : 1) * each.bits);
  }

  chooseAlphabet(sample: ResidualSample): Alphabet {
    return scoped(() => {
      const tokens = allocate(sample.count);
      const precision = [6, 5, 4].find((precision) => tokensNeeded(sample.magnitudeBits, precision) <= 256);
      const finer = precision ? [{ precision, frequentValues: [] }] : [];
      return this.bestAlphabet(this.judge(USUAL, sample, tokens), sample, tokens, finer).alphabet;
    });
  }

  /** The bits for each residual of a sample, which is runs of sixteen and `share` of all. */
  estimate(residuals: Address, count: number, share: number): number {
    return scoped(() => {
      const sample = { residuals, count, share, magnitudeBits: kernels.magnitudeBits(residuals, count) };
      const [tokens, contexts, scales] = [allocate(count), allocate(count), allocate(count)];
      const usual = this.judge(USUAL, sample, tokens);
      const whole = { start: 0, length: count };
      const { length } = this.scale(tokens, scales, contexts, whole, MIN_SCALE_LOG);
      const withScales = this.price(tokens, contexts, [whole], this.usualTable, share) + SCALE_BITS * length;
      return Math.min(withScales, this.bestAlphabet(usual, sample, tokens, []).bits) / count;
    });
  }

  /** The same for a whole column of residuals. */
  estimateColumn(residuals: Address, count: number): number {
    if (count < RUN) return 32;
    return scoped(() => {
      const { starts, runs } = sampleRuns(0, count, COLUMN_POINTS);
      const sample = allocate(4 * RUN * runs);
      kernels.sampleValues(residuals, starts, runs, sample);
      return this.estimate(sample, RUN * runs, (RUN * runs) / count);
    });
  }
}

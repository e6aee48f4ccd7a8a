// Fields with few distinct values, far apart. Each becomes its rank among them, which can still be predicted.
import { type Address, allocate, heap, heap32, scoped } from "../../../base/memory.js";
import { MAX_DICTIONARY } from "../format.js";
import { kernels } from "../generated/encoder.js";
import type { Field } from "../shape.js";
import type { Records } from "./sample.js";
import { allocateValues, quantize, type Values } from "./values.js";
import { readWideWords, sliceRecords, wideWordsAt } from "./words.js";

const SPAN = 2048;
/** With a lesser share of a sample's words coming back, there are too many. */
const FEWEST_RETURNING = 0.02;
/** With more adjacent values for each that comes back, they are dense enough already. */
const MOST_ADJACENT = 0.6;
/** Each entry must be used this often, on average, to pay for itself. */
const FEWEST_USES = 3;

class WordSet {
  readonly entries: Address;
  size = 0;
  private readonly limit: number;
  private readonly log: number;
  private readonly slots: Address;

  constructor(limit: number) {
    this.limit = limit;
    this.log = Math.min(17, 35 - Math.clz32(limit));
    this.slots = allocate(2 << this.log);
    this.entries = allocate(8 * limit);
    heap.fill(0, this.slots, this.slots + (2 << this.log));
  }

  /** Writes the index of each word, and says whether there was room for them all. */
  add(words: Address, indices: Address, count: number): boolean {
    this.size = kernels.indexWords(
      words,
      indices,
      count,
      this.slots,
      this.log,
      this.entries,
      this.size,
      this.limit,
    );
    return this.size >= 0;
  }
}

/** How many of a set's words come back after others. */
function countReturning(indices: Address, count: number, size: number): number {
  const visits = new Uint8Array(size);
  let returning = 0;
  for (let at = indices >> 2, end = at + count - 1; at < end; at++)
    if (heap32[at] !== heap32[at + 1] && visits[heap32[at]] < 2 && ++visits[heap32[at]] === 2) returning++;
  return returning;
}

/**
 * Whether a sample of a field comes back to its words more often than chance would have it. Where any value can
 * occur, more of them have the next one up in the sample than have themselves twice.
 */
export function hasFewValues(sample: Records, { field, mode, corrections }: Values): boolean {
  return scoped(() => {
    const set = new WordSet(sample.count);
    const indices = allocate(4 * sample.count);
    if (!set.add(readWideWords(sample, field), indices, sample.count)) return false;
    const returning = countReturning(indices, sample.count, set.size);
    if (returning < 2 + FEWEST_RETURNING * set.size) return false;
    if (mode.kind === "steps" || corrections.some(Boolean)) return true;
    quantize(mode, field, set.entries, indices, set.size);
    const sorted = heap32.subarray(indices >> 2, (indices >> 2) + set.size).sort();
    let adjacent = 0;
    for (let i = 1; i < sorted.length; i++) adjacent += sorted[i] - sorted[i - 1] === 1 ? 1 : 0;
    return adjacent < MOST_ADJACENT * returning;
  });
}

/** Undefined if the field has too many distinct words. */
export function readDictionary(records: Records, field: Field): Values | undefined {
  const { count } = records;
  const limit = Math.min(MAX_DICTIONARY - 1, Math.ceil(count / FEWEST_USES));
  const [values, lows, highs] = [allocateValues(count), allocate(4 * limit), allocate(4 * limit)];
  return scoped(() => {
    const found = new WordSet(limit);
    const words = allocate(8 * SPAN);
    for (let start = 0; start < count; start += SPAN) {
      const some = sliceRecords(records, start, SPAN);
      if (!found.add(readWideWords(some, field, words), values + 4 * start, some.count)) return undefined;
    }
    const { size } = found;
    const [sorted, ranks, zeros] = [allocate(8 * size), allocate(4 * size), allocate(8 * size)];
    heap.copyWithin(sorted, found.entries, found.entries + 8 * size);
    wideWordsAt(sorted, size).sort();
    const ranked = new WordSet(size);
    if (!ranked.add(sorted, ranks, size) || !ranked.add(found.entries, ranks, size)) return undefined;
    kernels.renumber(values, count, ranks);

    heap.fill(0, zeros, zeros + 8 * size);
    heap.fill(0, words, words + 8);
    kernels.takeSteps(sorted, size, words);
    const inUse = kernels.takeCorrections(sorted, zeros, lows, highs, size);
    return {
      field,
      mode: { kind: "dictionary", size },
      values,
      corrections: [0, 0],
      entries: [lows, inUse & 2 && field.width > 4 ? highs : 0],
    };
  });
}

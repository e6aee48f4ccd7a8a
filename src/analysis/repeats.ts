// How much of an input repeats what came before, and what it would cost as literals and matches.
import { ceilLog2 } from "../base/bits.js";
import { spread } from "../base/lists.js";
import { type Address, allocate, allocateZeros, heap, heap32, scoped } from "../base/memory.js";
import {
  estimateSample,
  expectedBits,
  order0Bits,
  sampleSize,
  takeSample,
} from "../entropy/blocks/sample.js";
import type { Effort } from "../entropy/blocks/settings.js";
import { kernels } from "./generated/analysis.js";
import type { Analysis } from "./index.js";

export interface Repeats {
  /** The share of the input that lies in matches. */
  covered: number;
  /** For each byte of the input: the bits of its matches, and of its literals. */
  matchBits: number;
  literalBits: number;
  /** Roughly what each byte of a stretch of the input costs, as literals and matches. */
  bitsWithin(from: Address, to: Address): number;
}

/** A shorter input is as quick to parse as to sample. */
export const SHORTEST_SAMPLED = 1 << 13;
/** The sample is a number of windows of this length. More take longer; with half as many, some programs grow by 7%. */
const WINDOW = 256;
const WINDOWS = { fewest: 8, most: 128, oneForEach: 1 << 12 };
/** The length of the strings that the sample looks up, in ordinary data. */
const HASHED_BYTES = 5;
/** A larger table finds more far repeats, and misses the cache more often. */
const LARGEST_HASH_LOG = 18;
/**
 * The gaps between the strings that are entered in the table: within `nearBytes` before a window, and elsewhere. Smaller
 * gaps find shorter repeats, and take longer. Primes do not fall in step with records.
 */
const STEPS = { near: 5, far: 61, nearBytes: 4096 };

/** Below this entropy, in bits a byte, strings of the usual lengths recur by chance too often to mark a repeat. */
const SMALL_ALPHABET_BITS = 3.2;
/** The entropy that the usual lengths suit. */
const USUAL_BITS = 4;
/** Longer strings would tell still sparser data apart, but take longer to hash. */
const LONGEST_STRING = 32;
const ENTROPY_SAMPLE = 1 << 12;
/** If less than this is left of that sample without its runs, it says nothing. */
const FEWEST_BYTES = 256;

/** The entropy of the bytes outside long runs. A scanned page is mostly zeros, yet its other bytes are varied. */
function entropyBetweenRuns(input: Analysis): number {
  return scoped(() => {
    const sample = takeSample(input, ENTROPY_SAMPLE);
    const address = allocate(sample.length);
    const length = kernels.dropLongRuns(sample.address, sample.length, address);
    return length < FEWEST_BYTES ? USUAL_BITS : order0Bits({ address, length });
  });
}

/** How long a string of this input must be to say as much as `usualLength` bytes of text do. In DNA it is twice that. */
export function lengthForEntropy(input: Analysis, usualLength: number): number {
  const bits = input.order0 < SMALL_ALPHABET_BITS ? input.fact(entropyBetweenRuns) : USUAL_BITS;
  if (bits >= SMALL_ALPHABET_BITS) return usualLength;
  return Math.min(LONGEST_STRING, Math.round((usualLength * USUAL_BITS) / bits));
}

/** It stops early once the input seems to cost less than `enough` bits a byte. That result must not be kept as a fact. */
export function findRepeats(input: Analysis, effort: Effort, enough = 0): Repeats {
  const { address, length } = input;
  const count = Math.min(WINDOWS.most, Math.max(WINDOWS.fewest, Math.floor(length / WINDOWS.oneForEach)));
  const hashLog = Math.min(LARGEST_HASH_LOG, ceilLog2(length) - 2);
  const hashedBytes = lengthForEntropy(input, HASHED_BYTES);
  return scoped(() => {
    const room = count * WINDOW;
    const [starts, literals, tokens] = [allocate(4 * count), allocate(room), allocate(2 * room)];
    // The kernel reads a string, or a vector of 16 bytes, past the end of a window.
    const offsets = spread(length - Math.max(16, hashedBytes), count, WINDOW);
    heap32.set(
      offsets.map((offset) => address + offset),
      starts >> 2,
    );
    kernels.beginSample(
      address,
      address + length,
      allocateZeros(4 << hashLog),
      hashLog,
      hashedBytes,
      STEPS.near,
      STEPS.far,
      STEPS.nearBytes,
    );
    const literalCost = Math.max(1, input.order0);
    const rawBits = kernels.sampleRepeats(starts, count, WINDOW, literals, tokens, literalCost, enough);
    const seen = kernels.windowsSeen() * WINDOW;
    const [literalCount, matches] = [kernels.literalsEnd() - literals, kernels.tokensEnd() - tokens];
    const budget = sampleSize(length, effort);
    const bitsOf = (address: number, length: number, contexts?: Effort): number =>
      length && length * expectedBits(estimateSample(takeSample({ address, length }, budget), contexts));
    const bitsBefore = new Float32Array(heap.buffer, starts, kernels.windowsSeen()).slice();
    const bitsWithin = (from: Address, to: Address): number => {
      const last = Math.min(Math.ceil(((to - address) * count) / length), bitsBefore.length - 1);
      const first = Math.min(Math.floor(((from - address) * count) / length), last - 1);
      return (bitsBefore[last] - bitsBefore[first]) / ((last - first) * WINDOW);
    };
    return {
      bitsWithin,
      covered: 1 - literalCount / seen,
      matchBits: (rawBits + bitsOf(tokens, matches) + bitsOf(tokens + room, matches)) / seen,
      literalBits: bitsOf(literals, literalCount, effort) / seen,
    };
  });
}

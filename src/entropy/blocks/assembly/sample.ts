// Estimates from a sample. Each sampled byte is priced from the other bytes only (leave-one-out), so a model with more
// parameters does not look better by overfitting.
//
// A sample is counted once, by `countSample`. Then `order0Bits`, and after it `bitsInContext`, use those counts.

import { log2s, sumFloats } from "../../../base/assembly/vectors";
import { HISTOGRAM_BYTES, SAMPLE_COUNTS, SAMPLE_PAIR_COUNTS, SCRATCH_COUNTS } from "../addresses";
import {
  addCounts,
  clearCounts,
  clearUsedHistograms,
  countBytes,
  distinctSymbols,
  pairCounter,
} from "./counts";

/** As f32, for each symbol that occurs. */
const PROBABILITIES = SCRATCH_COUNTS;
const CONTEXT_COUNTS = SCRATCH_COUNTS + HISTOGRAM_BYTES;
/** What every symbol counts for before it is seen. A larger prior would price a symbol seen only once lower. */
const PRIOR: f32 = 0.4;
/** Clearing a whole histogram takes about as long as clearing this many counters one by one. */
const COUNTERS_PER_CLEARING = 24;

/** How many different symbols, or pairs of a symbol and its context, the latest estimate met. */
let entries = 0;

export function entriesMet(): i32 {
  return entries;
}

/** The cost at order 0 of the `count` bytes that a histogram counts. It fills PROBABILITIES. */
function leaveOneOutBits(counts: i32, count: i32): f32 {
  entries = distinctSymbols(counts);
  const share = f32x4.splat(1 / (<f32>(count - 1) + PRIOR * <f32>entries));
  let bits = f32x4.splat(0);
  let at = 0;
  do {
    const whole = v128.load(counts + at);
    if (v128.any_true(whole)) {
      const seen = f32x4.convert_i32x4_s(whole);
      // A symbol that is absent would get a negative probability. It adds nothing, as long as its logarithm is finite.
      const probability = f32x4.mul(f32x4.abs(f32x4.add(seen, f32x4.splat(PRIOR - 1))), share);
      v128.store(at, probability, PROBABILITIES);
      bits = f32x4.sub(bits, f32x4.mul(seen, inline.always(log2s(probability))));
    }
    at += 16;
  } while (at < HISTOGRAM_BYTES);
  return sumFloats(bits);
}

/** Counts a sample. Returns its cost with a table for each of `regions` equal regions, or infinity for just one. */
export function countSample(symbols: i32, count: i32, regions: i32): f32 {
  if (regions < 2) {
    countBytes(symbols, count, SAMPLE_COUNTS);
    return Infinity;
  }
  clearCounts(SAMPLE_COUNTS);
  let bits: f32 = 0;
  for (let region = 0; region < regions; region++) {
    const start = (count * region) / regions;
    const length = (count * (region + 1)) / regions - start;
    countBytes(symbols + start, length, CONTEXT_COUNTS);
    addCounts(SAMPLE_COUNTS, SAMPLE_COUNTS, CONTEXT_COUNTS);
    bits += min<f32>(<f32>length * 8, leaveOneOutBits(CONTEXT_COUNTS, length));
  }
  return bits;
}

export function order0Bits(count: i32): f32 {
  return leaveOneOutBits(SAMPLE_COUNTS, count);
}

/** At order 1 the contexts are the sample without its last byte, so they need no counting. */
function countContexts(symbols: i32, contexts: i32, count: i32): void {
  if (contexts !== symbols - 1) {
    countBytes(contexts, count, CONTEXT_COUNTS);
    return;
  }
  clearCounts(CONTEXT_COUNTS);
  addCounts(CONTEXT_COUNTS, CONTEXT_COUNTS, SAMPLE_COUNTS);
  const last = (<i32>load<u8>(contexts + count)) << 2;
  store<i32>(last, load<i32>(last, CONTEXT_COUNTS) - 1, CONTEXT_COUNTS);
}

/** Counts each pair of a context and a symbol, and returns how many different pairs there are. */
function countSamplePairs(symbols: i32, contexts: i32, count: i32): i32 {
  if (distinctSymbols(CONTEXT_COUNTS) * COUNTERS_PER_CLEARING < count) {
    clearUsedHistograms(SAMPLE_PAIR_COUNTS, CONTEXT_COUNTS);
  } else {
    for (let i = 0; i < count; i++)
      store<i32>(inline.always(pairCounter(symbols, contexts, i)), 0, SAMPLE_PAIR_COUNTS);
  }
  let pairs = 0;
  for (let i = 0; i < count; i++) {
    const counter = inline.always(pairCounter(symbols, contexts, i));
    const seen = load<i32>(counter, SAMPLE_PAIR_COUNTS);
    store<i32>(counter, seen + 1, SAMPLE_PAIR_COUNTS);
    pairs += <i32>(seen === 0);
  }
  return pairs;
}

/** How many bytes the order-0 probabilities count for, beside a context's own counts. Four are tried side by side. */
function priorWeights(): v128 {
  return f32x4(2, 12, 72, 432);
}

/** How often the other bytes pair this symbol with this context, plus the symbol's share of the prior. */
function numerators(symbols: i32, contexts: i32, index: i32): v128 {
  const counter = inline.always(pairCounter(symbols, contexts, index));
  const seen = f32x4.convert_i32x4_s(v128.load32_splat(counter, SAMPLE_PAIR_COUNTS));
  const probability = v128.load32_splat(counter & (HISTOGRAM_BYTES - 1), PROBABILITIES);
  return f32x4.add(f32x4.sub(seen, f32x4.splat(1)), f32x4.mul(priorWeights(), probability));
}

/**
 * The cost of the counted sample given a context for each byte, under the best of the prior's weights. For order 1,
 * pass the sample from its second byte on as `symbols`, and from its first as `contexts`.
 */
export function bitsInContext(symbols: i32, contexts: i32, count: i32): f32 {
  countContexts(symbols, contexts, count);
  entries = countSamplePairs(symbols, contexts, count);

  // The product of all numerators, kept as a fraction in [1, 2) and a sum of exponents. Each numerator lies in
  // [2^-20, 2^19], so four can be multiplied in between.
  const one = f32x4.splat(1);
  let product = one;
  let exponents = i32x4.splat(0);
  let done = 0;
  for (; done < (count & 3); done++)
    product = f32x4.mul(product, inline.always(numerators(symbols, contexts, done)));
  for (; done < count; done += 4) {
    exponents = i32x4.add(exponents, i32x4.sub(i32x4.shr_u(product, 23), i32x4.splat(127)));
    const at = symbols + done;
    const contextAt = contexts + done;
    const first = f32x4.mul(
      inline.always(numerators(at, contextAt, 0)),
      inline.always(numerators(at, contextAt, 1)),
    );
    const last = f32x4.mul(
      inline.always(numerators(at, contextAt, 2)),
      inline.always(numerators(at, contextAt, 3)),
    );
    product = f32x4.mul(v128.or(v128.and(product, i32x4.splat((1 << 23) - 1)), one), f32x4.mul(first, last));
  }

  let bits = f32x4.neg(f32x4.add(f32x4.convert_i32x4_s(exponents), log2s(product)));
  for (let at = 0; at < HISTOGRAM_BYTES; at += 4) {
    const seen = <f32>load<i32>(at, CONTEXT_COUNTS);
    if (seen === 0) continue;
    const denominators = f32x4.add(f32x4.splat(seen - 1), priorWeights());
    bits = f32x4.add(bits, f32x4.mul(f32x4.splat(seen), inline.always(log2s(denominators))));
  }
  bits = f32x4.pmin(bits, i32x4.shuffle(bits, bits, 2, 3, 0, 1));
  return min(f32x4.extract_lane(bits, 0), f32x4.extract_lane(bits, 1));
}

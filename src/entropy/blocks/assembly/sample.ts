// Estimates from a sample. The entropy of a small sample flatters a model with many parameters, so each byte is
// instead priced by what all the other bytes predict of it (leave-one-out).

import { log2s, sumFloats } from "../../../base/assembly/vectors";
import { HISTOGRAM_BYTES, SAMPLE_PAIR_COUNTS, SCRATCH_COUNTS } from "../addresses";
import { countBytes, distinctSymbols, pairCounter } from "./counts";

const PROBABILITIES = SCRATCH_COUNTS;
const CONTEXT_COUNTS = SCRATCH_COUNTS + HISTOGRAM_BYTES;
/** What every symbol counts for before it is seen. */
const PRIOR: f32 = 0.4;

const LONG_SAMPLE = 8000;

/** How many different symbols, or pairs of a symbol and its context, the latest prediction met. */
let entries = 0;

export function entriesMet(): i32 {
  return entries;
}

/** The cost of the bytes at order 0. Leaves the probability of each that occurs in PROBABILITIES. */
export function predictBits(symbols: i32, count: i32): f32 {
  countBytes(symbols, count, PROBABILITIES);
  entries = distinctSymbols(PROBABILITIES);
  const share = f32x4.splat(1 / (<f32>(count - 1) + PRIOR * <f32>entries));
  let bits = f32x4.splat(0);
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const whole = v128.load(at, PROBABILITIES);
    if (!v128.any_true(whole)) continue;
    const seen = f32x4.convert_i32x4_s(whole);
    const probability = f32x4.mul(f32x4.abs(f32x4.add(seen, f32x4.splat(PRIOR - 1))), share);
    v128.store(at, probability, PROBABILITIES);
    bits = f32x4.sub(bits, f32x4.mul(seen, inline.always(log2s(probability))));
  }
  return sumFloats(bits);
}

/** A long sample touches much of the table, which comes into the cache sooner if all of it is cleared in order. */
function clearPairCounts(symbols: i32, contexts: i32, count: i32): void {
  if (count >= LONG_SAMPLE) memory.fill(SAMPLE_PAIR_COUNTS, 0, 256 * HISTOGRAM_BYTES);
  else
    for (let i = 0; i < count; i++)
      store<i32>(inline.always(pairCounter(symbols, contexts, i)), 0, SAMPLE_PAIR_COUNTS);
}

function strengths(): v128 {
  return f32x4(2, 12, 72, 432);
}

/** How often the other bytes pair this symbol with this context, plus its blended share. */
function numerators(symbols: i32, contexts: i32, index: i32): v128 {
  const counter = inline.always(pairCounter(symbols, contexts, index));
  const seen = f32x4.convert_i32x4_s(v128.load32_splat(counter, SAMPLE_PAIR_COUNTS));
  const probability = v128.load32_splat(counter & (HISTOGRAM_BYTES - 1), PROBABILITIES);
  return f32x4.add(f32x4.sub(seen, f32x4.splat(1)), f32x4.mul(strengths(), probability));
}

/**
 * The cost of the bytes given a context for each. A context's own counts are blended with the order-0
 * probabilities, at four strengths side by side, and the best strength counts.
 */
export function predictBitsInContext(symbols: i32, contexts: i32, count: i32): f32 {
  predictBits(symbols, count);
  countBytes(contexts, count, CONTEXT_COUNTS);
  clearPairCounts(symbols, contexts, count);
  let pairs = 0;
  for (let i = 0; i < count; i++) {
    const counter = inline.always(pairCounter(symbols, contexts, i));
    const seen = load<i32>(counter, SAMPLE_PAIR_COUNTS);
    store<i32>(counter, seen + 1, SAMPLE_PAIR_COUNTS);
    pairs += <i32>(seen === 0);
  }
  entries = pairs;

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
    const denominators = f32x4.add(f32x4.splat(seen - 1), strengths());
    bits = f32x4.add(bits, f32x4.mul(f32x4.splat(seen), inline.always(log2s(denominators))));
  }
  bits = f32x4.pmin(bits, i32x4.shuffle(bits, bits, 2, 3, 0, 1));
  return min(f32x4.extract_lane(bits, 0), f32x4.extract_lane(bits, 1));
}

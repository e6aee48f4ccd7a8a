// Tokens from residuals: see tokens.ts.
import { sumIntegers } from "../../../base/assembly/vectors";

/** A float's exponent and leading mantissa bits are the token, but for the sign. */
function fourTokens(residuals: v128, precision: i32, bias: v128, direct: v128): v128 {
  const signs = i32x4.shr_s(residuals, 31);
  const magnitudes = v128.xor(residuals, signs);
  // Clearing the ninth bit from the top keeps rounding from carrying into the eight above it.
  const floats = f32x4.convert_i32x4_s(v128.andnot(magnitudes, i32x4.shr_u(magnitudes, 8)));
  const sizes = i32x4.max_s(
    i32x4.sub(i32x4.shr_u(floats, 23 - precision), bias),
    i32x4.min_s(magnitudes, direct),
  );
  return i32x4.sub(i32x4.add(sizes, sizes), signs);
}

/** It rounds `count` up to sixteen. Every token must be below 256. */
export function tokenize(residuals: i32, tokens: i32, count: i32, precision: i32): void {
  const bias = i32x4.splat((126 + precision) << precision);
  const direct = i32x4.splat(1 << precision);
  const end = tokens + count;
  let from = residuals;
  let to = tokens;
  do {
    const a = inline.always(fourTokens(v128.load(from), precision, bias, direct));
    const b = inline.always(fourTokens(v128.load(from, 16), precision, bias, direct));
    const c = inline.always(fourTokens(v128.load(from, 32), precision, bias, direct));
    const d = inline.always(fourTokens(v128.load(from, 48), precision, bias, direct));
    v128.store(to, i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)));
    from += 64;
    to += 16;
  } while (to < end);
}

// Frequent values are found in a table without probing: each slot has a residual and its token, or a token of 0.
export const FREQUENT_SLOT_LOG = 11;

export function frequentSlot(residual: i32): i32 {
  return (residual * 0x9e3779b1) >>> (32 - FREQUENT_SLOT_LOG);
}

/** An empty slot must hold a residual that belongs in another. */
export function markFrequentValues(residuals: i32, tokens: i32, count: i32, slots: i32): void {
  for (let i = 0; i < count; i++) {
    const residual = load<i32>(residuals + (i << 2));
    const slot = slots + (inline.always(frequentSlot(residual)) << 3);
    store<u8>(
      tokens + i,
      select<i32>(load<i32>(slot, 4), load<u8>(tokens + i), load<i32>(slot) === residual),
    );
  }
}

/**
 * A byte for each whole or partial group of 2^log tokens, which grows by one for about every half bit that they
 * cost. It is taken from the largest of each four, since a token is a logarithm and small ones say little.
 */
export function measureScales(tokens: i32, scales: i32, count: i32, log: i32, grades: i32): void {
  for (let start = 0, to = scales; start < count; start += 1 << log, to++) {
    let sums = i32x4.splat(0);
    for (let at = tokens + start, end = at + (1 << log); at < end; at += 16) {
      const sixteen = v128.load(at);
      const pairs = i8x16.max_u(sixteen, i32x4.shl(sixteen, 16));
      sums = i32x4.add(sums, i32x4.shr_u(i8x16.max_u(pairs, i32x4.shl(pairs, 8)), 24));
    }
    store<u8>(to, load<u8>(grades + (inline.always(sumIntegers(sums)) >> (log - 4))));
  }
}

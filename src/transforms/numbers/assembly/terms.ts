// Weighted sums of earlier values, sixteen at a time, modulo 2^32.
//
// A list of terms has two 32-bit numbers for each: how many bytes its source lies from the value being predicted,
// and its weight.
const TERM_BYTES = 8;

function finish(sum: v128, values: i32, out: i32, offset: i32, shift: i32, asResiduals: bool): void {
  if (asResiduals) {
    const step = i32x4.sub(v128.load(values + offset), v128.load(values - 4 + offset));
    v128.store(out + offset, i32x4.sub(step, i32x4.shr_s(sum, shift)));
  } else v128.store(out + offset, sum);
}

/** Writes the sums for `count` values, rounded up to sixteen, or else the residuals that they leave. */
export function applyTerms(
  values: i32,
  out: i32,
  count: i32,
  terms: i32,
  termCount: i32,
  bias: i32,
  shift: i32,
  asResiduals: bool,
): void {
  const end = values + (count << 2);
  const termsEnd = terms + termCount * TERM_BYTES;
  const biases = i32x4.splat(bias);
  let at = values;
  let to = out;
  do {
    let a = biases;
    let b = biases;
    let c = biases;
    let d = biases;
    for (let term = terms; term < termsEnd; term += TERM_BYTES) {
      const source = at + load<i32>(term);
      const weight = v128.load32_splat(term, 4);
      a = i32x4.add(a, i32x4.mul(v128.load(source), weight));
      b = i32x4.add(b, i32x4.mul(v128.load(source, 16), weight));
      c = i32x4.add(c, i32x4.mul(v128.load(source, 32), weight));
      d = i32x4.add(d, i32x4.mul(v128.load(source, 48), weight));
    }
    inline.always(finish(a, at, to, 0, shift, asResiduals));
    inline.always(finish(b, at, to, 16, shift, asResiduals));
    inline.always(finish(c, at, to, 32, shift, asResiduals));
    inline.always(finish(d, at, to, 48, shift, asResiduals));
    at += 64;
    to += 64;
  } while (at < end);
}

/** Adds a constant, four values at a time. */
export function offsetValues(from: i32, to: i32, count: i32, offset: i32): void {
  const offsets = i32x4.splat(offset);
  for (let at = 0; at < count << 2; at += 16) v128.store(to + at, i32x4.add(v128.load(from + at), offsets));
}

// A quick estimate of the bits that residuals take, from their magnitudes alone.

/** What a residual costs beyond the logarithm of its size, for its sign and for coding that size. */
const OVERHEAD: f32 = 2.9;
const LOG_SHIFT = 15;
export const ONE_BIT: f32 = <f32>(1 << (23 - LOG_SHIFT));

/** A float's bits are nearly its logarithm. The residuals wrap to 32 - `spare` bits, and 0 costs nothing. */
export function roughCosts(residuals: v128, spare: i32, offset: v128): v128 {
  const floats = f32x4.convert_i32x4_s(i32x4.shl(residuals, spare));
  return i32x4.max_s(i32x4.sub(i32x4.shr_u(i32x4.shl(floats, 1), LOG_SHIFT + 1), offset), i32x4.splat(0));
}

export function offsetFor(spare: i32): v128 {
  const exponent = 127 + spare;
  return i32x4.splat(<i32>(ONE_BIT * (<f32>exponent - OVERHEAD)));
}

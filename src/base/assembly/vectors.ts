// Small vector functions that WebAssembly lacks.

export function sumIntegers(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

export function sumFloats(lanes: v128): f32 {
  const halves = f32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** A bit for each 16-bit lane of four comparisons, the first lane lowest. */
export function bitmaskOfFour(a: v128, b: v128, c: v128, d: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(a, b)) | (i8x16.bitmask(i8x16.narrow_i16x8_s(c, d)) << 16);
}

/**
 * log2 of four floats, to within 3e-6; zero gives -127. It uses only operations that WebAssembly defines
 * exactly, so the encoder makes the same choices on every machine.
 */
export function log2s(values: v128): v128 {
  const ROOT_HALF = 0x3f3504f3;
  const exponents = i32x4.shr_s(i32x4.sub(values, i32x4.splat(ROOT_HALF)), 23);
  const fractions = i32x4.sub(values, i32x4.shl(exponents, 23));
  // For m in [sqrt(1/2), sqrt(2)) and z = (m - 1) / (m + 1): ln m = 2 (z + z^3/3 + z^5/5 + ...).
  const one = f32x4.splat(1);
  const z = f32x4.div(f32x4.sub(fractions, one), f32x4.add(fractions, one));
  const zz = f32x4.mul(z, z);
  let series = f32x4.add(
    f32x4.mul(zz, f32x4.splat(2 / 5 / <f32>Math.LN2)),
    f32x4.splat(2 / 3 / <f32>Math.LN2),
  );
  series = f32x4.add(f32x4.mul(zz, series), f32x4.splat(2 / <f32>Math.LN2));
  return f32x4.add(f32x4.convert_i32x4_s(exponents), f32x4.mul(z, series));
}

export function log2(value: f32): f32 {
  return f32x4.extract_lane(log2s(f32x4.splat(value)), 0);
}

/** Rounds floats in [0, 2^22] to integers: adding 2^23 leaves the nearest one in the low bits. */
export function roundToIntegers(values: v128): v128 {
  const shift = f32x4.splat(8388608);
  return i32x4.sub(f32x4.add(values, shift), shift);
}

const SLIGHT: u8 = 2;

function atLeast(bytes: v128, least: u8): v128 {
  return i8x16.ge_u(bytes, i8x16.splat(least));
}

function continues(bytes: v128): v128 {
  return i8x16.lt_s(bytes, i8x16.splat(-64));
}

/**
 * The share of bytes that are printable ASCII, white space or part of a UTF-8 sequence, leaving out zeros that come
 * in fours. Dim pixels may all be printable too, so it is 0 without white space among them, or if most steps from one
 * byte to another are slight. Only bytes of the window are read, and a few at either end are not counted.
 */
export function textShare(window: i32, length: i32, mayLackSpaces: bool): f32 {
  let text = 0;
  let padding = 0;
  let slightness = 0;
  let separators = i8x16.splat(0);
  let at = window + 3;
  for (; at + 17 <= window + length; at += 16) {
    const bytes = v128.load(at);
    const controls = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(9)), i8x16.splat(5));
    const leads = v128.and(atLeast(bytes, 0xc2), continues(v128.load(at, 1)));
    const led = v128.or(
      atLeast(v128.load(at - 1), 0xc2),
      v128.or(atLeast(v128.load(at - 2), 0xe0), atLeast(v128.load(at - 3), 0xf0)),
    );
    const wide = v128.or(leads, v128.and(led, continues(bytes)));
    text += popcnt(i8x16.bitmask(v128.or(v128.or(i8x16.gt_s(bytes, i8x16.splat(31)), controls), wide)));
    padding += popcnt(i8x16.bitmask(i32x4.eq(bytes, i32x4.splat(0))));
    const steps = i8x16.abs(i8x16.sub(bytes, v128.load(at - 1)));
    slightness +=
      popcnt(i8x16.bitmask(atLeast(steps, 1))) - 2 * popcnt(i8x16.bitmask(atLeast(steps, SLIGHT + 1)));
    separators = v128.or(separators, v128.or(controls, i8x16.eq(bytes, i8x16.splat(32))));
  }
  const seen = at - window - 3;
  // Where zeros are most of it, they are rather the high bytes of numbers.
  return mayLackSpaces || (v128.any_true(separators) && slightness <= 0)
    ? <f32>text / <f32>(seen - min(padding, seen >> 1))
    : 0;
}

/** The first zero byte from `from` on, or `end`. */
export function firstZero(from: i32, end: i32): i32 {
  let at = from;
  while (at < end && i8x16.all_true(v128.load(at))) at += 16;
  return min(end, at + ctz(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(0)))));
}

/** The last zero byte before `end`, or the byte before `from`. */
export function lastZero(from: i32, end: i32): i32 {
  let at = end;
  while (at > from && i8x16.all_true(v128.load(at - 16))) at -= 16;
  return max(from - 1, at + 15 - clz(i8x16.bitmask(i8x16.eq(v128.load(at - 16), i8x16.splat(0)))));
}

// Differences between records. The first record is kept; in the others, each little-endian word of `word` bytes
// becomes its difference from the word `stride` bytes earlier, zigzagged: 0, -1, 1, -2 become 0, 1, 2, 3.
// Source and target are different buffers, and up to 15 bytes past the end of the target are overwritten.

export function hasVectors(word: i32): bool {
  return word === 1 || word === 2 || word === 4;
}

export function add(a: v128, b: v128, word: i32): v128 {
  return word === 1 ? i8x16.add(a, b) : word === 2 ? i16x8.add(a, b) : i32x4.add(a, b);
}

export function subtract(a: v128, b: v128, word: i32): v128 {
  return word === 1 ? i8x16.sub(a, b) : word === 2 ? i16x8.sub(a, b) : i32x4.sub(a, b);
}

export function zigzag(values: v128, word: i32): v128 {
  const zero = i32x4.splat(0);
  const signs =
    word === 1 ? i8x16.gt_s(zero, values) : word === 2 ? i16x8.shr_s(values, 15) : i32x4.shr_s(values, 31);
  return v128.xor(inline.always(add(values, values, word)), signs);
}

export function unzigzag(values: v128, word: i32): v128 {
  const halves =
    word === 1 ? i8x16.shr_u(values, 1) : word === 2 ? i16x8.shr_u(values, 1) : i32x4.shr_u(values, 1);
  const lowBits = inline.always(subtract(inline.always(add(halves, halves, word)), values, word));
  return v128.xor(halves, lowBits);
}

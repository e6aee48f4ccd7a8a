// Differences between records. The first record is kept; in the others, each little-endian word of `word` bytes
// becomes its difference from the word `stride` bytes earlier, zigzagged: 0, -1, 1, -2 become 0, 1, 2, 3.
// Source and target are different buffers, and up to 15 bytes past the end of the target are overwritten.

function hasVectors(word: i32): bool {
  return word === 1 || word === 2 || word === 4;
}

function add(a: v128, b: v128, word: i32): v128 {
  return word === 1 ? i8x16.add(a, b) : word === 2 ? i16x8.add(a, b) : i32x4.add(a, b);
}

function subtract(a: v128, b: v128, word: i32): v128 {
  return word === 1 ? i8x16.sub(a, b) : word === 2 ? i16x8.sub(a, b) : i32x4.sub(a, b);
}

function zigzag(values: v128, word: i32): v128 {
  const zero = i32x4.splat(0);
  const signs =
    word === 1 ? i8x16.gt_s(zero, values) : word === 2 ? i16x8.shr_s(values, 15) : i32x4.shr_s(values, 31);
  return v128.xor(inline.always(add(values, values, word)), signs);
}

function unzigzag(values: v128, word: i32): v128 {
  const halves =
    word === 1 ? i8x16.shr_u(values, 1) : word === 2 ? i16x8.shr_u(values, 1) : i32x4.shr_u(values, 1);
  const lowBits = inline.always(subtract(inline.always(add(halves, halves, word)), values, word));
  return v128.xor(halves, lowBits);
}

function encodeVectors(source: i32, target: i32, length: i32, stride: i32, word: i32): void {
  for (let at = stride; at < length; at += 16) {
    const difference = inline.always(subtract(v128.load(source + at), v128.load(source + at - stride), word));
    v128.store(target + at, inline.always(zigzag(difference, word)));
  }
}

export function deltaEncode(source: i32, target: i32, length: i32, stride: i32, word: i32): void {
  v128.store(target, v128.load(source));
  if (word === 1) inline.always(encodeVectors(source, target, length, stride, 1));
  if (word === 2) inline.always(encodeVectors(source, target, length, stride, 2));
  if (word === 4) inline.always(encodeVectors(source, target, length, stride, 4));
  if (hasVectors(word)) return;
  const unused = 64 - 8 * word;
  for (let at = stride; at < length; at += word) {
    const difference = ((load<i64>(source + at) - load<i64>(source + at - stride)) << unused) >> unused;
    store<i64>(target + at, (difference << 1) ^ (difference >> 63));
  }
}

/** A running sum within each vector, by doubling distances, and then the last record of the vector before. */
function decodeVectors(source: i32, target: i32, length: i32, stride: i32, word: i32): void {
  // A negative index selects zero.
  const bytes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const step = i8x16.splat(<i8>stride);
  const back1 = i8x16.sub(bytes, step);
  const back2 = i8x16.sub(bytes, i8x16.splat(<i8>min(2 * stride, 16)));
  const back4 = i8x16.sub(bytes, i8x16.splat(<i8>min(4 * stride, 16)));
  const back8 = i8x16.sub(bytes, i8x16.splat(<i8>min(8 * stride, 16)));
  let inRecord = bytes;
  for (let i = 0; i < 16; i++) inRecord = i8x16.min_u(inRecord, i8x16.sub(inRecord, step));
  const lastRecord = i8x16.add(inRecord, i8x16.splat(<i8>(16 - stride)));

  let before = v128.load(target + stride - 16);
  for (let at = stride; at < length; at += 16) {
    let sums = inline.always(unzigzag(v128.load(source + at), word));
    sums = inline.always(add(sums, i8x16.swizzle(sums, back1), word));
    sums = inline.always(add(sums, i8x16.swizzle(sums, back2), word));
    if (word < 4) sums = inline.always(add(sums, i8x16.swizzle(sums, back4), word));
    if (word < 2) sums = inline.always(add(sums, i8x16.swizzle(sums, back8), word));
    before = inline.always(add(sums, i8x16.swizzle(before, lastRecord), word));
    v128.store(target + at, before);
  }
}

export function deltaDecode(source: i32, target: i32, length: i32, stride: i32, word: i32): void {
  v128.store(target, v128.load(source));
  if (word === 1) inline.always(decodeVectors(source, target, length, stride, 1));
  if (word === 2) inline.always(decodeVectors(source, target, length, stride, 2));
  if (word === 4) inline.always(decodeVectors(source, target, length, stride, 4));
  if (hasVectors(word)) return;
  const mask = u64.MAX_VALUE >> (64 - 8 * word);
  for (let at = stride; at < length; at += word) {
    const zigzagged = load<u64>(source + at) & mask;
    store<u64>(target + at, load<u64>(target + at - stride) + ((zigzagged >> 1) ^ -(zigzagged & 1)));
  }
}

import { add, hasVectors, unzigzag } from "./delta";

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

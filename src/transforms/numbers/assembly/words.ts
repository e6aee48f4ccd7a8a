// Between the fields of records and columns of words. A word has 32 bits, or 64 for a field of eight bytes.
//
// A float's word is its bits with the magnitude inverted if it is negative, which puts floats in order. The same
// operation turns the word back into the bits.

/** The bits to invert in a negative word. */
function magnitudeMask(width: i32, isFloat: bool): v128 {
  return i32x4.splat(isFloat ? (1 << (8 * width - 1)) - 1 : 0);
}

function ordered(words: v128, magnitude: v128): v128 {
  return v128.xor(words, v128.and(i32x4.shr_s(words, 31), magnitude));
}

export function orderedWide(word: i64): i64 {
  return word ^ ((word >> 63) >>> 1);
}

function reversed(word: i64): i64 {
  const bytes = i64x2.splat(word);
  return i64x2.extract_lane(i8x16.shuffle(bytes, bytes, 7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0), 0);
}

function loadFour(at: i32, stride: i32): v128 {
  const two = v128.load32_lane(at + stride, v128.load32_zero(at), 1);
  return v128.load32_lane(at + 3 * stride, v128.load32_lane(at + 2 * stride, two, 2), 3);
}

/** Reads a field of up to four bytes. It rounds `count` up to four, both in reading and in writing. */
export function readWords(
  field: i32,
  stride: i32,
  width: i32,
  bigEndian: bool,
  isSigned: bool,
  isFloat: bool,
  words: i32,
  count: i32,
): void {
  // The swizzle moves the field to the top of its lane, and the shift drops whatever lands below it.
  const spare = 32 - 8 * width;
  const first = bigEndian ? 0x00010203 : 0x03020100 << spare;
  const step = min(stride, 4) * 0x01010101;
  const pattern = i32x4(first, first + step, first + 2 * step, first + 3 * step);
  const kept = i32x4.splat(isSigned ? -1 : -1 >>> spare);
  const magnitude = magnitudeMask(width, isFloat);
  const end = words + (count << 2);
  let from = field;
  let to = words;
  do {
    const bytes = stride <= 4 ? v128.load(from) : inline.always(loadFour(from, stride));
    const four = v128.and(i32x4.shr_s(i8x16.swizzle(bytes, pattern), spare), kept);
    v128.store(to, inline.always(ordered(four, magnitude)));
    from += stride << 2;
    to += 16;
  } while (to < end);
}

export function readWideWords(
  field: i32,
  stride: i32,
  bigEndian: bool,
  isFloat: bool,
  words: i32,
  count: i32,
): void {
  for (let from = field, to = words, end = words + (count << 3); to < end; from += stride, to += 8) {
    const bits = bigEndian ? inline.always(reversed(load<i64>(from))) : load<i64>(from);
    store<i64>(to, isFloat ? inline.always(orderedWide(bits)) : bits);
  }
}

function storeField(at: i32, bytes: i32, width: i32): void {
  if (width === 1) store<u8>(at, bytes);
  if (width === 2 || width === 3) store<u16>(at, bytes);
  if (width === 3) store<u8>(at, bytes >> 16, 2);
  if (width === 4) store<i32>(at, bytes);
}

function scatter(words: i32, count: i32, field: i32, stride: i32, width: i32): void {
  let from = words;
  let to = field;
  for (const last = words + (count << 2) - 16; from <= last; from += 16) {
    inline.always(storeField(to, load<i32>(from), width));
    inline.always(storeField(to + stride, load<i32>(from, 4), width));
    to += stride << 1;
    inline.always(storeField(to, load<i32>(from, 8), width));
    inline.always(storeField(to + stride, load<i32>(from, 12), width));
    to += stride << 1;
  }
  for (const end = words + (count << 2); from < end; from += 4, to += stride) {
    inline.always(storeField(to, load<i32>(from), width));
  }
}

/** The swizzle that takes the low `width` bytes of each lane, in the field's order, and sets them `pitch` apart. */
function fieldPattern(width: i32, bigEndian: bool, pitch: i32): v128 {
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const first = i32x4.splat(bigEndian ? 0x00010203 >>> (32 - 8 * width) : 0x03020100);
  const inLanes = i8x16.add(first, v128.and(places, i8x16.splat(12)));
  // Each lane but the first moves down by the bytes that those before it leave empty.
  let gaps = i8x16.splat(0);
  for (let end = pitch; end < 4 * pitch; end += pitch) {
    gaps = i8x16.add(gaps, v128.and(i8x16.ge_s(places, i8x16.splat(<i8>end)), i8x16.splat(<i8>(4 - pitch))));
  }
  return i8x16.swizzle(inLanes, i8x16.add(places, gaps));
}

/**
 * The reverse of `readWords`. It changes no other field, but if there is none it may run 24 bytes over. `scratch`
 * holds as many words, rounded up to four, and may be `words` itself.
 */
export function writeWords(
  field: i32,
  stride: i32,
  width: i32,
  bigEndian: bool,
  isFloat: bool,
  words: i32,
  count: i32,
  scratch: i32,
): void {
  const alone = stride === width;
  let source = words;
  if (alone || bigEndian || isFloat) {
    // A float's sign is the top bit of the field, whatever a damaged word holds above it.
    const spare = 32 - 8 * width;
    const magnitude = magnitudeMask(width, isFloat);
    const pitch = alone ? width : 4;
    const pattern = fieldPattern(width, bigEndian, pitch);
    const end = words + (count << 2);
    let from = words;
    let to = alone ? field : scratch;
    do {
      const four = v128.load(from);
      const bits = v128.xor(four, v128.and(i32x4.shr_s(i32x4.shl(four, spare), 31), magnitude));
      v128.store(to, i8x16.swizzle(bits, pattern));
      from += 16;
      to += pitch << 2;
    } while (from < end);
    if (alone) return;
    source = scratch;
  }
  if (width === 1) inline.always(scatter(source, count, field, stride, 1));
  if (width === 2) inline.always(scatter(source, count, field, stride, 2));
  if (width === 3) inline.always(scatter(source, count, field, stride, 3));
  if (width === 4) inline.always(scatter(source, count, field, stride, 4));
}

export function writeWideWords(
  field: i32,
  stride: i32,
  bigEndian: bool,
  isFloat: bool,
  words: i32,
  count: i32,
): void {
  for (let from = words, to = field, end = words + (count << 3); from < end; from += 8, to += stride) {
    const bits = isFloat ? inline.always(orderedWide(load<i64>(from))) : load<i64>(from);
    store<i64>(to, bigEndian ? inline.always(reversed(bits)) : bits);
  }
}

/** Extends words to 64 bits, four at a time. */
export function widen(words: i32, wide: i32, count: i32): void {
  for (let from = words, to = wide, end = words + (count << 2); from < end; from += 16, to += 32) {
    v128.store(to, v128.load32x2_s(from));
    v128.store(to, v128.load32x2_s(from, 8), 16);
  }
}

/** Keeps the low halves of wide words, four at a time. It may work in place. */
export function narrow(wide: i32, words: i32, count: i32): void {
  for (let from = wide, to = words, end = words + (count << 2); to < end; from += 32, to += 16) {
    v128.store(to, i32x4.shuffle(v128.load(from), v128.load(from, 16), 0, 2, 4, 6));
  }
}

// Between records of `stride` bytes and `stride` planes of `count` bytes each, laid end to end.
// Strides of 2, 4 and 8 go sixteen records at a time, by halving: even bytes one way, odd bytes the other.

function evens(a: v128, b: v128): v128 {
  const low = i16x8.splat(0xff);
  return i8x16.narrow_i16x8_u(v128.and(a, low), v128.and(b, low));
}

function odds(a: v128, b: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8));
}

function split2(a: v128, b: v128, plane: i32, step: i32): void {
  v128.store(plane, inline.always(evens(a, b)));
  v128.store(plane + step, inline.always(odds(a, b)));
}

function split4(a: v128, b: v128, c: v128, d: v128, plane: i32, step: i32): void {
  inline.always(split2(inline.always(evens(a, b)), inline.always(evens(c, d)), plane, 2 * step));
  inline.always(split2(inline.always(odds(a, b)), inline.always(odds(c, d)), plane + step, 2 * step));
}

function split8(at: i32, plane: i32, step: i32): void {
  const a = v128.load(at);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  const e = v128.load(at, 64);
  const f = v128.load(at, 80);
  const g = v128.load(at, 96);
  const h = v128.load(at, 112);
  inline.always(split4(evens(a, b), evens(c, d), evens(e, f), evens(g, h), plane, 2 * step));
  inline.always(split4(odds(a, b), odds(c, d), odds(e, f), odds(g, h), plane + step, 2 * step));
}

export function splitPlanes(records: i32, planes: i32, stride: i32, count: i32): void {
  let done = 0;
  if (stride === 2 || stride === 4 || stride === 8) {
    for (; done + 16 <= count; done += 16) {
      const at = records + done * stride;
      const a = v128.load(at);
      const b = v128.load(at, 16);
      if (stride === 2) inline.always(split2(a, b, planes + done, count));
      else if (stride === 4)
        inline.always(split4(a, b, v128.load(at, 32), v128.load(at, 48), planes + done, count));
      else inline.always(split8(at, planes + done, count));
    }
  }
  for (let byte = 0; byte < stride; byte++) {
    const plane = planes + byte * count;
    for (let i = done, at = records + done * stride + byte; i < count; i++, at += stride) {
      store<u8>(plane + i, load<u8>(at));
    }
  }
}

function zipLow(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function zipHigh(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function merge2(a: v128, b: v128, at: i32): void {
  v128.store(at, zipLow(a, b));
  v128.store(at, zipHigh(a, b), 16);
}

function merge4(a: v128, b: v128, c: v128, d: v128, at: i32): void {
  inline.always(merge2(zipLow(a, c), zipLow(b, d), at));
  inline.always(merge2(zipHigh(a, c), zipHigh(b, d), at + 32));
}

function merge8(plane: i32, step: i32, at: i32): void {
  const a = v128.load(plane);
  const b = v128.load(plane + step);
  const c = v128.load(plane + 2 * step);
  const d = v128.load(plane + 3 * step);
  const e = v128.load(plane + 4 * step);
  const f = v128.load(plane + 5 * step);
  const g = v128.load(plane + 6 * step);
  const h = v128.load(plane + 7 * step);
  inline.always(merge4(zipLow(a, e), zipLow(b, f), zipLow(c, g), zipLow(d, h), at));
  inline.always(merge4(zipHigh(a, e), zipHigh(b, f), zipHigh(c, g), zipHigh(d, h), at + 64));
}

export function mergePlanes(planes: i32, records: i32, stride: i32, count: i32): void {
  let done = 0;
  if (stride === 2 || stride === 4 || stride === 8) {
    for (; done + 16 <= count; done += 16) {
      const at = records + done * stride;
      const plane = planes + done;
      const a = v128.load(plane);
      const b = v128.load(plane + count);
      if (stride === 2) inline.always(merge2(a, b, at));
      else if (stride === 4)
        inline.always(merge4(a, b, v128.load(plane + 2 * count), v128.load(plane + 3 * count), at));
      else inline.always(merge8(plane, count, at));
    }
  }
  for (let byte = 0; byte < stride; byte++) {
    const plane = planes + byte * count;
    for (let i = done, at = records + done * stride + byte; i < count; i++, at += stride) {
      store<u8>(at, load<u8>(plane + i));
    }
  }
}

// What the bytes of a window suggest of its records, beyond how alike they are.

const SMOOTH_STEP = 12;
/** The top byte of a float near 1, and how far those of measurements stray from it. */
const UNIT_EXPONENT = 0x40;
const EXPONENT_RANGE = 7;
const RECORDS = 32;
/** The golden ratio's fraction, in 16 bits. */
const GOLDEN = 40503;

/** Any data has runs, and text in any code page has a rhythm. Samples are also near each other where they differ. */
export function looksSampled(window: i32, length: i32, period: i32): bool {
  let near = 0;
  let far = 0;
  let controls = 0;
  for (let at = window; at < window + length; at += 3) {
    const byte = <i32>load<u8>(at);
    const step = abs(<i32>load<u8>(at + period) - byte);
    far += <i32>(step > SMOOTH_STEP);
    near += <i32>(<u32>(step - 1) < <u32>SMOOTH_STEP);
    controls += <i32>(byte < 27) & <i32>(<u32>(byte - 9) > 4);
  }
  return near > 2 * far || (period > 1 && controls > 0);
}

/** How many places in a record mostly hold the sign and exponent of a float of ordinary size. */
export function floatPlaces(start: i32, length: i32, period: i32): i32 {
  const records = length / period;
  let places = 0;
  for (let place = start; place < start + period; place++) {
    let tops = 0;
    for (let index = 0; index < RECORDS; index++) {
      // Even steps could meet the same column of a table every time.
      const record = <i32>((<i64>((index * GOLDEN) & 0xffff) * records) >> 16);
      const byte = <i32>load<u8>(place + period * record);
      tops += <i32>(abs((byte & 0x7f) - UNIT_EXPONENT) <= EXPONENT_RANGE);
    }
    places += <i32>(2 * tops > RECORDS);
  }
  return places;
}

// Telling numbers from other data that has a period.

/** Measurements mostly differ by at most this from one record to the next. */
const SMOOTH_STEP = 12;
/** Only one byte in this many is looked at. */
const SAMPLE_STEP = 3;
/** The top byte of a float near 1, and how far those of measurements stray from it. */
const UNIT_EXPONENT = 0x40;
const EXPONENT_RANGE = 7;
/** The records that are searched for floats. */
const RECORDS = 32;
/** The golden ratio's fraction, in 16 bits. */
const GOLDEN = 40503;

/** Text has none of the bytes below the escape character, but for those from tab to carriage return. */
function isControl(byte: i32): bool {
  return byte < 27 && (byte < 9 || byte > 13);
}

/**
 * Any data has runs, and text in a code page of two bytes has a period. But numbers either change mostly by small steps,
 * or are wider than a byte and have bytes that text does not.
 */
export function looksLikeNumbers(window: i32, length: i32, period: i32): bool {
  let smallSteps = 0;
  let largeSteps = 0;
  for (let at = window; at < window + length; at += SAMPLE_STEP) {
    const byte = <i32>load<u8>(at);
    if (period > 1 && inline.always(isControl(byte))) return true;
    const step = abs(<i32>load<u8>(at + period) - byte);
    largeSteps += <i32>(step > SMOOTH_STEP);
    smallSteps += <i32>(step > 0) & <i32>(step <= SMOOTH_STEP);
  }
  return smallSteps > 2 * largeSteps;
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

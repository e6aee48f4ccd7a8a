// Writing a number as a piece says. Each function returns the end of what it wrote, and touches fewer than 64 bytes.
import { METHOD_TABLES } from "../../../base/zones";
import { DECIMAL, LOWER_HEX } from "../format";
import { DECIMALS, DIGITS, IS_SHORT, KEPT, LEAST, POINT } from "../layout";

/** Digits are made here from the right, after enough zeros for any piece. */
const SCRATCH = METHOD_TABLES;
const SCRATCH_END = SCRATCH + 48;
export const DIGIT_TABLE_BYTES = 128;
const EIGHT_DIGITS: u64 = 100000000;
const ZEROS: u64 = ((<u64>0x30303030) << 32) | 0x30303030;

/** The eight digits of a number below 10^8, the first in the lowest byte. Each step halves the lanes. */
function eightDigits(number: u32): u64 {
  const top = number / 10000;
  const fours = <u64>top | ((<u64>(number - top * 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & (((<u64>0x7f) << 32) | 0x7f);
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & (((<u64>0x000f000f) << 32) | 0x000f000f);
  return tens | ((twos - tens * 10) << 8);
}

/** The last `count` of 16 digits, as text. */
function lastDigits(digits: v128, count: i32): v128 {
  const places = i8x16(16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31);
  return i8x16.swizzle(digits, i8x16.sub(places, i8x16.splat(<i8>count)));
}

/** For a piece that IS_SHORT and a number below 10^8, whose digits fit in a u64. This is the usual case. */
export function writeShort(at: i32, number: u32, piece: i32): i32 {
  const digits = inline.always(eightDigits(number));
  const decimals = <i32>load<u8>(piece, DECIMALS);
  const count = max(8 - (<i32>ctz(digits) >> 3), <i32>load<u8>(piece, LEAST) + decimals);
  store<u64>(at, (digits | ZEROS) >> (64 - 8 * count));
  if (decimals === 0) return at + count;
  const point = at + count - decimals;
  const shown = max(decimals - (<i32>clz(digits) >> 3), <i32>load<u8>(piece, KEPT));
  store<u8>(point, load<u8>(piece, POINT));
  store<u64>(point, (digits | ZEROS) >> (64 - 8 * decimals), 1);
  return point + shown + <i32>(shown > 0);
}

/** For up to 16 decimal digits, which fit in a vector. */
function writeMedium(at: i32, number: u64, piece: i32): i32 {
  let high: u64 = 0;
  let rest = <u32>number;
  if (number >= EIGHT_DIGITS) {
    high = number / EIGHT_DIGITS;
    rest = <u32>(number - high * EIGHT_DIGITS);
    high = inline.always(eightDigits(<u32>high));
  }
  const low = inline.always(eightDigits(rest));
  const digits = i64x2.replace_lane(i64x2.splat(high | ZEROS), 1, low | ZEROS);
  const decimals = <i32>load<u8>(piece, DECIMALS);
  const leading = <i32>select(ctz(high), 64 + ctz(low), high !== 0) >> 3;
  const count = max(16 - leading, <i32>load<u8>(piece, LEAST) + decimals);
  v128.store(at, inline.always(lastDigits(digits, count)));
  if (decimals === 0) return at + count;
  const point = at + count - decimals;
  const trailing = <i32>select(clz(low), 64 + clz(high), low !== 0) >> 3;
  const shown = max(decimals - trailing, <i32>load<u8>(piece, KEPT));
  store<u8>(point, load<u8>(piece, POINT));
  v128.store(point, inline.always(lastDigits(digits, decimals)), 1);
  return point + shown + <i32>(shown > 0);
}

/** For any piece and any number. */
function writeLong(at: i32, number: u64, piece: i32): i32 {
  const set = <i32>load<u8>(piece, DIGITS);
  const decimals = <i32>load<u8>(piece, DECIMALS);
  for (let i = 0; i < 48; i += 16) v128.store(SCRATCH + i, i8x16.splat(48));
  let first = SCRATCH_END;
  for (let rest = number; rest !== 0; ) {
    if (set === DECIMAL) {
      const higher = rest / EIGHT_DIGITS;
      const digits = inline.always(eightDigits(<u32>(rest - higher * EIGHT_DIGITS)));
      store<u64>(first - 8, digits | ZEROS);
      rest = higher;
      first -= rest === 0 ? 8 - (<i32>ctz(digits) >> 3) : 8;
    } else {
      const digit = <i32>rest & 15;
      store<u8>(--first, digit + (digit < 10 ? 48 : set === LOWER_HEX ? 87 : 55));
      rest >>= 4;
    }
  }
  const fraction = SCRATCH_END - decimals;
  first = min(first, fraction - <i32>load<u8>(piece, LEAST));
  let shown = decimals;
  while (shown > <i32>load<u8>(piece, KEPT) && load<u8>(fraction + shown - 1) === 48) shown--;
  const point = at + fraction - first;
  v128.store(at, v128.load(first));
  v128.store(at, v128.load(first, 16), 16);
  store<u8>(point, load<u8>(piece, POINT));
  v128.store(point, v128.load(fraction), 1);
  v128.store(point, v128.load(fraction, 16), 17);
  return point + shown + <i32>(shown > 0);
}

export function writeDigits(at: i32, number: u64, piece: i32): i32 {
  if (number < EIGHT_DIGITS && load<u8>(piece, IS_SHORT) !== 0)
    return inline.always(writeShort(at, <u32>number, piece));
  const fits = <i32>load<u8>(piece, LEAST) + <i32>load<u8>(piece, DECIMALS) <= 16;
  return number < EIGHT_DIGITS * EIGHT_DIGITS && fits && <i32>load<u8>(piece, DIGITS) === DECIMAL
    ? inline.always(writeMedium(at, number, piece))
    : writeLong(at, number, piece);
}

// Writing the raw bits of residuals: see tokens.ts.
import { entryOf, lastNarrowToken, MASK, powersOfTwo, widthsOf } from "./tokens";

/** Multiplying by this sums eight bytes in the top one. */
const BYTE_SUM: i64 = (i64(0x01010101) << 32) | 0x01010101;

/** The bits of the byte being written, which are not read back because that would wait on the store. */
let pending: u64 = 0;

/** Appends up to 56 bits, and clears the rest of the eight bytes that it stores. Returns the position after them. */
function append(bits: u64, width: i32, raw: i32, position: i32): i32 {
  const all = pending | (bits << (position & 7));
  store<u64>(raw + (position >>> 3), all);
  pending = all >> (((position & 7) + width) & 56);
  return position + width;
}

function maskOf(table: i32, token: i32): u32 {
  return load<u32>(inline.always(entryOf(table, token)), MASK);
}

/** Unless their precision is 1, two tokens have at most 56 raw bits. */
function appendTwo(residuals: i32, tokens: i32, table: i32, raw: i32, position: i32): i32 {
  const first = inline.always(maskOf(table, load<u8>(tokens)));
  const second = inline.always(maskOf(table, load<u8>(tokens, 1)));
  const width = popcnt(first);
  const bits = <u64>(load<u32>(residuals) & first) | ((<u64>(load<u32>(residuals, 4) & second)) << width);
  return inline.always(append(bits, width + popcnt(second), raw, position));
}

/** Joins sixteen fields of up to seven bits into two of up to 56. Multiplying by `powers` stands in for shifting. */
function joinFields(fields: v128, powers: v128, lowBytes: v128): v128 {
  const evenPowers = v128.and(powers, lowBytes);
  const twos = i16x8.add(v128.and(fields, lowBytes), i16x8.mul(i16x8.shr_u(fields, 8), evenPowers));
  const twoPowers = i16x8.mul(evenPowers, i16x8.shr_u(powers, 8));
  const fours = i32x4.dot_i16x8_s(twos, v128.or(i32x4.shl(twoPowers, 16), i32x4.splat(1)));
  const fourPowers = i32x4.dot_i16x8_s(twoPowers, i32x4.shr_u(twoPowers, 16));
  const later = i32x4.shuffle(fours, fours, 1, 3, 1, 3);
  const moved = i64x2.extmul_low_i32x4_u(later, i32x4.shuffle(fourPowers, fourPowers, 0, 2, 0, 2));
  return i64x2.add(i64x2.shr_u(i64x2.shl(fours, 32), 32), moved);
}

/** Appends raw bits at bit `position` of `raw`, clearing up to eight bytes after them. Returns the new position. */
export function packRawBits(
  residuals: i32,
  tokens: i32,
  count: i32,
  table: i32,
  precision: i32,
  frequentValues: i32,
  raw: i32,
  position: i32,
): i32 {
  const end = tokens + count;
  const last = lastNarrowToken(precision, frequentValues);
  const kept = i8x16.splat(<i8>(255 >> (precision + 1)));
  const ones = i8x16.splat(1);
  const lowBytes = i16x8.splat(255);
  const powerTable = powersOfTwo();
  let at = position;
  let from = residuals;
  let next = tokens;
  pending = load<u8>(raw + (at >>> 3)) & ((1 << (at & 7)) - 1);
  if (count >= 16 && precision > 1) {
    do {
      const sixteen = v128.load(next);
      if (v128.any_true(i8x16.sub_sat_u(sixteen, last))) {
        for (let i = 0; i < 16; i += 4) {
          at = inline.always(appendTwo(from + 4 * i, next + i, table, raw, at));
          at = inline.always(appendTwo(from + 4 * i + 8, next + i + 2, table, raw, at));
        }
      } else {
        const widths = inline.always(widthsOf(sixteen, precision, kept, ones));
        const powers = i8x16.swizzle(powerTable, widths);
        // The residuals of narrow tokens fit in 16 bits.
        const low = v128.and(i16x8.narrow_i32x4_s(v128.load(from), v128.load(from, 16)), lowBytes);
        const high = v128.and(i16x8.narrow_i32x4_s(v128.load(from, 32), v128.load(from, 48)), lowBytes);
        const fields = v128.and(i8x16.narrow_i16x8_u(low, high), i8x16.sub(powers, ones));
        const joined = inline.always(joinFields(fields, powers, lowBytes));
        const firstWidth = <i32>((i64x2.extract_lane(widths, 0) * BYTE_SUM) >>> 56);
        const secondWidth = <i32>((i64x2.extract_lane(widths, 1) * BYTE_SUM) >>> 56);
        at = inline.always(append(i64x2.extract_lane(joined, 0), firstWidth, raw, at));
        at = inline.always(append(i64x2.extract_lane(joined, 1), secondWidth, raw, at));
      }
      from += 64;
      next += 16;
    } while (next + 16 <= end);
  }
  for (; next < end; next++, from += 4) {
    const mask = inline.always(maskOf(table, load<u8>(next)));
    at = inline.always(append(load<u32>(from) & mask, popcnt(mask), raw, at));
  }
  return at;
}

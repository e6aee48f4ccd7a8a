// Residuals from tokens and raw bits. No token has more than 29 raw bits, so a call reads at most four bytes for each
// token and sixteen more. The caller checks afterwards that it stayed within the raw bits.
import { BASE, entryOf, lastNarrowToken, MASK, powersOfTwo, widthsOf } from "./tokens";

function peek(raw: i32, position: i32): u64 {
  return load<u64>(raw + (position >>> 3)) >> (position & 7);
}

/** Writes one residual, and returns how many raw bits it took. */
function expandOne(window: u64, table: i32, token: i32, residual: i32): i32 {
  const entry = inline.always(entryOf(table, token));
  const mask = load<i32>(entry, MASK);
  store<i32>(residual, load<i32>(entry, BASE) + (<i32>window & mask));
  return popcnt(mask);
}

/** One load holds 57 bits, which serves two tokens unless their precision is 1. Returns the position after them. */
function expandTwo(tokens: i32, residuals: i32, table: i32, raw: i32, position: i32): i32 {
  const window = inline.always(peek(raw, position));
  const first = inline.always(expandOne(window, table, load<u8>(tokens), residuals));
  return (
    position + first + inline.always(expandOne(window >> first, table, load<u8>(tokens, 1), residuals + 4))
  );
}

/** Each byte becomes the sum of itself and those before it. */
function runningSums(bytes: v128, zero: v128): v128 {
  let sums = i8x16.add(bytes, i64x2.shl(bytes, 8));
  sums = i8x16.add(sums, i64x2.shl(sums, 16));
  sums = i8x16.add(sums, i64x2.shl(sums, 32));
  const middle = i64x2.shuffle(zero, sums, 0, 2);
  return i8x16.add(
    sums,
    i8x16.shuffle(middle, middle, 0, 0, 0, 0, 0, 0, 0, 0, 15, 15, 15, 15, 15, 15, 15, 15),
  );
}

/** Multiplying stands in for shifts that differ from lane to lane: `lifts` puts each field at bit 7 of its pair. */
function storeEight(
  residuals: i32,
  pairs: v128,
  lifts: v128,
  tops: v128,
  powers: v128,
  minusOne: v128,
): void {
  const fields = v128.and(i16x8.shr_u(i16x8.mul(pairs, lifts), 7), i16x8.add(powers, minusOne));
  const eight = i16x8.add(i16x8.mul(tops, powers), fields);
  v128.store(residuals, i32x4.extend_low_i16x8_s(eight));
  v128.store(residuals, i32x4.extend_high_i16x8_s(eight), 16);
}

/** Expands exactly `count` tokens, from bit `position` of `raw` on. Returns the position after them. */
export function expand(
  tokens: i32,
  residuals: i32,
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
  const zero = i8x16.splat(0);
  const ones = i8x16.splat(1);
  const sevens = i8x16.splat(7);
  const powerTable = powersOfTwo();
  let at = position;
  let from = tokens;
  let to = residuals;
  if (count >= 16 && precision > 1) {
    do {
      const sixteen = v128.load(from);
      if (v128.any_true(i8x16.sub_sat_u(sixteen, last))) {
        for (let i = 0; i < 16; i += 4) {
          at = inline.always(expandTwo(from + i, to + 4 * i, table, raw, at));
          at = inline.always(expandTwo(from + i + 2, to + 4 * i + 8, table, raw, at));
        }
      } else {
        const widths = inline.always(widthsOf(sixteen, precision, kept, ones));
        const ends = inline.always(runningSums(widths, zero));
        const starts = i8x16.add(i8x16.sub(ends, widths), i8x16.splat(<i8>(at & 7)));
        const indices = i16x8.shr_u(v128.andnot(starts, sevens), 3);
        const lows = i8x16.swizzle(v128.load(raw + (at >>> 3)), indices);
        const highs = i8x16.swizzle(v128.load(raw + (at >>> 3), 1), indices);
        const lifts = i8x16.swizzle(powerTable, v128.andnot(sevens, starts));
        const powers = i8x16.swizzle(powerTable, widths);
        const folded = i8x16.sub(sixteen, i16x8.shl(widths, precision + 1));
        const tops = v128.xor(
          i16x8.shr_u(v128.andnot(folded, ones), 1),
          i8x16.sub(zero, v128.and(folded, ones)),
        );
        const minusOne = i8x16.eq(zero, zero);
        inline.always(
          storeEight(
            to,
            i8x16.shuffle(lows, highs, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
            i16x8.extend_low_i8x16_u(lifts),
            i16x8.extend_low_i8x16_s(tops),
            i16x8.extend_low_i8x16_u(powers),
            minusOne,
          ),
        );
        inline.always(
          storeEight(
            to + 32,
            i8x16.shuffle(lows, highs, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
            i16x8.extend_high_i8x16_u(lifts),
            i16x8.extend_high_i8x16_s(tops),
            i16x8.extend_high_i8x16_u(powers),
            minusOne,
          ),
        );
        at += i8x16.extract_lane_u(ends, 15);
      }
      from += 16;
      to += 64;
    } while (from + 16 <= end);
  }
  for (; from < end; from++, to += 4)
    at += inline.always(expandOne(inline.always(peek(raw, at)), table, load<u8>(from), to));
  return at;
}

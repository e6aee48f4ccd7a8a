// Matching cells against a pattern of digits. A cell matches only if the decoder would write exactly its bytes.

import { CELL } from "../../../../analysis/text/addresses";
import { isSame } from "../../../../analysis/text/assembly/strings";
import { METHOD_TABLES } from "../../../../base/zones";
import { floatDigits } from "../../../columns/assembly/floats";
import { DECIMAL, LOWER_HEX, MAX_DECIMALS } from "../../format";
import {
  G_DECIMALS,
  G_DIGITS,
  G_FEWEST,
  G_KEPT,
  G_LEAST,
  G_MOST,
  G_OPENS,
  G_PLACE,
  G_POINT,
  G_PREFIX,
  G_PREFIX_LENGTH,
  G_RADIX,
  G_SIGNED,
  G_VALUES,
  GROUP_BYTES,
} from "../pattern-layout";

const ZERO = 48;
const MINUS = 45;
/** So many digits stay below 2^63, and one more does if the first is no 9. */
const SAFE_DIGITS = 18;
const SAFE_HEX_DIGITS = 15;

/** The powers of ten, as u64. */
const POWERS = METHOD_TABLES;
export const POWERS_END = POWERS + 8 * (MAX_DECIMALS + 1);

export function preparePowers(): void {
  for (let exponent = 0, power: u64 = 1; exponent <= MAX_DECIMALS; exponent++, power *= 10)
    store<u64>(8 * exponent, power, POWERS);
}

function powerOfTen(exponent: i32): u64 {
  return load<u64>(8 * exponent, POWERS);
}

/** How many digits there are from `at` on, up to 32 and not past `end`. */
function countDigits(at: i32, end: i32, set: i32): i32 {
  let count = 0;
  let others = 0;
  do {
    const bytes = v128.load(at + count);
    let digits = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(<i8>ZERO)), i8x16.splat(10));
    if (set !== DECIMAL)
      digits = v128.or(
        digits,
        i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(set === LOWER_HEX ? 97 : 65)), i8x16.splat(6)),
      );
    others = ctz(~i8x16.bitmask(digits));
    count += others;
  } while (count === 16 && others === 16);
  return min(count, end - at);
}

/** The number that the first `count` of eight digits spell, the first in the lowest byte. Each step joins pairs of lanes. */
function eightAsNumber(bytes: u64, count: i32): u64 {
  const digits = (bytes & (((<u64>0x0f0f0f0f) << 32) | 0x0f0f0f0f)) << (64 - 8 * count);
  const twos = (10 * digits + (digits >> 8)) & (((<u64>0x00ff00ff) << 32) | 0x00ff00ff);
  const fours = (100 * twos + (twos >> 16)) & (((<u64>0xffff) << 32) | 0xffff);
  return (10000 * fours + (fours >> 32)) & 0xffffffff;
}

/** The number that `count` decimal digits spell, modulo 2^64. */
function decimalAt(at: i32, count: i32): u64 {
  const first = ((count - 1) & 7) + 1;
  let number = inline.always(eightAsNumber(load<u64>(at), first));
  for (let done = first; done < count; done += 8)
    number = 100000000 * number + inline.always(eightAsNumber(load<u64>(at + done), 8));
  return select<u64>(number, 0, count > 0);
}

function hexAt(at: i32, count: i32): u64 {
  let number: u64 = 0;
  for (let i = 0; i < count; i++)
    number = 16 * number + (load<u8>(at + i) & 15) + 9 * (load<u8>(at + i) >> 6);
  return number;
}

/** Whether the digits from `from` to `end`, with any point among them, stay below 2^63 as a number of `count` digits. */
function isSmall(from: i32, end: i32, count: i32): bool {
  let at = from;
  let left = count;
  for (; at < end && <i32>load<u8>(at) <= ZERO; at++) left -= <i32>(<i32>load<u8>(at) === ZERO);
  return at === end || left <= SAFE_DIGITS || (left === SAFE_DIGITS + 1 && <i32>load<u8>(at) < ZERO + 9);
}

/** The end of a group's prefix if the text at `from` starts with it, or else 0. */
function afterPrefix(from: i32, end: i32, group: i32): i32 {
  const length = load<i32>(group, G_PREFIX_LENGTH);
  if (length === 0) return from;
  return from + length <= end && inline.always(isSame(from, load<i32>(group, G_PREFIX), length))
    ? from + length
    : 0;
}

/** Whether a whole part of `count` digits has just the zeros before it that `least` asks for. */
function isPadded(at: i32, count: i32, least: i32): bool {
  return (<i32>(count === least) | (<i32>(count > least) & <i32>(<i32>load<u8>(at) !== ZERO))) !== 0;
}

/** How many digits follow the group's point, if that is at `at`. */
function countDecimals(at: i32, end: i32, group: i32): i32 {
  const count = max(0, inline.always(countDigits(at + 1, end, DECIMAL)));
  return select(count, 0, <i32>load<u8>(at) === load<i32>(group, G_POINT));
}

/** Reads a group and adds it to value `index`. Returns its end, or 0 if the text does not match. */
function readGroup(from: i32, end: i32, group: i32, index: i32): i32 {
  let first = inline.always(afterPrefix(from, end, group));
  if (first === 0) return 0;
  const negative = load<i32>(group, G_SIGNED) & <i32>(first < end) & <i32>(<i32>load<u8>(first) === MINUS);
  first += negative;
  const set = load<i32>(group, G_DIGITS);
  const whole = min(inline.always(countDigits(first, end, set)), load<i32>(group, G_MOST));
  if (!inline.always(isPadded(first, whole, load<i32>(group, G_LEAST)))) return 0;
  if (set !== DECIMAL && whole > SAFE_HEX_DIGITS) return 0;
  let number = set === DECIMAL ? inline.always(decimalAt(first, whole)) : hexAt(first, whole);
  let at = first + whole;
  const decimals = load<i32>(group, G_DECIMALS);
  if (decimals > 0) {
    const shown = inline.always(countDecimals(at, end, group));
    const hasSpareZero = <i32>(shown > load<i32>(group, G_KEPT)) & <i32>(<i32>load<u8>(at + shown) === ZERO);
    if (shown > decimals || shown < load<i32>(group, G_FEWEST) || hasSpareZero !== 0) return 0;
    number =
      number * powerOfTen(decimals) + inline.always(decimalAt(at + 1, shown)) * powerOfTen(decimals - shown);
    at += shown + <i32>(shown > 0);
  }
  if (whole + decimals > SAFE_DIGITS && !isSmall(first, at, whole + decimals)) return 0;
  if (number > load<u64>(group, G_RADIX) - 1 || (negative & <i32>(number === 0)) !== 0) return 0;
  const value = load<i32>(group, G_VALUES) + 8 * index;
  const before = load<i32>(group, G_OPENS) !== 0 ? 0 : load<i64>(value);
  store<i64>(value, before + select(-number, number, negative) * load<i64>(group, G_PLACE));
  return at;
}

/** Writes float `index`, and its decimals and error `count` and twice `count` values further on. Returns its end, or 0. */
function readFloat(from: i32, end: i32, group: i32, index: i32, count: i32): i32 {
  let first = afterPrefix(from, end, group);
  if (first === 0) return 0;
  const negative = <u32>(first < end && <i32>load<u8>(first) === MINUS);
  first += negative;
  const whole = inline.always(countDigits(first, end, DECIMAL));
  const decimals = inline.always(countDecimals(first + whole, end, group));
  const at = first + whole + decimals + <i32>(decimals > 0);
  if (!isPadded(first, whole, 1) || decimals > MAX_DECIMALS || !isSmall(first, at, whole + decimals))
    return 0;
  const number = decimalAt(first, whole) * powerOfTen(decimals) + decimalAt(first + whole + 1, decimals);
  const power = <f64>(<i64>powerOfTen(decimals >> 1)) * <f64>(<i64>powerOfTen((decimals + 1) >> 1));
  const bits = reinterpret<u32>(<f32>(<f64>(<i64>number) / power));
  const error = <i64>(number - floatDigits(bits, decimals));
  if (error !== <i8>error) return 0;
  const values = load<i32>(group, G_VALUES);
  store<u32>(values + 4 * index, bits | (negative << 31));
  store<u8>(values + 4 * count + index, decimals);
  store<u8>(values + 5 * count + index, <i32>error);
  return at;
}

/**
 * Tries each of `count` cells whose tag is 0 on `groups` groups and then the prefix of one more. One that matches gets
 * `tag`, and is added to `matched`. Returns how many do. With `room` for floats, the one group is a float.
 */
export function matchCells(
  cells: i32,
  tags: i32,
  count: i32,
  pattern: i32,
  groups: i32,
  tag: i32,
  matched: i32,
  room: i32,
): i32 {
  const last = pattern + GROUP_BYTES * groups;
  let found = 0;
  for (let i = 0; i < count; i++) {
    if (load<i32>(tags + 4 * i) !== 0) continue;
    let at = load<i32>(cells + CELL * i);
    const end = at + load<i32>(cells + CELL * i, 4);
    if (room > 0) at = readFloat(at, end, pattern, found, room);
    else
      for (let group = pattern; group < last && at !== 0; group += GROUP_BYTES)
        at = inline.always(readGroup(at, end, group, found));
    if (at === 0 || inline.always(afterPrefix(at, end, last)) !== end) continue;
    store<i32>(tags + 4 * i, tag);
    store<i64>(matched + CELL * found++, load<i64>(cells + CELL * i));
  }
  return found;
}

/** Lists the cells whose tag is 0, and returns how many there are. */
export function untagged(cells: i32, tags: i32, count: i32, list: i32): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) {
    store<i64>(list + CELL * found, load<i64>(cells + CELL * i));
    found += <i32>(load<i32>(tags + 4 * i) === 0);
  }
  return found;
}

/** Copies the cells, but makes those with a tag empty. */
export function emptyTagged(cells: i32, tags: i32, count: i32, list: i32): void {
  for (let i = 0; i < count; i++) {
    store<i32>(list + CELL * i, load<i32>(cells + CELL * i));
    store<i32>(list + CELL * i, load<i32>(tags + 4 * i) === 0 ? load<i32>(cells + CELL * i, 4) : 0, 4);
  }
}

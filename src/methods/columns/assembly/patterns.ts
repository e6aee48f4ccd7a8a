// Matching cells against a pattern of digits. A cell matches only if the decoder would write it just so.
import {
  CELL,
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
} from "../cells";
import { DECIMAL, LOWER_HEX, MAX_DECIMALS } from "../format";
import { floatDigits } from "./floats";
import { POWERS } from "./scanners";
import { isSame } from "./strings";

const ZERO = 48;
const MINUS = 45;
/** A number that is less than this, roughly, stays below 2^63 whatever its last eight digits. */
const FULL: f64 = 9e18;
const ONES: u64 = ((<u64>0x01010101) << 32) | 0x01010101;

/** What the latest digits came to, or all ones if too much. */
let number: u64 = 0;

/** Puts `count` decimal digits, up to 8, that come to `more` after those of `number`. */
function extend(count: i32, more: u64): void {
  const power = load<u32>(4 * count, POWERS);
  number = <f64>(<i64>(number >> 1)) * <f64>power < FULL / 2 ? number * power + more : u64.MAX_VALUE;
}

/** Reads decimal digits into `number`, after those that it has, eight at a time. Returns their end. */
function readDecimal(from: i32, end: i32): i32 {
  let at = from;
  let count = 0;
  do {
    const bytes = load<u64>(at) ^ (ZERO * ONES);
    count = min(<i32>ctz((bytes | (bytes + 6 * ONES)) & (0xf0 * ONES)) >> 3, end - at);
    if (count <= 0) break;
    const digits = bytes << (64 - 8 * count);
    const twos = (10 * digits + (digits >> 8)) & (((<u64>0x00ff00ff) << 32) | 0x00ff00ff);
    const fours = (100 * twos + (twos >> 16)) & (((<u64>0xffff) << 32) | 0xffff);
    inline.always(extend(count, (10000 * fours + (fours >> 32)) & 0xffffffff));
    at += count;
  } while (count === 8);
  return at;
}

function readHex(from: i32, end: i32, set: i32): i32 {
  let sum = number;
  let at = from;
  for (; at < end; at++) {
    const byte = <u32>load<u8>(at);
    const letter = byte - (set === LOWER_HEX ? 97 : 65);
    const digit = select<u32>(letter + 10, select<u32>(byte - ZERO, 16, byte - ZERO <= 9), letter <= 5);
    if (digit > 15) break;
    sum = select(16 * sum + digit, u64.MAX_VALUE, sum >> 59 === 0);
  }
  number = sum;
  return at;
}

function isDigit(at: i32, end: i32): bool {
  return at < end && <u32>load<u8>(at) - ZERO <= 9;
}

/** The end of a group's prefix at `from`, or 0. */
function afterPrefix(from: i32, end: i32, group: i32): i32 {
  const length = load<i32>(group, G_PREFIX_LENGTH);
  return length === 0 ||
    (from + length <= end && inline.always(isSame(from, load<i32>(group, G_PREFIX), length)))
    ? from + length
    : 0;
}

/** The end of the whole part at `from`, which has no more zeros before it than `least` asks for; or 0. */
function afterWholePart(from: i32, end: i32, least: i32, set: i32): i32 {
  number = 0;
  const at = set === DECIMAL ? inline.always(readDecimal(from, end)) : readHex(from, end, set);
  return at - from === least || (at - from > least && load<u8>(from) !== ZERO) ? at : 0;
}

/** Adds a group to value `index`, and returns its end, or 0. */
function readGroup(from: i32, end: i32, group: i32, index: i32): i32 {
  let at = inline.always(afterPrefix(from, end, group));
  if (at === 0) return 0;
  const negative = load<i32>(group, G_SIGNED) & <i32>(at < end && load<u8>(at) === MINUS);
  at += negative;
  at = inline.always(
    afterWholePart(
      at,
      min(end, at + load<i32>(group, G_MOST)),
      load<i32>(group, G_LEAST),
      load<i32>(group, G_DIGITS),
    ),
  );
  const decimals = load<i32>(group, G_DECIMALS);
  if (at === 0) return 0;
  if (decimals > 0) {
    let shown = 0;
    if (isDigit(at + 1, end) && <i32>load<u8>(at) === load<i32>(group, G_POINT)) {
      shown = inline.always(readDecimal(at + 1, end)) - at - 1;
      at += 1 + shown;
    }
    if (shown > decimals || shown < load<i32>(group, G_FEWEST)) return 0;
    if (shown > load<i32>(group, G_KEPT) && load<u8>(at - 1) === ZERO) return 0;
    for (; shown < decimals; shown += 8) inline.always(extend(min(8, decimals - shown), 0));
  }
  const radix = load<f64>(group, G_RADIX);
  if (<i64>number < 0 || (negative !== 0 && number === 0) || (radix > 0 && number >= <u64>radix)) return 0;
  const value = load<i32>(group, G_VALUES) + 8 * index;
  const before = load<i32>(group, G_OPENS) !== 0 ? 0 : load<i64>(value);
  store<i64>(value, before + (negative !== 0 ? -number : number) * <i64>load<f64>(group, G_PLACE));
  return at;
}

/** Writes float `index`, and its decimals and error `count` and twice `count` values further on. Returns its end, or 0. */
function readFloat(from: i32, end: i32, group: i32, index: i32, count: i32): i32 {
  let at = afterPrefix(from, end, group);
  if (at === 0) return 0;
  const negative = <u32>(at < end && load<u8>(at) === MINUS);
  at = afterWholePart(at + negative, end, 1, DECIMAL);
  if (at === 0) return 0;
  let decimals = 0;
  if (isDigit(at + 1, end) && <i32>load<u8>(at) === load<i32>(group, G_POINT)) {
    decimals = inline.always(readDecimal(at + 1, end)) - at - 1;
    at += 1 + decimals;
  }
  if (decimals > MAX_DECIMALS || <i64>number < 0) return 0;
  let power: f64 = 1;
  for (let left = decimals; left > 0; left -= 8) power *= <f64>load<u32>(4 * min(8, left), POWERS);
  const bits = reinterpret<u32>(<f32>(<f64>number / power));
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

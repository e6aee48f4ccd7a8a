// Comparing, hashing and searching strings. Each function may read past a string's end, but ignores what is there.
import { MULTIPLIER } from "../../../base/assembly/strings";

/** How many of the first `most` bytes are the same in both strings. */
export function commonPrefix(one: i32, other: i32, most: i32): i32 {
  let done = 0;
  let differing = 0;
  do {
    differing = i8x16.bitmask(i8x16.ne(v128.load(one + done), v128.load(other + done)));
    done += 16;
  } while (differing === 0 && done < most);
  return min(most, done - 16 + ctz(differing | 0x10000));
}

export function isSame(one: i32, other: i32, length: i32): bool {
  return inline.always(commonPrefix(one, other, length)) === length;
}

/** A hash of 64 bits. Strings of fewer than 8 bytes never collide with any other. */
export function fingerprint(start: i32, length: i32): u64 {
  const rest = load<u64>(start + (length & -8)) & (((<u64>1) << (8 * (length & 7))) - 1);
  if (length < 8) return rest | ((<u64>length) << 56);
  let hash = rest + length;
  for (let at = start; at + 8 <= start + length; at += 8)
    hash = (rotl(hash, 29) ^ load<u64>(at)) * MULTIPLIER;
  return hash | ((<u64>1) << 63);
}

export function hashOf(start: i32, length: i32): u32 {
  return <u32>((inline.always(fingerprint(start, length)) * MULTIPLIER) >> 32);
}

/** The first of either byte from `from` on, or `end`. */
export function find(from: i32, end: i32, one: i32, other: i32): i32 {
  let at = from;
  while (at < end) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(
      v128.or(i8x16.eq(bytes, i8x16.splat(<i8>one)), i8x16.eq(bytes, i8x16.splat(<i8>other))),
    );
    if (found !== 0) return min(at + ctz(found), end);
    at += 16;
  }
  return end;
}

/** How often `second` comes just after `first`. */
export function countPairs(from: i32, end: i32, first: i32, second: i32): i32 {
  let count = 0;
  for (let at = from; at + 17 <= end; at += 16) {
    const firsts = i8x16.eq(v128.load(at), i8x16.splat(<i8>first));
    const seconds = i8x16.eq(v128.load(at, 1), i8x16.splat(<i8>second));
    count += popcnt(i8x16.bitmask(v128.and(firsts, seconds)));
  }
  return count;
}

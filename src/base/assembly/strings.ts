// Hashing and comparing strings.

/** The bits of a position in a chunk. */
const POSITION_BITS = 22;

/** A hash is the top of a product: of eight bytes with this, or of fewer with this shifted up, which drops the rest. */
export const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
export const HASHED_BYTES = 8;

/** The hash of a string of any length. One of fewer than HASHED_BYTES is still read that far. */
export function hashOf(at: i32, length: i32): u64 {
  if (length <= HASHED_BYTES) return load<u64>(at) * (MULTIPLIER << (8 * (HASHED_BYTES - length)));
  const last = at + length - HASHED_BYTES;
  let hash: u64 = 0;
  for (let word = at; word < last; word += HASHED_BYTES)
    hash = rotl((hash + load<u64>(word)) * MULTIPLIER, 32);
  return (hash + load<u64>(last)) * MULTIPLIER;
}

/** The offset of a string's entry in its table. */
export function slotOf(hash: u64, shift: u64): i32 {
  return (<i32>(hash >> shift)) << 2;
}

/**
 * An entry is a position under ten more bits of its hash. The difference of two entries is a distance within the
 * chunk if those bits agree, and seldom otherwise, so most false candidates are dropped without a look at them.
 */
export function entryOf(hash: u64, position: i32): i32 {
  return ((<i32>(hash >> 36)) << POSITION_BITS) + position;
}

/** Whether a match at `position` may have this distance. */
export function reaches(distance: i32, position: i32): bool {
  return <u32>(distance - 1) < <u32>position;
}

/** How many bytes from `at`, up to `stop`, equal those `distance` before them. What lies past `stop` has no effect. */
export function matchLength(at: i32, distance: i32, stop: i32): i32 {
  let next = at;
  do {
    const same = i8x16.bitmask(i8x16.eq(v128.load(next), v128.load(next - distance)));
    if (same !== 0xffff) {
      next += ctz(~same);
      break;
    }
    next += 16;
  } while (next < stop);
  return min(next, stop) - at;
}

// The first pass of the fast parses. For every position in a window it finds the distance to the latest string that
// has the same hash. No position depends on the result for another, so their cache misses overlap.
import { HASHED_BYTES, hashOf, MULTIPLIER, slotOf } from "../../../base/assembly/strings";
import { end, longBytes, longShift, shortBytes, shortShift, start } from "./sequences";
import { CANDIDATES, FOUND, HASHES, LONG_CANDIDATES, LONG_HASHES } from "./tables";

/** The usual length of the second table's strings, which has a fast path. */
const USUAL_LONG_BYTES = 9;
/** A sparse window starts with this many positions that are all entered, which finds any short period. */
const DENSE_START = 32;
/** After those, it enters one in this many. A larger number is faster on noise, and finds a repeat later. */
const SPARSENESS: i8 = 32;

/**
 * Enters a string, and returns its entry less the one that it replaces. An entry is a position plus 32 bits of the
 * hash. So for equal strings the result is their distance, and for others it nearly always points outside the chunk.
 */
function exchange(table: i32, slot: i32, hash: u64, position: i32): i32 {
  const entry = <i32>(hash >> 16) + position;
  const replaced = load<i32>(table + slot);
  store<i32>(table + slot, entry);
  return entry - replaced;
}

/** The candidate for the string `step` bytes after `at`. */
function exchangeAt(at: i32, step: i32, position: i32, multiplier: u64, shift: u64, isLong: bool): i32 {
  const word = load<u64>(at + step);
  const hash = (isLong ? word + load<u64>(at + step, 1) : word) * multiplier;
  const slot = inline.always(slotOf(hash, shift));
  return inline.always(exchange(isLong ? LONG_HASHES : HASHES, slot, hash, position + step));
}

function exchangeAll(from: i32, to: i32, multiplier: u64, shift: u64, isLong: bool): void {
  let candidates = isLong ? LONG_CANDIDATES : CANDIDATES;
  let position = from - start;
  let at = from;
  do {
    store<i32>(candidates, inline.always(exchangeAt(at, 0, position, multiplier, shift, isLong)));
    store<i32>(candidates, inline.always(exchangeAt(at, 1, position, multiplier, shift, isLong)), 4);
    store<i32>(candidates, inline.always(exchangeAt(at, 2, position, multiplier, shift, isLong)), 8);
    store<i32>(candidates, inline.always(exchangeAt(at, 3, position, multiplier, shift, isLong)), 12);
    candidates += 16;
    position += 4;
    at += 4;
  } while (at < to);
}

/** Only the strings whose first bytes have a certain sum, so that the same ones are chosen wherever they recur. */
function exchangeSome(from: i32, to: i32, multiplier: u64): void {
  for (let block = from; block < to; block += 16) {
    const sums = i8x16.add(i8x16.add(v128.load(block), v128.load(block, 1)), v128.load(block, 2));
    let chosen = i8x16.bitmask(i8x16.eq(v128.and(sums, i8x16.splat(SPARSENESS - 1)), i8x16.splat(0)));
    for (; chosen !== 0; chosen &= chosen - 1) {
      const at = block + ctz(chosen);
      const distance = inline.always(exchangeAt(at, 0, at - start, multiplier, shortShift, false));
      store<i32>((at - from + DENSE_START) << 2, distance, CANDIDATES);
    }
  }
}

/**
 * For strings of any length, as a small alphabet needs. Where the chunk has far more of them than the table has
 * entries, only a share is entered, chosen by hash, so that they last long enough to be found again.
 */
function exchangeLong(from: i32, to: i32, length: i32, table: i32, shift: u64, candidates: i32): void {
  const stringsPerEntry = (end - start) >> <i32>(64 - shift);
  const skipMask = (1 << max(0, 30 - clz(stringsPerEntry))) - 1;
  for (let at = from; at < to; at++) {
    const hash = inline.always(hashOf(at, length));
    // All ones or zero, since a branch here could not be predicted. A skipped string goes to slot 0.
    const entered = ((<i32>(hash >> 32) & skipMask) - 1) >> 31;
    const slot = inline.always(slotOf(hash, shift)) & entered;
    const distance = inline.always(exchange(table, slot, hash, at - start));
    store<i32>(candidates + ((at - from) << 2), distance & entered);
  }
}

function areWithin(distances: v128, reach: v128): v128 {
  return i32x4.eq(i32x4.min_u(distances, reach), distances);
}

/** Chooses four candidates: the long string's if that is within reach, or else the short one's, or else 0. */
function chooseFour(offset: i32, reach: v128, hasLong: bool): v128 {
  const short = v128.load(offset, CANDIDATES);
  let distances = v128.and(short, areWithin(short, reach));
  if (hasLong) {
    const long = v128.load(offset, LONG_CANDIDATES);
    distances = v128.bitselect(long, distances, areWithin(long, reach));
  }
  v128.store(offset, distances, CANDIDATES);
  return i32x4.gt_s(distances, i32x4.splat(0));
}

function chooseCandidates(position: i32, count: i32, hasLong: bool): void {
  const four = i32x4.splat(4);
  let reach = i32x4.add(i32x4.splat(position), i32x4(0, 1, 2, 3));
  for (let i = 0; i < count; i += 8) {
    const low = inline.always(chooseFour(i << 2, reach, hasLong));
    reach = i32x4.add(reach, four);
    const high = inline.always(chooseFour((i << 2) + 16, reach, hasLong));
    reach = i32x4.add(reach, four);
    const found = i16x8.narrow_i32x4_s(low, high);
    v128.store64_lane(i, i8x16.narrow_i16x8_s(found, found), 0, FOUND);
  }
}

/**
 * Fills CANDIDATES and FOUND for the window [from, to). It runs over to a multiple of 16, so only a chunk's last
 * window may have another length. A sparse window enters few strings, which is quick and overwrites little of the table.
 */
export function findCandidates(from: i32, to: i32, hasLong: bool, isSparse: bool): void {
  if (shortBytes <= HASHED_BYTES) {
    const multiplier = MULTIPLIER << (8 * (HASHED_BYTES - shortBytes));
    const dense = isSparse ? min(from + DENSE_START, to) : to;
    if (isSparse) memory.fill(CANDIDATES, 0, 4 * (to - from));
    inline.always(exchangeAll(from, dense, multiplier, shortShift, false));
    exchangeSome(dense, to, multiplier);
  } else exchangeLong(from, to, shortBytes, HASHES, shortShift, CANDIDATES);
  if (hasLong && longBytes === USUAL_LONG_BYTES)
    inline.always(exchangeAll(from, to, MULTIPLIER, longShift, true));
  else if (hasLong) exchangeLong(from, to, longBytes, LONG_HASHES, longShift, LONG_CANDIDATES);
  chooseCandidates(from - start, to - from, hasLong);
}

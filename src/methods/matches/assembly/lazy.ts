// The middle parse: it weighs several candidates at a position, and puts a match off while a later one saves more.
// Each hash has a row of its latest ROW entries, newest first, which bounds the work at a position.
import { entryOf, HASHED_BYTES, matchLength, slotOf } from "../../../kernels/assembly/strings";
import {
  emit,
  end,
  latest,
  lengthBefore,
  previous,
  repeatSaving,
  resumes,
  saving,
  shortMultiplier,
  shortShift,
  start,
  stride,
} from "./sequences";
import { HASHES } from "./tables";

const ROW = 16;
const ROW_BYTES = 4 * ROW;
/** A match this long is taken at once. */
const LONG_ENOUGH = 64;
/** Of a long match, only this many positions at each end are entered. */
const ENTERED_AT_ENDS = 32;
/** What a later match must save beyond the one in hand for each position that it waits, in quarters of a bit. */
const WAITING_COST = 6;

/** Positions below this have been entered, or passed over. */
let entered = 0;
let foundLength = 0;
let foundDistance = 0;

function rowOf(hash: u64): i32 {
  return inline.always(slotOf(hash, shortShift)) & -ROW_BYTES;
}

function enter(at: i32): void {
  const hash = load<u64>(at) * shortMultiplier;
  const row = inline.always(rowOf(hash));
  const first = v128.load(row, HASHES);
  const second = v128.load(row, HASHES + 16);
  const third = v128.load(row, HASHES + 32);
  const fourth = v128.load(row, HASHES + 48);
  v128.store(row, i32x4.shuffle(third, fourth, 3, 4, 5, 6), HASHES + 48);
  v128.store(row, i32x4.shuffle(second, third, 3, 4, 5, 6), HASHES + 32);
  v128.store(row, i32x4.shuffle(first, second, 3, 4, 5, 6), HASHES + 16);
  v128.store(
    row,
    i32x4.shuffle(i32x4.splat(inline.always(entryOf(hash, at - start))), first, 3, 4, 5, 6),
    HASHES,
  );
}

/** Enters the positions before `at`. */
function catchUp(at: i32): void {
  const gap = entered + ENTERED_AT_ENDS;
  for (let next = entered; next < at; next++) {
    if (next === gap) next = max(next, at - ENTERED_AT_ENDS);
    inline.always(enter(next));
  }
  entered = at;
}

/** A bit for each of four entries that lies 1 to `positions` before the entry which is one more than `below`. */
function reachingFour(entries: i32, below: v128, positions: v128): i32 {
  return i32x4.bitmask(i32x4.lt_u(i32x4.sub(below, v128.load(entries, HASHES)), positions));
}

/** Returns the most that a match at `at` saves, if that is more than `toBeat`, and leaves the match in `found…`. */
function search(at: i32, toBeat: i32): i32 {
  catchUp(at);
  let best = toBeat;
  let longest = 2;
  for (let distance = latest, i = 0; i < 2; distance = previous, i++) {
    if ((load<u32>(at) ^ load<u32>(at - distance)) << 8 !== 0) continue;
    const length = inline.always(matchLength(at, distance, end));
    longest = max(longest, length);
    if (inline.always(repeatSaving(length)) <= best) continue;
    best = inline.always(repeatSaving(length));
    foundLength = length;
    foundDistance = distance;
  }

  const hash = load<u64>(at) * shortMultiplier;
  const row = inline.always(rowOf(hash));
  const entry = inline.always(entryOf(hash, at - start));
  const below = i32x4.splat(entry - 1);
  const positions = i32x4.splat(at - start);
  let candidates =
    inline.always(reachingFour(row, below, positions)) |
    (inline.always(reachingFour(row + 16, below, positions)) << 4) |
    (inline.always(reachingFour(row + 32, below, positions)) << 8) |
    (inline.always(reachingFour(row + 48, below, positions)) << 12);
  for (; candidates !== 0 && longest < LONG_ENOUGH; candidates &= candidates - 1) {
    const distance = entry - load<i32>(row + (ctz(candidates) << 2), HASHES);
    const length = inline.always(matchLength(at, distance, end));
    if (length <= longest) continue;
    longest = length;
    let saved = inline.always(saving(length, distance));
    if (saved <= 0 && inline.always(resumes(at + length, distance))) saved = 1;
    if (saved <= best) continue;
    best = saved;
    foundLength = length;
    foundDistance = distance;
  }
  return best;
}

/** Parses from `from` until it reaches `to`, and returns where to go on. It looks up to `depth` positions ahead. */
export function parseLazily(from: i32, to: i32, depth: i32): i32 {
  const last = end - HASHED_BYTES;
  let at = from;
  if (from === start + 1) entered = start;
  while (at < min(to, last)) {
    let best = search(at, 0);
    if (best === 0) {
      const step = inline.always(stride(at, 8));
      if (step > 1) {
        catchUp(at + 1);
        entered = at + step;
      }
      at += step;
      continue;
    }
    for (let ahead = 1; ahead <= depth && foundLength < LONG_ENOUGH && at + ahead < last; ahead++) {
      const toBeat = best + ahead * WAITING_COST;
      const later = search(at + ahead, toBeat);
      if (later === toBeat) continue;
      best = later;
      at += ahead;
      ahead = 0;
    }
    const before = inline.always(lengthBefore(at, foundDistance));
    inline.always(emit(at - before, foundLength + before, foundDistance));
    at += foundLength;
  }
  return max(at, to);
}

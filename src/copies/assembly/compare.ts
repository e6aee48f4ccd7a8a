// Comparing the bytes of a chunk with those of a source. Each byte's source lies `offset` bytes before it in memory.

import { matchLength } from "../../base/assembly/strings";

/** A bit for each of the 16 bytes from `at` that differs from its source. */
function differing(at: i32, offset: i32): i32 {
  return i8x16.bitmask(i8x16.ne(v128.load(at), v128.load(at - offset)));
}

export function countDifferences(from: i32, to: i32, offset: i32): i32 {
  let count = 0;
  for (let at = from; at < to; at += 16) {
    count += popcnt(inline.always(differing(at, offset)) & ((1 << min(16, to - at)) - 1));
  }
  return count;
}

let hasStoppedEarly = false;

/** Whether the latest `extend` ended by its score, and not at its limit. */
export function stoppedEarly(): bool {
  return hasStoppedEarly;
}

/**
 * Goes from `from` towards `limit`, which may lie on either side, and returns the first place where the score is best.
 * An equal byte adds 1 to the score, and any other takes off `penalty`. It stops once the score is more than `maxDrop`
 * below its best.
 */
export function extend(from: i32, limit: i32, offset: i32, penalty: i32, maxDrop: i32): i32 {
  const isForwards = limit > from;
  const step = isForwards ? 1 : -1;
  let best = from;
  let drop = 0;
  let at = from;
  while (at !== limit && drop <= maxDrop) {
    const bits = inline.always(differing(isForwards ? at : at - 16, offset));
    const room = min(16, abs(limit - at));
    const equal = min(room, isForwards ? ctz(bits) : clz(bits) - 16);
    at += step * equal;
    if (equal > drop) best = at;
    drop = max(0, drop - equal);
    if (equal === room) continue;
    drop += penalty;
    at += step;
  }
  hasStoppedEarly = drop > maxDrop;
  return best;
}

/** Fewer equal bytes between two that differ are cheaper as zeros among the differences than as a new entry. */
const SHORTEST_RUN = 8;
/** Long stretches of differences are likely records, which a cut would misalign. A run must be up to this much longer there. */
const MOST_ADDED = 256;

/** The start of the first run of equal bytes that is worth an entry, or that ends at `to`; or else `to`. */
export function findEqualRun(from: i32, to: i32, offset: i32): i32 {
  for (let start = from; start < to; ) {
    const enough = min(to, start + SHORTEST_RUN + min((start - from) >> 1, MOST_ADDED));
    const end = start + inline.always(matchLength(start, offset, enough));
    if (end === enough) return start;
    start = end + 1;
  }
  return to;
}

/** Writes the differences of docs/format/copies.md at `target`, which may be the source or lie before it. */
export function subtract(from: i32, to: i32, offset: i32, target: i32): void {
  for (let at = from, carry = 0; at < to; at++) {
    const known = <i32>load<u8>(at - offset) + carry;
    const difference = <i32>(<i8>(<i32>load<u8>(at) - known));
    store<u8>(target + at - from, difference);
    carry = (known + difference) >> 8;
  }
}

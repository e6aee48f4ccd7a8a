// The match finder of the optimal parse. Strings with the same hash form a binary search tree, newest at the root.
// Entering a string walks down from the root, meets its nearest neighbours in sorted order on the way, and splits
// the tree around it. A walk takes at most `depth` steps and compares at most `longEnough` bytes at each.
import { HASHED_BYTES, hashOf, matchLength, slotOf } from "../../../base/assembly/strings";
import { end, longBytes, longShift, shortBytes, shortShift, start } from "./sequences";
import { HASHES, LONG_HASHES } from "./tables";

// A list of matches holds, for each position in turn, ever longer ones as length and distance, and then a zero.
export const MATCH_LENGTH = 0;
export const MATCH_DISTANCE = 4;
export const MATCH_BYTES = 8;
export const END_BYTES = 4;

/** A node is the addresses of two strings: the roots of the lesser ones and of the greater. 0 is none. */
const NODE_LOG = 3;
const GREATER = 4;
/** Within a match of `longEnough`, only this many positions at the end are searched. More is slower, and finds more. */
const TAIL = 16;

let nodes = 0;
let depth = 0;
export let longEnough = 0;
/** Up to here a long match goes on, at this distance. */
let coveredTo = 0;
let coveredDistance = 0;

/** `memory` holds a node for each byte of the chunk. */
export function beginTree(memory: i32, newDepth: i32, newLongEnough: i32): void {
  nodes = memory;
  depth = newDepth;
  longEnough = newLongEnough;
  coveredTo = 0;
}

function nodeOf(at: i32): i32 {
  return nodes + ((at - start) << NODE_LOG);
}

function append(list: i32, length: i32, distance: i32): i32 {
  store<i32>(list, length, MATCH_LENGTH);
  store<i32>(list, distance, MATCH_DISTANCE);
  return list + MATCH_BYTES;
}

/** Enters the string at `at`, and appends its matches to the list. Returns the list's end. */
function enter(at: i32, matches: i32): i32 {
  const stop = min(end, at + longEnough);
  let list = matches;
  let longest = 2;

  const shortSlot = inline.always(slotOf(inline.always(hashOf(at, shortBytes)), shortShift));
  const near = load<i32>(shortSlot, HASHES);
  store<i32>(shortSlot, at, HASHES);
  if (near !== 0) {
    const length = inline.always(matchLength(at, at - near, stop));
    if (length > longest) list = inline.always(append(list, length, at - near));
    longest = max(longest, length);
  }

  const slot = inline.always(slotOf(inline.always(hashOf(at, longBytes)), longShift));
  let other = load<i32>(slot, LONG_HASHES);
  store<i32>(slot, at, LONG_HASHES);
  // Where to link the next lesser and greater strings, and how many bytes the last of each had in common with ours.
  let lesser = inline.always(nodeOf(at));
  let greater = lesser + GREATER;
  let lesserCommon = 0;
  let greaterCommon = 0;
  for (let steps = depth; other !== 0 && steps > 0; steps--) {
    const node = inline.always(nodeOf(other));
    const children = load<u64>(node);
    const known = min(lesserCommon, greaterCommon);
    const length = known + inline.always(matchLength(at + known, at - other, stop));
    if (length > longest) {
      longest = length;
      list = inline.always(append(list, length, at - other));
    }
    if (at + length === stop) {
      // The two cannot be told apart, so ours takes the other's place.
      store<i32>(lesser, <i32>children);
      store<i32>(greater, <i32>(children >> 32));
      return list;
    }
    if (load<u8>(other + length) < load<u8>(at + length)) {
      store<i32>(lesser, other);
      lesser = node + GREATER;
      lesserCommon = length;
      other = <i32>(children >> 32);
    } else {
      store<i32>(greater, other);
      greater = node;
      greaterCommon = length;
      other = <i32>children;
    }
  }
  store<i32>(lesser, 0);
  store<i32>(greater, 0);
  return list;
}

/**
 * Lists the matches of the positions from `from` on, until `to` or until the list reaches `full`, which it passes by
 * at most one position's. Returns the position reached.
 */
export function listMatches(from: i32, to: i32, matches: i32, full: i32): i32 {
  let list = matches;
  let at = from;
  for (; at < to && list < full; at++, list += END_BYTES) {
    if (at < coveredTo - TAIL) {
      list = inline.always(append(list, coveredTo - at, coveredDistance));
    } else if (at <= end - max(HASHED_BYTES, longBytes)) {
      const first = list;
      list = inline.always(enter(at, list));
      const last = list - MATCH_BYTES;
      if (list > first && load<i32>(last, MATCH_LENGTH) === longEnough) {
        coveredDistance = load<i32>(last, MATCH_DISTANCE);
        coveredTo = at + matchLength(at, coveredDistance, end);
        store<i32>(last, coveredTo - at, MATCH_LENGTH);
      }
    }
    store<i32>(list, 0, MATCH_LENGTH);
  }
  return at;
}

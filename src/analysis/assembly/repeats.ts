// What a parse into literals and matches would cost, from windows of the input.
//
// Some of the strings before and within a window are entered in a table, and every string in the window is looked up. More
// are entered near the window than far from it. So a long repeat is found however far back it lies, and a short one if it
// is near, as the short ones that pay mostly are.
import { entryOf, hashOf, matchLength, reaches, slotOf } from "../../base/assembly/strings";

/** A match is followed this far past its window, to see whether it ends within it. */
const LOOKAHEAD = 5;
/** A match's token and distance code, before the magnitudes of its distance and of the run before it. */
const MATCH_BITS = 7;
/** It does not stop early before this many windows. Fewer would save time, and mislead more often. */
const FEWEST_WINDOWS = 12;

const EVERY_BYTE: u64 = ((<u64>0x01010101) << 32) | 0x01010101;

let start = 0;
let end = 0;
let table = 0;
let shift: u64 = 0;
let hashedBytes = 0;
let nearStep = 0;
let farStep = 0;
let nearBytes = 0;
/** The next string to enter in the table. */
let entered = 0;
let literals = 0;
let tokens = 0;
let windows = 0;

export function tokensEnd(): i32 {
  return tokens;
}

export function literalsEnd(): i32 {
  return literals;
}

export function windowsSeen(): i32 {
  return windows;
}

/** Copies the bytes that are not in a run of eight or more equal ones, and returns how many those are. */
export function dropLongRuns(source: i32, length: i32, target: i32): i32 {
  let kept = 0;
  for (let from = 0, to = 1; from < length; from = to++) {
    const byte = load<u8>(source + from);
    while (to < length && load<u8>(source + to) === byte) to++;
    // There is room for a whole word, since a kernel may write past the end.
    store<u64>(target + kept, <u64>byte * EVERY_BYTE);
    if (to - from < 8) kept += to - from;
  }
  return kept;
}

/** The input is [newStart, newEnd). The table has 2^hashLog entries, all 0. The steps are the gaps between entered strings. */
export function beginSample(
  newStart: i32,
  newEnd: i32,
  newTable: i32,
  hashLog: i32,
  newHashedBytes: i32,
  newNearStep: i32,
  newFarStep: i32,
  newNearBytes: i32,
): void {
  start = entered = newStart;
  end = newEnd;
  table = newTable;
  shift = 64 - hashLog;
  hashedBytes = newHashedBytes;
  nearStep = newNearStep;
  farStep = newFarStep;
  nearBytes = newNearBytes;
}

/** Enters the strings before `to` that are due. */
function enterUpTo(to: i32, step: i32, length: i32): void {
  let at = entered;
  for (; at < to; at += step) {
    const hash = inline.always(hashOf(at, length));
    store<i32>(table + inline.always(slotOf(hash, shift)), inline.always(entryOf(hash, at - start)));
  }
  entered = at;
}

/**
 * Parses the `count` windows whose addresses `starts` lists, and returns the raw bits of their distances. It stops early
 * once the windows cost less than `enough` bits a byte. The outputs are:
 *
 * - at `literalsAt`, the literals;
 * - at `tokensAt`, a byte for each match's run and length; and `count * window` bytes further on, one for its distance;
 * - in place of each window's address, the rough bits of the windows before it, as f32.
 */
export function sampleRepeats(
  starts: i32,
  count: i32,
  window: i32,
  literalsAt: i32,
  tokensAt: i32,
  literalBits: f32,
  enough: f32,
): f32 {
  const codes = count * window;
  let bits: f32 = 0;
  tokens = tokensAt;
  literals = literalsAt;
  for (windows = 0; windows < count; windows++) {
    const spent =
      bits + <f32>MATCH_BITS * <f32>(tokens - tokensAt) + literalBits * <f32>(literals - literalsAt);
    if (windows >= FEWEST_WINDOWS && spent < enough * <f32>(windows * window)) break;
    const first = load<i32>(starts + (windows << 2));
    store<f32>(starts + (windows << 2), spent);
    const stop = first + window;
    let anchor = first;
    let latest = 0;
    enterUpTo(first - nearBytes, farStep, hashedBytes);
    for (let at = first; at < stop; at++) {
      inline.always(enterUpTo(at, nearStep, hashedBytes));
      const hash = inline.always(hashOf(at, hashedBytes));
      let distance =
        inline.always(entryOf(hash, at - start)) - load<i32>(table + inline.always(slotOf(hash, shift)));
      const resumes = latest > 0 && load<u32>(at) === load<u32>(at - latest);
      if (resumes) distance = latest;
      else if (!inline.always(reaches(distance, at - start))) continue;
      let from = at;
      while (from > anchor && from - distance > start && load<u8>(from - 1) === load<u8>(from - 1 - distance))
        from--;
      const to = at + inline.always(matchLength(at, distance, min(end, stop + LOOKAHEAD)));
      const magnitude = resumes ? 0 : 32 - clz(distance);
      const run = from - anchor;
      const cost = MATCH_BITS + magnitude + 31 - clz(run + 1);
      // A match that resumes after one changed byte, as in numbered lines, is worth taking for its distance.
      const goesOn = to <= stop && load<u32>(to, 1) === load<u32>(to - distance, 1);
      if (to === at || (<f32>(to - from) * literalBits <= <f32>cost && !goesOn)) continue;
      memory.copy(literals, anchor, from - anchor);
      literals += from - anchor;
      // A match is paid for where it ends.
      if (to <= stop) {
        bits += <f32>max(0, cost - MATCH_BITS - 2);
        store<u8>(tokens + codes, magnitude);
        store<u8>(tokens++, min(run, 7) | (min(to - from, 31) << 3));
      }
      latest = distance;
      anchor = min(to, stop);
      at = to - 1;
    }
    memory.copy(literals, anchor, stop - anchor);
    literals += stop - anchor;
  }
  return bits;
}

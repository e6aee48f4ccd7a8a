// What a parse into literals and matches would cost, from windows of the input.
//
// One string in each `step` before and within a window is entered in a table, and every string in the window is looked up.
// So a long repeat is found however far back it lies, and a short one often.
import { entryOf, HASHED_BYTES, MULTIPLIER, matchLength, reaches, slotOf } from "../../base/assembly/strings";

const SHORTEST = 5;
const SHORT_MULTIPLIER: u64 = MULTIPLIER << (8 * (HASHED_BYTES - SHORTEST));
/** A match's token and distance code, before the magnitudes of its distance and of the run before it. */
const MATCH_BITS = 7;
/** With this many windows seen, a clear result is not made any clearer. */
const FEWEST_WINDOWS = 12;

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

/**
 * Parses the `count` windows whose addresses `starts` lists, and returns the raw bits of their distances. The literals
 * go to `literalsAt`. Each match has a byte at `tokensAt` for its run and length, and `codes` bytes further on one for
 * its distance. Each window's address is replaced by the rough bits of those before it, as f32. It stops early once
 * the windows cost less than `enough` bits a byte. A window ends at least HASHED_BYTES before `end`, and `table` has
 * 2^hashLog entries, all 0.
 */
export function sampleRepeats(
  start: i32,
  end: i32,
  starts: i32,
  count: i32,
  window: i32,
  step: i32,
  table: i32,
  hashLog: i32,
  literalsAt: i32,
  tokensAt: i32,
  codes: i32,
  literalBits: f32,
  enough: f32,
): f32 {
  const shift = <u64>(64 - hashLog);
  let bits: f32 = 0;
  let entered = start;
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
    for (let at = first; at < stop; at++) {
      for (; entered < at; entered += step) {
        const hash = load<u64>(entered) * SHORT_MULTIPLIER;
        store<i32>(table + inline.always(slotOf(hash, shift)), inline.always(entryOf(hash, entered - start)));
      }
      const hash = load<u64>(at) * SHORT_MULTIPLIER;
      let distance =
        inline.always(entryOf(hash, at - start)) - load<i32>(table + inline.always(slotOf(hash, shift)));
      const resumes = latest > 0 && load<u32>(at) === load<u32>(at - latest);
      if (resumes) distance = latest;
      else if (!inline.always(reaches(distance, at - start))) continue;
      let from = at;
      while (from > anchor && from - distance > start && load<u8>(from - 1) === load<u8>(from - 1 - distance))
        from--;
      const to = at + inline.always(matchLength(at, distance, min(end, stop + SHORTEST)));
      const magnitude = resumes ? 0 : 32 - clz(distance);
      const run = from - anchor;
      const cost = MATCH_BITS + magnitude + 31 - clz(run + 1);
      // One that goes on after an odd byte, as in lines that count, makes the next one cheap.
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

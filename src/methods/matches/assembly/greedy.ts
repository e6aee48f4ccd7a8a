// The greedy and lazy parses. They find the next match, and then look for a better one. The best place to look is the
// string that ends just past the match: if that has occurred before, its source may give a longer match.
//
// The time is linear: a match is compared with a bounded number of others, and a long one is always taken.
import { HASHED_BYTES } from "../../../base/assembly/strings";
import { findCandidates } from "./candidates";
import { anchor, emit, end, latest, longBytes, nextSequence, previous, shortBytes, start } from "./sequences";
import { CANDIDATES, FOUND, WINDOW } from "./tables";

/** Another candidate may start this much later than the current match. */
const LATEST_START = 2;
/** Of a match that runs past its window, only this many positions at the end are entered. More is slower, and finds more. */
const ENTERED_AT_END = 32;

// Costs are in quarters of a bit.
/** A sequence at a repeat offset; and what a new distance adds to that, besides its bits. */
const SEQUENCE_COST = 8;
const NEW_DISTANCE_COST = 24;
/** What another candidate must save beyond the current match for each position that it starts later. */
const WAITING_COST = 10;
/** With this, any long match is taken. One that was measured and refused at every position would take quadratic time. */
const LEAST_LITERAL_COST = 4;

let literalCost = 0;
let shortest = 0;
/** Whether the latest window had no match. A greedy parse then enters only a few strings of the next. */
let foundNothing = false;

/** A literal is taken to cost `literalBits`, and no match shorter than `newShortest` is used. */
export function beginFastParse(literalBits: f64, newShortest: i32): void {
  literalCost = max(<i32>(4 * literalBits + 0.5), LEAST_LITERAL_COST);
  shortest = newShortest;
  foundNothing = false;
}

/** A bit for each of the 16 bytes from `at` that equals the one `distance` before it. */
function agreeing(at: i32, distance: i32): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - distance)));
}

/** A bit for each of the 14 positions from `at` where a match of three starts. */
function matchStarts(at: i32, distance: i32): u32 {
  const same = inline.always(agreeing(at, distance));
  return same & (same >> 1) & (same >> 2);
}

function endOfMatch(from: i32, distance: i32): i32 {
  let at = from;
  let differing: u32;
  do {
    differing = ~(inline.always(agreeing(at, distance)) | (inline.always(agreeing(at + 16, distance)) << 16));
    at += ctz(differing);
  } while (differing === 0 && at < end);
  return min(at, end);
}

/** Extends a match backwards, as far as the end of the one before. */
function startOfMatch(from: i32, distance: i32): i32 {
  const floor = max(anchor, start + distance);
  let at = from;
  let differing: u32;
  do {
    differing = inline.always(agreeing(at - 16, distance)) ^ 0xffff;
    at -= clz(differing) - 16;
  } while (differing === 0 && at > floor);
  return max(at, floor);
}

function distanceCost(distance: i32): i32 {
  return select(
    0,
    NEW_DISTANCE_COST + ((32 - clz(distance)) << 2),
    <i32>(distance === latest) | <i32>(distance === previous),
  );
}

/**
 * Whether the match that ends at `at` resumes after one changed byte, as in numbered lines. It is then worth taking
 * even if it saves nothing, since its distance will be cheap from here on.
 */
function resumes(at: i32, distance: i32): bool {
  return at + 5 <= end && load<u32>(at, 1) === load<u32>(at - distance, 1);
}

/** The places where a lazy parse looks for a better match, in turn. A greedy one has only the second. */
const LAZY_PROBES = 4;

/** Probes 0 and 1 are the long and the short string that end just past the match [from, to). 2 and 3 follow its start. */
function probeOf(index: i32, from: i32, to: i32): i32 {
  return select(to + 2 - select(longBytes, shortBytes, index === 0), from + index - 1, index < 2);
}

/** Lists the sequences that start in the window [first, stop), whose candidates have been found. */
function parseWindow(first: i32, stop: i32, tries: i32, isLazy: bool): void {
  // The first byte has nothing to match.
  let at = max(max(first, anchor), start + 1);
  while (at < stop) {
    const atLatest = inline.always(matchStarts(at, latest));
    const atPrevious = inline.always(matchStarts(at, previous));
    const starts = (i8x16.bitmask(v128.load(at - first, FOUND)) | atLatest | atPrevious) & 0x3fff;
    if (starts === 0) {
      at += 14;
      continue;
    }
    // Take the first position with a match, or the next one if a match at the latest distance starts there.
    let bit = starts & -starts;
    bit += bit & (atLatest >> 1) & ~atLatest;
    at += ctz(bit);
    if (at >= stop) break;

    let distance = select(previous, load<i32>((at - first) << 2, CANDIDATES), atPrevious & bit);
    distance = select(latest, distance, atLatest & bit);
    let cost = inline.always(distanceCost(distance));
    let from = inline.always(startOfMatch(at, distance));
    let to = inline.always(endOfMatch(at, distance));
    for (let left = tries, probes = 0; left > 0; left--) {
      const probe = max(at, inline.always(probeOf(isLazy ? probes : 1, from, to)));
      if (probe >= stop) break;
      const inside = from + LATEST_START;
      const candidate = load<i32>((probe - first) << 2, CANDIDATES);
      const other = select(candidate, distance, <u32>(candidate - 1) < <u32>(inside - start));
      const otherTo = inline.always(endOfMatch(inside, other));
      if (otherTo + (<i32>isLazy & <i32>(other !== distance)) > to) {
        const otherFrom = inline.always(startOfMatch(inside, other));
        const otherCost = inline.always(distanceCost(other));
        const later = otherFrom - from;
        if ((otherTo - to - later) * literalCost + cost - otherCost > max(0, later) * WAITING_COST) {
          from = otherFrom;
          to = otherTo;
          distance = other;
          cost = otherCost;
          probes = 0;
          continue;
        }
      }
      if (!isLazy || ++probes === LAZY_PROBES) break;
    }

    const pays = cost === 0 || (to - from) * literalCost > SEQUENCE_COST + cost;
    if (to - from >= shortest && (pays || inline.always(resumes(to, distance)))) {
      inline.always(emit(from, to - from, distance));
      at = to;
    } else at++;
  }
}

/**
 * Parses from `from` until it reaches `to`, and returns where to go on. At most `tries` others are weighed against each match.
 * A lazy parse needs the table of long strings.
 */
export function parseFast(from: i32, to: i32, tries: i32, isLazy: bool): i32 {
  const last = end - max(max(shortBytes, longBytes), HASHED_BYTES + 1);
  let first = from;
  while (first < min(to, last)) {
    const stop = min(first + WINDOW, last);
    const listed = nextSequence;
    findCandidates(first, stop, isLazy, foundNothing);
    if (isLazy) inline.always(parseWindow(first, stop, tries, true));
    else inline.always(parseWindow(first, stop, tries, false));
    foundNothing = !isLazy && nextSequence === listed;
    first = max(stop, anchor - ENTERED_AT_END);
  }
  return first < last ? first : end;
}

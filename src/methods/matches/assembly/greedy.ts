// The fast parses. They take the first match that they come to, and then try to better it. The best place to look is
// across its end: the candidate there is the latest string that goes on where this match stops.
//
// A match is weighed against a bounded number of others, and a long comparison is a long match, which is then skipped.
import { findCandidates, LONG_BYTES } from "./candidates";
import { anchor, emit, end, latest, literalCost, nextSequence, previous, start } from "./sequences";
import { CANDIDATES, FOUND, WINDOW } from "./tables";

const SHORTEST_TAKEN = 3;
/** Another candidate may start this much later than the match in hand. */
const LATEST_START = 2;
/** Of a match that runs past its window, only this many positions at the end are entered. */
const ENTERED_AT_END = 32;

// Costs are in quarters of a bit.
/** A sequence at a repeat offset; and what a new distance adds to that, besides its bits. */
const SEQUENCE_COST = 8;
const NEW_DISTANCE_COST = 24;
/** What another candidate must save beyond the match in hand for each position that it starts later. */
const WAITING_COST = 10;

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

/** It goes back no further than the literals do. */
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
 * Whether the match that ends at `at` goes on after one odd byte, as in lines that count. It is then worth taking
 * even if it saves nothing, since its distance will be cheap from here on.
 */
function resumes(at: i32, distance: i32): bool {
  return at + 5 <= end && load<u32>(at, 1) === load<u32>(at - distance, 1);
}

/** The places where a lazy parse looks for a better match, in turn. A greedy one has only the second. */
const LAZY_PROBES = 4;

/** Across the end of the match [from, to) with a long string, then with a short one, then just after its start. */
function probeOf(index: i32, from: i32, to: i32, shortBytes: i32): i32 {
  return select(to + 2 - select(LONG_BYTES, shortBytes, index === 0), from + index - 1, index < 2);
}

/** Lists the sequences that start in the window [first, stop), whose candidates have been found. */
function parseWindow(first: i32, stop: i32, shortBytes: i32, tries: i32, isLazy: bool): void {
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
    // The latest distance is worth waiting a byte for.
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
      const probe = max(at, inline.always(probeOf(isLazy ? probes : 1, from, to, shortBytes)));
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
    if (to - from >= SHORTEST_TAKEN && (pays || inline.always(resumes(to, distance)))) {
      inline.always(emit(from, to - from, distance));
      at = to;
    } else at++;
  }
}

/** Whether the latest window had no match, which makes a greedy parse skim the next. */
let isBarren = false;

/**
 * Parses from `from` until it reaches `to`, and returns where to go on. At most `tries` others are weighed against each match.
 * A lazy parse needs the table of long strings.
 */
export function parseGreedily(from: i32, to: i32, shortBytes: i32, tries: i32, isLazy: bool): i32 {
  const last = end - LONG_BYTES;
  let first = from;
  while (first < min(to, last)) {
    const stop = min(first + WINDOW, last);
    const listed = nextSequence;
    findCandidates(first, stop, isLazy, isBarren && first > start);
    if (isLazy) inline.always(parseWindow(first, stop, shortBytes, tries, true));
    else inline.always(parseWindow(first, stop, shortBytes, tries, false));
    isBarren = !isLazy && nextSequence === listed;
    first = max(stop, anchor - ENTERED_AT_END);
  }
  return first < last ? first : end;
}

// The parse of the top levels: the cheapest path through a segment of the chunk, at the prices of ./prices.
//
// Each position keeps its cheapest arrival by a match and its cheapest by a literal. Keeping both lets a path
// survive that costs more now but has a distance which it will use again after a literal or two.

import { matchLength } from "../../../base/assembly/strings";
import { REPEATS, SHORTEST_MATCH } from "../format";
import {
  BIT,
  countLiteral,
  countSequence,
  distancePrice,
  literalPrice,
  matchPrice,
  newCode,
  runExcessPrice,
  runPrice,
} from "./prices";
import { anchor, emit, extend, latest } from "./sequences";
import { END_BYTES, longEnough, MATCH_BYTES, MATCH_DISTANCE, MATCH_LENGTH } from "./tree";

// A position's node, as i32. First the arrival by a match, and the run of literals before that match.
const COST = 0;
const LENGTH = 4;
const DISTANCE = 8;
const CODE = 12;
const RUN = 16;
/** The node that holds the next older distance of this path. Once the path is chosen, the node of its next match. */
const LINK = 20;
/** The arrival by a literal, whose cost leaves out that of the run's length. */
const LITERAL_COST = 24;
const LITERAL_RUN = 28;
const NODE_LOG = 5;
const NODE_BYTES = 1 << NODE_LOG;
const UNREACHED = 1 << 30;
/** A position is skipped if the next costs at most this much more. A larger margin is faster, and misses more paths. */
const SKIP_MARGIN = BIT / 2;
/** Above this length, only a match's last four lengths are tried. A higher limit is slower, and gains little. */
const EVERY_LENGTH = 40;

/** The node of the segment's first position. Those before it hold the distances that the segment starts with. */
let origin = 0;
let segmentStart = 0;
/** How many repeat offsets are tried at each position. */
let repeatsTried = 0;
/** The latest literal that was emitted. */
let lastLiteral = 0;

export function pathBytes(positions: i32): i32 {
  return (REPEATS + positions + 1) << NODE_LOG;
}

export function beginPaths(memory: i32, newRepeatsTried: i32): void {
  origin = memory + (REPEATS << NODE_LOG);
  repeatsTried = newRepeatsTried;
  lastLiteral = 0;
  for (let node = origin; node > memory; node -= NODE_BYTES) {
    store<i32>(node, 1, DISTANCE);
    store<i32>(node, node - NODE_BYTES, LINK);
  }
}

/** The node where the run of literals before `node` starts. */
function runStart(node: i32, run: i32): i32 {
  return max(node - (run << NODE_LOG), origin);
}

/** Offers lengths `shortest` to `longest` of a match from `node`, at `cost` and the price of its symbols. */
function offer(node: i32, cost: i32, run: i32, shortest: i32, longest: i32, distance: i32, code: i32): void {
  const before = inline.always(runStart(node, run));
  const link = code === 0 ? load<i32>(before, LINK) : before;
  for (let length = shortest; length <= longest; length++) {
    if (length > EVERY_LENGTH) length = max(length, longest - 3);
    const total = cost + inline.always(matchPrice(run, length, code));
    const target = node + (length << NODE_LOG);
    if (total >= load<i32>(target, COST)) continue;
    store<i32>(target, total, COST);
    store<i32>(target, length, LENGTH);
    store<i32>(target, distance, DISTANCE);
    store<i32>(target, code, CODE);
    store<i32>(target, run, RUN);
    store<i32>(target, link, LINK);
  }
}

/** Offers the matches at up to `tried` repeat offsets that are longer than those before. Returns the longest. */
function offerRepeats(node: i32, at: i32, stop: i32, cost: i32, run: i32, tried: i32): i32 {
  let longest = SHORTEST_MATCH - 1;
  let holder = inline.always(runStart(node, run));
  for (let code = 0; code < tried && at + longest < stop; code++, holder = load<i32>(holder, LINK)) {
    const distance = load<i32>(holder, DISTANCE);
    if (load<u16>(at + longest - 1) !== load<u16>(at + longest - 1 - distance)) continue;
    const length = inline.always(matchLength(at, distance, stop));
    if (length <= longest) continue;
    // The rest of the match that arrived here was offered as part of it.
    const goesOn = code === 0 && run === 0 && node > origin && length < longEnough;
    if (!goesOn) offer(node, cost, run, longest + 1, length, distance, code);
    longest = length;
  }
  return longest;
}

/** Offers the listed matches, from above length `covered`. Returns the longest. */
function offerListed(node: i32, room: i32, cost: i32, run: i32, matches: i32, covered: i32): i32 {
  let longest = covered;
  for (let match = matches; load<i32>(match, MATCH_LENGTH) !== 0; match += MATCH_BYTES) {
    const length = min(load<i32>(match, MATCH_LENGTH), room);
    if (length <= longest) continue;
    const distance = load<i32>(match, MATCH_DISTANCE);
    const total = cost + inline.always(distancePrice(distance));
    offer(node, total, run, longest + 1, length, distance, inline.always(newCode(distance)));
    longest = length;
  }
  return longest;
}

/** The last literal on the path to `node`, which is the context of the next. It is -1, for no context, if far back. */
function literalBefore(node: i32): i32 {
  let end = node;
  for (let steps = 0; end > origin && steps < 4; steps++) {
    const matchStart = end - (load<i32>(end, LENGTH) << NODE_LOG);
    if (load<i32>(end, RUN) > 0) return load<u8>(segmentStart + ((matchStart - origin) >> NODE_LOG) - 1);
    end = matchStart;
  }
  return end > origin ? -1 : lastLiteral;
}

/** Extends the better of the arrivals at `node` by the literal at `at`. */
function offerLiteral(node: i32, at: i32): void {
  const literal = <i32>load<u8>(at);
  let run = load<i32>(node, LITERAL_RUN) + 1;
  let cost = load<i32>(node, LITERAL_COST) + inline.always(literalPrice(load<u8>(at - 1), literal));
  if (load<i32>(node, COST) < UNREACHED) {
    const asNewRun =
      load<i32>(node, COST) + inline.always(literalPrice(inline.always(literalBefore(node)), literal));
    if (asNewRun + inline.always(runPrice(1)) <= cost + inline.always(runPrice(run))) {
      cost = asNewRun;
      run = 1;
    }
  }
  store<i32>(node, min(cost, UNREACHED), NODE_BYTES + LITERAL_COST);
  store<i32>(node, run, NODE_BYTES + LITERAL_RUN);
}

function skipMatches(matches: i32): i32 {
  let match = matches;
  while (load<i32>(match, MATCH_LENGTH) !== 0) match += MATCH_BYTES;
  return match + END_BYTES;
}

/** Finds the cheapest arrivals at the positions up to `to`, given their list of matches. `from` is not the chunk's start. */
export function findPaths(from: i32, to: i32, matches: i32): void {
  segmentStart = from;
  for (let node = origin + ((to - from) << NODE_LOG); node >= origin; node -= NODE_BYTES) {
    store<i32>(node, UNREACHED, COST);
    store<i32>(node, UNREACHED, LITERAL_COST);
    store<i32>(node, 0, LITERAL_RUN);
  }
  store<i32>(from === anchor ? origin + COST : origin + LITERAL_COST, 0);
  store<i32>(origin, from - anchor, LITERAL_RUN);

  let list = matches;
  let resumeAt = from;
  for (
    let at = from, node = origin;
    at < to;
    at++, node += NODE_BYTES, list = inline.always(skipMatches(list))
  ) {
    if (at < resumeAt) continue;
    inline.always(offerLiteral(node, at));
    const run = load<i32>(node, LITERAL_RUN);
    const afterMatch = load<i32>(node, COST);
    // A match from here would mostly do as well from the next position, if that is reached as cheaply.
    const cheapest = min(afterMatch, load<i32>(node, LITERAL_COST));
    if (load<i32>(node, NODE_BYTES + COST) <= cheapest + SKIP_MARGIN) continue;
    const afterLiteral = load<i32>(node, LITERAL_COST) + inline.always(runExcessPrice(run));
    const isMatchCheaper =
      afterMatch + inline.always(runPrice(0)) <= load<i32>(node, LITERAL_COST) + inline.always(runPrice(run));
    const cost = isMatchCheaper ? afterMatch : afterLiteral;
    const otherCost = isMatchCheaper ? afterLiteral : afterMatch;

    const covered = offerRepeats(node, at, to, cost, isMatchCheaper ? 0 : run, repeatsTried);
    let longest = inline.always(offerListed(node, to - at, cost, isMatchCheaper ? 0 : run, list, covered));
    if (otherCost < UNREACHED) {
      longest = max(
        longest,
        offerRepeats(node, at, to, otherCost, isMatchCheaper ? run : 0, repeatsTried >> 1),
      );
    }
    // A match that is long enough is taken, which keeps the work linear however repetitive the data is.
    if (longest >= longEnough) resumeAt = at + longest;
  }
}

/** Turns the cheapest path to `last` around, so that LINK leads forwards. Returns the node of its first match, or 0. */
function reverse(last: i32): i32 {
  const run = load<i32>(last, LITERAL_RUN);
  const endsInMatch = load<i32>(last, COST) <= load<i32>(last, LITERAL_COST) + runPrice(run);
  let next = 0;
  for (let node = endsInMatch ? last : runStart(last, run); node > origin; ) {
    store<i32>(node, next, LINK);
    next = node;
    node = runStart(node - (load<i32>(node, LENGTH) << NODE_LOG), load<i32>(node, RUN));
  }
  return next;
}

/** Counts the literals of [from, to), the first of which comes after `context`. Returns the last. */
export function countLiterals(from: i32, to: i32, context: i32): i32 {
  let before = context;
  for (let at = from; at < to; at++) {
    countLiteral(before, load<u8>(at));
    before = load<u8>(at);
  }
  return before;
}

/** Makes `distance` the latest of those that the next segment starts with. */
function remember(distance: i32): void {
  for (let node = origin - ((repeatsTried - 1) << NODE_LOG); node < origin; node += NODE_BYTES) {
    store<i32>(node, load<i32>(node, NODE_BYTES + DISTANCE), DISTANCE);
  }
  store<i32>(origin, distance, DISTANCE);
}

/** Counts the symbols of the cheapest path that `findPaths` found; and, if `final`, emits its sequences. */
export function followPath(to: i32, final: bool): void {
  let counted = segmentStart;
  let literal = lastLiteral;
  for (
    let node = reverse(origin + ((to - segmentStart) << NODE_LOG));
    node !== 0;
    node = load<i32>(node, LINK)
  ) {
    const length = load<i32>(node, LENGTH);
    const distance = load<i32>(node, DISTANCE);
    const at = segmentStart + ((node - origin) >> NODE_LOG) - length;
    literal = countLiterals(counted, at, literal);
    counted = at + length;
    countSequence(load<i32>(node, RUN), length, load<i32>(node, CODE), distance);
    if (!final) continue;
    if (distance !== latest) remember(distance);
    if (distance === latest && at === anchor) extend(length);
    else emit(at, length, distance);
  }
  literal = countLiterals(counted, to, literal);
  if (final) lastLiteral = literal;
}

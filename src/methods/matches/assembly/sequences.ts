// What every parse shares: the chunk, the list of sequences not yet packed.
import { HASHED_BYTES, MULTIPLIER } from "../../../base/assembly/strings";
import { HASHES, LONG_HASHES } from "./tables";

// A sequence is a run of literals and then a match, as three u32.
export const RUN = 0;
export const LENGTH = 4;
export const DISTANCE = 8;
export const SEQUENCE_BYTES = 12;

export let start = 0;
export let end = 0;
export let firstSequence = 0;
export let nextSequence = 0;
/** The end of the latest match, where the literals of the next sequence start. */
export let anchor = 0;
/** The latest distance, and the latest one that differs from it. */
export let latest = 1;
export let previous = 1;
/** About what a literal costs, in quarters of a bit. */
export let literalCost = 0;
/** With this, any long match is taken. One that was measured and refused at every position would take quadratic time. */
const LEAST_LITERAL_COST = 4;

/** The multiplier that hashes only the first few bytes of a string. */
export let shortMultiplier: u64 = 0;
export let shortShift: u64 = 0;
export let longShift: u64 = 0;

export function beginParse(address: i32, size: i32, sequences: i32, newLiteralCost: i32): void {
  start = anchor = address;
  end = address + size;
  firstSequence = nextSequence = sequences;
  latest = previous = 1;
  literalCost = max(newLiteralCost, LEAST_LITERAL_COST);
}

/** Empties a table of 2^shortLog entries at HASHES, for strings of `shortBytes`, and any of 2^longLog at LONG_HASHES. */
export function beginHashing(shortBytes: i32, shortLog: i32, longLog: i32): void {
  shortMultiplier = MULTIPLIER << (8 * (HASHED_BYTES - shortBytes));
  shortShift = 64 - shortLog;
  longShift = 64 - longLog;
  memory.fill(HASHES, 0, 4 << shortLog);
  if (longLog > 0) memory.fill(LONG_HASHES, 0, 4 << longLog);
}

/** Empties the list of all but its last `kept` bytes. */
export function dropSequences(kept: i32): void {
  memory.copy(firstSequence, nextSequence - kept, kept);
  nextSequence = firstSequence + kept;
}

/** Adds the sequence of the literals before `at` and the match there. */
export function emit(at: i32, length: i32, distance: i32): void {
  const sequence = nextSequence;
  store<i32>(sequence, at - anchor, RUN);
  store<i32>(sequence, length, LENGTH);
  store<i32>(sequence, distance, DISTANCE);
  nextSequence = sequence + SEQUENCE_BYTES;
  anchor = at + length;
  previous = select(previous, latest, distance === latest);
  latest = distance;
}

/** Lengthens the latest match. */
export function extend(length: i32): void {
  const sequence = nextSequence - SEQUENCE_BYTES;
  store<i32>(sequence, load<i32>(sequence, LENGTH) + length, LENGTH);
  anchor += length;
}

// What every parse shares: the chunk, the hash tables, and the list of sequences not yet packed.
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

/** For each of the two hash tables: the length of its strings, and the shift that turns a hash into a slot. */
export let shortBytes = 0;
export let longBytes = 0;
export let shortShift: u64 = 0;
export let longShift: u64 = 0;

export function beginParse(address: i32, size: i32, sequences: i32): void {
  start = anchor = address;
  end = address + size;
  firstSequence = nextSequence = sequences;
  latest = previous = 1;
}

/** Empties the table of 2^shortLog entries at HASHES, and that of 2^longLog at LONG_HASHES unless `longLog` is 0. */
export function beginHashing(newShortBytes: i32, shortLog: i32, newLongBytes: i32, longLog: i32): void {
  shortBytes = newShortBytes;
  longBytes = newLongBytes;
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

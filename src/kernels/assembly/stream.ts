// The stream of bits and the interleaved states, shared by all codecs.
//
// ANS is a stack, so encoders take the symbols last first and write downwards from STREAM_END. Decoders then read
// upwards, least significant bit first. Symbol i belongs to lane i mod `lanes`. Everything that a kernel needs
// to carry on is kept here, so a stream may be coded in spans, each a multiple of `lanes` long.
import {
  CONTEXT_ENTRIES,
  CONTEXT_MAP,
  CONTEXT_SLOTS,
  FREQUENCIES,
  FREQUENCIES_BYTES,
  STATES,
  STREAM_END,
  SYMBOL_TABLE_BYTES,
} from "../layout";

/** The paper's r. */
export let tableLog = 0;
/** A power of two. */
export let lanes = 1;

/** Whole bytes lie from `cursor` up. The last `pendingCount` bits written, under 8, are the low end of `pending`. */
export let cursor = 0;
export let pending: u64 = 0;
export let pendingCount = 0;

/** The address of the next bit to read, times 8. */
export let position = 0;

/** Fast loops move four symbols through one 64-bit word, of which up to 7 bits are left from before. */
export function fourAtATime(): bool {
  return lanes >= 4 && tableLog <= 14;
}

export function configure(newTableLog: i32, newLanes: i32, useContexts: bool): void {
  tableLog = newTableLog;
  lanes = newLanes;
  if (!useContexts) return;
  for (let context = 0; context < 256; context++) {
    const table = <i32>load<u8>(context, CONTEXT_MAP);
    store<i32>(context << 2, table * SYMBOL_TABLE_BYTES, CONTEXT_ENTRIES);
    store<i32>(context << 2, table << newTableLog, CONTEXT_SLOTS);
  }
}

export function frequencyOf(table: i32, symbol: i32): i32 {
  return load<u16>(table * FREQUENCIES_BYTES + (symbol << 1), FREQUENCIES);
}

/** The offset in SYMBOL_TABLES of the table for the context at `at + index`. */
export function entriesFor(at: i32, index: i32): i32 {
  return load<i32>((<i32>load<u8>(at + index)) << 2, CONTEXT_ENTRIES);
}

/** The first slot of the table for the context at `at + index`. */
export function slotsFor(at: i32, index: i32): i32 {
  return load<i32>((<i32>load<u8>(at + index)) << 2, CONTEXT_SLOTS);
}

export function saveWriter(newCursor: i32, newPending: u64, newCount: i32): void {
  cursor = newCursor;
  pending = newPending;
  pendingCount = newCount;
}

export function saveReader(newPosition: i32): void {
  position = newPosition;
}

/** Puts the low `count` bits of `bits` just below `at`. What lands lower still is overwritten later. */
export function spill(at: i32, bits: u64, count: i32): void {
  store<u64>(at - 8, rotr<u64>(bits, count));
}

/** Writes the low `width` bits of `value`; `width` is at most 32. */
export function writeBits(value: u32, width: i32): void {
  pending = (pending << width) | (value & (((<u64>1) << width) - 1));
  const count = pendingCount + width;
  spill(cursor, pending, count);
  cursor -= count >> 3;
  pendingCount = count & 7;
}

/** At least 57 bits, from bit address `at` on. */
export function peek(at: i32): u64 {
  return load<u64>(at >>> 3) >> (at & 7);
}

export function readBits(width: i32): u32 {
  const bits = peek(position) & (((<u64>1) << width) - 1);
  position += width;
  return <u32>bits;
}

export function beginWriting(initialState: u32): void {
  saveWriter(STREAM_END, 0, 0);
  for (let lane = 0; lane < lanes; lane++) store<u32>(lane << 2, initialState, STATES);
}

/** Writes the low `stateBits` of each state, then the padding if `padded`. Returns where the stream starts. */
export function finishWriting(stateBits: i32, padded: bool): i32 {
  for (let lane = lanes - 1; lane >= 0; lane--) writeBits(load<u32>(lane << 2, STATES), stateBits);
  if (padded) {
    writeBits(1, 1);
    writeBits(0, -pendingCount & 7);
  }
  return cursor;
}

/**
 * Reads the states. Those of a padded stream get back their leading one, which puts any bits in range; the others
 * must lie in [initialState, 2^31). Returns false if the stream cannot be valid.
 */
export function beginReading(start: i32, initialState: u32, stateBits: i32, padded: bool): bool {
  const first = <i32>load<u8>(start);
  if (padded && first === 0) return false;
  position = (start << 3) + (padded ? ctz(first) + 1 : 0);
  for (let lane = 0; lane < lanes; lane++) {
    const state = readBits(stateBits) | (padded ? initialState : 0);
    if (<i32>state < <i32>initialState) return false;
    store<u32>(lane << 2, state, STATES);
  }
  return true;
}

/** Whether the decoder stopped exactly at `end`, with every lane back where the encoder began. */
export function finishReading(end: i32, initialState: u32): bool {
  for (let lane = 0; lane < lanes; lane++) {
    if (load<u32>(lane << 2, STATES) !== initialState) return false;
  }
  return position === end << 3;
}

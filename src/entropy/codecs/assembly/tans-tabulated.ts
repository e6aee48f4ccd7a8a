// The tANS encoder for long blocks: eight lanes or more, and r <= 12. It writes the same bits as tans-encoder.ts.
//
// A symbol emits t - 1 or t bits, and which it is depends only on the bits of the state above the lowest t - 1. So
// the outcome of Collet's trick can be tabulated, at under two entries a slot. An entry is a *step*: the next slot
// in the top 12 bits of a u16, and the number of bits emitted in the low four. One loop walks from step to step and
// leaves a trail of them, which trail.ts turns into bits.
import {
  PAIR_ENTRIES,
  SHUFFLE,
  SLOT_TABLES,
  STATES,
  STEP_TABLE_LOG,
  SYMBOL_TABLE_BYTES,
  SYMBOL_TABLES,
  TRAIL,
  TRAIL_BYTES,
  WIDTH_BITS,
} from "../addresses";
import { alphabet, entryOf, frequencyOf, lanes, pairs, tableLog } from "./stream";
import { emitTrail, GROUP_BYTES } from "./trail";

// There are 32 bits for each symbol: the offset of its first step, above the shift that turns a step into an index.
// A shift instruction looks only at the low five.
const SHIFT_BITS = 5;
const ESCAPED = 1 << 15;

/** Where the pairs that have been escaped start. Like the bits, they are written downwards. */
let escapes = 0;

export function escapesFrom(end: i32): void {
  escapes = end;
}

export function escapesStart(): i32 {
  return escapes;
}

export function canTabulate(): bool {
  return lanes >= 8 && tableLog <= STEP_TABLE_LOG;
}

function stepsFrom(occurrence: i32, width: i32): v128 {
  return v128.or(i16x8.shl(v128.load(occurrence << 1, SHUFFLE), WIDTH_BITS), i16x8.splat(<i16>width));
}

/** Tables must be built in ascending order, because the last store of each may run over into the next. */
export function buildTabulated(table: i32, frequencies: i32): void {
  let at = table << (tableLog + 2);
  for (let symbol = 0, start = 0; symbol < alphabet; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    const log = 31 - clz(frequency);
    const width = tableLog - log;
    store<i32>(
      table * SYMBOL_TABLE_BYTES + (symbol << 2),
      (at << SHIFT_BITS) | (WIDTH_BITS + width - 1),
      SYMBOL_TABLES,
    );

    // Low states emit t - 1 bits, and lead to the last occurrences. The others emit t, so two share each step.
    const longer = (2 << log) - frequency;
    const shorter = frequency - longer;
    for (let i = 0; i < shorter; i += 8) {
      v128.store(at + (i << 1), inline.always(stepsFrom(start + longer + i, width - 1)), SLOT_TABLES);
    }
    at += shorter << 1;
    for (let i = 0; i < longer; i += 4) {
      const steps = inline.always(stepsFrom(start + i, width));
      v128.store(at + (i << 2), i16x8.shuffle(steps, steps, 0, 0, 1, 1, 2, 2, 3, 3), SLOT_TABLES);
    }
    at += longer << 2;
    start += frequency;
  }
  if (pairs !== 0) indexPairs();
}

/** A pair's entry is its symbol's, unpacked: u16 shift, with ESCAPED set for the escape, and u16 offset. */
function pairEntry(symbol: i32): u32 {
  const packed = load<u32>(symbol << 2, SYMBOL_TABLES);
  return ((packed >> SHIFT_BITS) << 16) | (symbol === 0 ? ESCAPED : 0) | (packed & ((1 << SHIFT_BITS) - 1));
}

function indexPairs(): void {
  const escaping = i32x4.splat(pairEntry(0));
  for (let at = 0; at < 4 << 16; at += 32) {
    v128.store(at, escaping, PAIR_ENTRIES);
    v128.store(at, escaping, PAIR_ENTRIES + 16);
  }
  for (let symbol = 1; symbol < alphabet; symbol++)
    store<u32>((<i32>load<u16>(pairs + (symbol << 1))) << 2, pairEntry(symbol), PAIR_ENTRIES);
}

/** `walk` for a pair. Returns its shift. */
function walkPair(group: i32, before: i32, symbols: i32, lane: i32): u32 {
  const entry = (<i32>load<u16>(symbols + (lane << 1))) << 2;
  const shift = <u32>load<u16>(entry, PAIR_ENTRIES);
  const index = <u32>load<u16>(before + (lane << 1)) >> shift;
  store<u16>(group + (lane << 1), load<u16>((index << 1) + load<u16>(entry, PAIR_ENTRIES + 2), SLOT_TABLES));
  return shift;
}

/** Writes those of `count` pairs that are escaped. Each is written, and then kept or not, which saves a branch. */
function keepEscaped(symbols: i32, count: i32): void {
  let kept = escapes;
  for (let at = symbols + (count << 1) - 2; at >= symbols; at -= 2) {
    const pair = <i32>load<u16>(at);
    store<u16>(kept - 2, pair);
    kept -= (<i32>load<u16>(pair << 2, PAIR_ENTRIES) >> 15) << 1;
  }
  escapes = kept;
}

/** Fills the first `length` bytes of the trail, for as many bytes of pairs. */
function walkPairGroups(symbols: i32, length: i32): void {
  const roundBytes = lanes << 1;
  let group = TRAIL + length;
  let at = symbols + length;
  do {
    group -= GROUP_BYTES;
    const before = group + roundBytes;
    at -= GROUP_BYTES;
    let shifts = inline.always(walkPair(group, before, at, 7));
    shifts |= inline.always(walkPair(group, before, at, 6));
    shifts |= inline.always(walkPair(group, before, at, 5));
    shifts |= inline.always(walkPair(group, before, at, 4));
    shifts |= inline.always(walkPair(group, before, at, 3));
    shifts |= inline.always(walkPair(group, before, at, 2));
    shifts |= inline.always(walkPair(group, before, at, 1));
    shifts |= inline.always(walkPair(group, before, at, 0));
    if (shifts >= <u32>ESCAPED) inline.always(keepEscaped(at, 8));
  } while (group > TRAIL);
}

/** Takes the step for one symbol. The trail runs downwards, so the steps `before` are one round above `group`. */
function walk(group: i32, before: i32, symbols: i32, contexts: i32, lane: i32, inContext: bool): void {
  const entry = inline.always(entryOf(symbols, contexts, lane, inContext, 2));
  const packed = load<u32>(entry, SYMBOL_TABLES);
  const index = <u32>load<u16>(before + (lane << 1)) >> packed;
  store<u16>(group + (lane << 1), load<u16>((index << 1) + (packed >> SHIFT_BITS), SLOT_TABLES));
}

/** Fills the first `length` bytes of the trail, for the `length / 2` symbols at `symbols`. */
function walkGroups(symbols: i32, contexts: i32, length: i32, inContext: bool): void {
  const roundBytes = lanes << 1;
  let group = TRAIL + length;
  let at = symbols + (length >> 1);
  let contextAt = contexts + (length >> 1);
  do {
    group -= GROUP_BYTES;
    const before = group + roundBytes;
    at -= 8;
    contextAt -= 8;
    inline.always(walk(group, before, at, contextAt, 7, inContext));
    inline.always(walk(group, before, at, contextAt, 6, inContext));
    inline.always(walk(group, before, at, contextAt, 5, inContext));
    inline.always(walk(group, before, at, contextAt, 4, inContext));
    inline.always(walk(group, before, at, contextAt, 3, inContext));
    inline.always(walk(group, before, at, contextAt, 2, inContext));
    inline.always(walk(group, before, at, contextAt, 1, inContext));
    inline.always(walk(group, before, at, contextAt, 0, inContext));
  } while (group > TRAIL);
}

export function encodeTabulated(symbols: i32, contexts: i32, count: i32): void {
  const slots = 1 << tableLog;
  let left = count & ~7;
  const before = TRAIL + (lanes << 1);
  for (let i = 8; i < 8 + lanes; i++) {
    const state = load<i32>(((left + i) & (lanes - 1)) << 2, STATES);
    store<u16>(i << 1, (state - slots) << WIDTH_BITS, TRAIL);
  }
  // The last group may be short. A lane that has no symbol in it keeps its slot and emits nothing.
  v128.store(TRAIL, v128.load(before));
  for (let lane = count - left - 1; lane >= 0; lane--) {
    if (pairs !== 0) walkPair(TRAIL, before, symbols + (left << 1), lane);
    else walk(TRAIL, before, symbols + left, contexts + left, lane, contexts !== 0);
  }
  if (pairs !== 0) keepEscaped(symbols + (left << 1), count - left);
  emitTrail(GROUP_BYTES, lanes << 1);

  while (left > 0) {
    const length = min(left << 1, TRAIL_BYTES);
    left -= length >> 1;
    for (let at = (lanes << 1) - GROUP_BYTES; at >= 0; at -= GROUP_BYTES)
      v128.store(length + at, v128.load(at, TRAIL), TRAIL);
    if (pairs !== 0) walkPairGroups(symbols + (left << 1), length);
    if (pairs === 0 && contexts === 0) inline.always(walkGroups(symbols + left, 0, length, false));
    if (contexts !== 0) inline.always(walkGroups(symbols + left, contexts + left, length, true));
    emitTrail(length, lanes << 1);
  }
  for (let lane = 0; lane < lanes; lane++) {
    store<i32>(lane << 2, slots + (<i32>load<u16>(lane << 1, TRAIL) >> WIDTH_BITS), STATES);
  }
}

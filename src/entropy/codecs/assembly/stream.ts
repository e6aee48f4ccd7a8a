// The stream of bits and the interleaved states, shared by all codecs.
//
// ANS is a stack, so encoders take the symbols last first and write downwards. Decoders then read
// upwards, least significant bit first. Symbol i belongs to lane i mod `lanes`. Everything that a kernel needs
// to carry on is kept here, so a stream may be decoded in any spans, and encoded in whole rounds of lanes.
//
// The kernels do three things only to suit the compilers. States stay in memory, because V8 has too few registers
// for them. Hot loops test at the bottom, or V8 leaves their constants inside. And the variants of a loop are
// chosen by separate `if`s, because Binaryen would merge the two arms of an `else` back into one.
import { CONTEXT_ENTRIES, CONTEXT_SLOTS, STATE_SLOTS, STATES, SYMBOL_TABLE_BYTES } from "../addresses";

/** The paper's r. */
export let tableLog = 0;
/** A power of two. */
export let lanes = 1;
/** Whether each symbol is the context of the next one in its lane. */
export let chained = false;
/** How many symbols a table has, and if they stand for two bytes each, the address of those. */
export let alphabet = 256;
export let pairs = 0;
/** The address, in bits, of the last bit written or the next to be read. */
export let position = 0;

/** Vector loops move four symbols through one 64-bit word, of which up to 7 bits are left from before. */
export function fourAtATime(): bool {
  return lanes >= 4 && tableLog <= 14;
}

/** `contexts` is the address of a context for each symbol, or 0 to use table 0 throughout. */
export function configure(newTableLog: i32, newLanes: i32, symbols: i32, contexts: i32, map: i32): void {
  tableLog = newTableLog;
  lanes = newLanes;
  usePairs(0, 256);
  chained = contexts === symbols - newLanes;
  if (contexts === 0) return;
  for (let context = 0; context < 256; context++) {
    const table = <i32>load<u8>(map + context);
    store<i32>(context << 2, table * SYMBOL_TABLE_BYTES, CONTEXT_ENTRIES);
    store<i32>(context << 2, table << newTableLog, CONTEXT_SLOTS);
  }
}

export function usePairs(values: i32, size: i32): void {
  pairs = values;
  alphabet = size;
}

export function frequencyOf(frequencies: i32, symbol: i32): i32 {
  return load<u16>(frequencies + (symbol << 1));
}

/** The offset in SYMBOL_TABLES of a context's table. */
export function entriesFor(context: i32): i32 {
  return load<i32>(context << 2, CONTEXT_ENTRIES);
}

/** The first slot of a context's table. */
export function slotsFor(context: i32): i32 {
  return load<i32>(context << 2, CONTEXT_SLOTS);
}

/** The offset in SYMBOL_TABLES of the entry, of 2^entryLog bytes, for the symbol at `symbols + index`. */
export function entryOf(symbols: i32, contexts: i32, index: i32, inContext: bool, entryLog: i32): i32 {
  const entry = (<i32>load<u8>(symbols + index)) << entryLog;
  return inContext ? entry + inline.always(entriesFor(load<u8>(contexts + index))) : entry;
}

export function moveTo(newPosition: i32): void {
  position = newPosition;
}

/** At least 57 bits, from bit address `at` on. */
export function peek(at: i32): u64 {
  return load<u64>(at >>> 3) >> (at & 7);
}

/**
 * The reverse of `peek`. A writer starts from `peek(position)` and shifts new bits in at the low end, so the older
 * ones above them are written again as they were.
 */
export function poke(at: i32, bits: u64): void {
  store<u64>(at >>> 3, bits << (at & 7));
}

export function lowBits(value: u64, width: i32): u64 {
  return value & ~(u64.MAX_VALUE << width);
}

/** 2^width - 1 in each u16, given its width in both bytes. The high byte is looked up by 8 less, and is zero below that. */
export function masksOf(widths: v128): v128 {
  const byteMasks = i8x16(0, 1, 3, 7, 15, 31, 63, 127, -1, -1, -1, -1, -1, -1, -1, -1);
  return i8x16.swizzle(byteMasks, i16x8.sub(widths, i16x8.splat(0x800)));
}

function writeBits(value: u32, width: i32): void {
  const bits = (peek(position) << width) | lowBits(value, width);
  position -= width;
  poke(position, bits);
}

export function beginWriting(end: i32, initialState: u32): void {
  position = end << 3;
  for (let lane = 0; lane < lanes; lane++) store<u32>(lane << 2, initialState, STATES);
}

/** Writes the low `stateBits` of each state, then the padding if `padded`. Returns where the stream starts. */
export function finishWriting(stateBits: i32, padded: bool): i32 {
  for (let lane = lanes - 1; lane >= 0; lane--) writeBits(load<u32>(lane << 2, STATES), stateBits);
  if (padded) writeBits(1, 1);
  return position >>> 3;
}

/**
 * Reads the states. Those of a padded stream get back their leading one, which puts any bits in range; the others
 * must lie in [initialState, 2^31). Returns false if the stream cannot be valid.
 */
export function beginReading(start: i32, initialState: u32, stateBits: i32, padded: bool): bool {
  const first = <i32>load<u8>(start);
  if (padded && first === 0) return false;
  position = (start << 3) + (padded ? ctz(first) + 1 : 0);
  for (let lane = 0; lane < lanes; lane++, position += stateBits) {
    const state = <u32>lowBits(peek(position), stateBits) | (padded ? initialState : 0);
    if (<i32>state < <i32>initialState) return false;
    store<u32>(lane << 2, state, STATES);
  }
  return true;
}

/** After a span of `count` symbols, renumbers the lanes so that the next symbol's is the first. */
export function turnLanes(count: i32): void {
  const laneMask = lanes - 1;
  if ((count & laneMask) === 0) return;
  memory.copy(STATE_SLOTS, STATES, lanes << 2);
  for (let lane = 0; lane < lanes; lane++)
    store<u32>(lane << 2, load<u32>(((lane + count) & laneMask) << 2, STATE_SLOTS), STATES);
}

/** Whether the decoder stopped exactly at `end`, with every lane back where the encoder began. */
export function finishReading(end: i32, initialState: u32): bool {
  for (let lane = 0; lane < lanes; lane++) {
    if (load<u32>(lane << 2, STATES) !== initialState) return false;
  }
  return position === end << 3;
}

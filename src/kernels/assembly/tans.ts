// Tabled ANS. A state lies in [2^r, 2^(r+1)). Both builders expect SHUFFLE to be filled for the table.
import { SHUFFLE, SLOT_TABLES, STATES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../layout";
import {
  cursor,
  entriesFor,
  fourAtATime,
  frequencyOf,
  lanes,
  peek,
  pending,
  pendingCount,
  position,
  saveReader,
  saveWriter,
  slotsFor,
  spill,
  tableLog,
  writeBits,
} from "./stream";

// The encoder keeps 8 bytes for each symbol, and the next state as u16 for each occurrence.
/** Collet's trick: (state + this) >> 16 is the number of bits to emit, t or t - 1 for t = r - floor(log f). */
const WIDTH_BIAS = SYMBOL_TABLES;
/** Added to the x in [f, 2f) that remains, gives the index of occurrence x - f. */
const FIRST_OCCURRENCE = SYMBOL_TABLES + 4;

export function tansBuildEncoder(table: i32): void {
  const slots = 1 << tableLog;
  for (let symbol = 0, start = table << tableLog; symbol < 256; symbol++) {
    const frequency = frequencyOf(table, symbol);
    if (frequency === 0) continue;
    const entry = table * SYMBOL_TABLE_BYTES + (symbol << 3);
    const width = tableLog - (31 - clz(frequency));
    store<i32>(entry, (width << 16) - (frequency << width), WIDTH_BIAS);
    store<i32>(entry, start - frequency, FIRST_OCCURRENCE);
    start += frequency;
  }
  const leadingOne = i16x8.splat(<i16>slots);
  for (let at = 0; at < slots << 1; at += 16) {
    v128.store((table << (tableLog + 1)) + at, v128.or(v128.load(at, SHUFFLE), leadingOne), SLOT_TABLES);
  }
}

/** Pushes one symbol, and returns `bits` with what it emits appended at the low end. */
function push(bits: u64, lane: i32, symbols: i32, contexts: i32, index: i32, inContext: bool): u64 {
  let entry = (<i32>load<u8>(symbols + index)) << 3;
  if (inContext) entry += inline.always(entriesFor(contexts, index));
  const state = load<u32>(lane + (index << 2), STATES);
  const width = (state + load<u32>(entry, WIDTH_BIAS)) >> 16;
  const kept = state >> width;
  const next = load<u16>((kept + load<u32>(entry, FIRST_OCCURRENCE)) << 1, SLOT_TABLES);
  store<u32>(lane + (index << 2), next, STATES);
  return ((bits - kept) << width) + state;
}

function encode(symbols: i32, contexts: i32, count: i32, inContext: bool): void {
  const laneMask = (lanes << 2) - 1;
  const bulk = fourAtATime() ? count & ~3 : 0;
  // What a push emits is collected behind a leading one, which marks its length.
  for (let i = count - 1; i >= bulk; i--) {
    const marked = <u32>inline.always(push(1, (i << 2) & laneMask, symbols + i, contexts + i, 0, inContext));
    inline.always(writeBits(marked, 31 - clz(marked)));
  }

  let at = cursor;
  let bits = pending;
  let bitCount = pendingCount;
  for (let i = bulk - 4; i >= 0; i -= 4) {
    const lane = (i << 2) & laneMask;
    let marked = inline.always(push(1, lane, symbols + i, contexts + i, 3, inContext));
    marked = inline.always(push(marked, lane, symbols + i, contexts + i, 2, inContext));
    marked = inline.always(push(marked, lane, symbols + i, contexts + i, 1, inContext));
    marked = inline.always(push(marked, lane, symbols + i, contexts + i, 0, inContext));
    const width = 63 - <i32>clz(marked);
    bits = ((bits - 1) << width) + marked;
    bitCount += width;
    inline.always(spill(at, bits, bitCount));
    at -= bitCount >> 3;
    bitCount &= 7;
  }
  saveWriter(at, bits, bitCount);
}

/** `contexts` is the address of a context for each symbol, or 0 to use table 0 throughout. */
export function tansEncode(symbols: i32, contexts: i32, count: i32): void {
  if (contexts === 0) inline.always(encode(symbols, 0, count, false));
  else inline.always(encode(symbols, contexts, count, true));
}

// The decoder keeps 4 bytes for each slot. Whatever bits follow, NEXT plus WIDTH bits is a slot again.
const WIDTH = SLOT_TABLES;
const SYMBOL = SLOT_TABLES + 1;
const NEXT = SLOT_TABLES + 2;

export function tansBuildDecoder(table: i32): void {
  const slots = 1 << tableLog;
  const leadingZeros = clz(slots);
  const first = table << (tableLog + 2);
  for (let symbol = 0, at = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(table, symbol);
    for (let x = frequency; x < frequency << 1; x++, at += 2) {
      const width = clz(x) - leadingZeros;
      const entry = first + ((<i32>load<u16>(at, SHUFFLE)) << 2);
      store<i32>(entry, width | (symbol << 8) | (((x << width) - slots) << 16), SLOT_TABLES);
    }
  }
}

/** Pops one symbol, taking bits from the low end of `window`. Returns how many it took. */
function pop(window: u64, lane: i32, symbols: i32, contexts: i32, index: i32, inContext: bool): i32 {
  let entry = load<i32>(lane + (index << 2), STATES);
  if (inContext) entry += inline.always(slotsFor(contexts, index));
  entry <<= 2;
  const width = <i32>load<u8>(entry, WIDTH);
  store<u8>(symbols + index, load<u8>(entry, SYMBOL));
  store<i32>(lane + (index << 2), <i32>load<u16>(entry, NEXT) + (<i32>window & ((1 << width) - 1)), STATES);
  return width;
}

function decode(symbols: i32, contexts: i32, count: i32, inContext: bool): void {
  const laneMask = (lanes << 2) - 1;
  const bulk = fourAtATime() ? count & ~3 : 0;
  let at = position;
  for (let i = 0; i < bulk; i += 4) {
    const lane = (i << 2) & laneMask;
    let window = inline.always(peek(at));
    let width = inline.always(pop(window, lane, symbols + i, contexts + i, 0, inContext));
    window >>= width;
    at += width;
    width = inline.always(pop(window, lane, symbols + i, contexts + i, 1, inContext));
    window >>= width;
    at += width;
    width = inline.always(pop(window, lane, symbols + i, contexts + i, 2, inContext));
    window >>= width;
    at += width;
    at += inline.always(pop(window, lane, symbols + i, contexts + i, 3, inContext));
  }
  for (let i = bulk; i < count; i++) {
    at += inline.always(pop(peek(at), (i << 2) & laneMask, symbols + i, contexts + i, 0, inContext));
  }
  saveReader(at);
}

/** The decoder works on slots, which are states without their leading one. */
function toggleLeadingOnes(): void {
  for (let lane = 0; lane < lanes << 2; lane += 4)
    store<i32>(lane, load<i32>(lane, STATES) ^ (1 << tableLog), STATES);
}

export function tansDecode(symbols: i32, contexts: i32, count: i32): void {
  toggleLeadingOnes();
  if (contexts === 0) inline.always(decode(symbols, 0, count, false));
  else inline.always(decode(symbols, contexts, count, true));
  toggleLeadingOnes();
}

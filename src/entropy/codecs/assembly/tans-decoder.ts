// The tANS decoder, for any table and any number of lanes; vector-decoder.ts is faster on long blocks. While it
// runs, a lane holds not its state but the offset of its slot's entry.
//
// When each symbol is the context of the next, an entry knows the next table, and points straight into it. Order 1
// then decodes in the same loop as order 0.
//
// The fast loop has eight lanes, four narrow loads for each symbol, and one 64-bit load for four.
import { SHUFFLE, SLOT_TABLES, STATES, WIDTH_BITS } from "../addresses";
import {
  alphabet,
  chained,
  frequencyOf,
  lanes,
  lowBits,
  moveTo,
  pairs,
  peek,
  position,
  slotsFor,
  tableLog,
  turnLanes,
} from "./stream";
import { suitsVectors, tansDecodeByVectors } from "./vector-decoder";

// There are 2^3 bytes for each slot. Whatever WIDTH bits follow, NEXT plus that many entries is an entry again.
const ENTRY_LOG = 3;
const WIDTH = SLOT_TABLES;
const SYMBOL = SLOT_TABLES + 1;
/** (2^WIDTH - 1) << ENTRY_LOG, where that fits in 16 bits. */
const MASK = SLOT_TABLES + 2;
const NEXT = SLOT_TABLES + 4;

let builtForVectors = false;

/** Each slot gets 32 bits: its step, and above that its symbol, or the pair that the symbol stands for. */
function buildForVectors(table: i32, frequencies: i32): void {
  const slots = 1 << tableLog;
  const first = table << (tableLog + 2);
  for (let symbol = 0, at = 0; symbol < alphabet; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    const output = (pairs === 0 ? symbol : <i32>load<u16>(pairs + (symbol << 1))) << 16;
    // Occurrence j leaves x = f + j.
    for (let x = frequency; x < frequency << 1; x++, at += 2) {
      const width = clz(x) - clz(slots);
      const entry = output | (((x << width) - slots) << WIDTH_BITS) | width;
      store<i32>(first + ((<i32>load<u16>(at, SHUFFLE)) << 2), entry, SLOT_TABLES);
    }
  }
}

/** SHUFFLE must be filled for the table. */
export function tansBuildDecoder(table: i32, frequencies: i32): void {
  builtForVectors = suitsVectors();
  if (builtForVectors) {
    buildForVectors(table, frequencies);
    return;
  }
  const slots = 1 << tableLog;
  const first = table << (tableLog + ENTRY_LOG);
  for (let symbol = 0, at = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    const nextTable = chained ? slotsFor(symbol) : 0;
    // Occurrence j leaves x = f + j. The width drops by one where x reaches a power of two.
    let width = clz(frequency) - clz(slots);
    for (let x = frequency; x < frequency << 1; width--) {
      const stop = min((2 * slots) >> width, frequency << 1);
      const span = 1 << (width + ENTRY_LOG);
      const next = ((x << width) - slots + nextTable) << ENTRY_LOG;
      let entry = ((<u64>next) << 32) | <u32>(((span - (1 << ENTRY_LOG)) << 16) | (symbol << 8) | width);
      do {
        store<u64>(first + ((<i32>load<u16>(at, SHUFFLE)) << ENTRY_LOG), entry, SLOT_TABLES);
        entry += (<u64>span) << 32;
        at += 2;
      } while (++x < stop);
    }
  }
}

function entryFor(lane: i32, contexts: i32, index: i32, inContext: bool): u32 {
  const entry = load<u32>(lane << 2, STATES);
  return inContext ? entry + (inline.always(slotsFor(load<u8>(contexts + index))) << ENTRY_LOG) : entry;
}

/** Writes the entry's symbol, and returns the entry that follows it if the next bits are zero. */
function follow(entry: u32, symbols: i32, index: i32): u32 {
  store<u8>(symbols + index, load<u8>(entry, SYMBOL));
  return load<u32>(entry, NEXT);
}

/** Pops a symbol, taking bits from `window` above its lowest ENTRY_LOG. Returns how many it took. */
function pop(window: u64, symbols: i32, contexts: i32, lane: i32, inContext: bool): u64 {
  const entry = inline.always(entryFor(lane, contexts, lane, inContext));
  const width = <u64>load<u8>(entry, WIDTH);
  const next = inline.always(follow(entry, symbols, lane));
  store<u32>(lane << 2, next + (<u32>window & load<u16>(entry, MASK)), STATES);
  return width;
}

/** Pops from four lanes with one load, at bit address `at`. Returns the address after them. */
function popFour(at: u64, symbols: i32, contexts: i32, lane: i32, inContext: bool): u64 {
  const window0 = load<u64>(<u32>(at >> 3)) >> (at & 7);
  const width0 = inline.always(pop(window0, symbols, contexts, lane, inContext));
  const window1 = window0 >> width0;
  const width1 = inline.always(pop(window1, symbols, contexts, lane + 1, inContext));
  const window2 = window1 >> width1;
  const width2 = inline.always(pop(window2, symbols, contexts, lane + 2, inContext));
  const width3 = inline.always(pop(window2 >> width2, symbols, contexts, lane + 3, inContext));
  return at + width0 + width1 + width2 + width3;
}

/** Reading ENTRY_LOG bits early scales each field for free, and leaves 54 of the 57: enough while r <= 13. */
function popRounds(symbols: i32, contexts: i32, count: i32, inContext: bool): void {
  const end = symbols + count;
  let at = <u64>(position - ENTRY_LOG);
  let symbolAt = symbols;
  let contextAt = contexts;
  do {
    at = inline.always(popFour(at, symbolAt, contextAt, 0, inContext));
    at = inline.always(popFour(at, symbolAt, contextAt, 4, inContext));
    symbolAt += 8;
    contextAt += 8;
  } while (symbolAt < end);
  moveTo(<i32>at + ENTRY_LOG);
}

function decodeOneByOne(symbols: i32, contexts: i32, count: i32): void {
  const slots = 1 << tableLog;
  for (let lane = 0; lane < lanes; lane++) {
    const table = chained ? slotsFor(load<u8>(contexts + lane)) : 0;
    store<i32>(lane << 2, (table + load<i32>(lane << 2, STATES) - slots) << ENTRY_LOG, STATES);
  }

  const inContext = contexts !== 0 && !chained;
  const bulk = lanes === 8 && tableLog <= 13 ? count & ~7 : 0;
  if (bulk > 0 && !inContext) inline.always(popRounds(symbols, 0, bulk, false));
  if (bulk > 0 && inContext) inline.always(popRounds(symbols, contexts, bulk, true));
  const laneMask = lanes - 1;
  let at = position;
  for (let i = bulk; i < count; i++) {
    const entry = inline.always(entryFor(i & laneMask, contexts, i, inContext));
    const width = <i32>load<u8>(entry, WIDTH);
    const next = inline.always(follow(entry, symbols, i));
    store<u32>((i & laneMask) << 2, next + ((<u32>lowBits(peek(at), width)) << ENTRY_LOG), STATES);
    at += width;
  }
  moveTo(at);

  for (let lane = 0; lane < lanes; lane++) {
    store<i32>(lane << 2, slots + ((load<i32>(lane << 2, STATES) >> ENTRY_LOG) & (slots - 1)), STATES);
  }
}

export function tansDecode(symbols: i32, contexts: i32, count: i32): void {
  if (builtForVectors) tansDecodeByVectors(symbols, contexts, count);
  else decodeOneByOne(symbols, contexts, count);
  turnLanes(count);
}

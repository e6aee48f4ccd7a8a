// Duda's rANS with word renormalisation. A state lies in [2^15, 2^31) and moves 16 bits at a time.
import { REFILL_PATTERNS, STATES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../addresses";
import { keepFour, noteSlots, popFour, popOne } from "./rans-lookup";
import { entryOf, frequencyOf, lanes, moveTo, position, tableLog, turnLanes } from "./stream";

const LEAST_STATE = 1 << 15;

// The encoder keeps 16 bytes for each symbol.
/** f 2^(31-r): a state this large sheds a word first. */
const LIMIT = SYMBOL_TABLES;
/** ceil(2^s / f) for s = 31 + ceil(log f). For x < 2^31, floor(x / f) = (x * RECIPROCAL) >> s exactly. */
const RECIPROCAL = SYMBOL_TABLES + 4;
const SHIFT = SYMBOL_TABLES + 8;
const FREQUENCY = SYMBOL_TABLES + 10;
const START = SYMBOL_TABLES + 12;
/** 2^r - f, because q 2^r + c + (x - q f) = x + c + q (2^r - f). */
const COMPLEMENT = SYMBOL_TABLES + 14;

export function standardBuildEncoder(table: i32, frequencies: i32, withReciprocals: bool): void {
  for (let symbol = 0, start = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    const entry = table * SYMBOL_TABLE_BYTES + (symbol << 4);
    store<u32>(entry, frequency << (31 - tableLog), LIMIT);
    store<u16>(entry, frequency, FREQUENCY);
    store<u16>(entry, start, START);
    store<u16>(entry, ((<i32>1) << tableLog) - frequency, COMPLEMENT);
    start += frequency;
    if (!withReciprocals) continue;
    const shift = 63 - clz(frequency - 1);
    store<u32>(entry, <u32>((((<u64>1) << shift) + frequency - 1) / frequency), RECIPROCAL);
    store<u16>(entry, shift, SHIFT);
  }
}

/** Pushes one symbol. The word below `at` is always written; returns `at`, lowered if that word is to stay. */
function push(
  at: i32,
  lane: i32,
  symbols: i32,
  contexts: i32,
  index: i32,
  inContext: bool,
  divide: bool,
): i32 {
  const entry = inline.always(entryOf(symbols, contexts, index, inContext, 4));
  const state = load<u32>(lane + (index << 2));
  store<u16>(at - 2, state);
  const shed = (<i32>(state >= load<u32>(entry, LIMIT))) << 1;
  const x = state >> (shed << 3);
  const quotient = divide
    ? x / load<u16>(entry, FREQUENCY)
    : <u32>((<u64>x * load<u32>(entry, RECIPROCAL)) >> load<u16>(entry, SHIFT));
  store<u32>(lane + (index << 2), x + load<u16>(entry, START) + quotient * load<u16>(entry, COMPLEMENT));
  return at - shed;
}

function encode(symbols: i32, contexts: i32, count: i32, inContext: bool, divide: bool): void {
  const laneMask = (lanes << 2) - 1;
  const bulk = lanes >= 4 ? count & ~3 : 0;
  let at = position >>> 3;
  for (let i = count - 1; i >= bulk; i--) {
    at = inline.always(
      push(at, STATES + ((i << 2) & laneMask), symbols + i, contexts + i, 0, inContext, divide),
    );
  }
  for (let i = bulk - 4; i >= 0; i -= 4) {
    const lane = STATES + ((i << 2) & laneMask);
    at = inline.always(push(at, lane, symbols + i, contexts + i, 3, inContext, divide));
    at = inline.always(push(at, lane, symbols + i, contexts + i, 2, inContext, divide));
    at = inline.always(push(at, lane, symbols + i, contexts + i, 1, inContext, divide));
    at = inline.always(push(at, lane, symbols + i, contexts + i, 0, inContext, divide));
  }
  moveTo(at << 3);
}

export function standardEncode(symbols: i32, contexts: i32, count: i32): void {
  if (contexts === 0) inline.always(encode(symbols, 0, count, false, false));
  if (contexts !== 0) inline.always(encode(symbols, contexts, count, true, false));
}

/** The same bytes by explicit division: the baseline of the paper's Table 1. */
export function standardEncodeDividing(symbols: i32, contexts: i32, count: i32): void {
  if (contexts === 0) inline.always(encode(symbols, 0, count, false, true));
  if (contexts !== 0) inline.always(encode(symbols, contexts, count, true, true));
}

/** For each set of lanes that need a word, the shuffle that deals them the next words in order. */
function preparePatterns(): void {
  for (let needy = 0; needy < 16; needy++) {
    for (let lane = 0; lane < 4; lane++) {
      const byte = popcnt(needy & ((1 << lane) - 1)) << 1;
      // An index of 0x80 selects zero.
      const pattern: u32 = (needy >> lane) & 1 ? 0x80800100 + byte * 0x101 : 0x80808080;
      store<u32>((needy << 4) + (lane << 2), pattern, REFILL_PATTERNS);
    }
  }
}

function popFours(symbols: i32, contexts: i32, count: i32, inContext: bool): void {
  const r = tableLog;
  const laneMask = (lanes << 2) - 1;
  const slotMask = i32x4.splat((1 << r) - 1);
  const least = i32x4.splat(LEAST_STATE);
  let at = position >>> 3;
  let i = 0;
  noteSlots();
  do {
    const lane = (i << 2) & laneMask;
    const x = inline.always(popFour(lane, r, symbols + i, contexts + i, inContext));
    const low = i32x4.gt_s(least, x);
    const needy = i32x4.bitmask(low);
    const words = i8x16.swizzle(v128.load(at), v128.load(needy << 4, REFILL_PATTERNS));
    inline.always(keepFour(lane, v128.or(v128.bitselect(i32x4.shl(x, 16), x, low), words), slotMask));
    at += popcnt(needy) << 1;
    i += 4;
  } while (i < count);
  moveTo(at << 3);
}

/** Every x is at least 1 and below 2^31, so one word always gives a valid state. */
export function standardDecode(symbols: i32, contexts: i32, count: i32): void {
  const bulk = lanes >= 4 ? count & ~3 : 0;
  if (load<u32>(REFILL_PATTERNS) === 0) preparePatterns();
  if (bulk > 0 && contexts === 0) inline.always(popFours(symbols, 0, bulk, false));
  if (bulk > 0 && contexts !== 0) inline.always(popFours(symbols, contexts, bulk, true));
  const laneMask = (lanes << 2) - 1;
  let at = position >>> 3;
  for (let i = bulk; i < count; i++) {
    const lane = (i << 2) & laneMask;
    const x = inline.always(popOne(lane, symbols + i, contexts + i, contexts !== 0));
    const low = x < <u32>LEAST_STATE;
    store<u32>(lane, select<u32>((x << 16) | load<u16>(at), x, low), STATES);
    at += (<i32>low) << 1;
  }
  moveTo(at << 3);
  turnLanes(count);
}

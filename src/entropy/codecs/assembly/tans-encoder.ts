// The tANS encoder, for any table and any number of lanes. A state lies in [2^r, 2^(r+1)).
// Short blocks and r above 12 come here; tans-tabulated.ts is faster on the rest.
import { SHUFFLE, SLOT_TABLES, STATES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../addresses";
import { entryOf, frequencyOf, lanes, moveTo, peek, poke, position, tableLog } from "./stream";
import { buildTabulated, canTabulate, encodeTabulated } from "./tans-tabulated";

// There are 8 bytes for each symbol, and the next state as u16 for each occurrence.
/** Collet's trick: (state + this) >> 16 is the number of bits to emit, t or t - 1 for t = r - floor(log f). */
const WIDTH_BIAS = SYMBOL_TABLES;
/** Added to the x in [f, 2f) that remains, gives the index of occurrence x - f. */
const FIRST_OCCURRENCE = SYMBOL_TABLES + 4;

/** SHUFFLE must be filled for the table. */
export function tansBuildEncoder(table: i32, frequencies: i32): void {
  if (canTabulate()) {
    buildTabulated(table, frequencies);
    return;
  }
  for (let symbol = 0, start = table << tableLog; symbol < 256; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    if (frequency === 0) continue;
    const entry = table * SYMBOL_TABLE_BYTES + (symbol << 3);
    const width = tableLog - (31 - clz(frequency));
    store<i32>(entry, (width << 16) - (frequency << width), WIDTH_BIAS);
    store<i32>(entry, start - frequency, FIRST_OCCURRENCE);
    start += frequency;
  }
  const leadingOne = i16x8.splat(<i16>((<i32>1) << tableLog));
  for (let at = 0; at < 2 << tableLog; at += 16) {
    v128.store((table << (tableLog + 1)) + at, v128.or(v128.load(at, SHUFFLE), leadingOne), SLOT_TABLES);
  }
}

export function tansEncode(symbols: i32, contexts: i32, count: i32): void {
  if (canTabulate()) {
    encodeTabulated(symbols, contexts, count);
    return;
  }
  const laneMask = (lanes << 2) - 1;
  let at = position;
  let bits = peek(at);
  for (let i = count - 1; i >= 0; i--) {
    const entry = inline.always(entryOf(symbols, contexts, i, contexts !== 0, 3));
    const lane = (i << 2) & laneMask;
    const state = load<u32>(lane, STATES);
    const width = (state + load<u32>(entry, WIDTH_BIAS)) >> 16;
    const x = state >> width;
    store<u32>(lane, load<u16>((x + load<u32>(entry, FIRST_OCCURRENCE)) << 1, SLOT_TABLES), STATES);
    bits = (bits << width) | (state - (x << width));
    at -= width;
    inline.always(poke(at, bits));
  }
  moveTo(at);
}

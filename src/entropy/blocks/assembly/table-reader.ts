// Reading tables and context maps; see "Tables" in docs/format.md. Unlike most kernels these check what they read.
// None reads more than 3 KiB, whatever the bits are.
import {
  INITIAL_MEAN,
  LEVEL_OUT_OF_RANGE,
  LONGEST_UNARY,
  NO_FAULT,
  SYMBOL_OUT_OF_RANGE,
  TABLE_SYMBOLS,
  TOO_MANY_SYMBOLS,
  WRONG_SUM,
} from "../addresses";
import { readField, readGamma, readUnary } from "./bit-reader";
import { expand, riceWidth, setLevel } from "./table-levels";

const MAX_LEVEL = 4096;

/** Returns how many there are, or 0 if one is above 255. */
function readSymbols(): i32 {
  let size = 0;
  for (let runs = readGamma(), symbol = -1; runs > 0; runs--) {
    symbol += readGamma();
    const end = symbol + readGamma();
    if (end > 256) return 0;
    while (symbol < end) store<u8>(size++, symbol++, TABLE_SYMBOLS);
  }
  return size;
}

/** Returns their sum, or 0 if one is out of range. */
function readLevels(size: i32, limit: i32): i32 {
  const smooth = readField(1) === 1;
  let sum = 0;
  for (let i = 0, level = 1, mean = INITIAL_MEAN; i < size; i++) {
    const width = inline.always(riceWidth(mean));
    let high = inline.always(readUnary(LONGEST_UNARY));
    if (high === LONGEST_UNARY) high += readGamma() - 1;
    if (high > (2 * limit) >> width) return 0;
    const value = (high << width) + inline.always(readField(width));
    level = smooth ? level + ((value >> 1) ^ -(value & 1)) : value + 1;
    if (level < 1 || level > limit) return 0;
    setLevel(i, level);
    sum += level;
    mean += value - (mean >> 2);
  }
  return sum;
}

/** Fills `frequencies`, or returns the fault. */
export function readTable(frequencies: i32, tableLog: i32): i32 {
  const size = readSymbols();
  const slots = 1 << tableLog;
  if (size === 0) return SYMBOL_OUT_OF_RANGE;
  if (size > slots) return TOO_MANY_SYMBOLS;
  const exact = size === 1 || readField(1) === 1;
  setLevel(0, slots);
  const sum = size === 1 ? slots : readLevels(size, exact ? slots : MAX_LEVEL);
  if (sum === 0) return LEVEL_OUT_OF_RANGE;
  if (exact && sum !== slots) return WRONG_SUM;
  expand(frequencies, size, exact, tableLog);
  return NO_FAULT;
}

/** Returns the number of tables, or 0 if the map is out of range. */
export function readContextMap(map: i32): i32 {
  let tables = 0;
  for (let context = 0; context < 256; ) {
    const table = tables === 0 || readField(1) === 1 ? tables++ : readField(32 - clz(tables - 1));
    const end = context + readGamma();
    if (table >= tables || end > 256) return 0;
    while (context < end) store<u8>(map + context++, table);
  }
  return tables;
}

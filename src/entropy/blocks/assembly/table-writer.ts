// Writing tables; see "Tables" in docs/format.md. Every function takes the address of the next bit and returns the
// new one, so going back to an earlier one takes bits back.
// Tables are fitted, written and read in kernels because each thread would have to warm TypeScript up again.
import { INITIAL_MEAN, LONGEST_UNARY } from "../addresses";
import { levelAt, riceWidth, symbolAt } from "./table-levels";

/** `value` must fit in `width` bits. What follows it in its last byte is zero. */
export function writeField(at: i32, value: u32, width: i32): i32 {
  const kept = <u64>load<u8>(at >> 3) & ((1 << (at & 7)) - 1);
  store<u64>(at >> 3, kept | ((<u64>value) << (at & 7)));
  return at + width;
}

/** Elias's gamma code for a value of 1 or more: floor(log value) zeros, a one, then the bits below the top one. */
export function writeGamma(at: i32, value: i32): i32 {
  const log = 31 - clz(value);
  return writeField(writeField(at, 1 << log, log + 1), value - (1 << log), log);
}

/** Tables must be numbered in the order in which the contexts first use them. */
export function writeContextMap(start: i32, map: i32): i32 {
  let at = start;
  for (let context = 0, tables = 0; context < 256; ) {
    const table = <i32>load<u8>(map + context);
    if (tables > 0) at = writeField(at, <u32>(table === tables), 1);
    if (table === tables) tables++;
    else at = writeField(at, table, 32 - clz(tables - 1));
    const first = context;
    while (context < 256 && <i32>load<u8>(map + context) === table) context++;
    at = writeGamma(at, context - first);
  }
  return at;
}

function writeSymbols(start: i32, size: i32): i32 {
  let runs = 1;
  for (let i = 1; i < size; i++) runs += <i32>(symbolAt(i) > symbolAt(i - 1) + 1);
  let at = writeGamma(start, runs);
  for (let first = 0, after = -1; first < size; ) {
    let end = first + 1;
    while (end < size && symbolAt(end) === symbolAt(end - 1) + 1) end++;
    at = writeGamma(writeGamma(at, symbolAt(first) - after), end - first);
    after = symbolAt(end - 1) + 1;
    first = end;
  }
  return at;
}

function zigzag(value: i32): i32 {
  return (value << 1) ^ (value >> 31);
}

/** Whether levels are cheaper as steps from the one before, as in tables of numbers, than as they are. */
function isSmooth(size: i32): bool {
  let saving = 0;
  for (let i = 0, before = 1; i < size; before = levelAt(i++)) {
    saving += clz(zigzag(levelAt(i) - before) + 1) - clz(levelAt(i));
  }
  return saving > 0;
}

export function writeTable(start: i32, size: i32, exact: bool): i32 {
  let at = writeSymbols(start, size);
  if (size === 1) return at;
  const smooth = isSmooth(size);
  at = writeField(at, <u32>exact | ((<u32>smooth) << 1), 2);
  for (let i = 0, before = 1, mean = INITIAL_MEAN; i < size; before = levelAt(i++)) {
    const value = smooth ? zigzag(levelAt(i) - before) : levelAt(i) - 1;
    const width = inline.always(riceWidth(mean));
    const high = value >> width;
    const low = value - (high << width);
    if (high < LONGEST_UNARY) at = inline.always(writeField(at, (2 * low + 1) << high, high + 1 + width));
    else at = writeField(writeGamma(writeField(at, 0, LONGEST_UNARY), high - LONGEST_UNARY + 1), low, width);
    mean += value - (mean >> 2);
  }
  return at;
}

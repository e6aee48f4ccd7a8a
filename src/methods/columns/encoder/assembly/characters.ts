// Columns that write one character a visit, whose symbol is the character's own code: see characters.ts.
import { CELL } from "../../../../analysis/text/addresses";
import { ESCAPE, ESCAPE_FLIP, FIRST_SLOT, NEW, TERMINATOR } from "../../format";

const ASCII = 128;
const CASE = 32;
const LOWER_A = 97;

/** Whether a cell is just `length` letters. */
export function isLetters(cell: i32, length: i32): bool {
  if (load<i32>(cell, 4) !== length) return false;
  const start = load<i32>(cell);
  for (let done = 0; done < length; done += 16) {
    const offsets = i8x16.sub(
      v128.or(v128.load(start + done), i8x16.splat(<i8>CASE)),
      i8x16.splat(<i8>LOWER_A),
    );
    const others = i8x16.bitmask(i8x16.ge_u(offsets, i8x16.splat(26)));
    if (others !== 0) return done + ctz(others) >= length;
  }
  return true;
}

/** As `matchCells`, for the pattern of `length` letters. */
export function matchLetters(cells: i32, tags: i32, count: i32, length: i32, tag: i32, matched: i32): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) {
    if (load<i32>(tags + 4 * i) !== 0 || !isLetters(cells + CELL * i, length)) continue;
    store<i32>(tags + 4 * i, tag);
    store<i64>(matched + CELL * found++, load<i64>(cells + CELL * i));
  }
  return found;
}

/** Writes the distinct letters at `offset` in the cells as strings, in order of first sight. Returns how many they are. */
export function listLetters(cells: i32, count: i32, offset: i32, text: i32): i32 {
  // Letters differ in their low six bits, which are all that a shift takes.
  let seen: u64 = 0;
  for (let i = 0; i < count; i++) {
    const letter = <i32>load<u8>(load<i32>(cells + CELL * i) + offset);
    if (((seen >> letter) & 1) !== 0) continue;
    store<u16>(text + 2 * <i32>popcnt(seen), letter | (TERMINATOR << 8));
    seen |= (<u64>1) << letter;
  }
  return <i32>popcnt(seen);
}

/** Writes the cells end to end, and up to 15 bytes over. */
export function joinCells(cells: i32, count: i32, joined: i32): void {
  for (let i = 0, to = joined; i < count; i++) {
    const start = load<i32>(cells + CELL * i);
    const length = load<i32>(cells + CELL * i, 4);
    for (let done = 0; done < length; done += 16) v128.store(to + done, v128.load(start + done));
    to += length;
  }
}

function writeByte(to: i32, byte: i32): i32 {
  const isEscaped = byte === TERMINATOR || byte === ESCAPE;
  store<u16>(to, isEscaped ? ESCAPE | ((byte ^ ESCAPE_FLIP) << 8) : byte);
  return to + 1 + <i32>isEscaped;
}

let entries = 0;

/**
 * Writes a symbol for each 16-bit unit of the input, and for an odd byte at its end. A unit of ASCII is its own symbol,
 * and the first 128 others take the symbols above those. Each unit that is new, or has no symbol, goes to `text`,
 * whose end is returned. `symbolOf` has a byte for each unit, all 0.
 */
export function narrowUnits(
  from: i32,
  end: i32,
  isBigEndian: bool,
  symbolOf: i32,
  symbols: i32,
  text: i32,
): i32 {
  let to = text;
  entries = 0;
  for (let at = from, spare = ASCII; at < end; at += 2) {
    const isWhole = at + 1 < end;
    const unit = <i32>load<u16>(at);
    let symbol = isWhole ? <i32>load<u8>(symbolOf + unit) : 0;
    if (symbol === 0) {
      const code = isBigEndian ? ((unit & 255) << 8) | (unit >> 8) : unit;
      if (isWhole && code >= FIRST_SLOT && code < ASCII) symbol = code;
      else if (isWhole && spare < 256) symbol = spare++;
      store<u8>(symbolOf + unit, symbol);
      to = writeByte(to, unit & 255);
      if (isWhole) to = writeByte(to, unit >> 8);
      store<u8>(to++, TERMINATOR);
      entries++;
    }
    store<u8>(symbols + ((at - from) >> 1), symbol === 0 ? NEW : symbol);
  }
  return to;
}

/** How many strings `narrowUnits` wrote last. */
export function unitsWritten(): i32 {
  return entries;
}

// The bytes that the scanners look for, and the tokens and quoted strings that several of them share.
import { FIELDS_END } from "./cells";
import { find } from "./strings";

export const TAB = 9;
export const NEWLINE = 10;
export const RETURN = 13;
export const ESCAPE = 27;
export const SPACE = 32;
export const QUOTE = 34;
export const APOSTROPHE = 39;
export const OPEN = 40;
export const CLOSE = 41;
export const PLUS = 43;
export const COMMA = 44;
export const DASH = 45;
export const POINT = 46;
export const ZERO = 48;
export const COLON = 58;
export const SEMICOLON = 59;
export const LESS = 60;
export const EQUALS = 61;
export const GREATER = 62;
export const BACKSLASH = 92;
export const LOWER_A = 97;
export const LOWER_E = 101;
export const OPEN_BRACE = 123;
export const CLOSE_BRACE = 125;
/** Setting this bit makes a letter lower case, and turns a square bracket into a brace. */
export const CASE = 32;

/** The class of each byte: one of these, or 0 for a mark that may stand inside a token, such as `.`, `/` or `:`. */
const CLASSES = FIELDS_END;
export const CLASSES_END = CLASSES + 256;
export const BREAK = 1;
export const DIGIT = 2;
export const LETTER = 4;

export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

export function classAt(at: i32): i32 {
  return load<u8>(byteAt(at), CLASSES);
}

export function prepareClasses(): void {
  for (let byte = 0; byte < 256; byte++) {
    const lower = byte | CASE;
    const isBracket = lower >= OPEN_BRACE && lower <= CLOSE_BRACE && byte !== BACKSLASH;
    const isMark =
      byte === QUOTE ||
      (byte >= APOSTROPHE && byte <= CLOSE) ||
      byte === COMMA ||
      (byte >= SEMICOLON && byte <= GREATER);
    let bits = byte <= SPACE || isBracket || isMark ? BREAK : 0;
    if (<u32>(byte - ZERO) < 10) bits = DIGIT;
    if (<u32>(lower - LOWER_A) < 26 || byte > 127) bits = LETTER;
    store<u8>(byte, bits, CLASSES);
  }
}

/** The classes of all the bytes in the token that `endOfToken` passed last. */
export let tokenClasses = 0;

export function endOfToken(from: i32, end: i32): i32 {
  let at = from;
  let classes = 0;
  for (; at < end && (classAt(at) & BREAK) === 0; at++) classes |= classAt(at);
  tokenClasses = classes;
  return at;
}

/** The first quote from `from` on that no backslash escapes, or the end of the line. */
export function closingQuote(from: i32, end: i32): i32 {
  let at = inline.always(find(from, end, QUOTE, NEWLINE));
  while (at < end && byteAt(at) === QUOTE) {
    let before = at;
    while (before > from && byteAt(before - 1) === BACKSLASH) before--;
    if (((at - before) & 1) === 0) break;
    at = find(at + 1, end, QUOTE, NEWLINE);
  }
  return at;
}

/** The first `quote` from `from` on that is not doubled, or `end`. */
export function closingUndoubled(from: i32, end: i32, quote: i32): i32 {
  let at = inline.always(find(from, end, quote, quote));
  while (at + 1 < end && byteAt(at + 1) === quote) at = find(at + 2, end, quote, quote);
  return at;
}

// A residual is a token and raw bits. With a precision p, the raw bits are the lowest w of the residual, where w is
// least such that the rest, q, lies in [-2^(p+1), 2^(p+1)). The token is w * 2^(p+1) + 2q, or + -2q - 1 if q < 0.
//
// A token table has an entry for each token: the least residual that it stands for, and the mask of its raw bits.
export const ENTRY_LOG = 3;
export const BASE = 0;
export const MASK = 4;

/** Tokens too large for 32 bits stand for 0. */
export function buildTokenTable(table: i32, precision: i32): void {
  for (let token = 0; token < 256; token++) {
    const width = max(0, (token >> (precision + 1)) - 1);
    const folded = token - (width << (precision + 1));
    const fits = width + precision < 31;
    store<i32>(table + (token << ENTRY_LOG), fits ? ((folded >> 1) ^ -(folded & 1)) << width : 0, BASE);
    store<i32>(table + (token << ENTRY_LOG), fits ? (1 << width) - 1 : 0, MASK);
  }
}

export function entryOf(table: i32, token: i32): i32 {
  return table + (token << ENTRY_LOG);
}

/** Vector loops take sixteen tokens whose raw bits all fit in one load, and each in a byte with a bit to spare. */
const NARROW_WIDTH = 7;

/** The greatest token that vector loops take, in every byte. There must be fewer than 256 frequent values. */
export function lastNarrowToken(precision: i32, frequentValues: i32): v128 {
  return i8x16.splat(<i8>min(((NARROW_WIDTH + 2) << (precision + 1)) - 1, 255 - frequentValues));
}

/** `kept` has 255 >> (precision + 1) in every byte. */
export function widthsOf(tokens: v128, precision: i32, kept: v128, ones: v128): v128 {
  return i8x16.sub_sat_u(v128.and(i16x8.shr_u(tokens, precision + 1), kept), ones);
}

/** A swizzle of this raises 2 to each byte. */
export function powersOfTwo(): v128 {
  return i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0);
}

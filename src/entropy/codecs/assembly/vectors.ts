// Moving between eight lanes of 16 bits and two vectors of 32-bit words: those of the even lanes, and of the odd.

function interleave(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
}

export function lowHalves(even: v128, odd: v128): v128 {
  return inline.always(interleave(even, i32x4.shl(odd, 16)));
}

export function highHalves(even: v128, odd: v128): v128 {
  return inline.always(interleave(i32x4.shr_u(even, 16), odd));
}

/** The 16 bits from bit `lowest` up, of each word. */
export function bitsFrom(even: v128, odd: v128, lowest: i32): v128 {
  return inline.always(interleave(i32x4.shr_u(even, lowest), i32x4.shl(odd, 16 - lowest)));
}

export function evenLanes(lanes: v128): v128 {
  return v128.and(lanes, i32x4.splat(0xffff));
}

export function oddLanes(lanes: v128): v128 {
  return i32x4.shr_u(lanes, 16);
}

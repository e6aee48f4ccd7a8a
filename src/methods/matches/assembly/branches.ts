// The filter for x86 calls. A call gives its target relative to itself, so calls of one function all differ until
// their targets are made absolute.

const CALL = 0xe8;
const CALL_BYTES = 5;
/** Targets are signed numbers of this many bits fewer than 32. */
const SIGN_COPIES = 7;

/** The first CALL byte from `from` on, or an address not below `stop`. */
export function nextCall(from: i32, stop: i32): i32 {
  let at = from;
  do {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(<i8>CALL)));
    if (found !== 0) return at + ctz(found);
    at += 16;
  } while (at < stop);
  return at;
}

export function signExtended(target: i32): i32 {
  return (target << SIGN_COPIES) >> SIGN_COPIES;
}

/**
 * Adds `sign` times its position to the target of each call that starts in [from, stop), and returns where to go on.
 * No byte that has been tested is changed afterwards, so the opposite sign meets the same calls and undoes this.
 */
export function moveBranches(start: i32, end: i32, from: i32, stop: i32, sign: i32): i32 {
  const last = min(stop, end - CALL_BYTES + 1);
  let at = from;
  while (at < last) {
    at = inline.always(nextCall(at, last));
    if (at >= last) break;
    const target = load<i32>(at, 1);
    if (target === signExtended(target)) {
      store<i32>(at, signExtended(target + sign * (at - start)), 1);
      at++;
    }
    at += CALL_BYTES - 1;
  }
  return at;
}

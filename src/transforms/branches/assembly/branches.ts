// The branch (BCJ) filters. A call gives its target relative to itself, so calls of one function all differ until
// their targets are made absolute. The same goes for the addresses of data.
import { ARM64, X86_OPERANDS } from "../format";

export const X86_CALL = 0xe8;
/** Targets in x86 code are signed numbers of this many bits fewer than 32. */
const SIGN_COPIES = 7;

export function signExtended(target: i32): i32 {
  return (target << SIGN_COPIES) >> SIGN_COPIES;
}

/** A bit for each of the 16 bytes at `at` that is the opcode of a call, or of an instruction with a relative operand. */
export function x86Sites(at: i32, withOperands: bool): u32 {
  const opcodes = v128.load(at);
  const calls = i8x16.eq(opcodes, i8x16.splat(<i8>X86_CALL));
  if (!withOperands) return i8x16.bitmask(calls);
  const takesOperand = v128.or(
    i8x16.lt_s(opcodes, i8x16.splat(<i8>0x90)),
    i8x16.eq(opcodes, i8x16.splat(-1)),
  );
  const isRelative = i8x16.eq(v128.and(v128.load(at, 1), i8x16.splat(<i8>0xc7)), i8x16.splat(5));
  return i8x16.bitmask(v128.or(calls, v128.and(takesOperand, isRelative)));
}

/** Where the target of the instruction at a site is. */
export function x86Target(site: i32): i32 {
  return site + 2 - <i32>(load<u8>(site) === X86_CALL);
}

/**
 * No byte that has been tested is changed afterwards, so the opposite sign meets the same sites and undoes this. Nor
 * is a byte changed before it is tested, so 64 can be tested at once.
 */
function moveX86(start: i32, end: i32, from: i32, stop: i32, sign: i32, withOperands: bool): i32 {
  let at = from;
  while (at < stop) {
    const block = at;
    const low =
      inline.always(x86Sites(at, withOperands)) | (inline.always(x86Sites(at + 16, withOperands)) << 16);
    const high =
      inline.always(x86Sites(at + 32, withOperands)) | (inline.always(x86Sites(at + 48, withOperands)) << 16);
    for (let sites = <u64>low | ((<u64>high) << 32); sites !== 0; sites &= sites - 1) {
      const site = block + <i32>ctz(sites);
      if (site < at) continue;
      const field = withOperands ? inline.always(x86Target(site)) : site + 1;
      if (field + 4 > end) return end;
      const target = load<i32>(field);
      const isNear = target === signExtended(target);
      store<i32>(field, select(signExtended(target + sign * (field - 1 - start)), target, isNear));
      at = field + 3 + <i32>isNear;
    }
    at = max(at, block + 64);
  }
  return at;
}

/** All ones for each of four instructions that is a BL of at most 32 MiB either way. */
function areArm64Calls(words: v128): v128 {
  const opcodes = v128.and(words, i32x4.splat(0xff800000));
  return v128.or(i32x4.eq(opcodes, i32x4.splat(0x94000000)), i32x4.eq(opcodes, i32x4.splat(0x97800000)));
}

/** Four instructions, with `offsets` added to the targets of each BL, and `pages` to those of each ADRP. */
function movedArm64(words: v128, offsets: v128, pages: v128): v128 {
  const called = i32x4.shr_s(i32x4.shl(i32x4.add(words, offsets), 8), 8);
  const callBits = v128.and(inline.always(areArm64Calls(words)), i32x4.splat(0x03ffffff));

  // ADRP has the low two bits of its page in bits 29 and 30, and the rest from bit 5 to bit 23.
  const opcodes = v128.and(words, i32x4.splat(0x9ff00000));
  const isPage = v128.or(
    i32x4.eq(opcodes, i32x4.splat(0x90000000)),
    i32x4.eq(opcodes, i32x4.splat(0x90f00000)),
  );
  const page = i32x4.add(
    v128.bitselect(i32x4.shr_u(words, 29), i32x4.shr_u(words, 3), i32x4.splat(3)),
    pages,
  );
  const paged = v128.bitselect(
    i32x4.shl(page, 29),
    i32x4.shr_s(i32x4.shl(page, 14), 11),
    i32x4.splat(0x60000000),
  );
  const pageBits = v128.and(isPage, i32x4.splat(0x60ffffe0));
  return v128.bitselect(called, v128.bitselect(paged, words, pageBits), callBits);
}

/** Each instruction stays of its kind and within its range, so the opposite sign undoes this. */
function moveArm64(first: i32, end: i32, from: i32, stop: i32, sign: i32): i32 {
  const steps = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(sign));
  let at = max(from, first);
  for (; at < stop; at += 16) {
    const words = v128.load(at);
    const offsets = i32x4.add(i32x4.splat(sign * ((at - first) >> 2)), steps);
    const moved = inline.always(movedArm64(words, offsets, i32x4.splat(sign * ((at - first) >> 12))));
    v128.store(at, v128.bitselect(moved, words, i32x4.lt_s(i32x4(3, 7, 11, 15), i32x4.splat(end - at))));
  }
  return at;
}

/**
 * Adds `sign` times its position to the target of each instruction from `from` until it reaches `stop`, which is not
 * past `end`. Returns where to go on.
 */
export function moveBranches(filter: i32, start: i32, end: i32, from: i32, stop: i32, sign: i32): i32 {
  if (filter >= ARM64) return moveArm64(start + filter - ARM64, end, from, stop, sign);
  if (filter === X86_OPERANDS) return inline.always(moveX86(start, end, from, stop, sign, true));
  return inline.always(moveX86(start, end, from, stop, sign, false));
}

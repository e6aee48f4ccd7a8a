// The decoder of rANS with fixed accuracy k. Every x is at least 2^k, so reading bits until it has r + k + 1 again
// gives a valid state from any input. Shuffles deal the bits to four lanes in fewer instructions than scalar shifts.
// vector-decoder.ts is faster on long blocks whose states fit in 16 bits.
import { STATES } from "../addresses";
import { buildLookup, keepFour, noteSlots, popFour, popOne } from "./rans-lookup";
import { ransBuildForVectors, statesFitSixteenBits } from "./rans-steps";
import { fourAtATime, lanes, lowBits, moveTo, peek, position, tableLog, turnLanes } from "./stream";
import { ransDecodeByVectors, suitsVectors } from "./vector-decoder";

let builtForVectors = false;

export function ransBuildDecoder(table: i32, frequencies: i32, accuracy: i32): void {
  builtForVectors = suitsVectors() && statesFitSixteenBits(accuracy);
  if (builtForVectors) ransBuildForVectors(table, frequencies);
  else buildLookup(table, frequencies);
}

/** In each lane, at least 25 bits from that many bits past the byte at `address`; `offsets` are below 64. */
function fieldsAt(address: i32, offsets: v128): v128 {
  const bytes = i32x4.add(
    i32x4.mul(i32x4.shr_u(offsets, 3), i32x4.splat(0x01010101)),
    i32x4.splat(0x03020100),
  );
  // Vectors cannot shift each lane by its own amount, so this multiplies by 2^(7 - bit) and shifts all by 7.
  const scales = i8x16(0, 1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0);
  const scale = i8x16.swizzle(scales, i32x4.sub(i32x4.splat(8), v128.and(offsets, i32x4.splat(7))));
  return i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(address), bytes), scale), 7);
}

function popFours(symbols: i32, contexts: i32, count: i32, inContext: bool, accuracy: i32): void {
  const r = tableLog;
  const laneMask = (lanes << 2) - 1;
  const slotMask = i32x4.splat((1 << r) - 1);
  const fullExponent = i32x4.splat(127 + r + accuracy);
  const zero = i32x4.splat(0);
  const twoTo23 = f32x4.splat(8388608);
  let at = position;
  let i = 0;
  noteSlots();
  do {
    const lane = (i << 2) & laneMask;
    const x = inline.always(popFour(lane, r, symbols + i, contexts + i, inContext));
    // The exponent of x as a float says how many bits it lacks, and a float with that exponent is their span.
    const widths = i32x4.sub(fullExponent, i32x4.shr_u(f32x4.convert_i32x4_s(x), 23));
    const spans = i32x4.sub(f32x4.add(i32x4.shl(i32x4.add(widths, i32x4.splat(127)), 23), twoTo23), twoTo23);

    const pairs = i32x4.add(widths, i32x4.shuffle(zero, widths, 3, 4, 5, 6));
    const ends = i32x4.add(pairs, i32x4.shuffle(zero, pairs, 2, 3, 4, 5));
    const fields = inline.always(fieldsAt(at >>> 3, i32x4.add(i32x4.sub(ends, widths), i32x4.splat(at & 7))));
    at += i32x4.extract_lane(ends, 3);
    inline.always(
      keepFour(lane, v128.or(i32x4.mul(x, spans), v128.andnot(fields, i32x4.sub(zero, spans))), slotMask),
    );
    i += 4;
  } while (i < count);
  moveTo(at);
}

function decodeByFours(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  const bulk = fourAtATime() ? count & ~3 : 0;
  if (bulk > 0 && contexts === 0) inline.always(popFours(symbols, 0, bulk, false, accuracy));
  if (bulk > 0 && contexts !== 0) inline.always(popFours(symbols, contexts, bulk, true, accuracy));
  const laneMask = (lanes << 2) - 1;
  const spareBits = 31 - tableLog - accuracy;
  let at = position;
  for (let i = bulk; i < count; i++) {
    const lane = (i << 2) & laneMask;
    const x = inline.always(popOne(lane, symbols + i, contexts + i, contexts !== 0));
    const width = clz(x) - spareBits;
    store<u32>(lane, (x << width) | <u32>lowBits(peek(at), width), STATES);
    at += width;
  }
  moveTo(at);
}

export function ransDecode(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  if (builtForVectors) ransDecodeByVectors(symbols, contexts, count, accuracy);
  else decodeByFours(symbols, contexts, count, accuracy);
  turnLanes(count);
}

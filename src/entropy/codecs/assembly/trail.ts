// Writing the bits of many pushes at once. The encoders for long blocks first advance their states, and leave in TRAIL
// a u16 for each push; see vector-decoder.ts for these *steps*. This turns the trail into bits, eight steps at a time.
import { TRAIL, WIDTH_BITS } from "../addresses";
import { masksOf, moveTo, peek, poke, position } from "./stream";

const WIDTH_MASK = (1 << WIDTH_BITS) - 1;
/** The steps of eight lanes fill one vector. */
export const GROUP_BYTES = 16;

/**
 * Writes the bits for the first `length` bytes of the trail, the last step first. Each step says how many bits. They
 * are the lowest of the slot that its lane had before, which is in the step `earlier` bytes further on.
 */
export function emitTrail(length: i32, earlier: i32): void {
  const ones = i16x8.splat(1);
  let at = position;
  let bits = peek(at);
  let group = length;
  do {
    group -= GROUP_BYTES;
    const widths = v128.and(v128.load(group, TRAIL), i16x8.splat(<i16>WIDTH_MASK));
    const masks = inline.always(masksOf(i16x8.mul(widths, i8x16.splat(1))));
    const digits = v128.and(i16x8.shr_u(v128.load(group + earlier, TRAIL), WIDTH_BITS), masks);

    // Vectors cannot shift each lane by its own amount, so digits are joined by multiplying: in twos, then fours.
    const spans = i16x8.add(masks, ones);
    const twos = i32x4.dot_i16x8_s(digits, i16x8.add(i32x4.shl(masks, 16), ones));
    const twoSpans = i32x4.dot_i16x8_s(spans, i32x4.shr_u(spans, 16));
    const upper = i64x2.extmul_low_i32x4_u(
      i32x4.shuffle(twos, twos, 1, 3, 1, 3),
      i32x4.shuffle(twoSpans, twoSpans, 0, 2, 0, 2),
    );
    const fours = i64x2.add(upper, v128.and(twos, i64x2.splat(0xffffffff)));
    const twoWidths = i32x4.dot_i16x8_s(widths, ones);
    const fourWidths = i32x4.add(twoWidths, i64x2.shr_u(twoWidths, 32));

    let width = i32x4.extract_lane(fourWidths, 2);
    bits = (bits << width) | i64x2.extract_lane(fours, 1);
    at -= width;
    inline.always(poke(at, bits));
    width = i32x4.extract_lane(fourWidths, 0);
    bits = (bits << width) | i64x2.extract_lane(fours, 0);
    at -= width;
    inline.always(poke(at, bits));
  } while (group > 0);
  moveTo(at);
}

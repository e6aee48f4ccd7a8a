// Reading bit fields, least significant bit first. Nothing here stops at the end of the data. But every read moves
// past all the bits that it heeded, so a caller that finds `bitPosition` within the data may trust what was read.
import { peek } from "../../codecs/assembly/stream";
import { MAX_GAMMA_ZEROS } from "../addresses";

/** The address of the next bit. */
let position = 0;

export function startBits(address: i32): void {
  position = address << 3;
}

export function bitPosition(): i32 {
  return position;
}

export function readField(width: i32): i32 {
  const value = <i32>inline.always(peek(position)) & ((1 << width) - 1);
  position += width;
  return value;
}

/** Counts zeros up to a one, which is consumed too, or until there are `limit` of them. */
export function readUnary(limit: i32): i32 {
  const zeros = ctz(<i32>inline.always(peek(position)) | (1 << limit));
  position += zeros + <i32>(zeros < limit);
  return zeros;
}

/** Gives more than any field may hold if there are too many zeros. Takes at most 35 bits. */
export function readGamma(): i32 {
  const bits = inline.always(peek(position));
  const zeros = <i32>ctz(bits | (2 << MAX_GAMMA_ZEROS));
  position += 2 * zeros + 1;
  return (1 << zeros) | (<i32>(bits >> (zeros + 1)) & ((1 << zeros) - 1));
}

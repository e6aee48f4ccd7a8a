// Several symbols in a byte: each becomes its index in ALPHABET, of 1, 2 or 4 bits, the first in the lowest bits.
// One table step then codes several symbols. Both kernels overwrite up to 15 bytes past the end of the target.
import { ALPHABET, EXPANSIONS } from "../layout";

/** ALPHABET must be ascending, and hold every byte of the source. */
export function pack(source: i32, target: i32, length: i32, alphabetSize: i32, width: i32): void {
  for (let at = 0; at < length; at += 16) {
    const bytes = v128.load(source + at);
    let indices = i8x16.splat(0);
    for (let i = 1; i < alphabetSize; i++) {
      indices = i8x16.sub(indices, i8x16.ge_u(bytes, v128.load8_splat(i, ALPHABET)));
    }
    v128.store(target + at, indices);
  }
  // Join neighbours until the bytes are full. An odd one out is joined with zero.
  const low = i16x8.splat(0xff);
  for (let left = length, bits = width; bits < 8; bits <<= 1, left = (left + 1) >> 1) {
    store<u8>(target + left, 0);
    for (let at = 0; at < left; at += 16) {
      const pairs = v128.load(target + at);
      const joined = v128.and(v128.or(pairs, i16x8.shr_u(pairs, 8 - bits)), low);
      v128.store64_lane(target + (at >> 1), i8x16.narrow_i16x8_u(joined, joined), 0);
    }
  }
}

/** Expands `count` packed bytes. All 2^width entries of ALPHABET must be set. */
export function unpack(source: i32, target: i32, count: i32, width: i32): void {
  const perByte = 8 / width;
  for (let packed = 0; packed < 256; packed++) {
    for (let i = 0; i < perByte; i++) {
      const index = (packed >> (i * width)) & ((1 << width) - 1);
      store<u8>((packed << 3) + i, load<u8>(index, ALPHABET), EXPANSIONS);
    }
  }
  for (let i = 0, at = target; i < count; i++, at += perByte) {
    store<u64>(at, load<u64>((<i32>load<u8>(source + i)) << 3, EXPANSIONS));
  }
}

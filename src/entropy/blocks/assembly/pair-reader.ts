// Reading a block of pairs; see "Pairs" in docs/format.md. Unlike most kernels this one checks what it reads.

import { bitmaskOfFour } from "../../../base/assembly/vectors";
import { PAIR_SLOTS } from "../../codecs/addresses";
import { readGamma } from "./bit-reader";

/**
 * Returns the size of the alphabet, or 0 if the table is out of range. The escape gets the least value that no
 * pair has, as a marker. It may read 36 KiB.
 */
export function readPairTable(pairs: i32, frequencies: i32): i32 {
  const size = readGamma();
  let left = PAIR_SLOTS;
  let marker = 0;
  for (let i = 1, pair = -1; i < size; i++) {
    pair += inline.always(readGamma());
    const frequency = inline.always(readGamma());
    left -= frequency;
    if (pair > 0xffff || left < 1) return 0;
    marker += <i32>(pair === marker);
    store<u16>(pairs + (i << 1), pair);
    store<u16>(frequencies + (i << 1), frequency);
  }
  store<u16>(pairs, marker);
  store<u16>(frequencies, left);
  return size;
}

/** Replaces each marker among the pairs in [from, to) with the next of `escapes`, and returns where those go on. */
export function patchEscapes(from: i32, to: i32, marker: i32, escapes: i32): i32 {
  const markers = i16x8.splat(<i16>marker);
  let next = escapes;
  for (let at = from; at < to; at += 64) {
    let found = inline.always(
      bitmaskOfFour(
        i16x8.eq(v128.load(at), markers),
        i16x8.eq(v128.load(at, 16), markers),
        i16x8.eq(v128.load(at, 32), markers),
        i16x8.eq(v128.load(at, 48), markers),
      ),
    );
    for (; found !== 0; found &= found - 1) {
      const place = at + (ctz(found) << 1);
      if (place >= to) break;
      store<u16>(place, load<u16>(next));
      next += 2;
    }
  }
  return next;
}

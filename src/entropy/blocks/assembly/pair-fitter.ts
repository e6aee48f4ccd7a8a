// A table for the commonest pairs of bytes in a sample. Symbol 0 is the escape, which stands for all the others.

import { bitmaskOfFour, log2 } from "../../../base/assembly/vectors";
import { PAIR_SLOTS, PAIR_TABLE_LOG } from "../../codecs/addresses";
import { writeGamma } from "./table-writer";

/** With more, the slots are too crowded to follow the counts. */
const MOST_PAIRS = 2560;
/** A pair is worth a slot from about this share of one: less than its due, since an escape is dear. */
const LEAST_SHARE: f32 = 0.16;
/** Its own 16 bits. */
const ESCAPE_BITS: f32 = 16;
/** What a frequency that is fitted to a sample loses on other data, summed over the sample. */
const OVERFIT_BITS: f32 = 1.44;

/** Counts up to 65,535 pairs, as u16 for each value. */
export function countWords(sample: i32, count: i32, counts: i32): void {
  memory.fill(counts, 0, 2 << 16);
  // Two halves at once, so that a run in one does not wait on its counter.
  const half = count & ~1;
  for (let at = sample, end = sample + half; at < end; at += 2) {
    const first = counts + ((<i32>load<u16>(at)) << 1);
    const second = counts + ((<i32>load<u16>(at + half)) << 1);
    store<u16>(first, load<u16>(first) + 1);
    store<u16>(second, load<u16>(second) + 1);
  }
}

/** Lists the pairs that earn a slot, each with its count as u16. Returns the size of the alphabet, or 0 if too large. */
export function listPairs(counts: i32, total: i32, pairs: i32, tallies: i32): i32 {
  const least = max(2, <i32>((<f32>total * LEAST_SHARE) / <f32>PAIR_SLOTS + 0.5));
  const floors = i16x8.splat(<i16>least);
  let size = 1;
  let escaped = total;
  for (let first = 0; first < 1 << 16; first += 32) {
    const at = counts + (first << 1);
    let found = inline.always(
      bitmaskOfFour(
        i16x8.ge_u(v128.load(at), floors),
        i16x8.ge_u(v128.load(at, 16), floors),
        i16x8.ge_u(v128.load(at, 32), floors),
        i16x8.ge_u(v128.load(at, 48), floors),
      ),
    );
    for (; found !== 0; found &= found - 1) {
      const pair = first + ctz(found);
      const count = <i32>load<u16>(counts + (pair << 1));
      store<u16>(pairs + (size << 1), pair);
      store<u16>(tallies + (size++ << 1), count);
      escaped -= count;
    }
    if (size > MOST_PAIRS) return 0;
  }
  store<u16>(tallies, escaped);
  return size;
}

function scaleAll(tallies: i32, size: i32, scale: f32, frequencies: i32): i32 {
  let used = 0;
  for (let at = 0; at < size << 1; at += 2) {
    const frequency = max(1, <i32>(<f32>load<u16>(tallies + at) * scale + 0.5));
    store<u16>(frequencies + at, frequency);
    used += frequency;
  }
  return used;
}

/** Rounds the tallies to frequencies, and returns the bits that such a sample would take. */
export function scalePairs(tallies: i32, size: i32, total: i32, frequencies: i32): f32 {
  // Rare pairs take more than their share, so the target falls until all fit.
  let target = PAIR_SLOTS;
  let used = 0;
  do {
    used = scaleAll(tallies, size, <f32>target / <f32>total, frequencies);
    target -= used - PAIR_SLOTS + (size >> 7);
  } while (used > PAIR_SLOTS);
  let commonest = 0;
  for (let at = 0; at < size << 1; at += 2) {
    if (load<u16>(tallies + at) > load<u16>(tallies + commonest)) commonest = at;
  }
  store<u16>(frequencies + commonest, load<u16>(frequencies + commonest) + PAIR_SLOTS - used);

  let bits = <f32>(total * PAIR_TABLE_LOG) + <f32>load<u16>(tallies) * ESCAPE_BITS + <f32>size * OVERFIT_BITS;
  for (let at = 0; at < size << 1; at += 2) {
    const frequency = load<u16>(frequencies + at);
    if (frequency > 1) bits -= <f32>load<u16>(tallies + at) * log2(<f32>frequency);
  }
  return bits;
}

/** See "Pairs" in docs/format.md. */
export function writePairTable(start: i32, pairs: i32, frequencies: i32, size: i32): i32 {
  let at = writeGamma(start, size);
  for (let i = 1, before = -1; i < size; i++) {
    const pair = <i32>load<u16>(pairs + (i << 1));
    at = writeGamma(writeGamma(at, pair - before), load<u16>(frequencies + (i << 1)));
    before = pair;
  }
  return at;
}

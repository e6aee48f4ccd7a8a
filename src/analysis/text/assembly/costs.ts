// Estimating what a sample of text costs as literals and matches, and what it costs as the cells that a scanner found.
// Both are rough, but they price new strings alike, so that their ratio is close to that of the real sizes.
import { MULTIPLIER } from "../../../base/assembly/strings";
import { log2 } from "../../../base/assembly/vectors";
import { TALLY_BYTES } from "../addresses";
import { cellsFound, endOfCell, fieldOfCell, mix, startOfCell } from "./cells";
import { byteAt, classAt, DIGIT, LETTER, POINT } from "./characters";
import { commonPrefix, hashOf } from "./strings";

const SHORTEST_MATCH = 4;
/** What a match's length and distance cost. */
const MATCH_BITS: f32 = 16;
const DIGIT_BITS: f32 = 3.32;
/** What a new string costs beyond its bytes, to mark its end. */
const END_BITS: f32 = 2;

/** So many bytes of each new string are looked at for the letters that its field uses. */
const ALPHABET_PROBE = 32;

// What is known of the cells, or of the gaps, of one field so far, as i32.
const SEEN = 0;
const DISTINCT = 4;
/** How many were equal to the one before, or to the one that last followed the same string. */
const FORESEEN = 8;
const LAST = 12;
const LAST_HASH = 16;
/** An i64, with a bit for each byte in their new strings, modulo 64. */
const ALPHABET = 24;

let sample = 0;
/** For each byte of the sample and its end, what all before it costs as literals and matches, as f32. */
let runningBits = 0;

function bitsUpTo(at: i32): f32 {
  return load<f32>(runningBits + 4 * (at - sample));
}

/**
 * Parses the sample greedily, and fills `bits`. `counts` has a count for each byte, which sum to `total`, and is
 * overwritten. `table` is 2^log i32, all 0. Returns the cost of what lies after `warmUp`.
 */
export function priceMatches(
  from: i32,
  warmUp: i32,
  end: i32,
  counts: i32,
  total: f32,
  table: i32,
  log: i32,
  bits: i32,
): f32 {
  sample = from;
  runningBits = bits;
  for (let byte = counts; byte < counts + 4 * 256; byte += 4)
    store<f32>(byte, inline.always(log2(total / <f32>max(1, load<i32>(byte)))));
  let sum: f32 = 0;
  store<f32>(bits, 0);
  for (let at = from; at < end; ) {
    let length = 1;
    if (at + SHORTEST_MATCH <= end) {
      const slot = table + 4 * <i32>((<u64>load<u32>(at) * MULTIPLIER) >> (64 - log));
      const earlier = load<i32>(slot);
      store<i32>(slot, at);
      if (earlier !== 0 && load<u32>(earlier) === load<u32>(at)) length = commonPrefix(at, earlier, end - at);
    }
    const literalBits = load<f32>(counts + 4 * <i32>load<u8>(at));
    const each = length === 1 ? literalBits : min(literalBits, MATCH_BITS / <f32>length);
    for (const stop = at + length; at < stop; at++) {
      sum += each;
      store<f32>(bits + 4 * (at - from), sum, 4);
    }
  }
  return sum - bitsUpTo(warmUp);
}

/** What a new string costs as text: as much as with matches, or less if its field uses few letters. */
function textBits(start: i32, end: i32, tally: i32): f32 {
  let alphabet = load<u64>(tally, ALPHABET);
  for (let at = start; at < min(end, start + ALPHABET_PROBE); at++) alphabet |= (<u64>1) << byteAt(at);
  store<u64>(tally, alphabet, ALPHABET);
  const asLetters = <f32>(end - start) * inline.always(log2(<f32>popcnt(alphabet | 1)));
  return END_BITS + min(bitsUpTo(end) - bitsUpTo(start), asLetters);
}

/** If a new string differs from `last` only in numbers, each of those costs its digits from the first that differs. */
function numberBits(start: i32, end: i32, last: i32): f32 {
  if (last === 0) return Infinity;
  let digits = 0;
  let differs = false;
  for (let at = start + inline.always(commonPrefix(start, last, end - start)); at < end; at++) {
    const isChanged = byteAt(at) !== byteAt(last + at - start);
    if (isChanged && classAt(at) === LETTER) return Infinity;
    if (classAt(at) === DIGIT) differs = differs || isChanged;
    else if (byteAt(at) !== POINT) differs = false;
    digits += <i32>(differs && classAt(at) === DIGIT);
  }
  return DIGIT_BITS * <f32>digits;
}

function increment(counter: i32): i32 {
  store<i32>(counter, load<i32>(counter) + 1);
  return load<i32>(counter);
}

/**
 * What the cells that were found in the sample cost after `warmUp`, with the gaps between them. A string that its field
 * has had before is priced by its frequency there. `tallies` has two for each field, and `table` 2^log pairs of i32.
 * Both are all 0.
 */
export function priceCells(warmUp: i32, end: i32, tallies: i32, table: i32, log: i32): f32 {
  const last = cellsFound() - 1;
  let bits = max<f32>(0, bitsUpTo(last < 0 ? end : startOfCell(0)) - bitsUpTo(warmUp));
  let cellBefore: u32 = 0;
  let gapBefore: u32 = 0;
  for (let index = 0; index <= 2 * last + 1; index++) {
    const cell = index >> 1;
    const isGap = index & 1;
    const start = isGap ? endOfCell(cell) : startOfCell(cell);
    const stop = !isGap ? endOfCell(cell) : cell === last ? end : startOfCell(cell + 1);
    const tally = tallies + TALLY_BYTES * (2 * fieldOfCell(cell) + isGap);
    // A gap also says which field comes next.
    const follower = isGap && cell < last ? fieldOfCell(cell + 1) : 0;
    const hash = mix(inline.always(hashOf(start, stop - start)) + follower, tally - tallies);
    const seen = increment(tally + SEEN);
    const times = increment(table + 8 * (hash >> (32 - log)));
    const successor = table + 8 * (mix(isGap ? gapBefore : cellBefore, tally - tallies) >> (32 - log)) + 4;
    const isForeseen = hash === load<u32>(tally, LAST_HASH) || hash === load<u32>(successor);
    const alike =
      times === 1 ? increment(tally + DISTINCT) : max(times, isForeseen ? increment(tally + FORESEEN) : 0);
    if (stop > warmUp && alike < seen) bits += inline.always(log2(<f32>seen / <f32>alike));
    if (times === 1) {
      const spelling = min(textBits(start, stop, tally), numberBits(start, stop, load<i32>(tally, LAST)));
      if (stop > warmUp) bits += spelling * min<f32>(1, <f32>(stop - warmUp) / <f32>max(1, stop - start));
    }
    store<u32>(successor, hash);
    store<u32>(tally, hash, LAST_HASH);
    store<i32>(tally, start, LAST);
    if (isGap) gapBefore = hash;
    else cellBefore = hash;
  }
  return bits;
}

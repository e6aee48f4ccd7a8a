// rANS on 64-bit states and 32-bit words, with a model for each symbol. docs/symbols.md defines the bytes.
//
// A state is at least 2^32 whenever words lie beneath it, and r is at most 24, so one word always restores that.
// No input can take a kernel out of bounds: a symbol is checked before it is used as an index, every slot belongs
// to a symbol, and a block of symbols moves at most a block of words.
import {
  ALPHABET,
  BUCKET_SHIFT,
  BUCKETS,
  CHOICES,
  CUMULATIVE,
  DECODED,
  DIRECTORY,
  LANES,
  PRECISION,
  SLOT_MASK,
  STATE_BYTES,
  STATES,
  SYMBOLS,
  WORD_BYTES,
  WORDS,
  WORDS_END,
} from "../addresses";

/** The first slot of a symbol. */
function startOf(model: usize, symbol: u32): u32 {
  return load<u32>(model + (symbol << 2), CUMULATIVE);
}

/** The slot after the last of a symbol. */
function endOf(model: usize, symbol: u32): u32 {
  return load<u32>(model + (symbol << 2), CUMULATIVE + 4);
}

/** Fills the buckets of a model whose other fields are in place. */
export function fillBuckets(model: usize): void {
  const shift = load<u32>(model, BUCKET_SHIFT);
  const buckets = load<u32>(model, BUCKETS);
  const count = (load<u32>(model, SLOT_MASK) >> shift) + 1;
  let symbol: u32 = 0;
  for (let bucket: u32 = 0; bucket < count; bucket++) {
    while (endOf(model, symbol) <= bucket << shift) symbol++;
    store<u16>(buckets + (bucket << 1), symbol);
  }
  store<u16>(buckets + (count << 1), load<u32>(model, ALPHABET) - 1);
}

/** Turns model indexes into addresses. False if one is out of range. */
export function resolveModels(count: u32, models: u32): bool {
  for (let at: usize = 0; at < count << 2; at += 4) {
    const index = load<u32>(at, CHOICES);
    if (index >= models) return false;
    store<u32>(at, load<u32>(index << 2, DIRECTORY), CHOICES);
  }
  return true;
}

/** The frequency of the symbol at `at`, four times its position; 0 if it is outside the alphabet. */
function frequencyAt(at: usize): u32 {
  const model = load<u32>(at, CHOICES);
  const symbol = load<u32>(at, SYMBOLS);
  if (symbol >= load<u32>(model, ALPHABET)) return 0;
  return inline.always(endOf(model, symbol)) - inline.always(startOf(model, symbol));
}

/**
 * Pushes `count` symbols, last first, and returns the address of the first word, or 0 if a symbol has no
 * probability. The lanes take turns by rotating through four locals, which keeps them in registers.
 */
function encode(count: u32, interleaved: bool): usize {
  let state = load<u64>(STATES + (interleaved ? LANES - 1 : 0) * STATE_BYTES);
  let second = load<u64>(STATES + 2 * STATE_BYTES);
  let third = load<u64>(STATES + STATE_BYTES);
  let fourth = load<u64>(STATES);
  let cursor: usize = WORDS_END - WORD_BYTES;
  for (let at: usize = count << 2; at > 0; ) {
    at -= 4;
    const frequency = <u64>inline.always(frequencyAt(at));
    if (frequency === 0) return 0;
    const model = load<u32>(at, CHOICES);
    const precision = <u64>load<u32>(model, PRECISION);
    const start = <u64>inline.always(startOf(model, load<u32>(at, SYMBOLS)));

    // The word is always stored, and kept only if the state would overflow: no branch to mispredict.
    const full = <u32>(state >> (64 - precision) >= frequency);
    store<u32>(cursor, <u32>state);
    cursor -= full * WORD_BYTES;
    state >>= <u64>(full << 5);
    // Equation (11), with the remainder folded in.
    const pushed = state + start + (state / frequency) * (((<u64>1) << precision) - frequency);

    if (interleaved) {
      state = second;
      second = third;
      third = fourth;
      fourth = pushed;
    } else state = pushed;
  }
  if (interleaved) {
    store<u64>(STATES + 3 * STATE_BYTES, state);
    store<u64>(STATES + 2 * STATE_BYTES, second);
    store<u64>(STATES + STATE_BYTES, third);
  }
  store<u64>(STATES, interleaved ? fourth : state);
  return cursor + WORD_BYTES;
}

export function encodeSingle(count: u32): usize {
  return inline.always(encode(count, false));
}

/** `count` must be a multiple of the number of lanes. */
export function encodeInterleaved(count: u32): usize {
  return inline.always(encode(count, true));
}

/**
 * The symbol that owns a slot. Buckets are equally likely and outnumber the common symbols, so the symbol that starts the
 * bucket is nearly always the one. If not, a binary search keeps even a bucket full of rare symbols cheap.
 */
function symbolOf(model: usize, slot: u32): u32 {
  const bucket = load<u32>(model, BUCKETS) + ((slot >> load<u32>(model, BUCKET_SHIFT)) << 1);
  let low = <u32>load<u16>(bucket);
  if (slot >= inline.always(endOf(model, low))) {
    let high = <u32>load<u16>(bucket, 2);
    low++;
    while (low < high) {
      const middle = (low + high) >> 1;
      const beyond = slot >= inline.always(endOf(model, middle));
      low = select<u32>(middle + 1, low, beyond);
      high = select<u32>(high, middle, beyond);
    }
  }
  return low;
}

/** Pops `count` symbols with `available` bytes of words to draw on, and returns how many bytes it used. */
function decode(count: u32, available: u32, interleaved: bool): u32 {
  let state = load<u64>(STATES);
  let second = load<u64>(STATES + STATE_BYTES);
  let third = load<u64>(STATES + 2 * STATE_BYTES);
  let fourth = load<u64>(STATES + 3 * STATE_BYTES);
  let used: u32 = 0;
  for (let position: u32 = 0; position < count; position++) {
    const model = load<u32>(position << 2, CHOICES);
    const slot = <u32>state & load<u32>(model, SLOT_MASK);
    const symbol = inline.always(symbolOf(model, slot));
    store<u16>(position << 1, symbol, DECODED);

    // Equation (12).
    const start = inline.always(startOf(model, symbol));
    const frequency = inline.always(endOf(model, symbol)) - start;
    const popped = (state >> <u64>load<u32>(model, PRECISION)) * frequency + (slot - start);

    if (interleaved) {
      // Without a branch. Past the end of a damaged message the lanes read on, and the caller sees that they did.
      const refill = <u32>(popped >> 32 === 0);
      state = second;
      second = third;
      third = fourth;
      fourth = (popped << (<u64>(refill << 5))) | <u64>(load<u32>(used, WORDS) & (0 - refill));
      used += refill * WORD_BYTES;
    } else if (popped >> 32 === 0 && used < available) {
      // With a branch, which shortens the one chain of dependencies: a long single lane seldom needs a word.
      state = (popped << 32) | <u64>load<u32>(used, WORDS);
      used += WORD_BYTES;
    } else state = popped;
  }
  store<u64>(STATES, state);
  if (interleaved) {
    store<u64>(STATES + STATE_BYTES, second);
    store<u64>(STATES + 2 * STATE_BYTES, third);
    store<u64>(STATES + 3 * STATE_BYTES, fourth);
  }
  return used;
}

export function decodeSingle(count: u32, available: u32): u32 {
  return inline.always(decode(count, available, false));
}

/** `count` must be a multiple of the number of lanes. */
export function decodeInterleaved(count: u32): u32 {
  return inline.always(decode(count, 0, true));
}

// XXH64, as specified by Yann Collet. The primes are built from halves because tools read this file as TypeScript.
import { STRIPE, SUMS } from "../addresses";

const PRIME_1: u64 = ((<u64>0x9e3779b1) << 32) | <u64>0x85ebca87;
const PRIME_2: u64 = ((<u64>0xc2b2ae3d) << 32) | <u64>0x27d4eb4f;
const PRIME_3: u64 = ((<u64>0x165667b1) << 32) | <u64>0x9e3779f9;
const PRIME_4: u64 = ((<u64>0x85ebca77) << 32) | <u64>0xc2b2ae63;
const PRIME_5: u64 = ((<u64>0x27d4eb2f) << 32) | <u64>0x165667c5;

function round(sum: u64, word: u64): u64 {
  return rotl<u64>(sum + word * PRIME_2, 31) * PRIME_1;
}

function fold(hash: u64, sum: u64): u64 {
  return (hash ^ round(0, sum)) * PRIME_1 + PRIME_4;
}

/** The seed is a whole number below 2^53. */
export function begin(wholeSeed: f64): void {
  const seed = <u64>wholeSeed;
  store<u64>(SUMS, seed + PRIME_1 + PRIME_2);
  store<u64>(SUMS, seed + PRIME_2, 8);
  store<u64>(SUMS, seed, 16);
  store<u64>(SUMS, seed - PRIME_1, 24);
}

/** Adds the whole stripes among these bytes to the sums. */
export function absorb(bytes: i32, length: i32): void {
  let a = load<u64>(SUMS);
  let b = load<u64>(SUMS, 8);
  let c = load<u64>(SUMS, 16);
  let d = load<u64>(SUMS, 24);
  for (let at = bytes, end = bytes + length; at + STRIPE <= end; at += STRIPE) {
    a = inline.always(round(a, load<u64>(at)));
    b = inline.always(round(b, load<u64>(at, 8)));
    c = inline.always(round(c, load<u64>(at, 16)));
    d = inline.always(round(d, load<u64>(at, 24)));
  }
  store<u64>(SUMS, a);
  store<u64>(SUMS, b, 8);
  store<u64>(SUMS, c, 16);
  store<u64>(SUMS, d, 24);
}

/** Ends a hash of `total` bytes, of which those after the last stripe are at `rest`. Returns its low 32 bits. */
export function finish(rest: i32, total: f64): i32 {
  const a = load<u64>(SUMS);
  const b = load<u64>(SUMS, 8);
  const c = load<u64>(SUMS, 16);
  const d = load<u64>(SUMS, 24);
  // Before any stripe, the third sum is still the seed.
  let hash = c + PRIME_5;
  if (total >= STRIPE) {
    hash = rotl<u64>(a, 1) + rotl<u64>(b, 7) + rotl<u64>(c, 12) + rotl<u64>(d, 18);
    hash = fold(fold(fold(fold(hash, a), b), c), d);
  }
  hash += <u64>total;
  const end = rest + <i32>(<u64>total % STRIPE);
  let at = rest;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4)
    hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  hash ^= hash >> 32;
  store<u64>(SUMS, hash);
  return <i32>hash;
}

/** The low 32 bits of the hash, in one call. */
export function xxh64Low(bytes: i32, length: i32, wholeSeed: f64): i32 {
  begin(wholeSeed);
  absorb(bytes, length);
  return finish(bytes + (length & -STRIPE), length);
}

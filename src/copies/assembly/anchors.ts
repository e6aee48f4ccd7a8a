// Picking anchors by the bytes before them, so that the same content gives the same anchors wherever it stands.

/** Whether a place is an anchor depends on this many bytes before it. */
const PICKING_BYTES = 16;
const PICKING_MULTIPLIER: i16 = 0x6a4d;
/** Periodic bytes could make every place an anchor. A larger gap bounds the work more tightly, and misses more copies. */
const LEAST_GAP = 8;

// A key covers more bytes where they say less, as in DNA or a sparse bitmap: it grows until this many of them differ
// from the byte before. A shorter key finds shorter copies, and is more often shared by unrelated places.
const KEY_CHANGES = 16;
const SHORTEST_KEY = 32;
const LONGEST_KEY = 128;
const KEY_MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x85ebca6b;

function mix(hashes: v128, at: i32, multiplier: v128): v128 {
  return i16x8.mul(i16x8.add(hashes, v128.load(at)), multiplier);
}

/** A 16-bit hash for each of the eight places `at`, `at + 2` and so on. That of zeros is 0. */
function pickingHashes(at: i32, multiplier: v128): v128 {
  const first = at - PICKING_BYTES;
  let hashes = i16x8.mul(v128.load(first), multiplier);
  hashes = inline.always(mix(inline.always(mix(hashes, first + 2, multiplier)), first + 4, multiplier));
  hashes = inline.always(mix(inline.always(mix(hashes, first + 6, multiplier)), first + 8, multiplier));
  hashes = inline.always(mix(inline.always(mix(hashes, first + 10, multiplier)), first + 12, multiplier));
  return inline.always(mix(hashes, first + 14, multiplier));
}

/** An odd hash of the bytes before `end`. It reads none before `start`. */
function keyBefore(end: i32, start: i32): i32 {
  const floor = max(start, end - LONGEST_KEY) + 16;
  let hash: u64 = 0;
  let changes = 0;
  for (let at = end; at >= floor && (end - at < SHORTEST_KEY || changes < KEY_CHANGES); at -= 16) {
    hash = (rotl(hash, 29) + load<u64>(at - 8)) * KEY_MULTIPLIER;
    hash = (rotl(hash, 29) + load<u64>(at - 16)) * KEY_MULTIPLIER;
    changes += popcnt(i8x16.bitmask(i8x16.ne(v128.load(at - 16), v128.load(at - 15))) & 0x7fff);
  }
  return <i32>(hash >> 32) | 1;
}

/**
 * Lists the anchors at the indexes [from, to) of the bytes at `start`, each as two i32: its index and its key. A place
 * is an anchor if its hash is among the `picked` greatest of the 65,536. Returns the end of the list, which takes at
 * most a byte for each index, and 8 more.
 */
export function listAnchors(start: i32, from: i32, to: i32, picked: i32, list: i32): i32 {
  const multiplier = i16x8.splat(PICKING_MULTIPLIER);
  const threshold = i16x8.splat(<i16>(0x7fff - picked));
  let next = list;
  let earliest = SHORTEST_KEY;
  for (let block = max(from, SHORTEST_KEY); block < to; block += 16) {
    const even = i16x8.gt_s(inline.always(pickingHashes(start + block, multiplier)), threshold);
    const odd = i16x8.gt_s(inline.always(pickingHashes(start + block + 1, multiplier)), threshold);
    let places = (i8x16.bitmask(even) & 0x5555) | (i8x16.bitmask(odd) & 0xaaaa);
    for (; places !== 0; places &= places - 1) {
      const index = block + ctz(places);
      if (index < earliest || index >= to) continue;
      earliest = index + LEAST_GAP;
      store<i32>(next, index);
      store<i32>(next, inline.always(keyBefore(start + index, start)), 4);
      next += 8;
    }
  }
  return next;
}

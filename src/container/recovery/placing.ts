// Finding where a chunk belongs after a stretch of unknown length is lost. No header says, and the checksum only
// answers yes or no, at the price of hashing the chunk; so the likely offsets are tried in order.
import { MAX_CHUNK } from "../../base/zones.js";
import type { Budget } from "./budget.js";
import { type ChunkMark, followRun, type Source } from "./marks.js";
import { belongsAt, type Decoded } from "./trial.js";

/** The sizes in which the encoder cuts its input unless told otherwise, and what most others are multiples of. */
export const USUAL_SIZES: readonly number[] = [MAX_CHUNK, 1 << 20];
export const ROUND_SIZE = 1 << 16;

/** Each offset tried has one chance in 2^32 of passing a damaged chunk. */
const MOST_MULTIPLES = 1 << 12;
/** Bytes that may be hashed in vain: at first, and then for each byte passed. One chunk gets a share of what is left. */
const FIRST_HASHES = 2 ** 33;
const HASH_RATE = 64;
const SHARE = 1 / 8;
/** What a try costs besides its bytes. */
const HASH_OVERHEAD = 1 << 12;
/** A longer chunk could be tried at too few offsets in a row. */
const LONGEST_TRIED_ANYWHERE = 1 << 14;
const HEADER_RATE = 1 / 4;

/** Counts back from the frame's total, if the headers lead all the way there. A checksum will catch a false one. */
export function offsetFromEnd(budget: Budget, source: Source, chunk: ChunkMark): number | undefined {
  if (budget.left("headers", HEADER_RATE) <= 0) return undefined;
  const { count, size, end, closed } = followRun(source, chunk, Infinity);
  budget.spend("headers", count);
  return end && (closed || chunk.checked) ? end.total - size : undefined;
}

function firstThatFits(
  budget: Budget,
  account: string,
  decoded: Decoded,
  offsets: Iterable<number>,
): number | undefined {
  const price = decoded.bytes.length + HASH_OVERHEAD;
  let allowed = SHARE * (FIRST_HASHES + budget.left(account, HASH_RATE));
  for (const offset of offsets) {
    allowed -= price;
    if (allowed < 0) break;
    if (belongsAt(decoded, offset)) return offset;
    budget.spend(account, price);
  }
  return undefined;
}

/** Multiples of each step in turn: from `expected` up, and from 0 up in case a frame's start is lost too. */
function* multiples(steps: number[], expected: number): Generator<number> {
  const tried = new Set<number>();
  for (let count = 0; tried.size < MOST_MULTIPLES; count++) {
    for (const step of steps) {
      for (const offset of [(Math.ceil(expected / step) + count) * step, count * step]) {
        if (!tried.has(offset)) yield offset;
        tried.add(offset);
      }
    }
  }
}

/** The input is cut at multiples of one size before it is cut further, so some chunk soon starts at one. */
export function roundOffset(
  budget: Budget,
  decoded: Decoded,
  expected: number,
  largest: number,
): number | undefined {
  const steps = new Set([decoded.bytes.length, largest || ROUND_SIZE, ...USUAL_SIZES, ROUND_SIZE]);
  return firstThatFits(budget, "multiples", decoded, multiples([...steps], expected));
}

function* consecutive(first: number): Generator<number> {
  for (let offset = first; ; offset++) yield offset;
}

/** Tries a short chunk at every offset from `expected` on. After so many tries, a second chunk must confirm it. */
export function anyOffset(budget: Budget, decoded: Decoded, expected: number): number | undefined {
  if (decoded.bytes.length > LONGEST_TRIED_ANYWHERE) return undefined;
  return firstThatFits(budget, "consecutive", decoded, consecutive(expected));
}

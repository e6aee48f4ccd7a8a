// Finding a chunk's offset after a stretch of unknown length is lost. Headers do not hold offsets. But the checksum is
// seeded with the offset, so a guess can be tested by hashing the chunk again. The likeliest guesses are tested first.
import type { Budget } from "./budget.js";
import { checksumFitsAt, type Decoded } from "./decoding.js";
import { type FoundChunk, followChain, type SeekableInput } from "./headers.js";
import {
  FIRST_HASHES,
  HASH_OVERHEAD,
  HASH_RATE,
  HASH_SHARE,
  HEADER_RATE,
  LONGEST_TRIED_ANYWHERE,
  MOST_MULTIPLES,
  ROUND_SIZE,
  USUAL_SIZES,
} from "./tuning.js";

/**
 * Counts back from the frame's total, if the headers lead all the way to its end marker. That marker need not be confirmed
 * if the chunk has a checksum, which will reject a wrong offset.
 */
export function offsetFromEnd(budget: Budget, input: SeekableInput, chunk: FoundChunk): number | undefined {
  if (budget.left("headers", HEADER_RATE) <= 0) return undefined;
  const { count, size, end, isEndConfirmed } = followChain(input, chunk, Infinity);
  budget.spend("headers", count);
  return end && (isEndConfirmed || chunk.checked) ? end.total - size : undefined;
}

function firstThatFits(
  budget: Budget,
  account: string,
  decoded: Decoded,
  offsets: Iterable<number>,
): number | undefined {
  const price = decoded.bytes.length + HASH_OVERHEAD;
  let allowed = HASH_SHARE * (FIRST_HASHES + budget.left(account, HASH_RATE));
  for (const offset of offsets) {
    allowed -= price;
    if (allowed < 0) break;
    if (checksumFitsAt(decoded, offset)) return offset;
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

/** Tries round offsets. The encoder always cuts at multiples of its chunk size, even if it also cuts in between. */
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

/** Tries a short chunk at every offset from `expected` on. One may fit by chance, so the caller must confirm it. */
export function anyOffset(budget: Budget, decoded: Decoded, expected: number): number | undefined {
  if (decoded.bytes.length > LONGEST_TRIED_ANYWHERE) return undefined;
  return firstThatFits(budget, "consecutive", decoded, consecutive(expected));
}

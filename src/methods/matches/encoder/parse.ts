// Running a parse over a chunk. Its sequences are packed after each step, while their literals are in the cache.

import type { Analysis } from "../../../analysis/index.js";
import { lengthForEntropy } from "../../../analysis/repeats.js";
import { ceilLog2 } from "../../../base/bits.js";
import { allocate, type Span, scoped } from "../../../base/memory.js";
import type { Encoding } from "../../encoder.js";
import type { FastParse, MatchSearch, OptimalParse } from "../../settings.js";
import { SHORTEST_MATCH } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { beginPacking, finishPacking } from "./pack.js";
import {
  FIRST_PASSES,
  FIRST_SEGMENT,
  SEGMENT,
  SHORTEST_FAST_MATCH,
  SMALL_ALPHABET_LITERAL_WEIGHT,
} from "./tuning.js";

/** The kernels parse about this many bytes in a call, so that V8 can swap in optimised code. */
const STEP = 1 << 15;
const SEQUENCE_BYTES = 12;
/** Beyond those that fit in a step: one kept from the step before, and those that start at its end. */
const SPARE_SEQUENCES = 4;
const TREE_NODE_BYTES = 8;
/** A segment ends early if its matches fill this list. The last position's may run over by POSITION_BYTES. */
const LIST_BYTES = 64 * SEGMENT;
const POSITION_BYTES = 1 << 12;
const SMALLEST_HASH_LOG = 8;
/** Past this size, a fast parse makes do with one entry for two bytes, which costs prose up to 0.5%. */
const CACHED_HASH_LOG = 14;

function parseOptimally({ address, length }: Span, search: OptimalParse): void {
  const end = address + length;
  const matches = allocate(LIST_BYTES + POSITION_BYTES);
  kernels.beginTree(allocate(TREE_NODE_BYTES * length), search.depth, search.longEnough);
  kernels.beginPaths(allocate(kernels.pathBytes(SEGMENT)), search.repeats);
  kernels.beginPricing();
  kernels.countLiterals(address, Math.min(end, address + FIRST_SEGMENT), 0);
  let segment = FIRST_SEGMENT;
  for (let from = address + 1; from < end; segment = Math.min(2 * segment, SEGMENT)) {
    const to = kernels.listMatches(from, Math.min(end, from + segment), matches, matches + LIST_BYTES);
    for (let left = segment < SEGMENT ? FIRST_PASSES : search.passes; left > 0; left--) {
      kernels.updatePrices();
      kernels.findPaths(from, to, matches);
      kernels.followPath(to, left === 1);
    }
    kernels.packSequences(false);
    from = to;
  }
}

function parseFast({ address, length }: Span, input: Analysis, search: FastParse): void {
  const shortest = lengthForEntropy(input, SHORTEST_FAST_MATCH);
  const weight = shortest > SHORTEST_FAST_MATCH ? SMALL_ALPHABET_LITERAL_WEIGHT : search.literalWeight;
  kernels.beginFastParse(weight * input.order0, shortest);
  for (let at = address; at < address + length; ) {
    at = kernels.parseFast(at, at + STEP, search.tries, search.parse === "lazy");
    kernels.packSequences(false);
  }
}

/** A table that is larger than its input needs takes longer to clear, and misses the cache more often. */
function usefulHashLog(length: number, { parse }: MatchSearch): number {
  const twoPerByte = Math.max(SMALLEST_HASH_LOG, ceilLog2(length) + 1);
  return parse === "optimal" ? twoPerByte : Math.min(twoPerByte, Math.max(CACHED_HASH_LOG, twoPerByte - 2));
}

/** `chunk` is `input` after the branch filter `filter`. */
export function parse(chunk: Span, input: Analysis, search: MatchSearch, filter: number): Encoding {
  const sequences = allocate(SEQUENCE_BYTES * (STEP / SHORTEST_MATCH + SPARE_SEQUENCES));
  const usefulLog = usefulHashLog(chunk.length, search);
  kernels.beginParse(chunk.address, chunk.length, sequences);
  kernels.beginHashing(
    lengthForEntropy(input, search.shortBytes),
    Math.min(search.shortLog, usefulLog),
    lengthForEntropy(input, search.longBytes),
    Math.min(search.longLog, usefulLog),
  );
  const packing = beginPacking(chunk);
  if (search.parse === "optimal") scoped(() => parseOptimally(chunk, search));
  else parseFast(chunk, input, search);
  return finishPacking(chunk, packing, filter);
}

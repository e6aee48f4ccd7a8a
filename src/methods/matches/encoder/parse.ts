// Running a parse over a chunk. Its sequences are packed after each step, while their literals are in the cache.

import { ceilLog2 } from "../../../base/bits.js";
import { allocate, type Span, scoped } from "../../../base/memory.js";
import type { Encoding } from "../../encoder.js";
import type { MatchSearch, Optimal } from "../../settings.js";
import { SHORTEST_MATCH } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { beginPacking, finishPacking } from "./pack.js";

/** The kernels parse about this many bytes in a call, so that V8 can swap in optimised code. */
const STEP = 1 << 15;
const SEQUENCE_BYTES = 12;
/** Beyond those that fit in a step: one kept from the step before, and those that start at its end. */
const SPARE_SEQUENCES = 4;
const TREE_NODE_BYTES = 8;
/** The optimal parse takes new prices after this many bytes; sooner at first, while it knows little. */
const SEGMENT = 1 << 14;
const FIRST_SEGMENT = 1 << 11;
const FIRST_PASSES = 3;
/** A segment ends early if its matches fill this. One position's may run over. */
const LIST_BYTES = 64 * SEGMENT;
const POSITION_BYTES = 1 << 12;
const SMALLEST_HASH_LOG = 8;

function parseOptimally({ address, length }: Span, search: Optimal): void {
  const end = address + length;
  const matches = allocate(LIST_BYTES + POSITION_BYTES);
  kernels.beginTree(allocate(TREE_NODE_BYTES * length), search.depth, search.longEnough);
  kernels.beginPaths(allocate(kernels.pathBytes(SEGMENT)), search.repeats);
  kernels.beginPricing();
  kernels.countLiterals(address, Math.min(end, address + FIRST_SEGMENT), 0);
  for (
    let from = address + 1, segment = FIRST_SEGMENT;
    from < end;
    segment = Math.min(2 * segment, SEGMENT)
  ) {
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

/** `literalBits` guides the parses that have no prices. `filter` is only recorded. */
export function parse(chunk: Span, search: MatchSearch, literalBits: number, filter: number): Encoding {
  const { address, length } = chunk;
  const sequences = allocate(SEQUENCE_BYTES * (STEP / SHORTEST_MATCH + SPARE_SEQUENCES));
  const usefulLog = Math.max(SMALLEST_HASH_LOG, ceilLog2(length) + 1);
  kernels.beginParse(address, length, sequences, Math.round(4 * search.caution * literalBits));
  kernels.beginHashing(
    search.shortBytes,
    Math.min(search.shortLog, usefulLog),
    Math.min(search.longLog, usefulLog),
  );
  const packing = beginPacking(chunk);
  if (search.parse === "optimal") {
    scoped(() => parseOptimally(chunk, search));
  } else {
    for (let at = address; at < address + length; ) {
      at = kernels.parseGreedily(at, at + STEP, search.shortBytes, search.tries, search.parse === "lazy");
      kernels.packSequences(false);
    }
  }
  return finishPacking(chunk, packing, filter);
}

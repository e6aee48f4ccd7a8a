// Comparing a chunk with the bytes that lie some distance before it. Those are outside kernel memory, so they are
// fetched into a buffer of the chunk's size, each to the index of the byte that it is compared with.
import { type Address, allocate, heap, type Span } from "../../base/memory.js";
import { kernels } from "../generated/encoder.js";
import type { Sources } from "../sources.js";

/** Repeats that are this near, and within one chunk, are left to `matches`, which codes them more cheaply. */
const NEAR = 1 << 20;
/** The first fetch of a search, after which they double. A larger one saves calls, and copies more bytes in vain. */
const FIRST_FETCH = 256;

/** A range of indexes in the chunk, whose bytes are much like those `distance` before them. */
export interface Alignment {
  start: number;
  end: number;
  distance: number;
}

/** How an extension is scored. Each equal byte adds 1. */
export interface Scoring {
  /** What a byte that differs takes off. */
  penalty: number;
  /** How far the score may fall below its best before the search ends. */
  maxDrop: number;
}

export const EXACT: Scoring = { penalty: 1, maxDrop: 0 };

export class Comparer {
  readonly chunk: Span;
  /** The buffer for fetched bytes, and how far before the chunk it lies. */
  readonly fetched: Address;
  readonly offset: number;
  /** Of the chunk's first byte, among the sources. */
  readonly position: number;
  private readonly sources: Sources;

  /** The chunk is the latest that was added to `sources`. */
  constructor(chunk: Span, sources: Sources) {
    this.chunk = chunk;
    this.fetched = allocate(chunk.length);
    this.offset = chunk.address - this.fetched;
    this.position = sources.end - chunk.length;
    this.sources = sources;
  }

  /** The largest range around the index `at` that may be copied from this distance. It may be empty, or not hold `at`. */
  reach(at: number, distance: number): Alignment {
    const { baseLength, window } = this.sources;
    const { length } = this.chunk;
    // The indexes whose sources are the base's first byte, and the byte after its last.
    const baseStart = distance - this.position;
    const baseEnd = baseStart + baseLength;
    if (at < baseEnd) return { start: Math.max(0, baseStart), end: Math.min(length, baseEnd), distance };
    const end = distance > window ? 0 : distance < NEAR ? Math.min(length, distance) : length;
    return { start: Math.max(0, baseEnd), end, distance };
  }

  fetch(from: number, to: number, distance: number): void {
    this.sources.read(this.position + from - distance, heap.subarray(this.fetched + from, this.fetched + to));
  }

  /** The equal bytes on both sides of the index `at`, within [from, to). */
  matchAround(at: number, distance: number, from: number, to: number): Alignment {
    const reach = this.reach(at, distance);
    if (at < reach.start || at >= reach.end) return { start: at, end: at, distance };
    const start = this.extend(at, Math.max(from, reach.start), distance, EXACT);
    return { start, end: this.extend(at, Math.min(to, reach.end), distance, EXACT), distance };
  }

  /** The index between `from` and `limit`, on either side, where the score is best. All between must be within reach. */
  extend(from: number, limit: number, distance: number, { penalty, maxDrop }: Scoring): number {
    const { address } = this.chunk;
    let best = from;
    for (let fetchedTo = from, size = FIRST_FETCH; fetchedTo !== limit; size *= 2) {
      const to = limit > from ? Math.min(limit, fetchedTo + size) : Math.max(limit, fetchedTo - size);
      this.fetch(Math.min(fetchedTo, to), Math.max(fetchedTo, to), distance);
      fetchedTo = to;
      best = kernels.extend(address + best, address + to, this.offset, penalty, maxDrop) - address;
      if (kernels.stoppedEarly()) break;
    }
    return best;
  }

  /** How many bytes of a range differ at this distance. All do, if it cannot be copied from there. */
  countDifferences(from: number, to: number, distance: number): number {
    const reach = this.reach(from, distance);
    if (from < reach.start || to > reach.end) return to - from;
    this.fetch(from, to, distance);
    return kernels.countDifferences(this.chunk.address + from, this.chunk.address + to, this.offset);
  }
}

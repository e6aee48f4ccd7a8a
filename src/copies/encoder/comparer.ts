// Comparing a chunk with the bytes that lie some distance before it. Indexes are into the chunk.
import type { Sources } from "../sources.js";

/** Repeats that are this near, and within one chunk, are left to `matches`. */
const NEAR = 1 << 20;
/** Sources are read in steps that grow from the first size to the second. */
const FIRST_STEP = 64;
const LAST_STEP = 1 << 16;

/** A stretch of the chunk that is much like the bytes `distance` before it. */
export interface Alignment {
  start: number;
  end: number;
  distance: number;
}

/** How a stretch is scored: 1 for each byte that agrees. */
export interface Tolerance {
  /** What a byte that differs takes off. */
  penalty: number;
  /** How far the score may fall below its best before the search ends. */
  drop: number;
}

export class Comparer {
  readonly bytes: Uint8Array;
  /** At the indexes last fetched, the bytes that they are compared with. */
  readonly shadow: Uint8Array;
  private readonly sources: Sources;
  private readonly position: number;
  private readonly words: DataView;
  private readonly shadowWords: DataView;

  /** The chunk is the latest that was added to `sources`. */
  constructor(bytes: Uint8Array, sources: Sources, shadow: Uint8Array) {
    this.bytes = bytes;
    this.shadow = shadow;
    this.sources = sources;
    this.position = sources.end - bytes.length;
    this.words = new DataView(bytes.buffer, bytes.byteOffset);
    this.shadowWords = new DataView(shadow.buffer, shadow.byteOffset);
  }

  /** The most of the chunk, around the byte at `at`, that one may copy from this distance. It may be empty. */
  reach(at: number, distance: number): Alignment {
    const { baseLength, window } = this.sources;
    const [zero, { length }] = [distance - this.position, this.bytes];
    const own = zero + baseLength;
    if (at < own) return { start: Math.max(0, zero), end: Math.min(length, own), distance };
    const end = distance > window ? 0 : distance < NEAR ? Math.min(length, distance) : length;
    return { start: Math.max(0, own), end, distance };
  }

  fetch(from: number, to: number, distance: number): void {
    this.sources.read(this.position + from - distance, this.shadow.subarray(from, to));
  }

  /** The first index from `from` on, up to `to`, at which the fetched bytes differ. */
  firstDifference(from: number, to: number): number {
    const { bytes, shadow, words, shadowWords } = this;
    let at = from;
    while (at + 4 <= to && words.getInt32(at, true) === shadowWords.getInt32(at, true)) at += 4;
    while (at < to && bytes[at] === shadow[at]) at++;
    return at;
  }

  /** The bytes that agree exactly, back and forth from the one at `at`, but not before `floor`. */
  match(at: number, distance: number, floor: number): Alignment {
    const reach = this.reach(at, distance);
    if (at < reach.start || at >= reach.end) return { start: at, end: at, distance };
    let end = at;
    for (let step = FIRST_STEP, to = at; end === to && to < reach.end; step = Math.min(4 * step, LAST_STEP)) {
      to = Math.min(end + step, reach.end);
      this.fetch(end, to, distance);
      end = this.firstDifference(end, to);
    }
    const start = this.stretch(at, Math.max(floor, reach.start), distance, { penalty: 1, drop: 0 });
    return { start, end, distance };
  }

  /** How far from `from`, towards `limit` on either side, the score is best. All between must be within reach. */
  stretch(from: number, limit: number, distance: number, { penalty, drop }: Tolerance): number {
    const { bytes, shadow } = this;
    const [direction, behind] = limit > from ? [1, 0] : [-1, 1];
    let best = from;
    let deficit = 0;
    for (let at = from, step = FIRST_STEP; at !== limit; step = Math.min(4 * step, LAST_STEP)) {
      const to = at + direction * Math.min(step, Math.abs(limit - at));
      this.fetch(Math.min(at, to), Math.max(at, to), distance);
      while (at !== to) {
        deficit += bytes[at - behind] === shadow[at - behind] ? -1 : penalty;
        at += direction;
        if (deficit > drop) return best;
        if (deficit >= 0) continue;
        deficit = 0;
        best = at;
      }
    }
    return best;
  }

  /** The bytes of a stretch that do not agree at this distance, or cannot be copied from it. */
  countDifferences(from: number, to: number, distance: number): number {
    const reach = this.reach(from, distance);
    if (from < reach.start || to > reach.end) return to - from;
    this.fetch(from, to, distance);
    let count = 0;
    for (let at = this.firstDifference(from, to); at < to; at = this.firstDifference(at + 1, to)) count++;
    return count;
  }

  /** Writes what must be added to the fetched bytes to get the chunk's. The target may be the shadow, up to `from`. */
  writeDifferences(from: number, to: number, target: Uint8Array, start = 0): void {
    const { bytes, shadow } = this;
    for (let at = from, carry = 0; at < to; at++) {
      const known = shadow[at] + carry;
      const difference = ((bytes[at] - known) << 24) >> 24;
      target[start + at - from] = difference;
      carry = (known + difference) >> 8;
    }
  }
}

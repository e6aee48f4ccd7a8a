import { signedVarint, varint } from "../../base/bytes.js";
import { sum, times } from "../../base/lists.js";
import { DELTA_HEADER_BYTES, DELTA_SLACK, deltaHeader } from "../format.js";
import type { Alignment, Comparer } from "./comparer.js";

export interface Copy extends Alignment {
  /** Set if it differs all over, and must stay in one piece for its records' sake. */
  isDense?: boolean;
}

/** Fewer equal bytes between two that differ are cheaper as zeros among the differences than as an entry. */
const LEAST_RUN = 8;
/** Long stretches of differences are likely records, which a cut would put out of step. So they keep longer runs. */
const LONGEST_KEPT = 256;

/** The next run of equal bytes that is worth an entry. It is empty, at `to`, if there is none. */
function nextRun(comparer: Comparer, from: number, to: number): [start: number, end: number] {
  for (let start = from; start < to; ) {
    const end = comparer.firstDifference(start, to);
    if (end - start >= LEAST_RUN + Math.min((start - from) >> 1, LONGEST_KEPT) || end === to)
      return [start, end];
    start = end + 1;
  }
  return [to, to];
}

export class DeltaWriter {
  private buffer = new Uint8Array(0);

  /** Returns the chunk followed by its delta, or nothing if that would be too large. It overwrites the shadow. */
  write(comparer: Comparer, copies: Copy[], baseLength: number, checksum: number): Uint8Array | undefined {
    const { bytes, shadow } = comparer;
    const lists = times<number[]>(4, () => []);
    const literals: Uint8Array[] = [];
    let [at, lastDistance, differences] = [0, baseLength, 0];
    for (const { start, end, distance, isDense } of copies) {
      comparer.fetch(start, end, distance);
      if (start > at) literals.push(bytes.subarray(at, start));
      for (let from = start; from < end; from = at) {
        const to = Math.min(end, from + distance);
        const [runStart, runEnd] = isDense ? [to, to] : nextRun(comparer, from, to);
        comparer.writeDifferences(from, runStart, shadow, differences);
        lists[0].push(...varint(from - at));
        lists[1].push(...signedVarint(distance - lastDistance));
        lists[2].push(...varint(runStart - from));
        lists[3].push(...varint(runEnd - runStart));
        differences += runStart - from;
        [at, lastDistance] = [runEnd, distance];
      }
    }
    literals.push(bytes.subarray(at));
    const sizes = [...lists.map(({ length }) => length), differences, sum(literals, ({ length }) => length)];
    if (sum(sizes, (size) => size) > bytes.length + DELTA_SLACK || sizes.some((size) => size > bytes.length))
      return undefined;
    const room = 2 * bytes.length + DELTA_HEADER_BYTES + DELTA_SLACK;
    if (this.buffer.length < room) this.buffer = new Uint8Array(room);
    let length = 0;
    for (const piece of [
      bytes,
      deltaHeader(checksum, sizes),
      ...lists,
      shadow.subarray(0, differences),
      ...literals,
    ]) {
      this.buffer.set(piece, length);
      length += piece.length;
    }
    return this.buffer.subarray(0, length);
  }
}

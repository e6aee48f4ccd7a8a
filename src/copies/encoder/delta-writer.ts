// Writing a list of copies as the six parts of a delta; see docs/format/copies.md.
import { signedVarint, varint } from "../../base/bytes.js";
import { sum, times } from "../../base/lists.js";
import { allocate, bytesOf, heap } from "../../base/memory.js";
import { DELTA_HEADER_BYTES, DELTA_SLACK, deltaHeader } from "../format.js";
import { kernels } from "../generated/encoder.js";
import type { Alignment, Comparer } from "./comparer.js";

export interface Copy extends Alignment {
  /** Set if it differs all over. It is then one entry, so that its records stay aligned among the differences. */
  isDense?: boolean;
}

function append(list: number[], value: number): void {
  if (value < 128) list.push(value);
  else list.push(...varint(value));
}

/** A copy becomes one entry for each long run of equal bytes in it. The differences overwrite the fetched bytes. */
function partsOf(comparer: Comparer, copies: Copy[], baseLength: number): ArrayLike<number>[] {
  const { chunk, fetched, offset } = comparer;
  const [gaps, shifts, corrections, lengths] = times<number[]>(4, () => []);
  const differences = { address: fetched, length: 0 };
  const literals = { address: allocate(chunk.length), length: 0 };
  let at = chunk.address;
  const takeLiterals = (to: number): void => {
    heap.copyWithin(literals.address + literals.length, at, to);
    literals.length += to - at;
  };
  let lastDistance = baseLength;
  for (const { start, end, distance, isDense } of copies) {
    comparer.fetch(start, end, distance);
    takeLiterals(chunk.address + start);
    for (let from = chunk.address + start; from < chunk.address + end; from = at) {
      // An entry may not overlap its source.
      const to = Math.min(chunk.address + end, from + distance);
      const runStart = isDense ? to : kernels.findEqualRun(from, to, offset);
      const runLength = kernels.matchLength(runStart, offset, to);
      kernels.subtract(from, runStart, offset, differences.address + differences.length);
      differences.length += runStart - from;
      append(gaps, from - at);
      if (distance === lastDistance) shifts.push(0);
      else shifts.push(...signedVarint(distance - lastDistance));
      append(corrections, runStart - from);
      append(lengths, runLength);
      at = runStart + runLength;
      lastDistance = distance;
    }
  }
  takeLiterals(chunk.address + chunk.length);
  return [gaps, shifts, corrections, lengths, bytesOf(differences), bytesOf(literals)];
}

export class DeltaWriter {
  private buffer = new Uint8Array(0);

  /** Returns the chunk followed by its delta, or nothing if the format does not allow a delta that large. */
  write(comparer: Comparer, copies: Copy[], baseLength: number, checksum: number): Uint8Array | undefined {
    const { chunk } = comparer;
    const parts = partsOf(comparer, copies, baseLength);
    const sizes = parts.map(({ length }) => length);
    if (sum(sizes, (size) => size) > chunk.length + DELTA_SLACK || Math.max(...sizes) > chunk.length)
      return undefined;
    const room = 2 * chunk.length + DELTA_HEADER_BYTES + DELTA_SLACK;
    if (this.buffer.length < room) this.buffer = new Uint8Array(room);
    let length = 0;
    for (const piece of [bytesOf(chunk), deltaHeader(checksum, sizes), ...parts]) {
      this.buffer.set(piece, length);
      length += piece.length;
    }
    return this.buffer.subarray(0, length);
  }
}

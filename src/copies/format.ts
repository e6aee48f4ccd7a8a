// What the encoder and the decoder of far copies agree on; see docs/format/copies.md.
//
// A chunk of copies decodes, on any thread, to a delta. The calling thread, which alone has the earlier bytes, applies it.
import { sum, times } from "../base/lists.js";

/** An entry is four numbers, each in a list of its own. */
export const DELTA_LISTS = 4;
/** The lists, the differences and the literals. */
export const DELTA_PARTS = DELTA_LISTS + 2;
/** The checksum of the original, and the sizes of the parts, in 32 bits each. */
export const DELTA_HEADER_BYTES = 4 * (1 + DELTA_PARTS);
/** By how much the parts may exceed their chunk. */
export const DELTA_SLACK = 32;

export function deltaHeader(checksum: number, sizes: number[]): Uint8Array {
  const header = new DataView(new ArrayBuffer(DELTA_HEADER_BYTES));
  for (const [index, number] of [checksum, ...sizes].entries()) header.setInt32(4 * index, number, true);
  return new Uint8Array(header.buffer);
}

/** Reads the delta that `bytes` start with. */
export function readDelta(bytes: Uint8Array): { checksum: number; parts: Uint8Array[]; length: number } {
  const header = new DataView(bytes.buffer, bytes.byteOffset);
  const sizes = times(DELTA_PARTS, (index) => header.getInt32(4 + 4 * index, true));
  const endOf = (count: number): number => DELTA_HEADER_BYTES + sum(sizes.slice(0, count), (size) => size);
  return {
    checksum: header.getInt32(0, true),
    parts: times(DELTA_PARTS, (index) => bytes.subarray(endOf(index), endOf(index + 1))),
    length: endOf(DELTA_PARTS),
  };
}

import { ByteReader } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { sum, times } from "../../base/lists.js";
import { type Address, allocate, heap, heap32, type Span } from "../../base/memory.js";
import type { Decoder } from "../decoder.js";
import { MOST_PARTS, RECORD_LABELS } from "./format.js";
import { kernels } from "./generated/decoder.js";

/** The kernel takes this many bytes of the list in a call, so that V8 can swap in optimised code. */
const LIST_SLICE = 1 << 12;

/** Says what is wrong with an entry that the kernel has refused. */
function refuse(entry: Address, listEnd: Address): never {
  // The reader throws if the entry is cut short, or its varint is malformed.
  new ByteReader(heap.subarray(entry + 1, listEnd)).varint();
  throw corrupt("a region lies outside its part");
}

function restore(output: Address, [list, ...parts]: Span[]): void {
  const table = allocate(8 * MOST_PARTS);
  const bounds = heap32.subarray(table >> 2, (table >> 2) + 2 * MOST_PARTS).fill(0);
  for (let missing = parts.length; missing < MOST_PARTS; missing++) bounds[2 * missing + 1] = -1;
  bounds.set(parts.flatMap(({ address, length }) => [address, address + length]));

  const listEnd = list.address + list.length;
  kernels.beginOutput(output);
  for (let entry = list.address; entry < listEnd; ) {
    const sliceEnd = Math.min(entry + LIST_SLICE, listEnd);
    entry = kernels.appendRegions(entry, sliceEnd, listEnd, table);
    if (entry < sliceEnd) refuse(entry, listEnd);
  }
  const hasBytesLeft = parts.some((_, part) => bounds[2 * part] < bounds[2 * part + 1]);
  if (hasBytesLeft) throw corrupt("a chunk's regions do not fill it");
}

function describe(sizes: number[]): string {
  const firstFilled = sizes.findIndex((size) => size > 0);
  const label = Object.values(RECORD_LABELS).find(({ emptyParts }) => emptyParts === firstFilled);
  return label?.description ?? "regions";
}

export const decoder: Decoder = {
  cost: 4,
  open(reader, size) {
    const [list, ...sizes] = times(1 + reader.byte(), () => reader.varint());
    const rest = size - sum(sizes, (part) => part);
    if (rest < 0) throw corrupt("a chunk's regions are too large for it");
    return {
      description: describe(sizes),
      parts: [list, ...sizes, rest],
      streams: [],
      rawBytes: 0,
      restore: (output, _next, parts) => restore(output, parts),
    };
  },
};

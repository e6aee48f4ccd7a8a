import { ByteReader } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { sum, times } from "../../base/lists.js";
import { type Address, bytesOf, heap, type Span } from "../../base/memory.js";
import type { Decoder } from "../decoder.js";

function restore(output: Address, [list, ...parts]: Span[]): void {
  const reader = new ByteReader(bytesOf(list));
  for (let at = output; reader.remaining > 0; ) {
    const part = parts[reader.byte()];
    const length = reader.varint();
    if (!part || length > part.length) throw corrupt("a region lies outside its part");
    heap.copyWithin(at, part.address, part.address + length);
    at += length;
    part.address += length;
    part.length -= length;
  }
  if (parts.some(({ length }) => length > 0)) throw corrupt("a chunk's regions do not fill it");
}

export const decoder: Decoder = {
  cost: 4,
  open(reader, size) {
    const [list, ...sizes] = times(1 + reader.byte(), () => reader.varint());
    const rest = size - sum(sizes, (part) => part);
    if (rest < 0) throw corrupt("a chunk's regions are too large for it");
    return {
      description: "regions",
      parts: [list, ...sizes, rest],
      streams: [],
      rawBytes: 0,
      restore: (output, _next, parts) => restore(output, parts),
    };
  },
};

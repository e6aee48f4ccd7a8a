// The body of a chunk of copies. What it restores is the delta, and not yet the original.
import { corrupt } from "../base/errors.js";
import { sum, times } from "../base/lists.js";
import { bytesOf, heap } from "../base/memory.js";
import type { Decoder } from "../methods/decoder.js";
import { DELTA_HEADER_BYTES, DELTA_PARTS, DELTA_SLACK, deltaHeader } from "./format.js";

export const decoder: Decoder = {
  cost: 3,
  open(reader, size) {
    const checksum = reader.int32();
    const sizes = times(DELTA_PARTS, () => reader.varint());
    if (sum(sizes, (part) => part) > size + DELTA_SLACK) throw corrupt("a delta is too large for its chunk");
    return {
      description: "far copies",
      parts: sizes,
      streams: [],
      rawBytes: 0,
      restore(output, _next, parts) {
        heap.set(deltaHeader(checksum, sizes), output);
        let at = output + DELTA_HEADER_BYTES;
        for (const part of parts) {
          heap.set(bytesOf(part), at);
          at += part.length;
        }
      },
    };
  },
};

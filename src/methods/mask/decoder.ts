import { corrupt, unsupported } from "../../base/errors.js";
import { heap } from "../../base/memory.js";
import type { Decoder } from "../decoder.js";
import { kernels } from "./generated/mask.js";

const WIDEST = 8;

export const decoder: Decoder = {
  cost: 5,
  open(reader, size) {
    const [head, width] = [reader.varint(), reader.byte()];
    if (width < 1 || width > WIDEST) throw unsupported(`masked elements of ${width} bytes`);
    if (head + width > size) throw corrupt("a chunk's masked elements do not fit it");
    const fill = reader.span(width);
    const count = Math.floor((size - head) / width);
    const end = head + count * width;
    return {
      description: "masked",
      parts: [size - count * width, count, count * width],
      streams: [],
      rawBytes: 0,
      restore(output, _next, [edges, mask, values]) {
        kernels.combine(output + head, count, width, fill.address, mask.address, values.address);
        heap.copyWithin(output, edges.address, edges.address + head);
        heap.copyWithin(output + end, edges.address + head, edges.address + edges.length);
      },
    };
  },
};

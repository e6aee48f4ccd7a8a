import { corrupt, unsupported } from "../../base/errors.js";
import { kernels as planeKernels } from "../../base/generated/planes.js";
import { times } from "../../base/lists.js";
import { allocate, heap } from "../../base/memory.js";
import type { Decoder } from "../decoder.js";
import { kernels } from "./generated/decoder.js";
import { MAX_WORD, planeLength, type Records } from "./layout.js";

function describe({ stride, word }: Records): string {
  const parts = [stride > 1 && `${stride} planes`, word > 0 && `${8 * word}-bit delta`];
  return parts.filter(Boolean).join(", ") || "1 plane";
}

export const decoder: Decoder = {
  cost: 2,
  open(reader, size) {
    const shape = reader.byte();
    const [stride, offset, word] = [(shape & 15) + 1, shape >> 4, reader.byte()];
    if (word > MAX_WORD) throw unsupported(`record transform ${word}`);
    if (offset >= stride || offset + stride > size || (word > 0 && stride % word !== 0)) {
      throw corrupt("a chunk's records do not fit together");
    }
    const layout = { stride, offset, word };
    const length = planeLength(layout, size);
    const whole = length * stride;
    const before = reader.take(offset);
    const after = reader.take(size - offset - whole);
    return {
      description: describe(layout),
      streams: times(stride, (index) => ({
        name: `plane ${stride - 1 - index}`,
        length,
        context: index > 0 ? "cross-plane" : undefined,
      })),
      rawBytes: size - whole,
      restore(output, next) {
        const planes = allocate(whole);
        for (let plane = planes + whole - length; plane >= planes; plane -= length)
          next(plane, plane + length);
        const merged = word > 0 ? allocate(whole) : output + offset;
        planeKernels.mergePlanes(planes, merged, stride, length);
        if (word > 0) kernels.deltaDecode(merged, output + offset, whole, stride, word);
        heap.set(before, output);
        heap.set(after, output + offset + whole);
      },
    };
  },
};

import type { ByteReader } from "../../base/bytes.js";
import { corrupt, unsupported } from "../../base/errors.js";
import { allocate, heap } from "../../base/memory.js";
import { describeFilter, FILTER_SHIFT, filterBranches } from "../../transforms/branches/filter.js";
import { NO_FILTER, X86_CALLS } from "../../transforms/branches/format.js";
import { describe } from "../../transforms/numbers/describe.js";
import { readHeader } from "../../transforms/numbers/read-header.js";
import { recordCount } from "../../transforms/numbers/shape.js";
import type { Decoder, Layout } from "../decoder.js";
import { codeBytes, readByteModel } from "./bytes.js";
import { decodeRecords, readModels } from "./columns-decoder.js";
import { modelKinds } from "./engine.js";
import { kernels } from "./generated/mixing.js";

/** For each byte of a chunk. No encoder comes near it. */
const MOST_STEPS = 64;

type Opened = Pick<Layout, "description" | "streams" | "restore">;

function openBytes(reader: ByteReader, size: number, filter: number): Opened {
  const model = readByteModel(reader, size);
  const records = model.stride > 0 ? ` in records of ${model.stride}` : "";
  return {
    description: `mixing bytes${records}${model.calls ? describeFilter(X86_CALLS) : ""}${describeFilter(filter)}`,
    streams: [],
    restore(output) {
      const bytes = { address: output, length: size };
      codeBytes(bytes, model);
      if (model.calls) filterBranches(bytes, X86_CALLS, -1);
      filterBranches(bytes, filter, -1);
    },
  };
}

function openNumbers(reader: ByteReader, size: number): Opened {
  const header = readHeader(reader, size);
  const models = readModels(header);
  const { head, stride } = header;
  const count = recordCount(header, size);
  const edgeBytes = size - count * stride;
  return {
    description: `mixing ${describe(header)}`,
    streams: [{ name: "edges", length: edgeBytes }],
    restore(output, next) {
      const edges = allocate(edgeBytes);
      next(edges);
      decodeRecords(header, models, output + head, count);
      heap.copyWithin(output, edges, edges + head);
      heap.copyWithin(output + head + count * stride, edges + head, edges + edgeBytes);
    },
  };
}

export const decoder: Decoder = {
  cost: 1000,
  open(reader, size, { coder, label }) {
    if (coder.codec !== "rans") throw unsupported(`mixing with the codec ${label}`);
    const first = reader.byte();
    const filter = first >> FILTER_SHIFT;
    const kind = modelKinds[first - (filter << FILTER_SHIFT)];
    if (kind === "bytes" ? describeFilter(filter) === undefined : !kind || filter !== NO_FILTER)
      throw unsupported(`model for mixing ${first}`);
    const { restore, ...layout } =
      kind === "bytes" ? openBytes(reader, size, filter) : openNumbers(reader, size);
    const steps = reader.varint();
    if (steps > MOST_STEPS * size) throw corrupt(`a chunk of ${size} bytes has ${steps} steps`);
    const spans = reader.span(reader.varint());
    return {
      ...layout,
      rawBytes: 0,
      ownCoding: { steps, bytes: spans.length },
      restore(output, next) {
        kernels.startCoder(spans.address, spans.length, coder.accuracy, steps);
        restore(output, next, []);
        kernels.finishCoder();
        if (kernels.hasFailed()) throw corrupt("the steps of a mixed chunk do not match its spans");
      },
    };
  },
};

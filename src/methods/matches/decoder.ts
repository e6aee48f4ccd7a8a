import type { ByteReader } from "../../base/bytes.js";
import { corrupt, unsupported } from "../../base/errors.js";
import { allocate, claimTables, type Span } from "../../base/memory.js";
import { describeFilter, FILTER_SHIFT, filterBranches } from "../../transforms/branches/filter.js";
import type { Decoder, NextStream } from "../decoder.js";
import { type Fields, LOW_BITS_SHIFT, PRECISION_MASK, streamShapes } from "./fields.js";
import {
  BAD_DISTANCE,
  BATCH,
  CODED_BITS,
  LONGEST_EXCESS,
  NO_FAULT,
  OVERREAD,
  SHORTEST_MATCH,
  TOO_LONG,
  UNREAD,
} from "./format.js";
import { kernels } from "./generated/decoder.js";

const FAULTS: Record<number, string> = {
  [BAD_DISTANCE]: "a match starts before its chunk",
  [TOO_LONG]: "a sequence runs past the end of its chunk",
  [OVERREAD]: "a chunk's sequences need more than its streams hold",
  [UNREAD]: "a chunk's streams hold more than its sequences need",
};

function check(fault: number): void {
  if (fault !== NO_FAULT) throw corrupt(FAULTS[fault]);
}

function readFields(reader: ByteReader, size: number): Fields {
  const flags = reader.byte();
  const topBits = flags & PRECISION_MASK;
  const lowBits = (flags >> LOW_BITS_SHIFT) & PRECISION_MASK;
  const filter = flags >> FILTER_SHIFT;
  if (describeFilter(filter) === undefined || topBits + lowBits > CODED_BITS)
    throw unsupported(`form of matches ${flags}`);
  const [sequences, literals] = [reader.varint(), reader.varint()];
  const [runBytes, lengthBytes] = [reader.varint(), reader.varint()];
  if (literals + SHORTEST_MATCH * sequences > size || runBytes > literals || lengthBytes > size - literals) {
    throw corrupt("a chunk's streams are too long for its size");
  }
  return { topBits, lowBits, filter, sequences, literals, runBytes, lengthBytes };
}

function restore(fields: Fields, raw: Span, output: Span, next: NextStream): void {
  const { sequences, runBytes, lengthBytes } = fields;
  // The room after a stream is for what a damaged batch may read before it is stopped.
  const tokens = allocate(sequences);
  const codes = allocate(sequences);
  const runs = allocate(runBytes + LONGEST_EXCESS * BATCH);
  const lengths = allocate(lengthBytes + LONGEST_EXCESS * BATCH);
  const literals = allocate(output.length);
  next(tokens);
  next(codes, tokens);
  next(runs);
  next(lengths);
  next(literals);

  claimTables(kernels.tableBytes());
  kernels.beginOutput(output.address, output.length, literals, fields.literals);
  kernels.beginExcesses(runs, runBytes, lengths, lengthBytes);
  kernels.beginDistances(raw.address, raw.length, fields.topBits, fields.lowBits);
  for (let done = 0; done < sequences; done += BATCH) {
    check(kernels.restoreBatch(tokens + done, codes + done, Math.min(BATCH, sequences - done)));
  }
  check(kernels.finish());
  filterBranches(output, fields.filter, -1);
}

export const decoder: Decoder = {
  cost: 2,
  open(reader, size) {
    const fields = readFields(reader, size);
    const raw = reader.span(reader.varint());
    return {
      description: `matches${describeFilter(fields.filter)}`,
      streams: streamShapes(fields),
      rawBytes: raw.length,
      restore: (address, next) => restore(fields, raw, { address, length: size }, next),
    };
  },
};

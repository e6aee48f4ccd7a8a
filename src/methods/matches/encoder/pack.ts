// From the sequences of a parse to a chunk's fields and streams.
import { ceilLog2 } from "../../../base/bits.js";
import { varint } from "../../../base/bytes.js";
import { type Address, allocate, heap, type Span } from "../../../base/memory.js";
import { FILTER_SHIFT } from "../../../transforms/branches/filter.js";
import type { Encoding } from "../../encoder.js";
import { type Fields, LOW_BITS_SHIFT, type Precision, streamShapes } from "../fields.js";
import { BATCH, CODED_BITS, LONG_LENGTH, LONG_RUN, SHORTEST_MATCH } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { SEQUENCES_FOR_TOP_BITS } from "./tuning.js";

function choosePrecision(sequences: number): Precision {
  const lowBits = kernels.chooseLowBits();
  const affordable = SEQUENCES_FOR_TOP_BITS.filter((least) => sequences >= least).length;
  return { lowBits, topBits: Math.max(0, Math.min(affordable, CODED_BITS) - lowBits) };
}

/** Where a chunk's streams are being written. */
export interface Packing {
  tokens: Address;
  distances: Address;
  runs: Address;
  lengths: Address;
  literals: Address;
}

/** Raw bits overwrite the distances that they come from, starting this far before them. */
const RAW_HEADROOM = 16;

/** The chunk's length is rounded up, so that successive chunks get the same addresses and touch no new pages. */
export function beginPacking(chunk: Span): Packing {
  const length = 1 << ceilLog2(chunk.length);
  const mostSequences = Math.ceil(length / SHORTEST_MATCH);
  const tokens = allocate(mostSequences);
  const distances = allocate(RAW_HEADROOM + 4 * mostSequences) + RAW_HEADROOM;
  const [runs, lengths] = [LONG_RUN, LONG_LENGTH].map((least) => allocate(Math.ceil(length / least)));
  const literals = allocate(length);
  kernels.beginPacking(tokens, distances, runs, lengths, literals);
  return { tokens, distances, runs, lengths, literals };
}

export function finishPacking(chunk: Span, packing: Packing, filter: number): Encoding {
  const { tokens, distances, runs, lengths, literals } = packing;
  kernels.packSequences(true);
  kernels.packLastLiterals();
  const sequences = kernels.sequenceCount();
  const { topBits, lowBits } = choosePrecision(sequences);
  const codes = allocate(Math.ceil(chunk.length / SHORTEST_MATCH));
  const raw = distances - RAW_HEADROOM;
  kernels.beginDistances(raw);
  for (let from = 0; from < sequences; from += BATCH) {
    kernels.packDistances(from, Math.min(from + BATCH, sequences), codes, topBits, lowBits);
  }

  const fields: Fields = {
    topBits,
    lowBits,
    filter,
    sequences,
    literals: kernels.literalsEnd() - literals,
    runBytes: kernels.runsEnd() - runs,
    lengthBytes: kernels.lengthsEnd() - lengths,
  };
  const rawBits = heap.subarray(raw, kernels.rawEnd());
  const header = [topBits | (lowBits << LOW_BITS_SHIFT) | (filter << FILTER_SHIFT)];
  for (const count of [sequences, fields.literals, fields.runBytes, fields.lengthBytes, rawBits.length]) {
    header.push(...varint(count));
  }
  const addresses = [tokens, codes, runs, lengths, literals];
  return {
    fields: [header, rawBits],
    streams: streamShapes(fields).map(({ length, predefined, context }, index) => ({
      address: addresses[index],
      length,
      predefined,
      contexts: context ? tokens : undefined,
    })),
  };
}

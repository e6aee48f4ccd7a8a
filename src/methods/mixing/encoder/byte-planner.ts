// Choosing a model for bytes, from how often each occurs. A trial would cost more than it could gain.

import type { Analysis } from "../../../analysis/index.js";
import { allocate, heap32, type Span, scoped } from "../../../base/memory.js";
import { HISTOGRAM_BYTES } from "../../../entropy/blocks/addresses.js";
import { kernels as counting } from "../../../entropy/blocks/generated/encoder.js";
import { chooseFilter, withAbsoluteBranches } from "../../../transforms/branches/encoder.js";
import { NO_FILTER, X86_CALLS } from "../../../transforms/branches/format.js";
import type { ByteModel } from "../bytes.js";
import { balancedTree } from "../tree.js";

type Preset = Omit<ByteModel, "calls" | "stride" | "tree">;

const PROSE: Preset = {
  contexts: ["order 1", "order 2", "order 3", "order 4", "order 6", "word", "two words", "skipped word"],
  rate: 3,
  countAfterMiss: 15,
  shortest: 6,
  trusted: 24,
};
/** Logs, tables, markup and source code. */
const STRUCTURED: Preset = {
  contexts: ["match", "order 1", "order 3", "order 6", "column", "word", "field", "earlier field"],
  rate: 5,
  countAfterMiss: 8,
  shortest: 5,
  trusted: 12,
};
const BINARY: Preset = {
  contexts: [
    "match",
    "order 1",
    "order 2",
    "order 3",
    "bytes 2 and 3",
    "bytes 2 and 4",
    "high bits",
    "order 4",
  ],
  rate: 5,
  countAfterMiss: 8,
  shortest: 5,
  trusted: 12,
};
const RECORDS: Preset = {
  contexts: ["match", "order 1", "order 2", "order 3", "bytes 2 and 3", "column", "field", "earlier field"],
  rate: 7,
  countAfterMiss: 8,
  shortest: 4,
  trusted: 12,
};

/** The share of letters and spaces above which text is prose. */
const LEAST_LETTERS = 0.88;

const isSpace = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13);
const isProse = (byte: number): boolean =>
  isSpace(byte) || byte > 127 || ((byte | 32) >= 97 && (byte | 32) <= 122);

function countsOf({ address, length }: Span): Int32Array {
  return scoped(() => {
    const counts = allocate(HISTOGRAM_BYTES);
    counting.countBytes(address, length, counts);
    return heap32.slice(counts >> 2, (counts >> 2) + 256);
  });
}

function shareOf(counts: Int32Array, total: number, matters: (byte: number) => boolean): number {
  return counts.reduce((sum, count, byte) => sum + (matters(byte) ? count : 0), 0) / total;
}

/**
 * The bytes to code, their model, and any filter that the model does not name. `stride` is the length of the records
 * that the chunk may have, or 0.
 */
export function planBytes(
  chunk: Analysis,
  stride: number,
): { bytes: Span; model: ByteModel; filter: number } {
  const filter = chooseFilter(chunk);
  const calls = filter === X86_CALLS;
  const bytes = withAbsoluteBranches(chunk, filter);
  const counts = countsOf(bytes);
  const text = {
    ...(shareOf(counts, bytes.length, isProse) > LEAST_LETTERS ? PROSE : STRUCTURED),
    stride: 0,
  };
  const preset = chunk.isText ? text : { ...(stride > 0 ? RECORDS : BINARY), stride };
  const model = { ...preset, calls, tree: balancedTree(counts, bytes.length) };
  return { bytes, model, filter: calls ? NO_FILTER : filter };
}

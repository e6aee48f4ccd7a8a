import { bytesOf, copyIn, type Span } from "../../kernels/memory.js";
import { ARM64, FILTERS, NO_FILTER, X86_CALLS, X86_OPERANDS } from "./format.js";

/** Kernels go through a chunk in steps of about this many bytes, so that V8 can swap in optimised code. */
export const STEP = 1 << 15;

/** A filter lies in the high bits of a byte. */
export const FILTER_SHIFT = 4;

type MoveBranches = (
  filter: number,
  start: number,
  end: number,
  from: number,
  stop: number,
  sign: number,
) => number;

/** What a filter adds to the description of its chunk. Undefined if it is reserved. */
export function describeFilter(filter: number): string | undefined {
  if (filter >= ARM64 && filter < FILTERS) return ", ARM64 branches";
  if (filter === X86_OPERANDS) return ", x86 calls and operands";
  if (filter === X86_CALLS) return ", x86 calls";
  return filter === NO_FILTER ? "" : undefined;
}

/** Makes targets absolute with a `sign` of 1, and relative again with -1. */
export function filterBranches(
  { address, length }: Span,
  filter: number,
  sign: 1 | -1,
  moveBranches: MoveBranches,
): void {
  const end = address + length;
  for (let at = address; filter !== NO_FILTER && at < end; ) {
    at = moveBranches(filter, address, end, at, Math.min(at + STEP, end), sign);
  }
}

export function withAbsoluteBranches(chunk: Span, filter: number, moveBranches: MoveBranches): Span {
  if (filter === NO_FILTER) return chunk;
  const copy = copyIn(bytesOf(chunk));
  filterBranches(copy, filter, 1, moveBranches);
  return copy;
}

import type { Span } from "../../base/memory.js";
import { ARM64, FILTERS, NO_FILTER, X86_CALLS, X86_OPERANDS } from "./format.js";
import { kernels } from "./generated/filter.js";

/** Kernels go through a chunk in steps of about this many bytes, so that V8 can swap in optimised code. */
const STEP = 1 << 15;

/** A filter lies in the high bits of a byte. */
export const FILTER_SHIFT = 4;

/** What a filter adds to the description of its chunk. Undefined if it is reserved. */
export function describeFilter(filter: number): string | undefined {
  if (filter >= ARM64 && filter < FILTERS) return ", ARM64 branches";
  if (filter === X86_OPERANDS) return ", x86 calls and operands";
  if (filter === X86_CALLS) return ", x86 calls";
  return filter === NO_FILTER ? "" : undefined;
}

/** Makes targets absolute with a `sign` of 1, and relative again with -1. */
export function filterBranches({ address, length }: Span, filter: number, sign: 1 | -1): void {
  const end = address + length;
  for (let at = address; filter !== NO_FILTER && at < end; ) {
    at = kernels.moveBranches(filter, address, end, at, Math.min(at + STEP, end), sign);
  }
}

import { bytesOf, copyIn, type Span } from "../../kernels/memory.js";

/** Kernels go through a chunk in steps of about this many bytes, so that V8 can swap in optimised code. */
export const STEP = 1 << 15;

type MoveBranches = (start: number, end: number, from: number, stop: number, sign: number) => number;

/** Makes the targets of x86 calls absolute with a `sign` of 1, and relative again with -1. */
export function filterBranches({ address, length }: Span, sign: 1 | -1, moveBranches: MoveBranches): void {
  const end = address + length;
  for (let at = address, stop = address; stop < end; ) {
    stop += STEP;
    at = moveBranches(address, end, at, stop, sign);
  }
}

export function withAbsoluteBranches(chunk: Span, moveBranches: MoveBranches): Span {
  const copy = copyIn(bytesOf(chunk));
  filterBranches(copy, 1, moveBranches);
  return copy;
}

const LEAST_GAINED = 4;

export function hasBranches(
  { address, length }: Span,
  branchesGained: (start: number, size: number) => number,
): boolean {
  return branchesGained(address, length) >= LEAST_GAINED;
}

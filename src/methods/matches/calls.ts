import { bytesOf, copyIn, type Span } from "../../kernels/memory.js";

/** Kernels go through a chunk in steps of about this many bytes, so that V8 can swap in optimised code. */
export const STEP = 1 << 15;

type MoveCalls = (start: number, end: number, from: number, stop: number, sign: number) => number;

/** Makes the targets of x86 calls absolute with a `sign` of 1, and relative again with -1. */
export function filterCalls({ address, length }: Span, sign: 1 | -1, moveCalls: MoveCalls): void {
  const end = address + length;
  for (let at = address, stop = address; stop < end; ) {
    stop += STEP;
    at = moveCalls(address, end, at, stop, sign);
  }
}

export function withAbsoluteCalls(chunk: Span, moveCalls: MoveCalls): Span {
  const copy = copyIn(bytesOf(chunk));
  filterCalls(copy, 1, moveCalls);
  return copy;
}

// Sparse output: a file system stores nothing for a page that was never written, and reads it as zeros.
const PAGE = 4096;
const zeroPage = Buffer.alloc(PAGE);

function isZero(bytes: Uint8Array, start: number, end: number): boolean {
  return (
    bytes[start] === 0 && bytes[end - 1] === 0 && zeroPage.compare(bytes, start, end, 0, end - start) === 0
  );
}

/** Cuts `bytes`, which belong at `position` in a file, into runs of pages that are all zeros or have data. */
export function forEachRun(
  bytes: Uint8Array,
  position: number,
  visit: (run: Uint8Array, isHole: boolean) => void,
): void {
  let runStart = 0;
  let inHole = false;
  for (let start = 0; start < bytes.length; ) {
    const end = Math.min(start + PAGE - ((position + start) % PAGE), bytes.length);
    if (isZero(bytes, start, end) !== inHole) {
      if (start > runStart) visit(bytes.subarray(runStart, start), inHole);
      runStart = start;
      inHole = !inHole;
    }
    start = end;
  }
  visit(bytes.subarray(runStart), inHole);
}

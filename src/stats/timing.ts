/** Browsers blur their clocks, so short work may seem to take no time at all. */
const SHORTEST_SECONDS = 1e-9;

/**
 * Repeats `work` until `budgetSeconds` have passed, and returns its shortest time: whatever else the machine does
 * can only lengthen a run.
 */
export function fastestSeconds(work: () => unknown, budgetSeconds: number): number {
  const deadline = performance.now() + 1000 * budgetSeconds;
  let fastest = Infinity;
  let finished: number;
  do {
    const started = performance.now();
    work();
    finished = performance.now();
    fastest = Math.min(fastest, finished - started);
  } while (finished < deadline);
  return Math.max(fastest / 1000, SHORTEST_SECONDS);
}

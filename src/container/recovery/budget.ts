import { MAX_CHUNK } from "../../base/zones.js";

/**
 * Keeps the work that comes to nothing in proportion to the bytes passed, so that no input makes the search more
 * than linear. Each kind of work has an account of its own: a flood of poor candidates cannot starve the good ones.
 */
export class Budget {
  /** Bytes scanned or restored. A head start lets the first few chunks be tried. */
  passed = MAX_CHUNK;
  private readonly spent = new Map<string, number>();

  /** What remains in an account that earns `rate` for each byte passed. It may be overdrawn, once. */
  left(account: string, rate: number): number {
    return rate * this.passed - (this.spent.get(account) ?? 0);
  }

  spend(account: string, amount: number): void {
    this.spent.set(account, (this.spent.get(account) ?? 0) + amount);
  }
}

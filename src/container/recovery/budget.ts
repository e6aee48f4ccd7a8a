import { MAX_CHUNK } from "../../base/zones.js";

/**
 * Limits the work spent on false candidates to a multiple of the bytes passed, so that recovery takes linear time on any
 * input. Each kind of work has its own account, so that many poor candidates cannot use up what the good ones need.
 */
export class Budget {
  /** Bytes scanned or restored. It starts above 0 so that the first few chunks can be tried. */
  passed = MAX_CHUNK;
  private readonly spent = new Map<string, number>();

  /** What remains in an account that earns `rate` for each byte passed. Any work may start while that is positive. */
  left(account: string, rate: number): number {
    return rate * this.passed - (this.spent.get(account) ?? 0);
  }

  spend(account: string, amount: number): void {
    this.spent.set(account, (this.spent.get(account) ?? 0) + amount);
  }
}

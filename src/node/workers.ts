import type { Tinypool } from "tinypool";
import { AnsError } from "../errors.js";
import type { Outcome, Task } from "./worker.js";

/** Each worker has its next task at hand, since the main thread cannot pass one over while it is coding. */
export const TASKS_PER_WORKER = 3;

/** Worker threads, shared by all the streams that ask for the same number. Idle ones let the process exit. */
export class Workers {
  private static readonly pools = new Map<number, Workers>();

  static ofSize(size: number): Workers {
    const workers = Workers.pools.get(size) ?? new Workers(size);
    Workers.pools.set(size, workers);
    return workers;
  }

  private readonly size: number;
  private readonly pool: Promise<Tinypool>;
  private running = 0;

  private constructor(size: number) {
    this.size = size;
    this.pool = import("tinypool").then(({ Tinypool }) => {
      const pool = new Tinypool({
        filename: new URL("./worker.js", import.meta.url).href,
        minThreads: size,
        maxThreads: size,
        concurrentTasksPerWorker: TASKS_PER_WORKER,
      });
      // A worker that dies between tasks is replaced, and has harmed nobody.
      return pool.on("error", () => {});
    });
  }

  get hasRoom(): boolean {
    return this.running < this.size * TASKS_PER_WORKER;
  }

  /** Resolves to the length of the output. */
  async run(task: Task): Promise<number> {
    let outcome: Outcome;
    this.running++;
    try {
      outcome = await (await this.pool).run(task);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw new AnsError("WORKER_FAILED", `a worker thread failed: ${reason}`, { cause });
    } finally {
      this.running--;
    }
    if ("code" in outcome) throw new AnsError(outcome.code, outcome.message);
    return outcome.length;
  }
}

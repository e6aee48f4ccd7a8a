// Worker threads, shared by every stream in the process. They are started one by one as work piles up, and do
// not keep the process alive while idle.
//
// This is not tinypool, which never settles the tasks of a worker that exits without an error, nor piscina, which
// brings a native addon.
import { AnsError } from "../errors.js";
import type { Parcel } from "./job.js";
import type { Outcome, Task } from "./worker.js";

/** Each worker has its next tasks at hand, since the main thread cannot pass one over while it is coding. */
export const TASKS_PER_WORKER = 3;

const NO_WORKER_FILE: unknown[] = ["MODULE_NOT_FOUND", "ERR_INVALID_URL"];

const pool: PoolWorker[] = [];
/** Set when there is no worker file to load, as in a bundle. The calling thread then does all the work. */
let unavailable = false;
let latestDeath: AnsError | undefined;

class PoolWorker {
  private thread: import("node:worker_threads").Worker | undefined;
  private ready = false;
  private readonly waiting: { resolve(output: Parcel): void; reject(error: AnsError): void }[] = [];

  constructor() {
    this.start().catch((error: unknown) => this.die(error));
  }

  get hasRoom(): boolean {
    return this.ready && this.waiting.length < TASKS_PER_WORKER;
  }

  run(task: Task): Promise<Parcel> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.thread?.ref();
      this.thread?.postMessage(task, [task.input.buffer]);
    });
  }

  private async start(): Promise<void> {
    const { Worker } = await import("node:worker_threads");
    // Piping a worker's output to ours would make our stdout non-blocking, and our flags may not suit a worker.
    const options = { stdout: true, stderr: true, execArgv: [] };
    this.thread = new Worker(new URL("./worker.cjs", import.meta.url), options)
      .on("message", (message: Outcome | "ready") => this.receive(message))
      .on("error", (error) => this.die(error))
      .on("exit", (status) => this.die(`it exited with status ${status}`));
    this.thread.unref();
  }

  private receive(message: Outcome | "ready"): void {
    if (message === "ready") this.ready = true;
    else if (message instanceof Uint8Array) this.waiting.shift()?.resolve(message);
    else this.waiting.shift()?.reject(new AnsError(message.code, message.message));
    if (this.waiting.length === 0) this.thread?.unref();
  }

  private die(cause: unknown): void {
    if (!pool.includes(this)) return;
    pool.splice(pool.indexOf(this), 1);
    if (!this.ready && cause instanceof Error && "code" in cause && NO_WORKER_FILE.includes(cause.code)) {
      unavailable = true;
      return;
    }
    const reason = (cause instanceof Error ? cause.message : String(cause)).split("\n")[0];
    latestDeath = new AnsError(
      "WORKER_FAILED",
      `a worker thread failed (${reason}); try again with one thread (-T1)`,
      {
        cause,
      },
    );
    for (const task of this.waiting.splice(0)) task.reject(latestDeath);
  }
}

/** One stream's use of the pool. */
export class Crew {
  private readonly deathBefore = latestDeath;

  /** One of the first `size` workers that can take a task now. Throws if any has died since the crew was formed. */
  findIdle(size: number): Pick<PoolWorker, "run"> | undefined {
    if (latestDeath !== this.deathBefore) throw latestDeath;
    const worker = pool.find((worker, index) => index < size && worker.hasRoom);
    if (!worker && !unavailable && pool.length < size) pool.push(new PoolWorker());
    return worker;
  }
}

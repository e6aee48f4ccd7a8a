// One worker, as the calling thread sees it.
import type { MessagePort, Worker } from "node:worker_threads";
import { AnsError } from "../errors.js";
import { compiledModules } from "../kernels/load.js";
import type { Parcel, Result, Task } from "./job.js";
import type { Reply, Request } from "./worker.js";

/** A task, and who waits for it. */
export interface Errand {
  task: Task;
  /** Whose it is. Nobody's, if it is abandoned or only for practice. */
  owner: object | undefined;
  /** The milliseconds that it should take. */
  time: number;
  resolve(result: Result<Parcel>): void;
  reject(error: unknown): void;
}

/** About how many milliseconds pass before a new worker is ready, and how many more its first job takes. */
export const START_TIME = 50;
export const WARM_UP_TIME = 30;
/** After this many milliseconds without work a worker ends, which frees its memory. */
const IDLE_TIME = 10_000;

const OPTIONS = {
  // Piping a worker's output to ours would make our stdout non-blocking, and our flags may not suit a worker.
  stdout: true,
  stderr: true,
  execArgv: [],
  // The defaults take 500 MiB more of address space, and let garbage grow to 48 MiB.
  resourceLimits: { codeRangeSizeMb: 32, maxYoungGenerationSizeMb: 3 },
};

/** Loaded only when needed, for a quicker start. */
let workerThreads: Promise<typeof import("node:worker_threads")> | undefined;

export class Thread {
  /** It has started, and may be given errands. */
  ready = false;
  /** It has done one, so its TypeScript is compiled. */
  warm = false;
  gone = false;

  /** By the number that their replies will carry, oldest first. */
  private readonly pending = new Map<number, Errand>();
  private nextId = 0;
  private readonly onChange: (thread: Thread) => void;
  private worker: Worker | undefined;
  /** Ours alone. Anything in the process may post on the worker's own port, as Node's loader does under `--watch`. */
  private port: MessagePort | undefined;
  private modulesSent = 0;
  private awaited = false;
  private idleTimer: NodeJS.Timeout | undefined;

  /** `onChange` is called when the thread becomes ready, finishes an errand, or is gone. */
  constructor(onChange: (thread: Thread) => void) {
    this.onChange = onChange;
    this.start().catch((error: unknown) => this.end(error));
  }

  get errands(): Errand[] {
    return [...this.pending.values()];
  }

  /** Milliseconds of work in hand. */
  get backlog(): number {
    return this.errands.reduce((sum, errand) => sum + errand.time, 0);
  }

  run(errand: Errand): void {
    const id = this.nextId++;
    const request: Request = { ...errand.task, id, modules: [...compiledModules].slice(this.modulesSent) };
    this.modulesSent = compiledModules.size;
    this.pending.set(id, errand);
    this.holdProcess();
    this.port?.postMessage(request, [request.input.buffer]);
  }

  /** Says whether errands are queued for the next free worker. */
  setAwaited(awaited: boolean): void {
    this.awaited = awaited;
    this.holdProcess();
  }

  /** Gives up the errands of `owner`. If no others are left, and replacing the worker is quicker, it is ended. */
  abandon(owner: object, reason: unknown): void {
    for (const errand of this.errands.filter((errand) => errand.owner === owner)) {
      errand.owner = undefined;
      errand.reject(reason);
    }
    if (this.backlog > 4 * START_TIME && !this.errands.some((errand) => errand.owner)) this.end("abandoned");
    else this.holdProcess();
  }

  private async start(): Promise<void> {
    workerThreads ??= import("node:worker_threads");
    const { MessageChannel, Worker } = await workerThreads;
    const { port1, port2 } = new MessageChannel();
    this.port = port1.on("message", (message: Reply | "ready") => this.receive(message));
    port1.on("messageerror", (error) => this.end(error)).unref();
    const options = { ...OPTIONS, workerData: port2, transferList: [port2] };
    this.worker = new Worker(new URL("./worker.cjs", import.meta.url), options)
      .on("error", (error) => this.end(error))
      .on("exit", (status) => this.end(`it exited with status ${status}`));
    this.holdProcess();
  }

  /** A worker keeps the process alive only while someone waits for it. */
  private holdProcess(): void {
    if (this.awaited || this.errands.some((errand) => errand.owner)) this.worker?.ref();
    else this.worker?.unref();
  }

  private receive(message: Reply | "ready"): void {
    if (this.gone) return;
    this.warm = this.ready;
    this.ready = true;
    if (message !== "ready") {
      const errand = this.pending.get(message.id);
      if (!errand) {
        this.end("it answered a task that it was not given");
        return;
      }
      this.pending.delete(message.id);
      if ("output" in message) errand.resolve(message);
      else errand.reject(new AnsError(message.code, message.message));
    }
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.errands.length === 0 && this.end("idle"), IDLE_TIME).unref();
    this.holdProcess();
    this.onChange(this);
  }

  private end(cause: unknown): void {
    if (this.gone) return;
    this.gone = true;
    clearTimeout(this.idleTimer);
    this.worker?.terminate();
    this.port?.close();
    const reason = (cause instanceof Error ? cause.message : String(cause)).split("\n")[0];
    const message = `a worker thread failed (${reason}); try again with one thread (-T1)`;
    for (const errand of this.errands) errand.reject(new AnsError("WORKER_FAILED", message, { cause }));
    this.pending.clear();
    this.onChange(this);
  }
}

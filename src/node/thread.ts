// One worker, as the calling thread sees it.
import type { MessagePort, Worker } from "node:worker_threads";
import { AnsError } from "../base/errors.js";
import { compiledModules } from "../base/load.js";
import type { Result, TaskInput, TransferBuffer } from "./job.js";
import type { Reply, Request } from "./worker.js";

/** A task, and who waits for it. */
export interface Task {
  given: TaskInput;
  /** Whose it is. Nobody's, if it is abandoned. */
  owner: object | undefined;
  /** The milliseconds that it should take. */
  time: number;
  resolve(result: Result<TransferBuffer>): void;
  reject(error: unknown): void;
}

/** About how many milliseconds pass before a new worker is ready. */
export const START_TIME = 50;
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
  /** It has started, and may be given tasks. */
  ready = false;
  gone = false;

  /** By the number that their replies will carry, oldest first. */
  private readonly pending = new Map<number, Task>();
  private nextId = 0;
  private readonly onChange: (thread: Thread) => void;
  private worker: Worker | undefined;
  /** Ours alone. Anything in the process may post on the worker's own port, as Node's loader does under `--watch`. */
  private port: MessagePort | undefined;
  private modulesSent = 0;
  private awaited = false;
  private idleTimer: NodeJS.Timeout | undefined;

  /** `onChange` is called when the thread becomes ready, finishes a task, or is gone. */
  constructor(onChange: (thread: Thread) => void) {
    this.onChange = onChange;
    this.start().catch((error: unknown) => this.end(error));
  }

  get tasks(): Task[] {
    return [...this.pending.values()];
  }

  /** Milliseconds of work in hand. */
  get backlog(): number {
    return this.tasks.reduce((sum, task) => sum + task.time, 0);
  }

  run(task: Task): void {
    const id = this.nextId++;
    const request: Request = { ...task.given, id, modules: [...compiledModules].slice(this.modulesSent) };
    this.modulesSent = compiledModules.size;
    this.pending.set(id, task);
    this.holdProcess();
    this.port?.postMessage(request, [request.input.buffer]);
  }

  /** Says whether tasks are queued for the next free worker. */
  setAwaited(awaited: boolean): void {
    this.awaited = awaited;
    this.holdProcess();
  }

  /** Gives up the tasks of `owner`. If no others are left, and replacing the worker is quicker, it is ended. */
  abandon(owner: object, reason: unknown): void {
    for (const task of this.tasks.filter((task) => task.owner === owner)) {
      task.owner = undefined;
      task.reject(reason);
    }
    if (this.backlog > 4 * START_TIME && !this.tasks.some((task) => task.owner)) this.end("abandoned");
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
    if (this.awaited || this.tasks.some((task) => task.owner)) this.worker?.ref();
    else this.worker?.unref();
  }

  private receive(message: Reply | "ready"): void {
    if (this.gone) return;
    this.ready = true;
    if (message !== "ready") {
      const task = this.pending.get(message.id);
      if (!task) {
        this.end("it answered a task that it was not given");
        return;
      }
      this.pending.delete(message.id);
      if ("output" in message) task.resolve(message);
      else task.reject(new AnsError(message.code, message.message));
    }
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.tasks.length === 0 && this.end("idle"), IDLE_TIME).unref();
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
    for (const task of this.tasks) task.reject(new AnsError("WORKER_FAILED", message, { cause }));
    this.pending.clear();
    this.onChange(this);
  }
}

import { inTurn, nextTask } from "../api/turns.js";
import { MAX_CHUNK } from "../base/zones.js";
import { DELTA_HEADER_BYTES, DELTA_SLACK } from "../copies/format.js";
import { type Job, type Result, runJob, type TaskInput, type TransferBuffer, wrap } from "./job.js";
import { defaultThreads } from "./limits.js";
import * as pool from "./pool.js";
import { START_TIME, type Task, type Thread } from "./thread.js";

/** Takes output in order, one part at a time. The bytes are only lent, until it returns or resolves. */
export interface Sink {
  (bytes: Uint8Array): void | Promise<void>;
  /** Set if it is done with the bytes when it returns, even if it returns a promise. That saves a copy. */
  prompt?: boolean;
}

export interface Work {
  job: Job;
  input: Uint8Array;
  /** Of the original bytes. */
  size: number;
  /** Roughly, in nanoseconds for each of them. */
  cost: number;
}

// Times are in milliseconds.
/** A shorter job takes less time to do here than to send to a worker. */
const SHORTEST_TASK = 0.03;
/** One worker is started for every this much work that remains. */
const WORK_PER_WORKER = 2 * START_TIME;
/** `Work.cost` assumes slow data. Until a job has been timed, it is taken to need this share of that. */
const UNTIMED = 0.25;
const BYTES_PER_WORKER = 2 * MAX_CHUNK;
/** A shorter job counts as this long against the read-ahead. */
const LEAST_WEIGHT = 1 << 18;

/**
 * How many tasks one worker may hold. They are sent ahead, because this thread cannot send any while it codes or writes.
 * A worker would finish a few short ones in that time, so it gets more of those.
 */
function mostTasks({ size }: Work): number {
  return size <= LEAST_WEIGHT ? 24 : 4;
}

function nominalTime({ size, cost }: Work): number {
  return (size * cost) / 1e6;
}

/** About how much memory a thread needs for such work. The slow methods are those with large tables. */
function memoryFor({ size, cost }: Work): number {
  return (16 << 20) + size * (cost < 100 ? 36 : 60);
}

/** Buffers for reuse: a fresh page costs a fault, and the collector is slow to free an old one. */
class Buffers {
  private readonly spare: ArrayBuffer[] = [];

  /** A copy of `bytes`, in a buffer that the chunk or the delta for `size` original bytes fits too. */
  wrap(bytes: Uint8Array, size: number): TransferBuffer {
    // Chunks may be of any size, as in an archive. With only a few sizes of buffer, each is used again.
    const room = Math.max(bytes.length, 2 ** Math.ceil(Math.log2(size)) + DELTA_HEADER_BYTES + DELTA_SLACK);
    const fitting = this.spare.findLastIndex(({ byteLength }) => byteLength >= room && byteLength < 2 * room);
    return wrap(bytes, fitting < 0 ? new ArrayBuffer(room) : this.spare.splice(fitting, 1)[0]);
  }

  release(transfer: TransferBuffer): void {
    this.spare.push(transfer.buffer);
  }
}

/**
 * Runs jobs and delivers their output in order. A job that would hold this thread for too long waits for a worker.
 * A faster job goes to a worker only when that shortens the total time. The bytes that wait for delivery are limited,
 * so a slow sink holds back the input.
 */
export class Scheduler {
  /** Called on the first failure, which may come between calls. */
  onFailure: (error: unknown) => void = () => {};

  private readonly threads: number | undefined;
  private readonly maxBlockingMs: number;
  private readonly sink: Sink;
  /** Two pools, because a buffer that only ever holds compressed output leaves most of its pages untouched. */
  private readonly taskBuffers = new Buffers();
  private readonly outputBuffers = new Buffers();
  /** Oldest first. Each follows the one before. */
  private readonly deliveries: { done: Promise<void>; weight: number }[] = [];
  private failure: { error: unknown } | undefined;
  /** Bytes of input: in all, as far as is known, and in the jobs so far. */
  private expected: number | undefined;
  private submitted = 0;
  /** The total time of the finished jobs. */
  private spent = 0;
  /** The last job's measured time, divided by its estimate. */
  private timeRatio: number | undefined;

  /** At most `threads` code at once, and this one takes no job of more than `maxBlockingMs` milliseconds. */
  constructor(threads: number | undefined, maxBlockingMs: number, sink: Sink) {
    this.threads = threads || undefined;
    this.maxBlockingMs = maxBlockingMs;
    this.sink = sink;
  }

  /** A hint: about this many bytes of input are still to come. */
  expect(bytes: number): void {
    this.expected = this.submitted + bytes;
  }

  /** Starts a job, whose input is free again once this resolves. */
  async submit(work: Work): Promise<void> {
    this.check();
    this.submitted += work.input.length;
    // Quick jobs so far do not show that the next will be quick too.
    const longest = nominalTime(work) * Math.max(1, this.timeRatio ?? 1);
    // While this thread codes, it cannot hand a queued job to the worker that has become free.
    if (longest > this.maxBlockingMs || pool.hasQueued(this) || this.isFullyStaffed(work)) {
      const threads = this.threadsFor(work);
      const poolSize = Math.max(threads, defaultThreads(memoryFor(work)));
      this.send(work, longest, (task) => pool.enqueue(task, threads, poolSize));
    } else {
      const time = nominalTime(work) * (this.timeRatio ?? UNTIMED);
      const helper = await this.findHelper(work, time);
      if (helper) this.send(work, time, (task) => helper.run(task));
      else await inTurn(() => this.runHere(work));
    }
    const readAhead = pool.hasWorkers() ? (this.threadsFor(work) - 1) * BYTES_PER_WORKER + MAX_CHUNK : 0;
    while (this.undelivered > readAhead) await this.deliveries[0].done;
    this.check();
  }

  /** Resolves once every job so far is delivered. */
  async drain(): Promise<void> {
    await this.deliveries.at(-1)?.done;
    this.check();
  }

  /** Delivers nothing more. */
  fail(error: unknown): void {
    if (this.failure) return;
    this.failure = { error };
    pool.abandon(this, error);
    this.onFailure(error);
  }

  check(): void {
    if (this.failure) throw this.failure.error;
  }

  private get undelivered(): number {
    return this.deliveries.reduce((sum, { weight }) => sum + weight, 0);
  }

  private threadsFor(work: Work): number {
    return this.threads ?? defaultThreads(memoryFor(work));
  }

  /** Whether coding here would make one thread too many. */
  private isFullyStaffed(work: Work): boolean {
    const workers = pool.workingFor(this).length;
    return workers > 0 && workers >= this.threadsFor(work);
  }

  /** Starts as many workers as the remaining work is worth. Returns one that should take this job, if any should. */
  private async findHelper(work: Work, time: number): Promise<Thread | undefined> {
    // An input of unknown length is taken to be half over.
    const bytesLeft = (this.expected ?? -1) - this.submitted;
    const timeLeft = bytesLeft >= 0 ? (time * bytesLeft) / work.input.length : this.spent;
    const wanted = Math.floor(timeLeft / WORK_PER_WORKER);
    if (time < SHORTEST_TASK || (wanted === 0 && !pool.hasWorkers())) return undefined;
    const share = this.threadsFor(work) - 1;
    if (share === 0) return undefined;
    pool.grow(Math.min(share, wanted));
    // Workers are heard from only between tasks.
    await nextTask();
    this.check();
    const thread = pool.leastBusy(this, share);
    const most = mostTasks(work);
    if (!thread || thread.tasks.length >= Math.min(most, BYTES_PER_WORKER / work.size)) return undefined;
    // The worker must get to this job before this thread would finish all the rest, and must not be busy with a long
    // job of another stream.
    return thread.backlog < Math.min(timeLeft, 2 * most * time) ? thread : undefined;
  }

  private record(work: Work, took: number): void {
    this.timeRatio = took / nominalTime(work);
    this.spent += took;
  }

  private inputFor({ job, input, size }: Work): TaskInput {
    return { job, input: this.taskBuffers.wrap(input, size) };
  }

  private send(work: Work, time: number, post: (task: Task) => void): void {
    const result = new Promise<Result<TransferBuffer>>((resolve, reject) => {
      post({ given: this.inputFor(work), owner: this, time, resolve, reject });
    });
    // A job's failure is reported in its turn, after the output before it.
    result.then(({ took }) => this.record(work, took)).catch(() => {});
    this.deliver(work, async () => this.pass((await result).output, this.taskBuffers));
  }

  private runHere(work: Work): void {
    this.check();
    const { output, took } = runJob(work.job, work.input);
    this.record(work, took);
    if (this.sink.prompt && this.deliveries.length === 0) {
      const taken = Promise.resolve(this.sink(output));
      this.deliver(work, () => taken);
    } else {
      const transfer = this.outputBuffers.wrap(output, work.size);
      this.deliver(work, () => this.pass(transfer, this.outputBuffers));
    }
  }

  private async pass(output: TransferBuffer, buffers: Buffers): Promise<void> {
    if (!this.failure) await this.sink(output);
    buffers.release(output);
  }

  private deliver({ size }: Work, delivery: () => Promise<void>): void {
    const done = (this.deliveries.at(-1)?.done ?? Promise.resolve())
      .then(delivery)
      .catch((error: unknown) => this.fail(error))
      .then(() => void this.deliveries.shift());
    this.deliveries.push({ done, weight: Math.max(size, LEAST_WEIGHT) });
  }
}

import { inTurn, nextTask } from "../api/turns.js";
import { MAX_FRAMING } from "../container/format.js";
import { MAX_CHUNK } from "../kernels/zones.js";
import { type Job, type Parcel, type Result, runJob, type Task, wrap } from "./job.js";
import { defaultThreads } from "./limits.js";
import { Pace } from "./pace.js";
import * as pool from "./pool.js";
import { type Errand, START_TIME, type Thread, WARM_UP_TIME } from "./thread.js";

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
/** A shorter job is done sooner than it is handed over. */
const SHORTEST_ERRAND = 0.03;
/** Starting a worker takes a few from this thread, which must be a small share of the whole. */
const WORK_PER_WORKER = 3 * START_TIME;
/** V8 compiles on a spare core for about this long, so a shorter stream gains nothing from a worker on the last. */
const WORK_FOR_LAST_CORE = { encoding: 700, decoding: 350 };
const BYTES_PER_WORKER = 2 * MAX_CHUNK;
/** A shorter job counts as this long against the read-ahead. */
const LEAST_WEIGHT = 1 << 18;

/**
 * A worker has its next errands at hand, since this thread cannot pass one over while it is coding or writing. It
 * would run through a few short ones before this thread is back.
 */
function mostErrands({ size }: Work): number {
  return size <= LEAST_WEIGHT ? 24 : 4;
}

/** About how much memory a thread needs for such work. The slow methods are those with large tables. */
function memoryFor({ size, cost }: Work): number {
  return (16 << 20) + size * (cost < 100 ? 14 : 60);
}

/** Buffers for reuse: a fresh page costs a fault, and the collector is slow to free an old one. */
class Buffers {
  private readonly spare: ArrayBuffer[] = [];

  /** A copy of `bytes`, in a buffer that the output for `size` original bytes fits too. */
  wrap(bytes: Uint8Array, size: number): Parcel {
    const buffer = this.spare.pop();
    const room = Math.max(bytes.length, size + MAX_FRAMING);
    return wrap(bytes, buffer && buffer.byteLength >= room ? buffer : new ArrayBuffer(room));
  }

  release(parcel: Parcel): void {
    this.spare.push(parcel.buffer);
  }
}

/**
 * Runs jobs and delivers their output in order. A job that would hold this thread for too long waits for a worker.
 * Any other goes to a worker only if that brings the end nearer, and is done here otherwise. Few bytes may be
 * undelivered, so a slow sink holds back the input.
 */
export class Scheduler {
  readonly pace = new Pace();
  /** Called on the first failure, which may come between calls. */
  onFailure: (error: unknown) => void = () => {};

  private readonly threads: number | undefined;
  private readonly patience: number;
  private readonly sink: Sink;
  /** Apart, because those that hold only compressed output leave most of their pages untouched. */
  private readonly errandBuffers = new Buffers();
  private readonly outputBuffers = new Buffers();
  /** Oldest first. Each follows the one before. */
  private readonly deliveries: { done: Promise<void>; weight: number }[] = [];
  private failure: { error: unknown } | undefined;

  /** At most `threads` code at once, and this one takes no job of more than `patience` milliseconds. */
  constructor(threads: number | undefined, patience: number, sink: Sink) {
    this.threads = threads || undefined;
    this.patience = patience;
    this.sink = sink;
  }

  /** Starts a job, whose input is free again once this resolves. */
  async submit(work: Work): Promise<void> {
    this.check();
    const forecast = (work.size * work.cost) / 1e6;
    this.pace.begin(work.input.length, forecast);
    // Quick jobs so far do not show that the next will be quick too.
    const longest = Math.max(forecast, this.pace.time(forecast));
    // While this thread codes, it cannot hand a queued job to the worker that has become free.
    if (longest > this.patience || pool.hasQueued(this) || this.isFullyStaffed(work)) {
      const threads = this.threadsFor(work);
      const poolSize = Math.max(threads, defaultThreads(memoryFor(work)));
      this.send(work, forecast, longest, (errand) => pool.enqueue(errand, threads, poolSize));
    } else {
      const helper = await this.findHelper(work, forecast);
      if (helper) this.send(work, forecast, this.pace.time(forecast), (errand) => helper.run(errand));
      else await inTurn(() => this.runHere(work, forecast));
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

  /** Starts the workers that the work pays for. Returns one that should take this job, if any should. */
  private async findHelper(work: Work, forecast: number): Promise<Thread | undefined> {
    const { timeBegun, timeKnown, timeLikely } = this.pace;
    const time = this.pace.time(forecast);
    const affordable = (timeBegun + timeKnown) / WORK_PER_WORKER;
    const wanted = Math.floor(Math.min(affordable, (time + timeLikely) / (START_TIME + WARM_UP_TIME)));
    if (time < SHORTEST_ERRAND || (wanted === 0 && !pool.hasWorkers())) return undefined;
    const share = this.threadsFor(work) - 1;
    if (share === 0) return undefined;
    const forLastCore = WORK_FOR_LAST_CORE["header" in work.job ? "decoding" : "encoding"];
    const spareCores = timeBegun + timeKnown < forLastCore ? defaultThreads(0) - 2 : share;
    pool.grow(Math.min(share, wanted, spareCores));
    // Workers are heard from only between tasks.
    await nextTask();
    this.check();
    const thread = pool.leastBusy(this, share);
    const most = mostErrands(work);
    if (!thread || thread.errands.length >= Math.min(most, BYTES_PER_WORKER / work.size)) return undefined;
    // It must reach this job before the rest is done here, and not be busy with another stream's long one.
    if (thread.backlog >= Math.min(timeLikely, 2 * most * time)) return undefined;
    if (thread.warm || Math.min(time, timeKnown) > thread.backlog + WARM_UP_TIME) return thread;
    // This thread would have to wait for a cold worker, which therefore gets only a copy to practise on.
    if (thread.errands.length === 0) this.rehearse(work, time, thread);
    return undefined;
  }

  private rehearse(work: Work, time: number, thread: Thread): void {
    const resolve = ({ output }: Result<Parcel>): void => this.errandBuffers.release(output);
    thread.run({ task: this.taskFor(work), owner: undefined, time, resolve, reject: () => {} });
  }

  private taskFor({ job, input, size }: Work): Task {
    return { job, input: this.errandBuffers.wrap(input, size) };
  }

  private send(work: Work, forecast: number, time: number, post: (errand: Errand) => void): void {
    const result = new Promise<Result<Parcel>>((resolve, reject) => {
      post({ task: this.taskFor(work), owner: this, time, resolve, reject });
    });
    // A job's failure is reported in its turn, after the output before it.
    result.then(({ took }) => this.pace.record(forecast, took)).catch(() => {});
    this.deliver(work, async () => this.pass((await result).output, this.errandBuffers));
  }

  private runHere(work: Work, forecast: number): void {
    this.check();
    const { output, took } = runJob(work.job, work.input);
    this.pace.record(forecast, took);
    if (this.sink.prompt && this.deliveries.length === 0) {
      const taken = Promise.resolve(this.sink(output));
      this.deliver(work, () => taken);
    } else {
      const parcel = this.outputBuffers.wrap(output, work.size);
      this.deliver(work, () => this.pass(parcel, this.outputBuffers));
    }
  }

  private async pass(output: Parcel, buffers: Buffers): Promise<void> {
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

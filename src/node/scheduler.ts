import { MAX_FRAMING } from "../container/format.js";
import { type Job, type Parcel, runJob, wrap } from "./job.js";
import { Crew, TASKS_PER_WORKER } from "./workers.js";

/** Takes output in order, one part at a time. The bytes are only lent, until it returns or resolves. */
export type Sink = (bytes: Uint8Array) => void | Promise<void>;

/** A smaller job takes less time to do than to hand over. */
const SMALLEST_TASK = 1 << 15;
/** The event loop gets a turn after this many bytes. */
const BYTES_PER_TURN = 1 << 18;

/**
 * Runs jobs on workers while they have room and on this thread otherwise, and delivers their output in order.
 * Each job holds a buffer until its output is delivered, and the buffers are few, so a slow sink
 * holds back the input.
 */
export class Scheduler {
  private readonly threads: number;
  /** One more worker is allowed for each this many bytes. */
  private readonly bytesPerWorker: number;
  private readonly sink: Sink;
  private readonly spareBuffers: ArrayBuffer[] = [];
  /** For each job not yet waited for, oldest first: its delivery, which follows that of the job before. */
  private readonly deliveries: Promise<void>[] = [];
  private latest: Promise<void> = Promise.resolve();
  private failure: { error: unknown } | undefined;
  private crew: Crew | undefined;
  private expected = 0;
  private bytes = 0;
  private bytesAtLastTurn = 0;
  /** Called on the first failure, which may come between calls. */
  onFailure: (error: unknown) => void = () => {};

  constructor(threads: number, bytesPerWorker: number, sink: Sink) {
    this.threads = threads;
    this.bytesPerWorker = bytesPerWorker;
    this.sink = sink;
  }

  /** Starts a worker now if this many bytes will need one, so that it is ready sooner. */
  expect(bytes: number): void {
    this.expected = bytes;
    if (this.workersAllowed() > 0) this.findIdle(1);
  }

  /** Starts a job on `input`, which is free again once this resolves. `size` is that of the original bytes. */
  async submit(job: Job, input: Uint8Array, size: number): Promise<void> {
    this.check();
    this.bytes += size;
    const workers = size < SMALLEST_TASK ? 0 : this.workersAllowed();
    const worker = workers > 0 ? this.findIdle(workers) : undefined;
    const buffer = this.takeBuffer(size + MAX_FRAMING);
    if (worker) this.deliver(worker.run({ job, input: wrap(input, buffer) }));
    else this.deliver(Promise.resolve(wrap(runJob(job, input), buffer)));

    if (this.bytes - this.bytesAtLastTurn >= BYTES_PER_TURN) {
      this.bytesAtLastTurn = this.bytes;
      await new Promise(setImmediate);
    }
    const readAhead = workers > 0 ? TASKS_PER_WORKER * (workers + 2) : 0;
    while (this.deliveries.length > readAhead) await this.deliveries.shift();
    this.check();
  }

  /** Resolves once every job so far is delivered. */
  async drain(): Promise<void> {
    await this.latest;
    this.check();
  }

  /** Delivers nothing more. */
  fail(error: unknown): void {
    if (this.failure) return;
    this.failure = { error };
    this.onFailure(error);
  }

  private check(): void {
    if (this.failure) throw this.failure.error;
  }

  private workersAllowed(): number {
    return Math.min(this.threads - 1, Math.floor(Math.max(this.bytes, this.expected) / this.bytesPerWorker));
  }

  private findIdle(workers: number): ReturnType<Crew["findIdle"]> {
    this.crew ??= new Crew();
    return this.crew.findIdle(workers);
  }

  private takeBuffer(size: number): ArrayBuffer {
    const buffer = this.spareBuffers.pop();
    return buffer && buffer.byteLength >= size ? buffer : new ArrayBuffer(size);
  }

  private deliver(result: Promise<Parcel>): void {
    // A job's failure is reported in its turn, after the output before it.
    result.catch(() => {});
    this.latest = this.latest
      .then(async () => {
        const output = await result;
        if (!this.failure) await this.sink(output);
        this.spareBuffers.push(output.buffer);
      })
      .catch((error: unknown) => this.fail(error));
    this.deliveries.push(this.latest);
  }
}

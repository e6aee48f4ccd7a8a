// Compressing many inputs of one piece each. None could keep two threads busy, but together they can.
import type { Settings } from "../api/options.js";
import { FrameWriter } from "../container/writer.js";
import { defaultThreads } from "./limits.js";
import * as pool from "./pool.js";
import { Scheduler } from "./scheduler.js";

export interface Frame {
  /** Whether `bytes` has settled. */
  ready: boolean;
  /** Undefined if the batch has failed, and the input must be compressed alone. */
  bytes: Promise<Uint8Array | undefined>;
}

/** So many inputs pay for a worker at once, even if it takes the last core. */
const INPUTS_FOR_WORKER = 500;

export class Batch {
  private readonly settings: Settings;
  private readonly threads: number | undefined;
  private readonly scheduler: Scheduler;
  /** Each takes the chunks of a frame, oldest first. */
  private readonly takers: ((chunks: Uint8Array | undefined) => void)[] = [];

  constructor(settings: Settings, threads: number | undefined, maxBlockingMs: number) {
    this.settings = settings;
    this.threads = threads;
    const sink = (chunks: Uint8Array): void => this.takers.shift()?.(chunks);
    this.scheduler = new Scheduler(threads, maxBlockingMs, Object.assign(sink, { prompt: true }));
    this.scheduler.onFailure = () => this.giveUp();
  }

  /** A hint: about this many more inputs will be added. */
  expect(inputs: number): void {
    if (inputs >= INPUTS_FOR_WORKER && (this.threads || defaultThreads(0)) > 1) pool.grow(1);
  }

  /** Starts compressing an input of 1 to `chunkSize` bytes. The caller may reuse them once this resolves. */
  async add(input: Uint8Array): Promise<Frame> {
    const { settings, scheduler, takers } = this;
    const [header, , end] = new FrameWriter(settings).push(input, "end");
    const frame: Frame = {
      ready: false,
      bytes: new Promise((resolve) => {
        takers.push((chunks) => {
          frame.ready = true;
          resolve(chunks && Buffer.concat([header.bytes, chunks, end.bytes]));
        });
      }),
    };
    try {
      await scheduler.submit({
        job: { place: { size: input.length, seed: 0 }, settings },
        input,
        size: input.length,
        cost: settings.search.cost,
      });
    } catch (error) {
      scheduler.fail(error);
      this.giveUp();
    }
    return frame;
  }

  private giveUp(): void {
    for (const take of this.takers.splice(0)) take(undefined);
  }
}

// What both kinds of stream need for data that trickles in.
import type { FrameWriter } from "../container/writer.js";
import { type Rule, wholeNumber } from "./options.js";

export interface FlushOptions {
  /**
   * Writes out the input that is held once it is this many milliseconds old. By default it waits for a full chunk.
   * Since release 1.2.0 each flush is coded from the bytes before it, unless `independentFlushes` is set.
   */
  flushTimeout?: number;
}

const LONGEST_TIMER = 2 ** 31 - 1;
export const flushRules: Record<keyof FlushOptions, Rule> = {
  flushTimeout: /* @__PURE__ */ wholeNumber(0, LONGEST_TIMER),
};

/** Runs steps one at a time, in order, so that a flush never lands in the middle of a write. */
export class Sequence {
  private latest: Promise<void> = Promise.resolve();

  run(step: () => Promise<void>): Promise<void> {
    const result = this.latest.then(step);
    this.latest = result.catch(() => {});
    return result;
  }
}

/** Flushes a writer once the oldest byte that it holds is too old. */
export class FlushTimer {
  private readonly timeout: number | undefined;
  private readonly writer: FrameWriter;
  private readonly steps: Sequence;
  private readonly flush: () => Promise<void>;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** The offset of the byte being timed. */
  private oldest: number | undefined;

  /** `flush` runs as one of `steps`, and must report its own failure. */
  constructor(options: FlushOptions, writer: FrameWriter, steps: Sequence, flush: () => Promise<void>) {
    this.timeout = options.flushTimeout;
    this.writer = writer;
    this.steps = steps;
    this.flush = flush;
  }

  /** To be called after each write. */
  update(): void {
    const oldest = this.writer.heldFrom;
    if (this.timeout === undefined || oldest === this.oldest) return;
    this.stop();
    this.oldest = oldest;
    if (oldest === undefined) return;
    const flushIfStillHeld = async (): Promise<void> => {
      if (this.writer.heldFrom === oldest) await this.flush();
    };
    this.timer = setTimeout(() => this.steps.run(flushIfStillHeld).catch(() => {}), this.timeout);
  }

  stop(): void {
    clearTimeout(this.timer);
  }
}

import type { BigIntStats } from "node:fs";
import type { Sink } from "../../node/context.js";

/** Where the bytes made from one input go. */
export interface Output {
  readonly name: string;
  /** Whether someone may be looking at the data as it comes: on a terminal, or through a pipe to a pager. */
  readonly kind: "terminal" | "pipe" | "other";
  /** Whether `write` is done with the bytes when it returns, as it is for a regular file. */
  readonly prompt: boolean;
  readonly write: Sink;
  /** Whether `commit` leaves a regular file, synced to disk, so that the input can be spared. */
  readonly durable: boolean;
  /** Whether it is a file of our own, which can be read back. */
  readonly isOwn: boolean;
  /** The status of a file of our own, while it is being written. */
  temporaryFile?(): BigIntStats;
  /** Called when everything has been written. A file of our own must first pass `check`. */
  commit(check?: (descriptor: number) => Promise<void>): Promise<void>;
  /** Called last, whatever happened. Takes back what can be taken back of an output that was not committed. */
  release(): Promise<void>;
}

/** A sink that shows `observe` all the bytes on their way to `sink`. */
export function observing(sink: Sink, observe: (bytes: Uint8Array) => unknown): Sink {
  const observed: Sink = (bytes) => {
    observe(bytes);
    return sink(bytes);
  };
  observed.prompt = sink.prompt;
  return observed;
}

export function sinkOf(output: Output): Sink {
  return Object.assign((bytes: Uint8Array) => output.write(bytes), { prompt: output.prompt });
}

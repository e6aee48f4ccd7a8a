import type { Writer } from "./writer.js";

/** Where the bytes made from one input go. */
export interface Output {
  readonly name: string;
  readonly descriptor: number;
  readonly writer: Writer;
  /** Whether `commit` leaves a regular file, synced to disk, so that the input can be spared. */
  readonly durable: boolean;
  /** Called when everything has been written. */
  commit(): Promise<void>;
  /** Called last, whatever happened. Takes back what can be taken back of an output that was not committed. */
  release(): Promise<void>;
}

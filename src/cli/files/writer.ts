import { fstat, fstatSync, write, writeSync } from "node:fs";
import type { Writable } from "node:stream";
import { blame, systemCode, uninterrupted } from "../errors.js";
import { lazy } from "../lazy.js";
import { dieOf, isListening } from "../signals.js";
import { pauseBeforeRetry } from "./waiting.js";

/** No more than this is written sooner than the thread pool would answer. */
const SHORT_WRITE = 1 << 14;

/** Writes all of `bytes` to a regular file: at `position`, or else where the descriptor is. */
export function writeFully(descriptor: number, bytes: Uint8Array, position?: number): void {
  for (let done = 0; done < bytes.length; ) {
    const at = position === undefined ? null : position + done;
    done += uninterrupted(() => writeSync(descriptor, bytes, done, bytes.length - done, at));
  }
}

/** Node ignores SIGPIPE, so its effect is ours to supply. Tar forgives that signal, but not an exit status of 141. */
function dieOfClosedPipe(): never {
  return dieOf("SIGPIPE");
}

interface Extras {
  /** Gives a stream over the same descriptor, for use if that turns out to be non-blocking. */
  openStream?: () => Writable;
  /** What to do if the reader has gone. Default: end the process. */
  onClosed?: () => void;
}

/**
 * Writes whole arrays to a descriptor, one at a time. A regular file is written on the spot. Anything else
 * may block for ever, so it is written from the thread pool, where a slow reader holds up only the caller.
 */
export class Writer {
  readonly #descriptor: number;
  readonly #name: string;
  readonly #isRegular: boolean;
  readonly #onClosed: () => void;
  #openStream: (() => Writable) | undefined;
  /** A packet socket refuses more than it can send at once. */
  #mostAtOnce = Infinity;
  #stream: Writable | undefined;
  #pending: Promise<void> | undefined;

  constructor(descriptor: number, name: string, { openStream, onClosed = dieOfClosedPipe }: Extras = {}) {
    this.#onClosed = onClosed;
    this.#descriptor = descriptor;
    this.#name = name;
    this.#isRegular = fstatSync(descriptor).isFile();
    this.#openStream = openStream;
    // Starts the thread pool now. Under a limit on processes, workers could otherwise take its threads.
    if (!this.#isRegular) fstat(descriptor, () => {});
  }

  write(bytes: Uint8Array): void | Promise<void> {
    if (!this.#isRegular) {
      this.#pending = this.#writeInBackground(bytes).catch((error) => this.#fail(error));
      return this.#pending;
    }
    try {
      writeFully(this.#descriptor, bytes);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Waits out a write that its caller has abandoned, so that the descriptor can be closed or used again. */
  async settle(): Promise<void> {
    await this.#pending?.catch(() => {});
  }

  #fail(error: unknown): never {
    // A socket closed with bytes unread says ECONNRESET.
    const code = systemCode(error);
    if (code === "EPIPE" || code === "ECONNRESET") this.#onClosed();
    throw blame(this.#name, error);
  }

  async #writeInBackground(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      try {
        done += await this.#writeSome(bytes.subarray(done, done + this.#mostAtOnce));
      } catch (error) {
        const [code, tried] = [systemCode(error), Math.min(bytes.length - done, this.#mostAtOnce)];
        if (code === "EMSGSIZE" && tried > 1) this.#mostAtOnce = tried >> 1;
        else if (code === "EAGAIN") await this.#waitForRoom();
        else if (code !== "EINTR") throw error;
      }
    }
  }

  async #waitForRoom(): Promise<void> {
    const stream = this.#openStream?.();
    this.#openStream = undefined;
    // A stream is woken when there is room. For a descriptor of a kind that it does not know, Node makes one that
    // drops everything. Errors reach the write's callback as well as the event.
    if (stream && stream instanceof lazy.net().Socket) this.#stream = stream.on("error", () => {});
    else await pauseBeforeRetry();
  }

  #writeSome(bytes: Uint8Array): number | Promise<number> {
    // While signals have their default effect, they end even a thread that is blocked.
    if (bytes.length <= SHORT_WRITE && !isListening() && !this.#stream)
      return writeSync(this.#descriptor, bytes);
    return new Promise((resolve, reject) => {
      if (this.#stream) this.#stream.write(bytes, (error) => (error ? reject(error) : resolve(bytes.length)));
      else write(this.#descriptor, bytes, (error, count) => (error ? reject(error) : resolve(count)));
    });
  }
}

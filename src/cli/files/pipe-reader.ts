import { type BigIntStats, read } from "node:fs";
import type { Socket } from "node:net";
import { systemCode } from "../errors.js";
import { lazy } from "../lazy.js";
import { NODE_RELEASE } from "../runtime.js";
import { borrowPipe } from "./cleanup.js";
import { pauseBeforeRetry } from "./waiting.js";

/** Past this many bytes, the quicker reads of a socket repay the loading of its module. */
const SOCKET_THRESHOLD = 1 << 20;
/** Other runtimes accept a socket made from a descriptor, and then never read from it. */
const HAS_SOCKETS = NODE_RELEASE !== undefined;

/**
 * Reads something that may block for ever (a pipe, a terminal, a device) into one buffer, leaving the event
 * loop free. It starts on the thread pool, which needs no set-up. A pipe that proves long or non-blocking is
 * handed to the event loop, which spares two thread switches for every 64 KiB and can give up a read.
 */
export class PipeReader {
  readonly #descriptor: number;
  readonly #buffer: Uint8Array;
  readonly #canWatch: boolean;
  #total = 0;
  #interruption: { error: unknown } | undefined;
  #socket: Socket | undefined;
  #wasBlocking = true;
  #returnPipe: (() => void) | undefined;
  #waiting: { resolve(count: number): void; reject(error: unknown): void } | undefined;

  constructor(descriptor: number, status: BigIntStats, buffer: Uint8Array) {
    this.#descriptor = descriptor;
    this.#buffer = buffer;
    this.#canWatch = HAS_SOCKETS && (status.isFIFO() || status.isSocket());
  }

  /** Whether the next read of a pipe will be on the thread pool, where even exiting has to wait for it. */
  get holdsProcess(): boolean {
    return this.#canWatch && !this.#socket && this.#total < SOCKET_THRESHOLD;
  }

  /** The next bytes, at the start of the buffer; none at the end of the input. */
  async read(): Promise<Uint8Array> {
    return this.#buffer.subarray(0, await this.#fill());
  }

  async #fill(): Promise<number> {
    if (this.#interruption) throw this.#interruption.error;
    if (this.#canWatch && !this.holdsProcess) return this.#readFromSocket();
    for (;;) {
      try {
        const count = await this.#readInBackground();
        this.#total += count;
        return count;
      } catch (error) {
        if (systemCode(error) === "EINTR") continue;
        if (systemCode(error) !== "EAGAIN") throw error;
        this.#wasBlocking = false;
        if (this.#canWatch) return this.#readFromSocket();
        await pauseBeforeRetry();
      }
    }
  }

  /** Fails a read that is waiting on the event loop, and every later one. */
  interrupt(error: unknown): void {
    this.#interruption = { error };
    this.#waiting?.reject(error);
  }

  /** Returns whether that has closed the descriptor. */
  close(): boolean {
    this.#returnPipe?.();
    this.#socket?.destroy();
    return this.#socket !== undefined;
  }

  #readInBackground(): Promise<number> {
    return new Promise((resolve, reject) => {
      read(this.#descriptor, this.#buffer, 0, this.#buffer.length, null, (error, count) =>
        error ? reject(error) : resolve(count),
      );
    });
  }

  #readFromSocket(): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      this.#socket ??= this.#openSocket();
      this.#socket.resume();
    });
  }

  #openSocket(): Socket {
    const callback = (count: number): boolean => {
      this.#waiting?.resolve(count);
      // Pauses the socket until the next read, since the buffer is now the caller's.
      return false;
    };
    const options = { fd: this.#descriptor, writable: false, onread: { buffer: this.#buffer, callback } };
    const socket = new (lazy.net().Socket)(options);
    if (this.#wasBlocking) this.#returnPipe = borrowPipe(socket);
    const end = (): void => {
      // The socket is about to destroy itself.
      this.#returnPipe?.();
      this.#waiting?.resolve(0);
    };
    return socket.on("end", end).on("error", (error) => this.#waiting?.reject(error));
  }
}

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
  readonly #isPipe: boolean;
  /** After this many more bytes, the event loop takes over. */
  #untilWatched: number;
  #stopped = false;
  #interruption: { error: unknown } | undefined;
  #socket: Socket | undefined;
  #wasBlocking = true;
  #returnPipe: (() => void) | undefined;
  #waiting: { resolve(count: number): void; reject(error: unknown): void } | undefined;

  constructor(descriptor: number, status: BigIntStats, buffer: Uint8Array) {
    this.#descriptor = descriptor;
    this.#buffer = buffer;
    this.#isPipe = status.isFIFO() || status.isSocket();
    this.#untilWatched = HAS_SOCKETS && this.#isPipe ? SOCKET_THRESHOLD : Infinity;
  }

  /** Whether the next read of a pipe will be on the thread pool, where even exiting has to wait for it. */
  get holdsProcess(): boolean {
    return this.#isPipe && !this.#socket;
  }

  /** Hands the pipe to the event loop at the next read, if it can be. */
  watchFromStart(): void {
    this.#untilWatched = this.#untilWatched < Infinity ? 0 : Infinity;
  }

  /** The next bytes, at the start of the buffer; none at the end of the input. */
  async read(): Promise<Uint8Array> {
    return this.#buffer.subarray(0, await this.#fill());
  }

  async #fill(): Promise<number> {
    for (;;) {
      if (this.#interruption) throw this.#interruption.error;
      if (this.#stopped) return 0;
      if (this.#untilWatched <= 0) this.#socket ??= this.#openSocket();
      try {
        const count = await this.#readOnce();
        this.#untilWatched -= count;
        // The end may be met while peeking. A socket would not announce it a second time.
        this.#stopped ||= count === 0;
        return count;
      } catch (error) {
        if (systemCode(error) === "EINTR") continue;
        if (systemCode(error) !== "EAGAIN") throw error;
        this.#wasBlocking = false;
        this.watchFromStart();
        if (this.#untilWatched > 0) await pauseBeforeRetry();
      }
    }
  }

  /** Ends the input here, even if a read is waiting. Nothing but dying can give up one on the thread pool. */
  stop(): void {
    this.#stopped = true;
    this.#socket?.pause();
    this.#waiting?.resolve(0);
  }

  /** Fails a read that is waiting, and every later one. */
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

  #readOnce(): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      if (this.#socket) {
        this.#socket.resume();
        return;
      }
      read(this.#descriptor, this.#buffer, 0, this.#buffer.length, null, (error, count) => {
        if (error) reject(error);
        else resolve(count);
      });
    });
  }

  /** Undefined for a kind of socket that Node has no stream for, such as one of packets. */
  #openSocket(): Socket | undefined {
    const callback = (count: number): boolean => {
      this.#waiting?.resolve(count);
      // Pauses the socket until the next read, since the buffer is now the caller's.
      return false;
    };
    const options = { fd: this.#descriptor, writable: false, onread: { buffer: this.#buffer, callback } };
    let socket: Socket;
    try {
      socket = new (lazy.net().Socket)(options);
    } catch {
      this.#untilWatched = Infinity;
      return undefined;
    }
    if (this.#wasBlocking) this.#returnPipe = borrowPipe(socket);
    const end = (): void => {
      // The socket is about to destroy itself.
      this.#returnPipe?.();
      this.#waiting?.resolve(0);
    };
    return socket.on("end", end).on("error", (error) => this.#waiting?.reject(error));
  }
}

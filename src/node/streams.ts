import {
  addAbortSignal,
  finished,
  Transform,
  type TransformCallback,
  type TransformOptions,
} from "node:stream";
import { type FlushOptions, flushRules } from "../api/live.js";
import { byteCount, type CompressOptions, type DecompressOptions, type Rules } from "../api/options.js";
import { asBytes } from "../base/binary-data.js";
import { AnsError, describeValue } from "../base/errors.js";
import {
  createCompressContext,
  createDecompressContext,
  type DecompressContext,
  type Sink,
  type StreamContext,
} from "./context.js";
import { type HostOptions, host } from "./host.js";

type StreamOptions = Pick<TransformOptions, "highWaterMark"> & HostOptions;
export type CompressStreamOptions = CompressOptions & StreamOptions & FlushOptions;
export type DecompressStreamOptions = DecompressOptions & StreamOptions;

export interface CompressStream extends Transform {
  /**
   * Codes all that has been written so far, so that the far end can read it, and then calls back. Since release 1.2.0
   * what follows is coded from the bytes before the flush. If either side holds a secret, set `independentFlushes`.
   */
  flush(callback?: (error?: Error | null) => void): void;
}

const streamRules: Rules = { highWaterMark: byteCount };

abstract class ContextStream<Kind extends StreamContext> extends Transform {
  protected context: Kind;
  /** Makes the context for a frame. */
  protected readonly openContext: () => Kind;
  private resumeSink: (() => void) | undefined;

  constructor(options: StreamOptions, transform: TransformOptions, createContext: (sink: Sink) => Kind) {
    const highWaterMark = byteCount.accepts(options?.highWaterMark) ? options.highWaterMark : undefined;
    super({ highWaterMark, ...transform });
    // Pausing here, and not between writes, matters: a few compressed bytes may stand for gigabytes.
    const sink = (bytes: Uint8Array): Promise<void> =>
      new Promise((resolve) => {
        this.resumeSink = resolve;
        if (this.push(Buffer.from(bytes)) || this.destroyed) resolve();
      });
    this.openContext = () => {
      const context = createContext(Object.assign(sink, { prompt: true }));
      context.onFailure((error) => this.destroy(error as Error));
      return context;
    };
    this.context = this.openContext();
    // Only now, because a signal that has already fired destroys the stream at once.
    if (options.signal) addAbortSignal(options.signal, this);
  }

  protected abstract accept(chunk: Buffer): Promise<void>;

  // Node 20 takes only strings and Uint8Arrays; other views are taken as their own bytes here.
  override write(chunk: unknown, ...rest: unknown[]): boolean {
    return Reflect.apply(super.write, this, [streamable(chunk), ...rest]);
  }

  override end(chunk?: unknown, ...rest: unknown[]): this {
    const given =
      chunk === undefined || chunk === null || typeof chunk === "function" ? chunk : streamable(chunk);
    return Reflect.apply(super.end, this, [given, ...rest]);
  }

  override _read(): void {
    this.resumeSink?.();
  }

  // Not `_transform`, whose callback waits for a read that never comes once a range has ended.
  override _write(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error) => void): void {
    this.accept(chunk).then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.context.end().then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.context.destroy();
    this.resumeSink?.();
    done(error);
  }
}

/** Strings are encoded by the stream, as in every Node stream. */
function streamable(chunk: unknown): unknown {
  return typeof chunk === "string" || chunk instanceof Uint8Array ? chunk : asBytes(chunk);
}

/** Written like data, so that a flush keeps its place among the writes. */
const FLUSH = Buffer.alloc(0);

export class Compressing extends ContextStream<StreamContext> implements CompressStream {
  constructor(options: CompressStreamOptions, transform: TransformOptions = {}) {
    super(options, transform, (sink) =>
      createCompressContext(options, sink, host({ ...streamRules, ...flushRules })),
    );
  }

  flush(callback: (error?: Error | null) => void = () => {}): void {
    if (typeof callback !== "function") {
      throw new AnsError("INVALID_INPUT", `flush takes only a callback, not ${describeValue(callback)}`);
    }
    // An end flushes everything.
    if (this.writableEnded) finished(this, { readable: false }, callback);
    else this.write(FLUSH, callback);
  }

  protected accept(chunk: Buffer): Promise<void> {
    return chunk === FLUSH ? this.context.flush() : this.context.write(chunk);
  }
}

export class Decompressing extends ContextStream<DecompressContext> {
  constructor(options: DecompressStreamOptions, transform: TransformOptions = {}) {
    // A range ends before its input. Iterating over it must not destroy the stream then: that would fail a pipeline.
    const endsEarly = options?.range !== undefined;
    const { autoDestroy = true } = transform;
    super(options, { ...transform, autoDestroy: autoDestroy && !endsEarly }, (sink) =>
      createDecompressContext(options, sink, host(streamRules)),
    );
    if (!endsEarly || !autoDestroy) return;
    this.once("end", () => this.writableFinished && this.destroy());
    this.once("finish", () => this.readableEnded && this.destroy());
  }

  protected async accept(chunk: Buffer): Promise<void> {
    if (this.context.done) return;
    await this.context.write(chunk);
    if (!this.context.done) return;
    await this.context.drain();
    this.push(null);
  }
}

/** Compresses what is written to it into the bytes that `compress` gives, unless it is flushed on the way. */
export function createCompressStream(options: CompressStreamOptions = {}): CompressStream {
  return new Compressing(options);
}

/** Decompresses what is written to it, releasing each chunk once it is verified. */
export function createDecompressStream(options: DecompressStreamOptions = {}): Transform {
  return new Decompressing(options);
}

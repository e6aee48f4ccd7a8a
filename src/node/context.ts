// Compression and decompression on several threads, with borrowed buffers on both sides. The Node streams and
// the command line are both built on these.

import { type FlushOptions, FlushTimer, flushRules, Sequence } from "../api/live.js";
import {
  type CompressOptions,
  type DecompressOptions,
  type Rule,
  type Rules,
  resolveSettings,
  type Settings,
  startDecoding,
  wholeNumber,
} from "../api/options.js";
import { inTurn } from "../api/turns.js";
import { NO_BYTES } from "../base/bytes.js";
import { decodingCost } from "../container/chunk-decoder.js";
import type { ChunkHeader, FrameReader } from "../container/reader.js";
import { FrameWriter, type Next } from "../container/writer.js";
import { Audit } from "./audit.js";
import { Scheduler, type Sink } from "./scheduler.js";

export type { Sink };

export interface ThreadOptions {
  /** How many threads code chunks at once. 0, the default, is one for each core that the process may use. */
  threads?: number;
}

export interface StreamContext {
  /** A hint: about this many bytes will be written. */
  expect(bytes: number): void;
  /** About how many bytes complete the next chunk. A compress context saves a copy if given just so many. */
  readonly wanted: number;
  /** The bytes are only borrowed, until this resolves, which it does when there is room for more. */
  write(bytes: Uint8Array): Promise<void>;
  /** Resolves when the chunks completed so far have reached the sink. */
  drain(): Promise<void>;
  /** Codes what is held too, as a short chunk, and drains. A decompress context holds nothing that it could decode. */
  flush(): Promise<void>;
  /** Takes the last bytes, if any, and resolves when all the output has reached the sink. */
  end(bytes?: Uint8Array): Promise<void>;
  /** Abandons the work. */
  destroy(): void;
  /** Tells of a failure at once, even while no write is in progress. */
  onFailure(listener: (error: unknown) => void): void;
}

export interface CompressContext extends StreamContext {
  /** Makes the next byte the first of a chunk. */
  endChunk(): Promise<void>;
}

/** For a range, these and `wanted` let a caller that can seek read only what is needed; see FrameReader. */
export interface DecompressContext extends StreamContext {
  readonly done: boolean;
  skip(): number;
}

const MAX_THREADS = 256;
export const threadRules: Record<keyof ThreadOptions, Rule> = { threads: wholeNumber(0, MAX_THREADS) };

/** What a context is part of. */
export interface Host {
  /** For the options that the host reads itself. */
  rules?: Rules;
  /** The longest job, in milliseconds, that may hold the calling thread. */
  maxBlockingMs: number;
  /** Whether to take no thread's word for a decoded chunk. */
  audits?: boolean;
  /** Sees every byte that is to be compressed. */
  onInput?(bytes: Uint8Array): void;
}

/** A command has only signals to answer, and a worker's start is little beside a job this long. */
export const COMMAND_MAX_BLOCKING_MS = 1000;
export const COMMAND: Host = { maxBlockingMs: COMMAND_MAX_BLOCKING_MS, rules: flushRules };

abstract class ScheduledContext implements StreamContext {
  abstract readonly wanted: number;
  protected readonly scheduler: Scheduler;
  protected readonly steps = new Sequence();

  constructor(options: ThreadOptions, sink: Sink, host: Host) {
    this.scheduler = new Scheduler(options.threads, host.maxBlockingMs, sink);
  }

  expect(bytes: number): void {
    this.scheduler.expect(bytes);
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.steps.run(() => this.guard(() => this.feed(bytes, "more")));
  }

  drain(): Promise<void> {
    return this.scheduler.drain();
  }

  async flush(): Promise<void> {
    await this.steps.run(() => this.guard(() => this.feed(NO_BYTES, "flush")));
    await this.drain();
  }

  end(bytes: Uint8Array = NO_BYTES): Promise<void> {
    return this.steps.run(() => this.guard(() => this.feed(bytes, "end")));
  }

  destroy(): void {
    this.scheduler.onFailure = () => {};
    this.scheduler.fail(new Error("the stream was destroyed"));
  }

  onFailure(listener: (error: unknown) => void): void {
    this.scheduler.onFailure = listener;
  }

  protected abstract feed(bytes: Uint8Array, next: Next): Promise<void>;

  protected async guard(step: () => Promise<void>): Promise<void> {
    try {
      this.scheduler.check();
      await step();
    } catch (error) {
      // What came before the fault is delivered first, and a fault there takes precedence.
      await this.scheduler.drain();
      this.scheduler.fail(error);
      throw error;
    }
  }
}

class Compressor extends ScheduledContext implements CompressContext {
  private readonly host: Host;
  private readonly settings: Settings;
  private readonly sink: Sink;
  private readonly writer: FrameWriter;
  private readonly timer: FlushTimer;

  constructor(options: CompressOptions & ThreadOptions & FlushOptions, sink: Sink, host: Host) {
    const settings = resolveSettings(options, threadRules, host.rules ?? {});
    super(options, sink, host);
    this.host = host;
    this.settings = settings;
    this.sink = sink;
    this.writer = new FrameWriter(settings, options);
    const flush = (): Promise<void> => this.guard(() => this.feed(NO_BYTES, "flush"));
    this.timer = new FlushTimer(options, this.writer, this.steps, flush);
  }

  get wanted(): number {
    return this.writer.wanted;
  }

  endChunk(): Promise<void> {
    return this.steps.run(() => this.guard(() => this.feed(NO_BYTES, "cut")));
  }

  override destroy(): void {
    this.timer.stop();
    super.destroy();
  }

  protected async feed(bytes: Uint8Array, next: Next): Promise<void> {
    const { scheduler, settings, writer } = this;
    this.host.onInput?.(bytes);
    if (next === "end") scheduler.expect(bytes.length);
    for (const { bytes: input, place } of writer.push(bytes, next)) {
      if (place) {
        await scheduler.submit({
          job: { place, settings },
          input,
          size: place.size,
          cost: settings.search.cost,
        });
      } else {
        await scheduler.drain();
        await inTurn(() => scheduler.check());
        if (input.length > 0) await this.sink(input);
      }
    }
    scheduler.check();
    this.timer.update();
    if (next === "end") await scheduler.drain();
  }
}

class Decompressor extends ScheduledContext implements DecompressContext {
  private readonly reader: FrameReader;
  /** Of the chunks that are being decoded, oldest first. */
  private readonly headers: ChunkHeader[];
  private readonly whole: boolean;
  private readonly audit: Audit | undefined;

  constructor(options: DecompressOptions & ThreadOptions, sink: Sink, host: Host) {
    const { reader, restorer } = startDecoding(options, threadRules, host.rules ?? {});
    const audit = host.audits ? new Audit() : undefined;
    const headers: ChunkHeader[] = [];
    const finish: Sink = (decoded) => {
      const [header] = headers.splice(0, 1);
      audit?.check(decoded);
      const bytes = restorer.finish(header, decoded);
      return bytes.length > 0 ? sink(bytes) : undefined;
    };
    super(options, Object.assign(finish, { prompt: sink.prompt }), host);
    this.audit = audit;
    this.headers = headers;
    this.reader = reader;
    this.whole = !options.range;
  }

  get done(): boolean {
    return this.reader.done;
  }

  get wanted(): number {
    return this.reader.wanted;
  }

  skip(): number {
    return this.reader.skip();
  }

  protected async feed(bytes: Uint8Array, next: Next): Promise<void> {
    const { reader, scheduler } = this;
    // Input outside a range is no work.
    if (this.whole && next === "end") scheduler.expect(bytes.length);
    for (const { header, body } of reader.push(bytes)) {
      this.audit?.expect({ header, body });
      this.headers.push(header);
      await scheduler.submit({ job: { header }, input: body, size: header.size, cost: decodingCost(header) });
    }
    if (next !== "end") return;
    await scheduler.drain();
    reader.end();
  }
}

export function createCompressContext(
  options: CompressOptions & ThreadOptions & FlushOptions,
  sink: Sink,
  host: Host = COMMAND,
): CompressContext {
  return new Compressor(options, sink, host);
}

export function createDecompressContext(
  options: DecompressOptions & ThreadOptions,
  sink: Sink,
  host: Host = COMMAND,
): DecompressContext {
  return new Decompressor(options, sink, host);
}

import { allocate, type OutputOptions, outputRules, roomFor, withRangeFromStart } from "../api/one-shot.js";
import type { CompressOptions, DecompressOptions } from "../api/options.js";
import { inTurn } from "../api/turns.js";
import { asBytes, type BinaryData } from "../base/binary-data.js";
import { AnsError } from "../base/errors.js";
import { MAX_CHUNK } from "../base/zones.js";
import { createCompressContext, createDecompressContext, type Sink, type StreamContext } from "./context.js";
import { type HostOptions, host } from "./host.js";

export type CompressAsyncOptions = CompressOptions & HostOptions;
export type DecompressAsyncOptions = DecompressOptions & OutputOptions & HostOptions;

function takenAway(side: "input" | "output"): AnsError {
  return new AnsError("INVALID_INPUT", `the ${side}'s buffer was transferred away or shrunk while in use`);
}

/** Gathers output in `room` while that lasts, and in parts after it. */
class Collector {
  private room: Uint8Array = new Uint8Array(0);
  private roomLength = 0;
  private length = 0;
  private readonly parts: Uint8Array[] = [];

  readonly sink: Sink = Object.assign((bytes: Uint8Array) => this.add(bytes), { prompt: true });

  use(room: Uint8Array): void {
    this.room = room;
    this.roomLength = room.length;
  }

  /** The room may be the caller's, who can take it away while we wait. */
  private checkRoom(): void {
    if (this.room.length !== this.roomLength) throw takenAway("output");
  }

  private add(bytes: Uint8Array): void {
    this.checkRoom();
    const fitting = bytes.subarray(0, Math.max(0, this.room.length - this.length));
    if (fitting.length > 0) this.room.set(fitting, this.length);
    if (fitting.length < bytes.length) this.parts.push(bytes.slice(fitting.length));
    this.length += bytes.length;
  }

  /** Copies a little at a time: all at once would hold the event loop for a second a gigabyte. */
  async join(signal: AbortSignal | undefined): Promise<Uint8Array> {
    this.checkRoom();
    if (this.parts.length === 0) return this.room;
    const whole = allocate(this.length);
    let offset = 0;
    for (const part of [this.room, ...this.parts]) {
      for (let at = 0; at < part.length; at += MAX_CHUNK) {
        await inTurn(() => whole.set(part.subarray(at, at + MAX_CHUNK), offset + at));
        signal?.throwIfAborted();
      }
      offset += part.length;
    }
    return whole;
  }
}

async function feedAll(
  context: StreamContext,
  bytes: Uint8Array,
  signal: AbortSignal | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const { length } = bytes;
  const abort = (): void => context.destroy();
  signal?.addEventListener("abort", abort);
  try {
    await context.end(bytes);
  } catch (error) {
    signal?.throwIfAborted();
    if (bytes.length === length) throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
  signal?.throwIfAborted();
  if (bytes.length !== length) throw takenAway("input");
}

/** Gives the bytes that `compress` gives. `data` is read until the promise settles, and never changed. */
export async function compressAsync(
  data: BinaryData,
  options: CompressAsyncOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const collector = new Collector();
  const context = createCompressContext(options, collector.sink, host());
  await feedAll(context, asBytes(data), options.signal);
  return collector.join(options.signal) as Promise<Uint8Array<ArrayBuffer>>;
}

/** Gives the bytes that `decompress` gives. `data` is read until the promise settles, and never changed. */
export function decompressAsync(
  data: BinaryData,
  options?: DecompressAsyncOptions & { output?: undefined },
): Promise<Uint8Array<ArrayBuffer>>;
/** Decompresses into `output`, and gives the part of it that was used. */
export function decompressAsync(data: BinaryData, options: DecompressAsyncOptions): Promise<Uint8Array>;
export async function decompressAsync(
  data: BinaryData,
  given: DecompressAsyncOptions = {},
): Promise<Uint8Array> {
  const options = withRangeFromStart(data, given);
  const collector = new Collector();
  const context = createDecompressContext(options, collector.sink, host(outputRules));
  const bytes = asBytes(data);
  collector.use(roomFor(bytes, options)[1]);
  await feedAll(context, bytes, options.signal);
  return collector.join(options.signal);
}

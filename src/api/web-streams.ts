import { asBytes, type BinaryData } from "../base/binary-data.js";
import { NO_BYTES } from "../base/bytes.js";
import { decodeChunk } from "../container/chunk-decoder.js";
import { encodePiece, FrameWriter, type Next } from "../container/writer.js";
import { type FlushOptions, FlushTimer, flushRules, Sequence } from "./live.js";
import { type CompressOptions, type DecompressOptions, resolveSettings, startDecoding } from "./options.js";
import { inTurn } from "./turns.js";

/** Gives, on demand, the output that some input completes. What it yields is only lent. */
interface Conversion {
  (bytes: Uint8Array, next: Next): Iterator<Uint8Array, void>;
  /** Whether the output is whole before the input is. Further input is then discarded. */
  isDone?(): boolean;
}

/** Makes the timer of a stream that holds input back. */
type Timing = (steps: Sequence, flush: () => Promise<void>) => FlushTimer;

const QUEUE = { highWaterMark: 1 << 16, size: (chunk?: BinaryData): number => chunk?.byteLength ?? 1 };

/**
 * A pair of streams for `pipeThrough`. A TransformStream would not do: it cannot pause within one write, and a few
 * compressed bytes may stand for gigabytes.
 */
class ConvertingStream {
  readonly readable: ReadableStream<Uint8Array<ArrayBuffer>>;
  readonly writable: WritableStream<BinaryData>;

  constructor(convert: Conversion, timing?: Timing) {
    let output: ReadableStreamDefaultController<Uint8Array<ArrayBuffer>>;
    let input: WritableStreamDefaultController;
    let stopped: { reason: unknown } | undefined;
    let isClosed = false;
    let resume = (): void => {};
    const steps = new Sequence();
    const timer = timing?.(steps, () => feed(NO_BYTES, "flush"));

    const stop = (reason: unknown): void => {
      stopped ??= { reason };
      timer?.stop();
      resume();
    };
    const waitForRoom = async (): Promise<void> => {
      while (!stopped && (output.desiredSize ?? 0) <= 0)
        await new Promise<void>((resolve) => {
          resume = resolve;
        });
      if (stopped) throw stopped.reason;
    };
    const take = (parts: Iterator<Uint8Array, void>): Uint8Array<ArrayBuffer> | undefined => {
      if (stopped) throw stopped.reason;
      return parts.next().value?.slice();
    };
    const feed = async (data: BinaryData, next: Next): Promise<void> => {
      if (isClosed) return;
      try {
        const parts = convert(asBytes(data), next);
        for (let bytes = await inTurn(() => take(parts)); bytes; bytes = await inTurn(() => take(parts))) {
          await waitForRoom();
          if (bytes.length > 0) output.enqueue(bytes);
        }
        timer?.update();
        isClosed = next === "end" || (convert.isDone?.() ?? false);
        if (isClosed) output.close();
      } catch (error) {
        stop(error);
        output.error(error);
        // A timed flush has no write to reject.
        if (next === "flush") input.error(error);
        throw error;
      }
    };

    this.readable = new ReadableStream<Uint8Array<ArrayBuffer>>(
      {
        start(controller) {
          output = controller;
        },
        pull: () => resume(),
        cancel(reason) {
          stop(reason);
          input.error(reason);
        },
      },
      QUEUE,
    );
    this.writable = new WritableStream<BinaryData>(
      {
        start(controller) {
          input = controller;
          // `abort` waits for the write in progress, which may itself be waiting for a reader.
          controller.signal?.addEventListener("abort", () => stop(controller.signal.reason));
        },
        write: (data) => steps.run(() => feed(data, "more")),
        close: () => steps.run(() => feed(NO_BYTES, "end")),
        abort(reason) {
          stop(reason);
          output.error(reason);
        },
      },
      QUEUE,
    );
  }
}

/** Compresses what is piped through it into the bytes that `compress` gives. */
export class AnsCompressionStream extends ConvertingStream {
  constructor(options: CompressOptions & FlushOptions = {}) {
    const settings = resolveSettings(options, flushRules);
    const writer = new FrameWriter(settings, options);
    function* convert(bytes: Uint8Array, next: Next): Generator<Uint8Array, void> {
      for (const piece of writer.push(bytes, next)) yield encodePiece(piece, settings);
    }
    super(convert, (steps, flush) => new FlushTimer(options, writer, steps, flush));
  }
}

/** Decompresses what is piped through it, releasing each chunk once it is verified. */
export class AnsDecompressionStream extends ConvertingStream {
  constructor(options?: DecompressOptions) {
    const { reader, restorer } = startDecoding(options);
    function* convert(bytes: Uint8Array, next: Next): Generator<Uint8Array, void> {
      for (const { header, body } of reader.push(bytes))
        yield restorer.finish(header, decodeChunk(header, body));
      if (next === "end") reader.end();
    }
    super(Object.assign(convert, { isDone: () => reader.done }));
  }
}

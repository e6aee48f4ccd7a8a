// How the flags say to compress: the part that plain files, `--convert` and archives share.
import { type CompressOptions, resolveSettings } from "../../api/options.js";
import { Digest } from "../../base/digest/index.js";
import { DEFAULT_MAX_WINDOW } from "../../container/restorer.js";
import {
  COMMAND,
  type CompressContext,
  createCompressContext,
  createDecompressContext,
  type Sink,
  type StreamContext,
} from "../../node/context.js";
import type { Flags } from "../options/flags.js";
import { toCompressOptions, toFlushTimeout, toThreads } from "../options/library.js";
import { reportWarning } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";
import { ForcedModelCheck } from "./forced-model.js";
import { observing } from "./output.js";
import { References } from "./references.js";
import type { Outcome, OutputPlan } from "./write-output.js";

/** The frames of one output. Each must be ended before the next is opened. */
export interface Frames {
  /** A frame with the user's options. */
  open(): CompressContext;
  /** A frame that has checksums, and needs no window, base or dictionary. */
  openSelfContained(): CompressContext;
  /** Writes a frame that was made beforehand, in place of any other. */
  writeFinished(compressed: Uint8Array, original: Digest | undefined): Promise<void>;
}

export class Compression {
  readonly options: CompressOptions;
  readonly threads: number;
  readonly references: References;
  readonly #flushTimeout: number | undefined;

  /** Checks the flags, and opens the base and the dictionary. `operands` name the inputs. */
  static async open(flags: Flags, operands: readonly string[]): Promise<Compression> {
    const [coding, threads, flushTimeout] = [
      toCompressOptions(flags),
      toThreads(flags),
      toFlushTimeout(flags),
    ];
    if (resolveSettings(coding).window > DEFAULT_MAX_WINDOW)
      reportWarning(`a window above ${formatSize(DEFAULT_MAX_WINDOW)} takes --max-window to decompress`);
    return new Compression(coding, threads, flushTimeout, await References.open(flags, operands));
  }

  private constructor(
    coding: CompressOptions,
    threads: number,
    flushTimeout: number | undefined,
    references: References,
  ) {
    this.options = { ...coding, ...references.options };
    this.threads = threads;
    this.references = references;
    this.#flushTimeout = flushTimeout;
  }

  /** Makes one output, whose frames `fill` writes. `inputName` is for messages. */
  async run(
    inputName: string,
    { sink: output, isVerified }: OutputPlan,
    fill: (frames: Frames) => Promise<void>,
  ): Promise<Outcome> {
    const { options, threads, references } = this;
    const modelCheck = ForcedModelCheck.for(options.model);
    const checkedOutput = observing(output, (bytes) => modelCheck?.add(bytes));
    let original = isVerified ? new Digest() : undefined;
    const host = { ...COMMAND, onInput: (bytes: Uint8Array) => original?.add(bytes) };
    let context: CompressContext | undefined;
    const open = (options: Parameters<typeof createCompressContext>[0], sink: Sink): CompressContext => {
      context = createCompressContext({ ...options, threads }, sink, host);
      return context;
    };
    try {
      await fill({
        open: () => open({ ...options, flushTimeout: this.#flushTimeout }, checkedOutput),
        // Those two models are how a user writes for the oldest releases.
        openSelfContained: () =>
          open({ model: options.model?.startsWith("order") ? options.model : undefined }, output),
        async writeFinished(compressed, digest) {
          original &&= digest;
          await checkedOutput(compressed);
        },
      });
    } catch (error) {
      context?.destroy();
      throw error;
    }
    modelCheck?.report(inputName);
    const decoder = (sink: Sink, maxOutputLength: number): StreamContext =>
      createDecompressContext({ ...references.options, threads, maxWindow: Infinity, maxOutputLength }, sink);
    return { verification: original && { original, decoder } };
  }
}

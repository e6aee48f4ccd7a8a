// Compressing small files before their turn, so that threads can share them. Outputs are still written one by one.
import { existsSync } from "node:fs";
import type { Settings } from "../../api/options.js";
import { Digest } from "../../base/digest/index.js";
import { Batch, type Frame } from "../../node/batch.js";
import { COMMAND_MAX_BLOCKING_MS } from "../../node/context.js";
import { type Flags, verifies } from "../options/flags.js";
import type { Lookahead } from "./each-input.js";
import type { Input } from "./input.js";
import { compressedName, shouldCompress } from "./names.js";
import { rawName } from "./raw-names.js";

/** A file this large is not compressed in vain, for an output that exists already. */
const WORTH_A_LOOK = 1 << 16;

export class HeadStart implements Lookahead {
  readonly #batch: Batch;
  readonly #chunkSize: number;
  readonly #force: boolean;
  readonly #verifies: boolean;
  readonly #frames = new WeakMap<Input, { frame: Frame; original: Digest | undefined }>();

  constructor(settings: Settings, threads: number | undefined, flags: Flags) {
    this.#batch = new Batch(settings, threads, COMMAND_MAX_BLOCKING_MS);
    this.#chunkSize = settings.chunkSize;
    this.#force = flags.force ?? false;
    this.#verifies = verifies(flags);
  }

  expect(files: number): void {
    this.#batch.expect(files);
  }

  /** A name with the suffix may be that of an output which is not written yet. */
  takes(path: string, size: number): boolean {
    if (size === 0 || size > this.#chunkSize || !shouldCompress(path)) return false;
    return this.#force || size < WORTH_A_LOOK || !existsSync(rawName(compressedName(path, false)));
  }

  async begin(input: Input): Promise<Frame | undefined> {
    if (!input.seekable) return undefined;
    const bytes = await input.read(this.#chunkSize);
    if (bytes.length === 0 || (await input.read()).length > 0) return undefined;
    const original = this.#verifies ? new Digest().add(bytes) : undefined;
    const frame = await this.#batch.add(bytes);
    this.#frames.set(input, { frame, original });
    return frame;
  }

  /** The compressed input, if it was begun and nothing failed. Otherwise the input is to be read from its start. */
  async finish(input: Input): Promise<{ compressed: Uint8Array; original: Digest | undefined } | undefined> {
    const begun = this.#frames.get(input);
    const compressed = await begun?.frame.bytes;
    if (compressed) return { compressed, original: begun?.original };
    if (input.seekable) input.position = 0;
    return undefined;
  }
}

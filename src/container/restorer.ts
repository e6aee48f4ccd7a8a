// The part of decoding that depends on what came before: copies and messages. It runs on the calling thread, in order.
import type { BinaryData } from "../base/binary-data.js";
import { checksumOf } from "../base/digest/index.js";
import { AnsError, corrupt } from "../base/errors.js";
import { applyDelta, type OnCopy } from "../copies/apply.js";
import { Base } from "../copies/base.js";
import { readDelta } from "../copies/format.js";
import { Sources } from "../copies/sources.js";
import { HistoryDecoder } from "../history/decoder.js";
import { type Dictionary, prepared } from "../history/dictionary.js";
import { COPIES } from "../methods/kinds.js";
import { failedChecksum } from "./chunk-decoder.js";
import { FIRST_MESSAGE, isMessage } from "./format.js";
import { type FrameHeader, formatId } from "./frame-header.js";
import { type ChunkHeader, located } from "./reader.js";

/** What a frame may start from. Both sides must be given the same. */
export interface StartOptions {
  /** The older version, from which a patch copies. It is read until the work is done, and never changed. */
  patchFrom?: BinaryData | Base;
  /** For small inputs: what `train` made, or any bytes like them. Prepare a `Dictionary` to use it many times. */
  dictionary?: Dictionary | BinaryData;
}

export interface RestoreOptions extends StartOptions {
  /** Fail with `WINDOW_LIMIT` rather than keep more earlier bytes than this. Default 2 GiB. */
  maxWindow?: number;
}

export const DEFAULT_MAX_WINDOW = 2 ** 31;

const describeBase = ({ length, hash }: Pick<Base, "length" | "hash">): string =>
  `${length} bytes with XXH64 ${hash.toString(16).padStart(16, "0")}`;

/** What the caller brings to the frames. */
export class Resources {
  readonly base: Base | undefined;
  readonly dictionary: Dictionary | undefined;
  readonly maxWindow: number;

  constructor({ patchFrom, dictionary, maxWindow = DEFAULT_MAX_WINDOW }: RestoreOptions) {
    this.base = patchFrom && Base.of(patchFrom);
    this.dictionary = dictionary && prepared(dictionary);
    this.maxWindow = maxWindow;
  }

  /** Refuses a frame that needs something else. */
  admit({ window, base, dictionary }: FrameHeader): void {
    if (window > this.maxWindow) {
      const need = `the data needs a window of ${window} bytes, and the limit is ${this.maxWindow}`;
      throw new AnsError("WINDOW_LIMIT", `${need}; raise it with --max-window (maxWindow)`);
    }
    if (base && (base.length !== this.base?.length || base.hash !== this.base.hash)) {
      const fault = this.base ? `wrong base: ${describeBase(this.base)} given` : "no base given";
      const need = `this patch is from a file of ${describeBase(base)}; name that with --patch-from (patchFrom)`;
      throw new AnsError("WRONG_BASE", `${fault}, but ${need}`);
    }
    if (dictionary !== undefined && dictionary !== this.dictionary?.id) {
      const fault = this.dictionary
        ? `wrong dictionary: ${formatId(this.dictionary.id)} given`
        : "no dictionary given";
      const need = `the data needs the one with id ${formatId(dictionary)}; name that with -D (dictionary)`;
      throw new AnsError("WRONG_DICTIONARY", `${fault}, but ${need}`);
    }
  }
}

export type ChunkToRestore = Pick<ChunkHeader, "kind" | "size" | "start" | "checksum" | "seed">;

/** The earlier bytes of one frame, and its history. */
export class FrameState {
  readonly sources: Sources;
  private readonly dictionary: Dictionary | undefined;
  private readonly isSingle: boolean;
  private history: HistoryDecoder | undefined;
  private buffer: Uint8Array | undefined;

  constructor({ window, base, dictionary, isSingle }: FrameHeader, resources: Resources) {
    this.isSingle = isSingle;
    this.sources = new Sources(window, base && resources.base);
    this.dictionary = dictionary === undefined ? undefined : resources.dictionary;
  }

  /** Takes what `decodeChunk` gave. The result is lent until the next call, and is not yet among the sources. */
  restore(chunk: ChunkToRestore, decoded: Uint8Array): Uint8Array {
    if (isMessage(chunk.kind)) return this.readMessage(chunk, decoded);
    if (chunk.kind !== COPIES) return decoded;
    const bytes = this.copy(chunk.size, decoded);
    if (chunk.checksum !== undefined && checksumOf(bytes, 0) !== readDelta(decoded).checksum)
      throw failedChecksum(chunk);
    return bytes;
  }

  /** Applies a delta, and does not verify the result. */
  copy(size: number, delta: Uint8Array, onCopy?: OnCopy): Uint8Array {
    if (!this.buffer || this.buffer.length < size) this.buffer = new Uint8Array(size);
    const bytes = this.buffer.subarray(0, size);
    applyDelta(readDelta(delta).parts, this.sources, bytes, onCopy);
    return bytes;
  }

  private readMessage(chunk: ChunkToRestore, body: Uint8Array): Uint8Array {
    const history = chunk.kind === FIRST_MESSAGE ? new HistoryDecoder(this.dictionary) : this.history;
    if (!history) throw corrupt("a message has no history to follow");
    // One that fails leaves none.
    this.history = undefined;
    const bytes = history.decode(body, chunk.size, this.isSingle);
    if (chunk.checksum !== undefined && checksumOf(bytes, chunk.seed) !== chunk.checksum)
      throw failedChecksum(chunk);
    this.history = history;
    return bytes;
  }
}

export class Restorer {
  private readonly resources: Resources;
  private latest: { frame: FrameHeader; state: FrameState } | undefined;

  constructor(resources: Resources) {
    this.resources = resources;
  }

  /** Takes what `decodeChunk` gave for each needed chunk in turn. Returns its wanted bytes, lent until the next call. */
  finish(header: ChunkHeader, decoded: Uint8Array): Uint8Array {
    const { frame, offset } = header;
    if (this.latest?.frame !== frame) this.latest = { frame, state: new FrameState(frame, this.resources) };
    const { state } = this.latest;
    try {
      state.sources.skipTo(offset);
      const bytes = state.restore(header, decoded);
      state.sources.append(bytes);
      return bytes.subarray(header.keepFrom, header.keepTo);
    } catch (error) {
      throw located(error, header.position, isMessage(header.kind) ? decoded : undefined);
    }
  }
}

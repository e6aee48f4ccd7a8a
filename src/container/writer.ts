// Turning input into a frame: all but the coding of its chunks, which any thread may do.
import { NO_BYTES, varint } from "../base/bytes.js";
import { checksumOf } from "../base/digest/index.js";
import { Finder } from "../copies/encoder/finder.js";
import { MAX_MESSAGE } from "../history/format.js";
import { encodeChunk, type Place } from "./chunk-encoder.js";
import { Cutter } from "./cutter.js";
import { END_MARKER, HISTORY_SPAN, seedOf } from "./format.js";
import { writeFrameHeader } from "./frame-header.js";
import { MessageWriter } from "./message-writer.js";
import { Resources, type StartOptions } from "./restorer.js";
import type { Settings } from "./settings.js";

/** What follows some input. Both `cut` and `flush` end the chunk, but only a flush makes later chunks depend on it. */
export type Next = "more" | "cut" | "flush" | "end";

/** Input to be encoded on its own or, if it has no place, finished output. The bytes are lent until the next piece. */
export interface Piece {
  bytes: Uint8Array;
  place?: Place;
}

/** The output for a piece, which may be a view of kernel memory. */
export function encodePiece({ bytes, place }: Piece, settings: Settings): Uint8Array {
  return place ? encodeChunk(bytes, place, settings) : bytes;
}

export class FrameWriter {
  private readonly settings: Settings;
  private readonly resources: Resources;
  private readonly cutter: Cutter;
  private readonly finder: Finder | undefined;
  private messages: MessageWriter | undefined;
  private isOpen = false;
  private isSingle = false;
  private wasFlushed = false;
  /** Of the next piece, and the size of the one before. */
  private offset = 0;
  private previous = 0;

  constructor(settings: Settings, options: StartOptions = {}) {
    this.settings = settings;
    this.resources = new Resources(options);
    this.cutter = new Cutter(settings.chunkSize, settings.rsyncable);
    const { base } = this.resources;
    this.finder = base || settings.window > 0 ? new Finder(settings.window, base, settings) : undefined;
  }

  /** The offset of the first byte that waits for its piece to fill, if any does. */
  get heldFrom(): number | undefined {
    return this.cutter.held > 0 ? this.offset : undefined;
  }

  /** How many bytes complete the next piece. A piece that comes all at once is not copied. */
  get wanted(): number {
    return this.settings.chunkSize - this.cutter.held;
  }

  /** All of the frame that these bytes complete. An empty piece is a pause in long work. */
  *push(bytes: Uint8Array, next: Next): Generator<Piece> {
    if (!this.isOpen) yield* this.open(this.cutter.held + bytes.length, next);
    this.wasFlushed ||= next === "flush";
    for (const piece of this.cutter.push(bytes, next !== "more")) {
      // Histories start at round offsets, where `--recover` looks first.
      const room = this.remembers ? HISTORY_SPAN - (this.offset % HISTORY_SPAN) : Infinity;
      if (piece.length > room) yield this.take(piece.subarray(0, room), next);
      yield this.take(piece.length > room ? piece.subarray(room) : piece, next);
    }
    if (next === "end" && !this.isSingle) yield { bytes: Uint8Array.of(END_MARKER, ...varint(this.offset)) };
  }

  private get remembers(): boolean {
    return this.wasFlushed && !this.settings.independentFlushes;
  }

  /** With a dictionary, the header waits until it is known whether there is just one small chunk. */
  private *open(length: number, next: Next): Generator<Piece> {
    const { base, dictionary } = this.resources;
    const { checksum: checked, window, rsyncable: isLinked, chunkSize } = this.settings;
    const isSmall = dictionary !== undefined && !isLinked && length < Math.min(MAX_MESSAGE, chunkSize);
    if (isSmall && next === "more") return;
    this.isOpen = true;
    this.isSingle = isSmall && next === "end" && length > 0;
    if (base) for (const _pause of this.finder?.learn(base) ?? []) yield { bytes: NO_BYTES };
    const named = { base: base && { length: base.length, hash: base.hash }, dictionary: dictionary?.id };
    yield { bytes: writeFrameHeader({ checked, window, ...named, isLinked, isSingle: this.isSingle }) };
  }

  private take(bytes: Uint8Array, next: Next): Piece {
    const { offset, settings, remembers } = this;
    const { dictionary } = this.resources;
    const place = { size: bytes.length, seed: seedOf(settings.rsyncable, offset, this.previous) };
    this.offset += bytes.length;
    this.previous = bytes.length;
    const withDelta = this.finder?.find(bytes, () => (settings.checksum ? checksumOf(bytes, 0) : 0));
    const piece = { bytes: withDelta ?? bytes, place };
    if (bytes.length > MAX_MESSAGE || !(remembers || dictionary)) return piece;
    this.messages ??= new MessageWriter(settings, dictionary);
    const chunk = this.messages.write(piece.bytes, offset, place, remembers && next !== "end");
    return chunk ? { bytes: chunk } : piece;
  }
}

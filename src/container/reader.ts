import { Accumulator } from "../base/bytes.js";
import { AnsError, corrupt, unsupported } from "../base/errors.js";
import { MAX_CHUNK } from "../base/zones.js";
import { MAX_MESSAGE } from "../history/format.js";
import { STORED } from "../methods/kinds.js";
import { chunkDecoderOf } from "./chunk-body.js";
import { cutFrame, hidesFrame, notAns } from "./foreign.js";
import {
  CHECKSUM_BYTES,
  CHUNK_HAS_CHECKSUM,
  END_MARKER,
  FIRST_MESSAGE,
  HISTORY_SPAN,
  isMessage,
  MAGIC,
  MAX_FRAMING,
  NEXT_MESSAGE,
  seedOf,
  shortBodyOf,
  VERSION,
} from "./format.js";
import { type FrameHeader, parseFrameHeader, parseVarint } from "./frame-header.js";

/** Part of the original. */
export interface ByteRange {
  start: number;
  /** Without it, all from `start` on. */
  length?: number;
}

/** Plain data, so that it can be sent to a worker. */
export interface ChunkHeader {
  frame: FrameHeader;
  /** That of a message is the first or the next, however it was written. */
  kind: number;
  size: number;
  bodySize: number;
  /** Where it starts in the input, and its length there with header and checksum. */
  position: number;
  totalSize: number;
  /** Where its bytes start: in their frame, and in the whole original. */
  offset: number;
  start: number;
  /** As a signed 32-bit integer. */
  checksum: number | undefined;
  seed: number;
  /** The part of its bytes that is wanted. */
  keepFrom: number;
  keepTo: number;
  /** Whether it must be decoded: for those, or because a wanted chunk may depend on it. */
  isNeeded: boolean;
}

export interface Chunk {
  header: ChunkHeader;
  /** Only lent, until the next chunk is asked for. */
  body: Uint8Array;
}

/**
 * Makes an error about the data say where in the input the header or chunk at fault starts. Given that chunk's body,
 * it looks there for the true cause.
 */
export function located(error: unknown, position: number, body?: Uint8Array): unknown {
  if (!(error instanceof AnsError) || (error.code !== "CORRUPT" && error.code !== "UNSUPPORTED"))
    return error;
  const { code, message } = body && hidesFrame(body) ? cutFrame() : error;
  return new AnsError(code, `${message} (at byte ${position} of the input)`);
}

/** No version, flags or chunk kind will ever be the first byte of the magic number. */
function* parseTag(): Parser<number> {
  const byte = yield;
  if (byte === MAGIC[0]) throw cutFrame();
  return byte;
}

/** Parsers are fed a byte at a time. One yields a header to have that chunk's body and checksum read for it. */
type Parser<Result> = Generator<ChunkHeader | undefined, Result, number>;

/** Finds the chunks in concatenated frames, however their bytes arrive. */
export class FrameReader {
  /** Frames begun. */
  frames = 0;
  /** Whether every one of them has checksums. */
  checked = true;

  private readonly outputLimit: number;
  private readonly range: Required<ByteRange> | undefined;
  private readonly admit: ((frame: FrameHeader) => void) | undefined;
  private readonly parser = this.parseFrames();
  private readonly held = new Accumulator();
  /** The bytes of the magic number read so far, or undefined inside a frame. */
  private magic: number[] | undefined = [];
  /** The chunk whose body is being read, and how many bytes of it and its checksum are still to come. */
  private current: ChunkHeader | undefined;
  private missing = 0;
  /** Input bytes taken or skipped, and where the latest header started. */
  private position = 0;
  private headerStart = 0;
  private betweenHeaders = true;
  /** Original bytes announced by headers, and how many of them are wanted. */
  announced = 0;
  private kept = 0;

  /** `admit` sees each frame's header, and may refuse it. */
  constructor(outputLimit = Infinity, range?: ByteRange, admit?: (frame: FrameHeader) => void) {
    this.outputLimit = outputLimit;
    this.admit = admit;
    this.range = range && { start: range.start, length: range.length ?? Infinity };
    this.parser.next();
  }

  /** Whether a range was asked for, and every chunk of it has been found. */
  get done(): boolean {
    const { range } = this;
    return (
      range !== undefined && this.frames > 0 && !this.current && this.announced >= range.start + range.length
    );
  }

  /** About how many bytes complete the chunk or header being read. */
  get wanted(): number {
    return this.missing + MAX_FRAMING;
  }

  /** Passes over the rest of a chunk that is not needed, or of any. Returns how many bytes the caller must now leave out. */
  skip(any = false): number {
    if (!this.current || (this.current.isNeeded && !any)) return 0;
    this.held.length = 0;
    const skipped = this.missing;
    this.position += skipped;
    this.missing = 0;
    this.current = undefined;
    return skipped;
  }

  /** The wanted chunks that these bytes complete. */
  *push(bytes: Uint8Array): Generator<Chunk> {
    for (let at = 0; at < bytes.length && !this.done; ) {
      const header = this.current;
      if (!header) {
        this.parse(bytes[at++]);
        continue;
      }
      const part = bytes.subarray(at, at + this.missing);
      at += part.length;
      this.position += part.length;
      const whole = header.isNeeded && this.held.add(part, this.held.length + this.missing);
      this.missing -= part.length;
      if (this.missing === 0) this.current = undefined;
      if (!whole) continue;
      if (whole.length > header.bodySize) {
        header.checksum = whole
          .subarray(header.bodySize)
          .reduce((sum, byte, i) => sum | (byte << (8 * i)), 0);
      }
      yield { header, body: whole.subarray(0, header.bodySize) };
    }
  }

  /** Checks that the input may end here. */
  end(): void {
    if (this.done) return;
    try {
      if (this.magic) this.checkMagic(this.magic);
    } catch (error) {
      throw located(error, this.headerStart);
    }
    if (this.position === 0) throw new AnsError("TRUNCATED", "unexpected end of input: it is empty");
    if (this.magic?.length !== 0 || this.current)
      throw new AnsError(
        "TRUNCATED",
        `unexpected end of input: the data is truncated (at byte ${this.position} of the input)`,
      );
    if (this.range && this.range.start > this.announced) {
      const message = `the range starts at byte ${this.range.start}, but the original has only ${this.announced}`;
      throw new AnsError("INVALID_OPTION", message);
    }
  }

  private parse(byte: number): void {
    if (this.betweenHeaders) this.headerStart = this.position;
    this.position++;
    // Some tar programs pad what they write with zeros.
    if (byte === 0 && this.frames > 0 && this.magic?.length === 0) return;
    this.betweenHeaders = false;
    try {
      this.current = this.parser.next(byte).value;
    } catch (error) {
      throw located(error, this.headerStart);
    }
    if (this.current) this.parser.next(0);
  }

  private checkMagic(bytes: number[]): void {
    if (bytes.every((byte, i) => byte === MAGIC[i])) return;
    throw this.frames === 0 ? notAns(bytes) : corrupt("trailing junk after the last frame");
  }

  private *parseFrames(): Parser<never> {
    for (;;) {
      const magic: number[] = [];
      this.magic = magic;
      this.betweenHeaders = true;
      while (magic.length < MAGIC.length) magic.push(yield);
      this.checkMagic(magic);
      this.magic = undefined;
      const version = yield* parseTag();
      if (version !== VERSION) throw unsupported(`format version ${version}`);
      const frame = yield* parseFrameHeader(yield* parseTag());
      this.admit?.(frame);
      this.frames++;
      this.checked &&= frame.checked;
      yield* this.parseChunks(frame);
    }
  }

  private *parseChunks(frame: FrameHeader): Parser<void> {
    /** Where, in the original, the latest history ends at the latest. */
    let historyLimit = 0;
    for (let offset = 0, previous = 0; !(frame.isSingle && offset > 0); offset += previous) {
      this.betweenHeaders = true;
      const first = yield* parseTag();
      const shortBody = shortBodyOf(first & ~CHUNK_HAS_CHECKSUM);
      const kind = shortBody ? (offset > 0 ? NEXT_MESSAGE : FIRST_MESSAGE) : first & ~CHUNK_HAS_CHECKSUM;
      if (kind > STORED && !isMessage(kind)) chunkDecoderOf(kind);
      if (first >= CHUNK_HAS_CHECKSUM !== (frame.checked && kind !== END_MARKER))
        throw corrupt("a chunk and its frame disagree about checksums");
      if (kind === END_MARKER && frame.isSingle) throw corrupt("a frame lacks its one chunk");
      const size = yield* parseVarint();
      if (kind === END_MARKER) {
        if (size !== offset)
          throw corrupt(`a frame should hold ${size} bytes, but its chunks hold ${offset}`);
        return;
      }
      if (size < 1 || size > (isMessage(kind) ? MAX_MESSAGE : MAX_CHUNK))
        throw corrupt(`a chunk claims to hold ${size} bytes`);
      const bodySize = kind === STORED ? size : shortBody || (yield* parseVarint());
      if (bodySize < 1 || bodySize > size)
        throw corrupt(`a chunk of ${size} bytes claims a body of ${bodySize}`);
      const start = this.announced;
      if (kind === FIRST_MESSAGE) historyLimit = start + HISTORY_SPAN;
      if (kind === NEXT_MESSAGE && start + size > historyLimit)
        throw corrupt("a message has no history to follow");

      this.missing = bodySize + (frame.checked ? CHECKSUM_BYTES : 0);
      const position = this.headerStart;
      const [keepFrom, keepTo] = this.announce(size);
      const mayBeSource = frame.window > 0 || (isMessage(kind) && historyLimit > (this.range?.start ?? 0));
      yield {
        frame,
        kind,
        size,
        bodySize,
        position,
        totalSize: this.position - position + this.missing,
        offset,
        start,
        checksum: undefined,
        seed: seedOf(frame.isLinked, offset, previous),
        keepFrom,
        keepTo,
        isNeeded: keepFrom < keepTo || mayBeSource,
      };
      previous = size;
    }
  }

  /** Counts the next `size` bytes of the original, and returns the part of them that is wanted. */
  private announce(size: number): [number, number] {
    const { start, length } = this.range ?? { start: 0, length: Infinity };
    const within = (position: number): number => Math.min(Math.max(position - this.announced, 0), size);
    const [from, to] = [within(start), within(start + length)];
    this.announced += size;
    this.kept += to - from;
    if (this.kept > this.outputLimit) {
      throw new AnsError("OUTPUT_LIMIT", `the output would exceed the limit of ${this.outputLimit} bytes`);
    }
    return [from, to];
  }
}

// Restoring every intact chunk of damaged input, at its offset in the original.
//
// Chunks are decoded in order until one fails. Then search.ts scans for the next one that is intact, and offsets.ts finds
// where it belongs. Throughout, a position is in the compressed input, and an offset is in a frame's original bytes.
import { STORED } from "../../methods/kinds.js";
import { FRAME_HEADER_BYTES } from "../foreign.js";
import { MAX_FRAMING } from "../format.js";
import type { FrameHeader } from "../frame-header.js";
import { FrameReader } from "../reader.js";
import { Resources, type RestoreOptions } from "../restorer.js";
import { Budget } from "./budget.js";
import type { DamagedInput, Decoded } from "./decoding.js";
import { endOfDisguisedChunk } from "./false-end.js";
import { RecoveredFrame } from "./frame.js";
import {
  afterPadding,
  endBefore,
  type FoundChunk,
  headerAt,
  isWholeHeader,
  type SeekableInput,
} from "./headers.js";
import { type LocatedChunk, Search } from "./search.js";
import { GUESSED_WINDOW, ROUND_SIZE } from "./tuning.js";

export type { SeekableInput };

export interface Loss {
  /** The positions of the input that was skipped. It is empty where whole chunks are missing. */
  from: number;
  to: number;
  /** The bytes of the original that are lost, and must be replaced by zeros. */
  start: number;
  length: number;
  /** If false, `length` is a guess, and so the bytes after it may be at the wrong offset. */
  certain: boolean;
  /** Set if the input is intact there, and the bytes are a copy of others that are lost. */
  isCopy?: boolean;
}

/** Original bytes, which are valid until the next step; a loss; or the position reached, to report progress. */
export type Step = Uint8Array | Loss | number;

export class Recovery {
  /** Whether bytes have been restored that no checksum has verified. */
  unverified = false;

  private readonly input: DamagedInput;
  private readonly resources: Resources;
  private readonly budget = new Budget();
  private position = 0;
  private produced = 0;
  private frames = 0;
  private frame: RecoveredFrame | undefined;

  constructor(input: SeekableInput, options: RestoreOptions = {}) {
    this.resources = new Resources(options);
    const { dictionary } = this.resources;
    this.input = {
      size: input.size,
      read: (position, length) => input.read(position, length),
      dictionary,
    };
  }

  /** Throws only if the input has no frame or chunk at all, or if a frame needs a base or dictionary that was not given. */
  *steps(): Generator<Step> {
    while (this.frame || this.position < this.input.size) {
      const { frame } = this;
      const next = headerAt(this.input, this.position);
      const decoded = frame && next?.type === "chunk" && this.decodeInPlace(next, frame);
      if (decoded) {
        yield* this.restore(decoded, frame);
      } else if (!frame && next?.type === "frame" && isWholeHeader(this.input, next)) {
        this.resources.admit(next.header);
        this.openFrame(next.header);
        this.position = next.end;
      } else if (frame && next?.type === "end" && next.total === frame.offset) {
        const chunkEnd = endOfDisguisedChunk(this.input, next, frame.checked);
        if (chunkEnd === undefined) {
          this.frame = undefined;
          this.position = afterPadding(this.input, next.end);
        } else {
          yield this.lose(chunkEnd, next.total, true);
          frame.offset += next.total;
        }
      } else if (frame?.isSingle && frame.offset > 0) {
        this.frame = undefined;
        this.position = afterPadding(this.input, this.position);
      } else {
        yield* this.skipDamage();
      }
      yield this.position;
    }
    if (this.frames === 0) this.refuse();
  }

  /** Throws the error that ordinary decoding would give for this input. */
  private refuse(): void {
    const reader = new FrameReader();
    for (const _chunk of reader.push(this.input.read(0, FRAME_HEADER_BYTES)));
    reader.end();
  }

  private openFrame(header: FrameHeader): RecoveredFrame {
    this.frames++;
    this.input.dictionary = header.dictionary === undefined ? undefined : this.resources.dictionary;
    this.frame = new RecoveredFrame(header, this.input, this.resources);
    return this.frame;
  }

  /** A frame whose header is lost may use the base and the dictionary, if they were given. */
  private guessHeader({ checked }: FoundChunk): FrameHeader {
    const { base, dictionary, maxWindow } = this.resources;
    return {
      checked,
      window: Math.min(maxWindow, GUESSED_WINDOW),
      base: base && { length: base.length, hash: 0n },
      dictionary: dictionary?.id,
      isLinked: false,
      isSingle: false,
    };
  }

  private decodeInPlace(chunk: FoundChunk, frame: RecoveredFrame): Decoded | undefined {
    if (chunk.checked !== frame.checked) return undefined;
    // Without a checksum, a damaged header may read as a stored chunk's. So one of an odd size needs a header after it.
    const needsNextHeader = !chunk.checked && chunk.kind === STORED && chunk.size % ROUND_SIZE !== 0;
    if (needsNextHeader && chunk.end < this.input.size && !headerAt(this.input, chunk.end)) return undefined;
    return frame.decodeNext(chunk);
  }

  private *restore(decoded: Decoded, frame: RecoveredFrame): Generator<Step> {
    const { chunk } = decoded;
    const { bytes, holes } = frame.restore(decoded);
    let at = 0;
    for (const [start, end] of holes) {
      if (start > at) yield bytes.subarray(at, start);
      const lost = { start: this.produced + start, length: end - start, certain: true, isCopy: true };
      yield { from: chunk.position, to: chunk.end, ...lost };
      at = end;
    }
    if (at < bytes.length) yield bytes.subarray(at);
    this.unverified ||= !chunk.checked;
    this.produced += chunk.size;
    this.budget.passed += chunk.size;
    this.position = chunk.end;
  }

  private lose(to: number, length: number, certain: boolean): Loss {
    const loss = { from: this.position, to, start: this.produced, length, certain };
    this.position = to;
    this.produced += length;
    return loss;
  }

  private *skipDamage(): Generator<Step> {
    const { frame } = this;
    const search = new Search(this.input, this.budget, this.position, frame);
    const found = yield* search.run();
    if ("chunk" in found) {
      yield* this.resumeAt(found, search);
    } else if (frame && found.total !== undefined) {
      yield this.lose(found.position, found.total - frame.offset, true);
      frame.offset = found.total;
    } else {
      if (this.frames === 0 && found.position === this.input.size) this.refuse();
      const { length, certain } = this.restOfFrame(found.position, search);
      yield this.lose(found.position, length, certain);
      this.frame = undefined;
    }
  }

  private *resumeAt(found: LocatedChunk, search: Search): Generator<Step> {
    const { chunk, offset, certain, checksum } = found;
    let { frame } = this;
    const mayBeSameFrame = offset > 0;
    const isRestoredAlready = frame?.checksums.get(offset) === checksum;
    if (frame && offset >= frame.offset) {
      yield this.lose(chunk.position, offset - frame.offset, certain);
    } else if (frame && mayBeSameFrame && (!chunk.checked || (frame.isLinked && !isRestoredAlready))) {
      // The offset goes backwards because the length of an earlier loss was guessed too high.
      yield this.lose(chunk.position, 0, false);
    } else if (frame && mayBeSameFrame && (chunk.position === this.position || isRestoredAlready)) {
      // The chunk is a repeat, or comes after later ones. It is skipped.
      yield this.lose(chunk.end, 0, true);
      return;
    } else {
      // The chunk belongs to a new frame, whose header is lost.
      const slack = offset > 0 ? Infinity : MAX_FRAMING;
      const rest = frame
        ? this.restOfFrame(chunk.position - FRAME_HEADER_BYTES, search, slack)
        : { length: 0, certain };
      yield this.lose(chunk.position, rest.length + offset, rest.certain);
      frame = this.openFrame(this.guessHeader(chunk));
    }
    frame.offset = offset;
    frame.resumeAt(found);
    yield* this.restore(found, frame);
  }

  /** How many original bytes are lost between the damage and the end of its frame, which is within `slack` before `limit`. */
  private restOfFrame(
    limit: number,
    search: Search,
    slack = MAX_FRAMING,
  ): { length: number; certain: boolean } {
    const offset = this.frame?.offset ?? 0;
    const end = endBefore(this.input, limit, this.position);
    // If the marker directly follows a chunk, its total may be what is damaged. But at a round offset, it is more likely
    // that whole chunks are missing.
    const mayBeWrong = end?.position === this.position && offset % ROUND_SIZE !== 0;
    if (end && end.total >= offset && !mayBeWrong && search.isCredible(end.total, limit)) {
      return { length: end.total - offset, certain: true };
    }
    const isNearLimit = ([position]: [number, number]): boolean =>
      position <= limit && position > limit - slack;
    const [, claimedEnd] = [...search.claimedOffsets].findLast(isNearLimit) ?? [limit, offset];
    return { length: claimedEnd - offset, certain: false };
  }
}

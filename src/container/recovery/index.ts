// Restoring every intact chunk of damaged input, in its place.
import { STORED } from "../../methods/kinds.js";
import { FRAME_HEADER_BYTES } from "../foreign.js";
import { MAX_FRAMING } from "../format.js";
import type { FrameHeader } from "../frame-header.js";
import { FrameReader } from "../reader.js";
import { Resources, type RestoreOptions } from "../restorer.js";
import { Budget } from "./budget.js";
import { endOfRuinedChunk } from "./false-end.js";
import { Frame } from "./frame.js";
import { afterPadding, type ChunkMark, endBefore, isWholeHeader, markAt, type Source } from "./marks.js";
import { ROUND_SIZE } from "./placing.js";
import { type Placed, Search } from "./search.js";
import type { Decoded, Evidence } from "./trial.js";

export type { Source };

export interface Loss {
  /** The input that was passed over. It is empty where whole chunks are missing. */
  from: number;
  to: number;
  /** The bytes of the original that zeros must stand for. */
  start: number;
  length: number;
  /** If not, more or less may be lost, and what follows may be out of place. */
  certain: boolean;
  /** Set if the input is intact there, and the bytes are a copy of others that are lost. */
  isCopy?: boolean;
}

/** Original bytes, lent until the next step; a loss; or just how far into the input the work has got. */
export type Step = Uint8Array | Loss | number;

/** The default of `--long`. */
const GUESSED_WINDOW = 1 << 29;

export class Recovery {
  /** Whether bytes have been restored that no checksum vouches for. */
  unverified = false;

  private readonly source: Evidence;
  private readonly resources: Resources;
  private readonly budget = new Budget();
  private position = 0;
  private produced = 0;
  private frames = 0;
  private frame: Frame | undefined;

  constructor(source: Source, options: RestoreOptions = {}) {
    this.resources = new Resources(options);
    const { dictionary } = this.resources;
    this.source = {
      size: source.size,
      read: (position, length) => source.read(position, length),
      dictionary,
    };
  }

  /** Throws only if nothing in the input is ours, or if a frame needs what was not given. */
  *steps(): Generator<Step> {
    while (this.frame || this.position < this.source.size) {
      const { frame } = this;
      const mark = markAt(this.source, this.position);
      const decoded = frame && mark?.type === "chunk" && this.decodeInPlace(mark, frame);
      if (decoded) {
        yield* this.restore(decoded, frame);
      } else if (!frame && mark?.type === "frame" && isWholeHeader(this.source, mark)) {
        this.resources.admit(mark.header);
        this.openFrame(mark.header);
        this.position = mark.end;
      } else if (frame && mark?.type === "end" && mark.total === frame.offset) {
        const ruinedEnd = endOfRuinedChunk(this.source, mark, frame.checked);
        if (ruinedEnd === undefined) {
          this.frame = undefined;
          this.position = afterPadding(this.source, mark.end);
        } else {
          yield this.lose(ruinedEnd, mark.total, true);
          frame.offset += mark.total;
        }
      } else if (frame?.isSingle && frame.offset > 0) {
        this.frame = undefined;
        this.position = afterPadding(this.source, this.position);
      } else {
        yield* this.passDamage();
      }
      yield this.position;
    }
    if (this.frames === 0) this.refuse();
  }

  /** Fails as decoding would. */
  private refuse(): void {
    const reader = new FrameReader();
    for (const _chunk of reader.push(this.source.read(0, FRAME_HEADER_BYTES)));
    reader.end();
  }

  private openFrame(header: FrameHeader): Frame {
    this.frames++;
    this.source.dictionary = header.dictionary === undefined ? undefined : this.resources.dictionary;
    this.frame = new Frame(header, this.source, this.resources);
    return this.frame;
  }

  /** A frame whose header is lost may use all that was given. */
  private guessHeader({ checked }: ChunkMark): FrameHeader {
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

  private decodeInPlace(chunk: ChunkMark, frame: Frame): Decoded | undefined {
    if (chunk.checked !== frame.checked) return undefined;
    // Without a checksum, a ruined header may pass for that of a stored chunk.
    const needsSequel = !chunk.checked && chunk.kind === STORED && chunk.size % ROUND_SIZE !== 0;
    if (needsSequel && chunk.end < this.source.size && !markAt(this.source, chunk.end)) return undefined;
    return frame.decodeNext(chunk);
  }

  private *restore(decoded: Decoded, frame: Frame): Generator<Step> {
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

  private *passDamage(): Generator<Step> {
    const { frame } = this;
    const search = new Search(this.source, this.budget, this.position, frame);
    const found = yield* search.run();
    if ("chunk" in found) {
      yield* this.resumeAt(found, search);
    } else if (frame && found.total !== undefined) {
      yield this.lose(found.position, found.total - frame.offset, true);
      frame.offset = found.total;
    } else {
      if (this.frames === 0 && found.position === this.source.size) this.refuse();
      const { length, certain } = this.restOfFrame(found.position, search);
      yield this.lose(found.position, length, certain);
      this.frame = undefined;
    }
  }

  private *resumeAt(found: Placed, search: Search): Generator<Step> {
    const { chunk, offset, certain, checksum } = found;
    let { frame } = this;
    if (frame && offset >= frame.offset) {
      yield this.lose(chunk.position, offset - frame.offset, certain);
    } else if (
      frame &&
      offset > 0 &&
      (!chunk.checked || (frame.isLinked && frame.checksums.get(offset) !== checksum))
    ) {
      // An earlier guess was too high.
      yield this.lose(chunk.position, 0, false);
    } else if (
      frame &&
      offset > 0 &&
      (chunk.position === this.position || frame.checksums.get(offset) === checksum)
    ) {
      // It is repeated, or comes too late.
      yield this.lose(chunk.end, 0, true);
      return;
    } else {
      const rest = frame
        ? this.restOfFrame(chunk.position - FRAME_HEADER_BYTES, search, offset > 0 ? Infinity : MAX_FRAMING)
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
    const end = endBefore(this.source, limit, this.position);
    // Right after a chunk, it is the total that is wrong, unless the chunk looks as if more should follow.
    const mayBeWrong = end?.position === this.position && offset % ROUND_SIZE !== 0;
    if (end && end.total >= offset && !mayBeWrong && search.isCredible(end.total, limit)) {
      return { length: end.total - offset, certain: true };
    }
    const claim = [...search.claims].findLast(([position]) => position <= limit && position > limit - slack);
    return { length: claim ? claim[1] - offset : 0, certain: false };
  }
}

// Restoring every intact chunk of damaged input, in its place.
import { STORED } from "../../methods/method.js";
import { FRAME_HEADER_BYTES } from "../foreign.js";
import { MAX_FRAMING } from "../format.js";
import { FrameReader } from "../reader.js";
import { Budget } from "./budget.js";
import { endOfRuinedChunk } from "./false-end.js";
import { afterPadding, type ChunkMark, endBefore, markAt, type Source } from "./marks.js";
import { ROUND_SIZE } from "./placing.js";
import { type FrameSoFar, type Placed, Search } from "./search.js";
import { belongsAt, type Decoded, decode } from "./trial.js";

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
}

/** Original bytes, lent until the next step; a loss; or just how far into the input the work has got. */
export type Step = Uint8Array | Loss | number;

interface Frame extends FrameSoFar {
  /** Of its latest chunks, by offset. */
  checksums: Map<number, number | undefined>;
}

const CHECKSUMS_KEPT = 1 << 16;

export class Recovery {
  /** Whether bytes have been restored that no checksum vouches for. */
  unverified = false;

  private readonly source: Source;
  private readonly budget = new Budget();
  private position = 0;
  private produced = 0;
  private frames = 0;
  private frame: Frame | undefined;

  constructor(source: Source) {
    this.source = source;
  }

  /** Throws only if nothing in the input is ours. */
  *steps(): Generator<Step> {
    while (this.frame || this.position < this.source.size) {
      const { frame } = this;
      const mark = markAt(this.source, this.position);
      const decoded = frame && mark?.type === "chunk" && this.decodeInPlace(mark, frame);
      if (decoded) {
        yield this.restore(decoded, frame);
      } else if (!frame && mark?.type === "frame") {
        this.openFrame(mark.checked);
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

  private openFrame(checked: boolean): Frame {
    this.frames++;
    this.frame = { checked, offset: 0, largest: 0, checksums: new Map() };
    return this.frame;
  }

  private decodeInPlace(chunk: ChunkMark, frame: Frame): Decoded | undefined {
    if (chunk.checked !== frame.checked) return undefined;
    // Without a checksum, a ruined header may pass for that of a stored chunk.
    const needsSequel = !chunk.checked && chunk.kind === STORED && chunk.size % ROUND_SIZE !== 0;
    if (needsSequel && chunk.end < this.source.size && !markAt(this.source, chunk.end)) return undefined;
    const decoded = decode(this.source, chunk);
    return decoded && (!chunk.checked || belongsAt(decoded, frame.offset)) ? decoded : undefined;
  }

  private restore({ chunk, bytes, checksum }: Decoded, frame: Frame): Uint8Array {
    if (frame.checksums.size === CHECKSUMS_KEPT) frame.checksums.clear();
    frame.checksums.set(frame.offset, checksum);
    frame.checked = chunk.checked;
    frame.largest = Math.max(frame.largest, chunk.size);
    frame.offset += chunk.size;
    this.unverified ||= !chunk.checked;
    this.produced += chunk.size;
    this.budget.passed += chunk.size;
    this.position = chunk.end;
    return bytes;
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
    } else if (frame && offset > 0 && !chunk.checked) {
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
      frame = this.openFrame(chunk.checked);
    }
    frame.offset = offset;
    yield this.restore(found, frame);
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

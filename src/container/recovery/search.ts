// Looking for the place to go on from, after damage.

import { varint } from "../../base/bytes.js";
import { MAX_CHUNK } from "../../base/zones.js";
import { codecByTag } from "../../entropy/codecs/index.js";
import { STORED } from "../../methods/kinds.js";
import { FRAME_HEADER_BYTES } from "../foreign.js";
import {
  CHECKSUM_BYTES,
  FIRST_MESSAGE,
  LINKS,
  MAX_FRAME_HEADER,
  MAX_FRAMING,
  NEXT_MESSAGE,
} from "../format.js";
import type { Budget } from "./budget.js";
import { type ChunkMark, CONVINCING_RUN, canStart, followRun, markAt, parseMark, varintAt } from "./marks.js";
import { anyOffset, offsetFromEnd, ROUND_SIZE, roundOffset, USUAL_SIZES } from "./placing.js";
import { belongsAt, type Decoded, decode, decodeWithin, type Evidence, fitsSomeLink } from "./trial.js";

/** What is known of the frame in which the damage starts. */
export interface FrameSoFar {
  checked: boolean;
  isLinked: boolean;
  /** Of the next chunk. */
  offset: number;
  /** The size of its largest chunk. */
  largest: number;
}

export interface Placed extends Decoded {
  offset: number;
  /** Without checksums, the offset may be only a guess. */
  certain: boolean;
}

const WINDOW = 1 << 16;
/** The most original bytes that a damaged byte is believed to stand for, without a checksum to show it. */
const CREDIBLE_RATIO = 64;
/** Chance makes no body this long that decodes. */
const TELLING_BODY = 256;
const UNPLACED_KEPT = 1 << 18;
const CANDIDATES_KEPT = 4;

/** One search, which starts at the damage and ends at a chunk, at a frame, or at the end of the input. */
export class Search {
  /** By position, the offsets that the headers from the damage on give, if they are to be believed. */
  readonly claims = new Map<number, number>();

  private readonly source: Evidence;
  private readonly budget: Budget;
  private readonly damage: number;
  private readonly frame: FrameSoFar | undefined;
  private readonly expected: number;
  /** Offsets that are tried for every chunk. */
  private readonly likely: number[];
  /** Where the next chunk or the end marker is if just one thing is damaged, and its offset then. */
  private readonly guesses: [position: number, offset: number][] = [];
  /** By their ends, the candidates that could not be placed. A later chunk may yet show where they belong. */
  private readonly unplaced = new Map<number, ChunkMark[]>();

  constructor(source: Evidence, budget: Budget, damage: number, frame: FrameSoFar | undefined) {
    this.source = source;
    this.budget = budget;
    this.damage = damage;
    this.frame = frame;
    const { offset, largest } = frame ?? { offset: 0, largest: 0 };
    this.expected = offset;
    const [ownSize] = varintAt(source.read(damage, MAX_FRAMING), 1);
    this.likely = [...new Set([offset, offset + ownSize, offset + largest, 0])].filter(Number.isSafeInteger);
    if (frame) this.readClaims(frame);
    else this.guesses.push([damage + FRAME_HEADER_BYTES, 0]);
  }

  private readClaims({ checked, isLinked, offset, largest }: FrameSoFar): void {
    const first = markAt(this.source, this.damage);
    if (first?.type === "chunk" && first.checked === checked) {
      // A linked chunk fails its check if the one before is missing, though it may be intact itself.
      const counted = isLinked ? (offsetFromEnd(this.budget, this.source, first) ?? 0) : 0;
      if (counted > offset) this.guesses.push([this.damage, counted]);
      let claimed = offset;
      for (const { end, size } of followRun(this.source, first).chunks) {
        claimed += size;
        this.claims.set(end, claimed);
      }
      const [position, after] = this.pastMessages(first, offset + first.size);
      this.claims.set(position, after);
      this.guesses.push([position, after]);
    }
    // A stored chunk may hold other .ans files, whose chunks a scan would take for ours.
    for (const size of checked ? [largest, ...USUAL_SIZES] : []) {
      this.guesses.push([this.damage + 1 + varint(size).length + size + CHECKSUM_BYTES, offset + size]);
    }
  }

  /** The position and the offset after the messages that follow a damaged chunk, which cannot be read without it. */
  private pastMessages({ end, checked }: ChunkMark, offset: number): [position: number, offset: number] {
    for (let [position, after] = [end, offset]; ; this.budget.spend("messages", 1)) {
      const next = markAt(this.source, position);
      const follows = next?.type === "chunk" && next.kind === NEXT_MESSAGE && next.checked === checked;
      if (!follows || this.budget.left("messages", 1) <= 0) return [position, after];
      [position, after] = [next.end, after + next.size];
    }
  }

  /**
   * Returns a chunk; the end marker's position, with the frame's `total`; or the position of a frame or of the end of
   * the input. Yields how far it has got, often enough for a caller to stay responsive.
   */
  *run(): Generator<number, Placed | { position: number; total?: number }> {
    const { source } = this;
    for (const [position, offset] of this.guesses) {
      const mark = markAt(source, position);
      if (mark?.type === "end" && mark.total === offset && offset > 0) return { position, total: offset };
      const isChunk = mark?.type === "chunk" && this.isCandidate(mark);
      const found =
        isChunk && (this.provesPlace(mark) ? this.confirm(mark, offset) : this.placeUnchecked(mark));
      if (found) return found;
    }
    for (let start = this.damage; start < source.size; start += WINDOW) {
      yield start;
      const window = Uint8Array.from(source.read(start, WINDOW + MAX_FRAME_HEADER));
      const length = Math.min(WINDOW, window.length);
      for (let at = 0; at < length; at++) {
        this.budget.passed++;
        const mark = canStart[window[at]]
          ? parseMark(window.subarray(at, at + MAX_FRAME_HEADER), start + at)
          : undefined;
        if (mark?.type === "frame" && (this.frame || mark.position > this.damage)) return mark;
        if (mark?.type !== "chunk" || !this.isCandidate(mark)) continue;
        const found = this.provesPlace(mark)
          ? yield* this.place(mark)
          : this.meritOf(mark) === CONVINCING_RUN && this.placeUnchecked(mark);
        if (found) return found;
        yield mark.position;
      }
    }
    return { position: source.size };
  }

  private isCandidate({ kind, tag, checked, position, end }: ChunkMark): boolean {
    const flagMayBeDamaged = this.expected === 0 && position === this.damage;
    if (!checked && this.frame?.checked && !flagMayBeDamaged) return false;
    const hasCodec = kind !== STORED && kind !== FIRST_MESSAGE;
    return end <= this.source.size && kind !== NEXT_MESSAGE && (!hasCodec || codecByTag(tag) !== undefined);
  }

  private provesPlace({ checked }: ChunkMark): boolean {
    return checked && !this.frame?.isLinked;
  }

  /** How much speaks for a header: up to CONVINCING_RUN, the number of headers that it leads through. */
  private meritOf(chunk: ChunkMark): number {
    const { position, size, end } = chunk;
    const isFamiliar = size % ROUND_SIZE === 0 || size === this.frame?.largest || this.claims.has(position);
    if (isFamiliar || end > this.source.size - MAX_FRAMING) return CONVINCING_RUN;
    const run = followRun(this.source, chunk, CONVINCING_RUN);
    return run.closed ? CONVINCING_RUN : run.count;
  }

  private confirm(chunk: ChunkMark, offset: number): Placed | undefined {
    const decoded = offset >= 0 && decodeWithin(this.budget, "exact", this.source, chunk);
    return decoded && belongsAt(decoded, offset) ? { ...decoded, offset, certain: true } : undefined;
  }

  /** The candidate that ends where `chunk` starts, if it belongs just before `offset`. */
  private placeBefore(chunk: ChunkMark, offset: number): Placed | undefined {
    for (const earlier of this.unplaced.get(chunk.position) ?? []) {
      const found = this.confirm(earlier, offset - earlier.size);
      if (found) return found;
    }
    return undefined;
  }

  private offsetOf(chunk: ChunkMark): number | undefined {
    const { budget, source, expected } = this;
    const merit = this.meritOf(chunk);
    const decoded = decodeWithin(budget, String(merit), source, chunk);
    if (!decoded) return undefined;
    const fitting = (offsets: (number | undefined)[]): number | undefined =>
      offsets.find((offset) => offset !== undefined && belongsAt(decoded, offset));
    const likely = fitting([this.claims.get(chunk.position), ...this.likely]);
    // Any bytes make a stored chunk, but a coded one that decodes is hardly chance.
    if (
      likely !== undefined ||
      (merit < CONVINCING_RUN && (chunk.kind === STORED || chunk.kind === FIRST_MESSAGE))
    )
      return likely;
    const offset =
      fitting([offsetFromEnd(budget, source, chunk)]) ??
      roundOffset(budget, decoded, expected, this.frame?.largest ?? 0);
    if (offset !== undefined || !this.unplaced.has(chunk.position)) return offset;
    const guess = anyOffset(budget, decoded, expected);
    return guess !== undefined && this.placeBefore(chunk, guess) ? guess : undefined;
  }

  /** If `candidate` can be placed, goes back to the first of the chunks that lead to it. */
  private *place(candidate: ChunkMark): Generator<number, Placed | undefined> {
    let [chunk, offset] = [candidate, this.offsetOf(candidate)];
    if (offset === undefined) {
      if (this.unplaced.size === UNPLACED_KEPT) this.unplaced.clear();
      this.unplaced.set(
        chunk.end,
        [chunk, ...(this.unplaced.get(chunk.end) ?? [])].slice(0, CANDIDATES_KEPT),
      );
      return undefined;
    }
    for (let earlier = this.placeBefore(chunk, offset); earlier; earlier = this.placeBefore(chunk, offset)) {
      ({ chunk, offset } = earlier);
      yield chunk.position;
    }
    // Trying the others has overwritten its bytes.
    const decoded = decode(this.source, chunk);
    return decoded && belongsAt(decoded, offset) ? { ...decoded, offset, certain: true } : undefined;
  }

  /** With no checksum to ask for its place, a chunk must decode, and the frame's total or the headers before it must bear it out. */
  private placeUnchecked(chunk: ChunkMark): Placed | undefined {
    const { frame, expected } = this;
    const isCoded = chunk.kind !== STORED;
    const decoded = decodeWithin(this.budget, "unchecked", this.source, chunk);
    if (!decoded || (chunk.checked && !this.isIntact(decoded))) return undefined;
    const counted = offsetFromEnd(this.budget, this.source, chunk);
    if (
      counted !== undefined &&
      (counted >= expected || isCoded) &&
      this.isCredible(counted, chunk.position)
    ) {
      return { ...decoded, offset: counted, certain: true };
    }
    if (chunk.position === this.damage && frame?.checked === false) return undefined;
    const claimed = this.claims.get(chunk.position);
    const isHardlyChance =
      chunk.checked || (isCoded ? chunk.bodySize >= TELLING_BODY : frame && chunk.size % ROUND_SIZE === 0);
    if (claimed === undefined && !isHardlyChance) return undefined;
    // The guess is that one chunk is lost, unless only a frame's header is.
    const isFirst = expected === 0 && chunk.position <= this.damage + FRAME_HEADER_BYTES;
    const guess = isFirst ? 0 : expected + Math.max(frame?.largest ?? 0, chunk.size);
    return { ...decoded, offset: claimed ?? guess, certain: false };
  }

  private isIntact(decoded: Decoded): boolean {
    if (this.budget.left("links", LINKS) <= 0) return false;
    const fits = fitsSomeLink(decoded);
    if (!fits) this.budget.spend("links", LINKS * decoded.bytes.length);
    return fits;
  }

  /** An offset that no checksum vouches for may be anything up to 2^53, and must not fill a disk with zeros. */
  isCredible(offset: number, position: number): boolean {
    return offset - this.expected <= CREDIBLE_RATIO * (MAX_CHUNK + position - this.damage);
  }
}

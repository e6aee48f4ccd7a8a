// Looking for the first intact chunk or frame after damage.
//
// A few guesses cover damage to a single chunk. If they fail, every position is tried as the start of a header. A
// candidate is accepted once it decodes and its offset is known: from its checksum if that can tell, or else from headers.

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
import {
  checksumFitsAt,
  type DamagedInput,
  type Decoded,
  decode,
  decodeWithin,
  fitsSomeLink,
} from "./decoding.js";
import { canStart, type FoundChunk, followChain, headerAt, parseHeader, varintAt } from "./headers.js";
import { anyOffset, offsetFromEnd, roundOffset } from "./offsets.js";
import {
  CONVINCING_BODY,
  CONVINCING_CHAIN,
  CREDIBLE_RATIO,
  ROUND_SIZE,
  UNLOCATED_ENDS_KEPT,
  UNLOCATED_PER_END,
  USUAL_SIZES,
} from "./tuning.js";

/** What is known of the frame in which the damage starts. */
export interface FrameSoFar {
  checked: boolean;
  isLinked: boolean;
  /** The offset of its next chunk. */
  offset: number;
  /** The size of its largest chunk. */
  largest: number;
}

export interface LocatedChunk extends Decoded {
  offset: number;
  /** Without checksums, the offset may be only a guess. */
  certain: boolean;
}

/** The input is scanned this many bytes at a time. */
const WINDOW = 1 << 16;

/** One search, which starts at the damage and ends at a chunk, at a frame, or at the end of the input. */
export class Search {
  /** The offset at each later position, according to the chain of headers from the damaged chunk. They may be wrong. */
  readonly claimedOffsets = new Map<number, number>();

  private readonly input: DamagedInput;
  private readonly budget: Budget;
  /** The position at which decoding failed. */
  private readonly damage: number;
  private readonly frame: FrameSoFar | undefined;
  /** The offset that the chunk there should have had. */
  private readonly expected: number;
  /** Offsets that are tried for every chunk. */
  private readonly likely: number[];
  /** Where the next chunk or the end marker is if just one thing is damaged, and its offset then. */
  private readonly guesses: [position: number, offset: number][] = [];
  /** The candidates whose offsets were not found, by their ends. The offset of the chunk that follows one would tell. */
  private readonly unlocated = new Map<number, FoundChunk[]>();

  constructor(input: DamagedInput, budget: Budget, damage: number, frame: FrameSoFar | undefined) {
    this.input = input;
    this.budget = budget;
    this.damage = damage;
    this.frame = frame;
    const { offset, largest } = frame ?? { offset: 0, largest: 0 };
    this.expected = offset;
    const [ownSize] = varintAt(input.read(damage, MAX_FRAMING), 1);
    this.likely = [...new Set([offset, offset + ownSize, offset + largest, 0])].filter(Number.isSafeInteger);
    if (frame) this.guessFromHeaders(frame);
    else this.guesses.push([damage + FRAME_HEADER_BYTES, 0]);
  }

  private guessFromHeaders({ checked, isLinked, offset, largest }: FrameSoFar): void {
    const first = headerAt(this.input, this.damage);
    if (first?.type === "chunk" && first.checked === checked) {
      // A linked chunk fails its check if the one before is missing, though it may be intact itself.
      const counted = isLinked ? (offsetFromEnd(this.budget, this.input, first) ?? 0) : 0;
      if (counted > offset) this.guesses.push([this.damage, counted]);
      let claimed = offset;
      for (const { end, size } of followChain(this.input, first).chunks) {
        claimed += size;
        this.claimedOffsets.set(end, claimed);
      }
      const [position, after] = this.pastMessages(first, offset + first.size);
      this.claimedOffsets.set(position, after);
      this.guesses.push([position, after]);
    }
    // Guess that it is a stored chunk of a usual size. A scan would be misled by any .ans file that is stored inside it.
    for (const size of checked ? [largest, ...USUAL_SIZES] : []) {
      const headerBytes = 1 + varint(size).length;
      this.guesses.push([this.damage + headerBytes + size + CHECKSUM_BYTES, offset + size]);
    }
  }

  /** The position and the offset after the messages that follow a damaged chunk, which cannot be read without it. */
  private pastMessages({ end, checked }: FoundChunk, offset: number): [position: number, offset: number] {
    for (let [position, after] = [end, offset]; ; this.budget.spend("messages", 1)) {
      const next = headerAt(this.input, position);
      const follows = next?.type === "chunk" && next.kind === NEXT_MESSAGE && next.checked === checked;
      if (!follows || this.budget.left("messages", 1) <= 0) return [position, after];
      [position, after] = [next.end, after + next.size];
    }
  }

  /**
   * Returns a chunk; the end marker's position, with the frame's `total`; or the position of a frame or of the end of
   * the input. Yields how far it has got, often enough for a caller to stay responsive.
   */
  *run(): Generator<number, LocatedChunk | { position: number; total?: number }> {
    const { input } = this;
    for (const [position, offset] of this.guesses) {
      const header = headerAt(input, position);
      if (header?.type === "end" && header.total === offset && offset > 0) return { position, total: offset };
      const isChunk = header?.type === "chunk" && this.isCandidate(header);
      const found =
        isChunk &&
        (this.checksumTestsOffset(header) ? this.confirm(header, offset) : this.locateByHeaders(header));
      if (found) return found;
    }
    for (let start = this.damage; start < input.size; start += WINDOW) {
      yield start;
      const window = Uint8Array.from(input.read(start, WINDOW + MAX_FRAME_HEADER));
      const length = Math.min(WINDOW, window.length);
      for (let at = 0; at < length; at++) {
        this.budget.passed++;
        const header = canStart[window[at]]
          ? parseHeader(window.subarray(at, at + MAX_FRAME_HEADER), start + at)
          : undefined;
        if (header?.type === "frame" && (this.frame || header.position > this.damage)) return header;
        if (header?.type !== "chunk" || !this.isCandidate(header)) continue;
        const found = this.checksumTestsOffset(header)
          ? yield* this.locate(header)
          : this.confidenceIn(header) === CONVINCING_CHAIN && this.locateByHeaders(header);
        if (found) return found;
        yield header.position;
      }
    }
    return { position: input.size };
  }

  private isCandidate({ kind, tag, checked, position, end }: FoundChunk): boolean {
    const flagMayBeDamaged = this.expected === 0 && position === this.damage;
    if (!checked && this.frame?.checked && !flagMayBeDamaged) return false;
    const hasCodec = kind !== STORED && kind !== FIRST_MESSAGE;
    return end <= this.input.size && kind !== NEXT_MESSAGE && (!hasCodec || codecByTag(tag) !== undefined);
  }

  /** In a linked frame, the checksum is seeded with the size of the chunk before, and not with the offset. */
  private checksumTestsOffset({ checked }: FoundChunk): boolean {
    return checked && !this.frame?.isLinked;
  }

  /**
   * How likely a header is to be real: the length of the chain that it starts, up to CONVINCING_CHAIN. A familiar size or
   * position, an end near the input's end, or a confirmed end marker gets that maximum.
   */
  private confidenceIn(chunk: FoundChunk): number {
    const { position, size, end } = chunk;
    const isFamiliar =
      size % ROUND_SIZE === 0 || size === this.frame?.largest || this.claimedOffsets.has(position);
    if (isFamiliar || end > this.input.size - MAX_FRAMING) return CONVINCING_CHAIN;
    const chain = followChain(this.input, chunk, CONVINCING_CHAIN);
    return chain.isEndConfirmed ? CONVINCING_CHAIN : chain.count;
  }

  private confirm(chunk: FoundChunk, offset: number): LocatedChunk | undefined {
    const decoded = offset >= 0 && decodeWithin(this.budget, "exact", this.input, chunk);
    return decoded && checksumFitsAt(decoded, offset) ? { ...decoded, offset, certain: true } : undefined;
  }

  /** The candidate that ends where `chunk` starts, if it belongs just before `offset`. */
  private locateBefore(chunk: FoundChunk, offset: number): LocatedChunk | undefined {
    for (const earlier of this.unlocated.get(chunk.position) ?? []) {
      const found = this.confirm(earlier, offset - earlier.size);
      if (found) return found;
    }
    return undefined;
  }

  private offsetOf(chunk: FoundChunk): number | undefined {
    const { budget, input, expected } = this;
    const confidence = this.confidenceIn(chunk);
    const decoded = decodeWithin(budget, String(confidence), input, chunk);
    if (!decoded) return undefined;
    const fitting = (offsets: (number | undefined)[]): number | undefined =>
      offsets.find((offset) => offset !== undefined && checksumFitsAt(decoded, offset));
    const likely = fitting([this.claimedOffsets.get(chunk.position), ...this.likely]);
    // Junk often decodes as a stored chunk or a message, so those get a longer search only after a convincing header.
    const mayBeJunk =
      confidence < CONVINCING_CHAIN && (chunk.kind === STORED || chunk.kind === FIRST_MESSAGE);
    if (likely !== undefined || mayBeJunk) return likely;
    const offset =
      fitting([offsetFromEnd(budget, input, chunk)]) ??
      roundOffset(budget, decoded, expected, this.frame?.largest ?? 0);
    if (offset !== undefined || !this.unlocated.has(chunk.position)) return offset;
    const guess = anyOffset(budget, decoded, expected);
    return guess !== undefined && this.locateBefore(chunk, guess) ? guess : undefined;
  }

  /** Finds the offset of `candidate`. That may give the offsets of the candidates just before it; the first is returned. */
  private *locate(candidate: FoundChunk): Generator<number, LocatedChunk | undefined> {
    let [chunk, offset] = [candidate, this.offsetOf(candidate)];
    if (offset === undefined) {
      if (this.unlocated.size === UNLOCATED_ENDS_KEPT) this.unlocated.clear();
      this.unlocated.set(
        chunk.end,
        [chunk, ...(this.unlocated.get(chunk.end) ?? [])].slice(0, UNLOCATED_PER_END),
      );
      return undefined;
    }
    for (
      let earlier = this.locateBefore(chunk, offset);
      earlier;
      earlier = this.locateBefore(chunk, offset)
    ) {
      ({ chunk, offset } = earlier);
      yield chunk.position;
    }
    // Trying the others has overwritten its bytes.
    const decoded = decode(this.input, chunk);
    return decoded && checksumFitsAt(decoded, offset) ? { ...decoded, offset, certain: true } : undefined;
  }

  /** For a chunk whose checksum cannot test an offset. It must decode, and its offset comes from headers, or is guessed. */
  private locateByHeaders(chunk: FoundChunk): LocatedChunk | undefined {
    const { frame, expected } = this;
    const isCoded = chunk.kind !== STORED;
    const decoded = decodeWithin(this.budget, "unchecked", this.input, chunk);
    if (!decoded || (chunk.checked && !this.isIntact(decoded))) return undefined;
    const counted = offsetFromEnd(this.budget, this.input, chunk);
    if (
      counted !== undefined &&
      (counted >= expected || isCoded) &&
      this.isCredible(counted, chunk.position)
    ) {
      return { ...decoded, offset: counted, certain: true };
    }
    if (chunk.position === this.damage && frame?.checked === false) return undefined;
    const claimed = this.claimedOffsets.get(chunk.position);
    const looksReal = isCoded ? chunk.bodySize >= CONVINCING_BODY : frame && chunk.size % ROUND_SIZE === 0;
    if (claimed === undefined && !chunk.checked && !looksReal) return undefined;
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

  /** Whether the damaged bytes before `position` could have held everything up to `offset`. */
  isCredible(offset: number, position: number): boolean {
    return offset - this.expected <= CREDIBLE_RATIO * (MAX_CHUNK + position - this.damage);
  }
}

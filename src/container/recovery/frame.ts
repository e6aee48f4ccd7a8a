// A frame that is being recovered, with what its copies and its messages depend on.

import { checksumOf } from "../../base/digest/index.js";
import { readDelta } from "../../copies/format.js";
import { COPIES } from "../../methods/kinds.js";
import { FIRST_MESSAGE, isMessage, seedOf } from "../format.js";
import type { FrameHeader } from "../frame-header.js";
import { FrameState, type Resources } from "../restorer.js";
import { Holes } from "./holes.js";
import { type ChunkMark, unlessRefused } from "./marks.js";
import type { FrameSoFar } from "./search.js";
import { belongsAt, type Decoded, decode, type Evidence, readChunk } from "./trial.js";

const CHECKSUMS_KEPT = 1 << 16;

/** A chunk's bytes, and the stretches of them that are copies of something lost. */
export interface Restored {
  bytes: Uint8Array;
  holes: [start: number, end: number][];
}

export class Frame implements FrameSoFar {
  checked: boolean;
  isLinked: boolean;
  offset = 0;
  largest = 0;
  readonly isSingle: boolean;
  /** Of its latest chunks, by offset. */
  readonly checksums = new Map<number, number | undefined>();
  private readonly source: Evidence;
  private readonly state: FrameState;
  private readonly holes = new Holes();
  private previous = 0;
  /** Whether a checksum has shown if they are linked. */
  private isSure = false;

  constructor(header: FrameHeader, source: Evidence, resources: Resources) {
    this.checked = header.checked;
    this.isLinked = header.isLinked && header.checked;
    this.isSingle = header.isSingle;
    this.source = source;
    this.state = new FrameState(header, resources);
  }

  /** Decodes the chunk, if it is intact and comes next. A flag may be damaged, so the checksums say if they are linked. */
  decodeNext(chunk: ChunkMark): Decoded | undefined {
    if (isMessage(chunk.kind)) return this.readMessage(chunk, this.seed(this.isLinked));
    const decoded = decode(this.source, chunk);
    if (!decoded || !chunk.checked) return decoded;
    const [own, other] = [this.seed(this.isLinked), this.seed(!this.isLinked)];
    if (!belongsAt(decoded, own)) {
      if (this.isSure || !belongsAt(decoded, other)) return undefined;
      this.isLinked = !this.isLinked;
    }
    this.isSure ||= own !== other;
    return decoded;
  }

  /** A message that the search has found is read once more, to start the history. */
  resumeAt({ chunk }: Decoded): void {
    if (isMessage(chunk.kind)) this.readMessage({ ...chunk, checked: false }, 0);
  }

  /** Moves past a chunk that is intact. */
  restore({ chunk, bytes, checksum }: Decoded): Restored {
    const { sources } = this.state;
    const passed = sources.end;
    sources.skipTo(this.offset);
    if (sources.end > passed) this.holes.add(passed, sources.end);
    const restored = chunk.kind === COPIES ? this.copy(chunk, bytes) : { bytes, holes: [] };
    sources.append(restored.bytes);
    if (this.checksums.size === CHECKSUMS_KEPT) this.checksums.clear();
    this.checksums.set(this.offset, checksum);
    this.checked = chunk.checked;
    this.largest = Math.max(this.largest, chunk.size);
    this.previous = chunk.size;
    this.offset += chunk.size;
    return restored;
  }

  private seed(isLinked: boolean): number {
    return seedOf(isLinked, this.offset, this.previous);
  }

  private readMessage(chunk: ChunkMark, seed: number): Decoded | undefined {
    if (chunk.end > this.source.size) return undefined;
    const { body, checksum } = readChunk(this.source, chunk);
    const kind = this.offset === 0 ? FIRST_MESSAGE : chunk.kind;
    const bytes = unlessRefused(() =>
      this.state.restore({ kind, size: chunk.size, start: 0, checksum, seed }, body),
    );
    return bytes && { chunk, bytes, checksum };
  }

  /** With nothing lost, the delta's own checksum vouches for the result. */
  private copy({ size, checked }: ChunkMark, delta: Uint8Array): Restored {
    const { end } = this.state.sources;
    const own = new Holes();
    const mark = (at: number, length: number, source: number, corrected: number): void => {
      const inherited = [
        ...this.holes.within(source, source + length),
        ...own.within(source, source + length),
      ];
      // A lost byte leaves the carry unknown, and with it the rest of the differences.
      for (const [from, to] of inherited)
        own.add(end + at + from - source, end + at + Math.max(to - source, corrected));
    };
    const bytes = unlessRefused(() => this.state.copy(size, delta, mark));
    const found = own.within(end, end + size);
    const isWrong =
      !bytes || (checked && found.length === 0 && checksumOf(bytes, 0) !== readDelta(delta).checksum);
    const lost: Restored["holes"] = isWrong ? [[end, end + size]] : found;
    const kept = bytes ?? new Uint8Array(size);
    for (const [from, to] of lost) {
      this.holes.add(from, to);
      kept.fill(0, from - end, to - end);
    }
    return { bytes: kept, holes: lost.map(([from, to]) => [from - end, to - end]) };
  }
}

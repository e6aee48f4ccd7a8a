// A frame that is being recovered, with the earlier bytes that its copies and its messages refer to.

import { checksumOf } from "../../base/digest/index.js";
import { readDelta } from "../../copies/format.js";
import { COPIES } from "../../methods/kinds.js";
import { FIRST_MESSAGE, isMessage, seedOf } from "../format.js";
import type { FrameHeader } from "../frame-header.js";
import { FrameState, type Resources } from "../restorer.js";
import { checksumFitsAt, type DamagedInput, type Decoded, decode, readChunk } from "./decoding.js";
import { type FoundChunk, unlessRefused } from "./headers.js";
import { Holes } from "./holes.js";
import type { FrameSoFar } from "./search.js";
import { CHECKSUMS_KEPT } from "./tuning.js";

/** A chunk's bytes, and the stretches of them that are copies of something lost. */
export interface Restored {
  bytes: Uint8Array;
  holes: [start: number, end: number][];
}

export class RecoveredFrame implements FrameSoFar {
  checked: boolean;
  isLinked: boolean;
  offset = 0;
  largest = 0;
  readonly isSingle: boolean;
  /** The checksums of its latest chunks, by their offsets. */
  readonly checksums = new Map<number, number | undefined>();
  private readonly input: DamagedInput;
  private readonly state: FrameState;
  private readonly holes = new Holes();
  private previousSize = 0;
  /** Whether a checksum has confirmed `isLinked`. Until then it is only the header's flag, which may be damaged. */
  private isLinkingKnown = false;

  constructor(header: FrameHeader, input: DamagedInput, resources: Resources) {
    this.checked = header.checked;
    this.isLinked = header.isLinked && header.checked;
    this.isSingle = header.isSingle;
    this.input = input;
    this.state = new FrameState(header, resources);
  }

  /** Decodes the chunk, if it is intact and comes next. Corrects `isLinked` if the checksum fits only the other way. */
  decodeNext(chunk: FoundChunk): Decoded | undefined {
    if (isMessage(chunk.kind)) return this.readMessage(chunk, this.seed(this.isLinked));
    const decoded = decode(this.input, chunk);
    if (!decoded || !chunk.checked) return decoded;
    const [own, other] = [this.seed(this.isLinked), this.seed(!this.isLinked)];
    if (!checksumFitsAt(decoded, own)) {
      if (this.isLinkingKnown || !checksumFitsAt(decoded, other)) return undefined;
      this.isLinked = !this.isLinked;
    }
    this.isLinkingKnown ||= own !== other;
    return decoded;
  }

  /** Goes on from a chunk that the search has found. A message is decoded again, to start the history that later ones use. */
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
    this.previousSize = chunk.size;
    this.offset += chunk.size;
    return restored;
  }

  private seed(isLinked: boolean): number {
    return seedOf(isLinked, this.offset, this.previousSize);
  }

  private readMessage(chunk: FoundChunk, seed: number): Decoded | undefined {
    if (chunk.end > this.input.size) return undefined;
    const { body, checksum } = readChunk(this.input, chunk);
    const kind = this.offset === 0 ? FIRST_MESSAGE : chunk.kind;
    const bytes = unlessRefused(() =>
      this.state.restore({ kind, size: chunk.size, start: 0, checksum, seed }, body),
    );
    return bytes && { chunk, bytes, checksum };
  }

  /** Applies a delta. Copies of lost bytes become holes. If there are none, the delta's checksum verifies the result. */
  private copy({ size, checked }: FoundChunk, delta: Uint8Array): Restored {
    const { end } = this.state.sources;
    const own = new Holes();
    const inheritHoles = (at: number, length: number, copiedFrom: number, corrected: number): void => {
      const inherited = [
        ...this.holes.within(copiedFrom, copiedFrom + length),
        ...own.within(copiedFrom, copiedFrom + length),
      ];
      const target = end + at;
      // Corrections are added with a carry, so after one lost byte all the corrected bytes that follow are lost too.
      for (const [from, to] of inherited)
        own.add(target + from - copiedFrom, target + Math.max(to - copiedFrom, corrected));
    };
    const bytes = unlessRefused(() => this.state.copy(size, delta, inheritHoles));
    const found = own.within(end, end + size);
    const isVerifiable = checked && found.length === 0;
    const isWrong = !bytes || (isVerifiable && checksumOf(bytes, 0) !== readDelta(delta).checksum);
    const lost: Restored["holes"] = isWrong ? [[end, end + size]] : found;
    const kept = bytes ?? new Uint8Array(size);
    for (const [from, to] of lost) {
      this.holes.add(from, to);
      kept.fill(0, from - end, to - end);
    }
    return { bytes: kept, holes: lost.map(([from, to]) => [from - end, to - end]) };
  }
}

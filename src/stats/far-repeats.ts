// What far copies save: measured if they are in use, and otherwise estimated from a sample of anchors.
import { LONG_WINDOW, type Settings } from "../api/options.js";
import { copyIn, withMemory } from "../base/memory.js";
import { CHUNK_HAS_CHECKSUM } from "../container/format.js";
import { encodePiece, type Piece } from "../container/writer.js";
import { Anchors } from "../copies/encoder/anchors.js";
import { readDelta } from "../copies/format.js";
import { COPIES } from "../methods/kinds.js";

export interface CopyStats {
  /** Of the original: those that come from far back or from the base, corrected or not. */
  bytes: number;
  /** How much larger their chunks would be without copies. */
  savedBytes: number;
}

/** Adds what the copies did for a piece, which was coded as `chunk`. */
export function addCopies(
  total: CopyStats,
  { bytes, place }: Piece,
  chunk: Uint8Array,
  settings: Settings,
): void {
  if (!place || (chunk[0] & ~CHUNK_HAS_CHECKSUM) !== COPIES) return;
  const [literals] = readDelta(bytes.subarray(place.size)).parts.slice(-1);
  total.bytes += place.size - literals.length;
  total.savedBytes +=
    encodePiece({ bytes: bytes.subarray(0, place.size), place }, settings).length - chunk.length;
}

/** The mean number of bytes between the sampled anchors. Fewer give a closer estimate, and take longer. */
const SPACING = 1 << 9;
/** The finder needs only one anchor of a copy, but the estimate counts them all. So its index must lose far fewer. */
const SLOTS_PER_ANCHOR = 16;

/**
 * Estimates what `long` would save. A chunk's size is taken to follow the number of its anchors that are the first of
 * their key in it. A window would spare it those that lie in long copies from earlier chunks.
 */
export class FarRepeats {
  private readonly anchors = new Anchors(SPACING, LONG_WINDOW, SLOTS_PER_ANCHOR);
  private position = 0;
  private firstInChunk = 0;
  private inFarCopies = 0;

  add(chunk: Uint8Array): void {
    const { anchors, position } = this;
    withMemory(chunk.length, () => {
      anchors.open(copyIn(chunk), position);
      let run = 0;
      for (let at = anchors.addNext(0, chunk.length); at >= 0; at = anchors.addNext(at, chunk.length)) {
        if (anchors.earlier >= position) continue;
        run = anchors.earlier >= Math.max(0, position + at - LONG_WINDOW) ? run + 1 : 0;
        this.firstInChunk++;
        // One alone is likely a common phrase, so it counts only once another follows.
        if (run >= 2) this.inFarCopies += run === 2 ? 2 : 1;
      }
    });
    this.position += chunk.length;
  }

  /** The share of the output that `long` would save. */
  get saving(): number {
    return this.inFarCopies / Math.max(this.firstInChunk, 1);
  }
}

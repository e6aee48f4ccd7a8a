import { Accumulator, varint } from "../blocks/bytes.js";
import { END_MARKER, FLAG_CHECKSUM, MAGIC, VERSION } from "./format.js";
import type { Settings } from "./settings.js";

/** Input to be encoded on its own. The bytes are only lent, until the next piece is asked for. */
export interface Piece {
  bytes: Uint8Array;
  offset: number;
}

/** Cuts input into the same pieces however it arrives, and supplies what goes before and after their chunks. */
export class FrameWriter {
  private readonly settings: Settings;
  private readonly held = new Accumulator();
  private offset = 0;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  header(): Uint8Array {
    return Uint8Array.of(...MAGIC, VERSION, this.settings.checksum ? FLAG_CHECKSUM : 0);
  }

  /** The offset of the first byte that waits for its piece to fill, if any does. */
  get heldFrom(): number | undefined {
    return this.held.length > 0 ? this.offset : undefined;
  }

  /** How many bytes complete the next piece. A piece that comes all at once is not copied. */
  get wanted(): number {
    return this.settings.chunkSize - this.held.length;
  }

  /** The pieces that these bytes complete. With `flush`, the rest too, as a short piece. */
  *push(bytes: Uint8Array, flush: boolean): Generator<Piece> {
    const { chunkSize } = this.settings;
    let at = 0;
    while (at < bytes.length || (flush && this.held.length > 0)) {
      const part = bytes.subarray(at, at + this.wanted);
      at += part.length;
      const piece = this.held.add(part, flush ? this.held.length + part.length : chunkSize);
      if (!piece) return;
      const { offset } = this;
      this.offset += piece.length;
      yield { bytes: piece, offset };
    }
  }

  endMarker(): Uint8Array {
    return Uint8Array.of(END_MARKER, ...varint(this.offset));
  }
}

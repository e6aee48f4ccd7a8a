import { Accumulator } from "../base/bytes.js";
import { HASHED_BYTES, RollingHash } from "./rolling-hash.js";

/** Where the content decides, a piece has this share of the chunk size, and on average that share more. */
const LEAST_SHARE = 1 / 8;
const MEAN_SHARE = 1 / 4;

/** Cuts input into the same pieces however it arrives. */
export class Cutter {
  private readonly chunkSize: number;
  private readonly roller: RollingHash | undefined;
  private readonly pending = new Accumulator();

  constructor(chunkSize: number, byContent: boolean) {
    this.chunkSize = chunkSize;
    this.roller = byContent ? new RollingHash(chunkSize * MEAN_SHARE) : undefined;
  }

  /** The bytes that wait for their piece to fill. */
  get held(): number {
    return this.pending.length;
  }

  /** The pieces that these bytes complete, each lent until the next. With `flush`, the rest too, as a short piece. */
  *push(bytes: Uint8Array, flush: boolean): Generator<Uint8Array> {
    for (let at = 0; at < bytes.length || (flush && this.held > 0); ) {
      const most = bytes.subarray(at, at + this.chunkSize - this.held);
      const cut = this.findCut(most);
      const part = cut < 0 ? most : most.subarray(0, cut);
      at += part.length;
      const piece = this.pending.add(part, flush || cut >= 0 ? this.held + part.length : this.chunkSize);
      if (piece) yield piece;
    }
  }

  private findCut(bytes: Uint8Array): number {
    const first = Math.floor(this.chunkSize * LEAST_SHARE) - this.held;
    let at = Math.max(0, first - HASHED_BYTES);
    do at = this.roller?.next(bytes, at, bytes.length) ?? -1;
    while (at >= 0 && at < first);
    return at;
  }
}

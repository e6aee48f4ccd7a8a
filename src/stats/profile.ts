import { entropyBits } from "../entropy/reference/bounds.js";
import { addCounts, countBytes, SYMBOLS } from "./histograms.js";

/** A stretch of the input, and its order-0 entropy taken on its own. */
export interface EntropyWindow {
  offset: number;
  bytes: number;
  entropyBits: number;
}

export const MAX_WINDOWS = 64;
/** Fewer bytes than this cannot show the entropy of noise. */
const SHORTEST_WINDOW = 1024;

function sumOf(histograms: Float64Array[]): Float64Array {
  const totals = new Float64Array(SYMBOLS);
  for (const counts of histograms) addCounts(totals, counts);
  return totals;
}

/** Counts symbols in windows along an input of unknown length. When it runs out of windows, they join in pairs. */
export class Profile {
  bytes = 0;
  private windowBytes = SHORTEST_WINDOW;
  private histograms: Float64Array[] = [];

  add(piece: Uint8Array): void {
    for (let at = 0; at < piece.length; ) {
      if (this.bytes === MAX_WINDOWS * this.windowBytes) this.widen();
      const filled = this.bytes % this.windowBytes;
      if (filled === 0) this.histograms.push(new Float64Array(SYMBOLS));
      const part = piece.subarray(at, Math.min(at + this.windowBytes - filled, piece.length));
      addCounts(this.histograms[this.histograms.length - 1], countBytes(part));
      at += part.length;
      this.bytes += part.length;
    }
  }

  /** How often each symbol occurs in the whole input. */
  counts(): number[] {
    return Array.from(sumOf(this.histograms));
  }

  windows(): EntropyWindow[] {
    // The last window takes in a remainder of under half a window, which alone would show as a false dip.
    const count = this.bytes === 0 ? 0 : Math.max(1, Math.round(this.bytes / this.windowBytes));
    return Array.from({ length: count }, (_, index) => {
      const offset = index * this.windowBytes;
      const isLast = index === count - 1;
      const counts = isLast ? sumOf(this.histograms.slice(index)) : this.histograms[index];
      return {
        offset,
        bytes: isLast ? this.bytes - offset : this.windowBytes,
        entropyBits: entropyBits(counts),
      };
    });
  }

  private widen(): void {
    this.histograms = Array.from({ length: MAX_WINDOWS / 2 }, (_, pair) =>
      sumOf(this.histograms.slice(2 * pair, 2 * pair + 2)),
    );
    this.windowBytes *= 2;
  }
}

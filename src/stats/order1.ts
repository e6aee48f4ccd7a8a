import { entropyBits } from "../entropy/reference/bounds.js";
import { addCounts, countPairs, SYMBOLS } from "./histograms.js";

/** The entropy of each byte given the one before it. The first byte has none before it, and is not counted. */
export class Order1Entropy {
  private readonly pairs = new Float64Array(SYMBOLS * SYMBOLS);
  private previous: number | undefined;

  /** Takes the next piece of the input, which is not empty. */
  add(piece: Uint8Array): void {
    if (this.previous !== undefined) this.pairs[SYMBOLS * this.previous + piece[0]]++;
    addCounts(this.pairs, countPairs(piece));
    this.previous = piece[piece.length - 1];
  }

  bits(): number {
    let bits = 0;
    for (let row = 0; row < this.pairs.length; row += SYMBOLS) {
      bits += entropyBits(this.pairs.subarray(row, row + SYMBOLS));
    }
    return bits;
  }
}

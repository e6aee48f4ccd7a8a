// Picking places by the bytes before them, so that the same content gives the same places wherever it stands.

/** The bytes that the hash depends on: each step shifts the oldest one out. */
export const HASHED_BYTES = 32;
const MIXER = 0x9e3779b1 | 0;

/** Picks about one place in `spacing`. None is picked in a run of zeros. */
export class RollingHash {
  private readonly threshold: number;
  private hash = 0;

  constructor(spacing: number) {
    this.threshold = (2 ** 31 - 1 - 2 ** 32 / spacing) | 0;
  }

  /** Takes in bytes from `from` until a place is picked, and returns that. If none is by `to`, returns -1. */
  next(bytes: Uint8Array, from: number, to: number): number {
    const { threshold } = this;
    let { hash } = this;
    for (let at = from; at < to; ) {
      hash = (hash + hash + bytes[at++]) | 0;
      if (Math.imul(hash, MIXER) <= threshold) continue;
      this.hash = hash;
      return at;
    }
    this.hash = hash;
    return -1;
  }
}

// Hash chains: for each position, the one before it whose next four bytes have the same hash.
import { ceilLog2 } from "../blocks/bits.js";

export const HASHED_BYTES = 4;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const hashAt = (view: DataView, position: number): number =>
  Math.imul(view.getInt32(position, true), 0x9e3779b1);

export class Chains {
  /** For each hash, its latest position plus one. */
  private readonly heads: Int32Array;
  /** For each position, how far back the next one is, or 0. */
  private readonly links: Uint16Array | Uint32Array;
  private shift = 0;

  /** Narrow links take half the memory, and end a chain at a gap of 64 KiB. */
  constructor(positions: number, maxHashLog: number, links: "narrow" | "wide") {
    this.heads = new Int32Array(1 << Math.min(ceilLog2(positions + 2), maxHashLog));
    this.links = links === "narrow" ? new Uint16Array(positions) : new Uint32Array(positions);
    this.shift = 32 - ceilLog2(this.heads.length);
  }

  get positions(): number {
    return this.links.length;
  }

  /** Empties the chains, in time proportional to the number of positions to come. */
  clear(positions: number): void {
    const log = ceilLog2(Math.min(2 * positions, this.heads.length));
    this.heads.fill(0, 0, 1 << log);
    this.shift = 32 - log;
  }

  insert(position: number, hash: number): void {
    const { heads, links } = this;
    const head = heads[hash >>> this.shift];
    const gap = position + 1 - head;
    links[position] = head === 0 || gap >>> (8 * links.BYTES_PER_ELEMENT - 1) > 1 ? 0 : gap;
    heads[hash >>> this.shift] = position + 1;
  }

  /** Inserts the positions from `from` on whose hashed bytes lie before `end`. */
  insertAll(view: DataView, from: number, end: number): void {
    for (let position = from; position <= end - HASHED_BYTES; position++) {
      this.insert(position, hashAt(view, position));
    }
  }

  /** A chain ends with -1. */
  first(hash: number): number {
    return this.heads[hash >>> this.shift] - 1;
  }

  next(position: number): number {
    const gap = this.links[position];
    return gap === 0 ? -1 : position - gap;
  }
}

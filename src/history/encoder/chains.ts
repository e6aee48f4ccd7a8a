// Hash chains: for each position, the one before it whose next four bytes have the same hash.
import { ceilLog2 } from "../../base/bits.js";

export const HASHED_BYTES = 4;

export const hashAt = (view: DataView, position: number): number =>
  Math.imul(view.getInt32(position, true), 0x9e3779b1);

export class Chains {
  /** For each hash, its latest position plus one. */
  private readonly heads: Int32Array;
  /** For each position, how far back the next one is, or 0. */
  private readonly links: Uint16Array | Uint32Array;
  private readonly longestGap: number;
  private shift: number;

  /** Links of 16 bits take half the memory, and end a chain at a gap of 64 KiB. */
  constructor(positions: number, maxHashLog: number, linkBits: 16 | 32) {
    const hashLog = Math.min(ceilLog2(positions + 2), maxHashLog);
    this.heads = new Int32Array(1 << hashLog);
    this.links = linkBits === 16 ? new Uint16Array(positions) : new Uint32Array(positions);
    this.longestGap = linkBits === 16 ? 0xffff : positions;
    this.shift = 32 - hashLog;
  }

  get positions(): number {
    return this.links.length;
  }

  /** Empties the chains, in time proportional to the number of positions to come. */
  clear(positions: number): void {
    const log = ceilLog2(Math.min(2 + (positions >> 1), this.heads.length));
    this.heads.fill(0, 0, 1 << log);
    this.shift = 32 - log;
  }

  /** Drops the first positions, and counts the others from 0. */
  slide(dropped: number): void {
    const { heads } = this;
    this.links.copyWithin(0, dropped);
    for (let hash = 0; hash < heads.length; hash++) heads[hash] = Math.max(0, heads[hash] - dropped);
  }

  insert(position: number, hash: number): void {
    const { heads, links } = this;
    const head = heads[hash >>> this.shift];
    const gap = position + 1 - head;
    links[position] = head === 0 || gap > this.longestGap ? 0 : gap;
    heads[hash >>> this.shift] = position + 1;
  }

  /** Inserts the positions from `from` on whose hashed bytes lie before `end`. */
  insertAll(view: DataView, from: number, end: number): void {
    for (let position = from; position <= end - HASHED_BYTES; position++) {
      this.insert(position, hashAt(view, position));
    }
  }

  /** A chain ends with a negative number. */
  first(hash: number): number {
    return this.heads[hash >>> this.shift] - 1;
  }

  next(position: number): number {
    const gap = this.links[position];
    return gap === 0 ? -1 : position - gap;
  }
}

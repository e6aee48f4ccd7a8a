// The index of far repeats. An anchor is a place that the rolling hash picks, and its key is a hash of the bytes before it.
import { HASHED_BYTES, RollingHash } from "./rolling-hash.js";

/** A slot is a key, which is odd, and the two halves of a position. */
const WORDS = 3;
const FIRST_LOG = 8;
const MAX_LOG = 23;
/** Periodic bytes could make every place an anchor. */
const LEAST_SPACING = 8;
const HALF = 2 ** 32;

export class Anchors {
  /** The position of the anchor that the latest one took the place of. It is -1 if its key was new. */
  earlier = -1;
  private readonly roller: RollingHash;
  private log = FIRST_LOG;
  private slots = new Int32Array(WORDS << FIRST_LOG);
  private used = 0;
  private bytes: Uint8Array = new Uint8Array(0);
  private view = new DataView(this.bytes.buffer);
  private start = 0;
  private latest = 0;

  /** Anchors are `spacing` apart, or as much further as lets those of `span` bytes fit. */
  constructor(spacing: number, span: number) {
    this.roller = new RollingHash(Math.max(spacing, span / 2 ** MAX_LOG));
  }

  /** Turns to bytes that stand at the position `start`. */
  open(bytes: Uint8Array, start: number): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.start = start;
    this.latest = HASHED_BYTES - LEAST_SPACING;
  }

  /** Finds and adds the first anchor after `from`. Returns its index, or -1 if there is none by `to`. */
  addNext(from: number, to: number): number {
    let at = from;
    do at = this.roller.next(this.bytes, at, to);
    while (at >= 0 && at < this.latest + LEAST_SPACING);
    if (at < 0) return at;
    this.latest = at;
    this.add(this.keyAt(at), this.start + at);
    return at;
  }

  addAll(from: number, to: number): void {
    for (let at = from; at >= 0; ) at = this.addNext(at, to);
  }

  private keyAt(end: number): number {
    let key = 0;
    for (let at = end - HASHED_BYTES; at < end; at += 4)
      key = Math.imul((key ^ (key >>> 15)) + this.view.getInt32(at, true), 0x85ebca6b);
    return key | 1;
  }

  private add(key: number, position: number): void {
    const { slots } = this;
    const slot = WORDS * (key >>> (32 - this.log));
    const known = slots[slot];
    this.earlier = known === key ? (slots[slot + 1] >>> 0) + slots[slot + 2] * HALF : -1;
    slots[slot] = key;
    slots[slot + 1] = position;
    slots[slot + 2] = position / HALF;
    if (known === 0 && ++this.used > 1 << (this.log - 2) && this.log < MAX_LOG) this.grow();
  }

  /** The table grows with what is seen. A new key pushes out the one in its slot, so it is kept mostly empty. */
  private grow(): void {
    const old = this.slots;
    this.log++;
    const slots = new Int32Array(WORDS << this.log);
    for (let from = 0; from < old.length; from += WORDS) {
      if (old[from] === 0) continue;
      const to = WORDS * (old[from] >>> (32 - this.log));
      for (let word = 0; word < WORDS; word++) slots[to + word] = old[from + word];
    }
    this.slots = slots;
  }
}

// The index of far repeats. An anchor is a place that its content picks, and its key is a hash of the bytes before it.
import { ceilLog2 } from "../../base/bits.js";
import { type Address, allocate, heap32, type Span } from "../../base/memory.js";
import { kernels } from "../generated/encoder.js";

// A slot is two words. The top bits of a key choose its slot, so its top byte is not stored. The first word has the
// rest of the key, which is odd, above bits 32 to 39 of a position. The second has the position's low 32 bits.
const WORDS = 2;
const FIRST_LOG = 8;
const POSITIONS = 2 ** 40;
/** This keeps the index within 64 MiB. */
const MAX_LOG = 23;
/** A new key pushes out the one in its slot. More slots lose fewer anchors, and take more memory. */
const SLOTS_PER_ANCHOR = 2;
/** How many values the hash that picks anchors has. */
const HASH_VALUES = 1 << 16;
/** Anchors are listed for this many bytes at a time. More saves calls, and wastes work where a copy is then skipped. */
const BATCH = 1 << 11;
const ENTRY_BYTES = 8;

export class Anchors {
  /** The position of the earlier anchor that had the same key as the latest, or -1. */
  earlier = -1;
  private readonly pickedValues: number;
  private readonly slotsPerAnchor: number;
  private log = FIRST_LOG;
  private slots = new Int32Array(WORDS << FIRST_LOG);
  private used = 0;
  private bytes: Span = { address: 0, length: 0 };
  private position = 0;
  /** The current batch, the part of it that has not been read, and the index at which the next batch starts. */
  private list: Address = 0;
  private next: Address = 0;
  private listEnd: Address = 0;
  private listedTo = 0;

  /** Anchors are about `spacing` apart, or as much further as lets those of `span` bytes fit in the index. */
  constructor(spacing: number, span: number, slotsPerAnchor = SLOTS_PER_ANCHOR) {
    this.slotsPerAnchor = slotsPerAnchor;
    this.pickedValues = Math.ceil(HASH_VALUES / Math.max(spacing, span / 2 ** MAX_LOG));
  }

  /** Starts on new bytes, the first of which has this position. They can be used until the scope of memory ends. */
  open(bytes: Span, position: number): void {
    this.reserve(bytes.length);
    this.bytes = bytes;
    this.position = position;
    this.list = this.next = this.listEnd = allocate(BATCH + ENTRY_BYTES);
    this.listedTo = 0;
  }

  /** Adds the next anchor after the index `from`, and returns its index. Returns -1 if there is none before `to`. */
  addNext(from: number, to: number): number {
    for (;;) {
      for (; this.next < this.listEnd; this.next += ENTRY_BYTES) {
        const index = heap32[this.next >> 2];
        if (index <= from) continue;
        if (index >= to) return -1;
        this.add(heap32[(this.next >> 2) + 1], this.position + index);
        return index;
      }
      const first = Math.max(from + 1, this.listedTo);
      if (first >= to) return -1;
      this.listedTo = Math.min(first + BATCH, this.bytes.length);
      this.next = this.list;
      this.listEnd = kernels.listAnchors(
        this.bytes.address,
        first,
        this.listedTo,
        this.pickedValues,
        this.list,
      );
    }
  }

  addAll(from: number, to: number): void {
    for (let at = from; at >= 0; ) at = this.addNext(at, to);
  }

  private slotOf(key: number): number {
    return WORDS * (key >>> (32 - this.log));
  }

  private add(key: number, position: number): void {
    const { slots } = this;
    const slot = this.slotOf(key);
    const known = slots[slot];
    const storedKey = key << 8;
    if ((known & ~255) === storedKey) {
      const knownPosition = (known & 255) * 2 ** 32 + (slots[slot + 1] >>> 0);
      this.earlier = position - ((position - knownPosition) % POSITIONS);
    } else this.earlier = -1;
    slots[slot] = storedKey | (Math.floor(position / 2 ** 32) & 255);
    slots[slot + 1] = position;
    if (known === 0) this.used++;
  }

  /** Grows the index, if need be, to take the anchors of this many more bytes. */
  reserve(bytes: number): void {
    const anchors = this.used + (bytes * this.pickedValues) / HASH_VALUES;
    const log = ceilLog2(Math.min(Math.ceil(this.slotsPerAnchor * anchors) || 1, 1 << MAX_LOG));
    if (log <= this.log) return;
    const [old, oldLog] = [this.slots, this.log];
    // A new page that is read before it is written takes two page faults. This takes one.
    const slots = new Int32Array(WORDS << log).fill(0);
    [this.log, this.slots] = [log, slots];
    for (let from = 0; from < old.length; from += WORDS) {
      if (old[from] === 0) continue;
      const topByte = (from / WORDS) >> (oldLog - 8);
      const to = this.slotOf((topByte << 24) | (old[from] >>> 8));
      for (let word = 0; word < WORDS; word++) slots[to + word] = old[from + word];
    }
  }
}

// The index of far repeats. An anchor is a place that its content picks, and its key is a hash of the bytes before it.
import { ceilLog2 } from "../../base/bits.js";
import { type Address, allocate, heap32, type Span } from "../../base/memory.js";
import { kernels } from "../generated/encoder.js";

/** A slot is three words: a key, which is odd, and the low and high halves of a position. */
const WORDS = 3;
const FIRST_LOG = 8;
/** This keeps the index under 96 MiB. */
const MAX_LOG = 23;
/** A new key pushes out the one in its slot. More slots lose fewer anchors, and take more memory. */
const SLOTS_PER_ANCHOR = 3;
/** How many values the hash that picks anchors has. */
const HASH_VALUES = 1 << 16;
/** Anchors are listed for this many bytes at a time. More saves calls, and wastes work where a copy is then skipped. */
const BATCH = 1 << 11;
const ENTRY_BYTES = 8;

export class Anchors {
  /** The position of the earlier anchor that had the same key as the latest, or -1. */
  earlier = -1;
  private readonly pickedValues: number;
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
  constructor(spacing: number, span: number) {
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
    this.earlier = known === key ? (slots[slot + 1] >>> 0) + slots[slot + 2] * 2 ** 32 : -1;
    slots[slot] = key;
    slots[slot + 1] = position;
    slots[slot + 2] = Math.floor(position / 2 ** 32);
    if (known === 0) this.used++;
  }

  /** Grows the index, if need be, to take the anchors of this many more bytes. */
  reserve(bytes: number): void {
    const anchors = this.used + (bytes * this.pickedValues) / HASH_VALUES;
    const log = ceilLog2(Math.min(Math.ceil(SLOTS_PER_ANCHOR * anchors) + 2, 1 << MAX_LOG));
    if (log <= this.log) return;
    const old = this.slots;
    const slots = new Int32Array(WORDS << log);
    [this.log, this.slots] = [log, slots];
    for (let from = 0; from < old.length; from += WORDS) {
      if (old[from] === 0) continue;
      const to = this.slotOf(old[from]);
      for (let word = 0; word < WORDS; word++) slots[to + word] = old[from + word];
    }
  }
}

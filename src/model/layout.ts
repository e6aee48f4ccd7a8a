// The reversible rearrangements of a chunk into planes, which are then coded one by one.
import { type Address, heap, kernels } from "../kernels/index.js";
import { ALPHABET, DATA, DELTAS, PLANES } from "../kernels/layout.js";

/** Whole records start `offset` bytes in. `word` is the size of the numbers to difference, or 0 for none. */
export interface Records {
  kind: "records";
  stride: number;
  offset: number;
  word: number;
}

/** Few distinct bytes, several to a byte. */
export interface Packed {
  kind: "packed";
  alphabet: number[];
}

export type Layout = { kind: "plain" } | Records | Packed;

export const PLAIN: Layout = { kind: "plain" };
export const MAX_WORD = 8;
export const MAX_ALPHABET = 16;

/** Planes of equal length, end to end in kernel memory. */
export interface Planes {
  address: Address;
  count: number;
  length: number;
}

export function packedWidth({ alphabet }: Packed): number {
  return alphabet.length <= 2 ? 1 : alphabet.length <= 4 ? 2 : 4;
}

/** Where the planes of the `size` bytes at `source` lie once they are laid out. */
export function planesOf(layout: Layout, size: number, source: Address = DATA): Planes {
  switch (layout.kind) {
    case "plain":
      return { address: source, count: 1, length: size };
    case "records":
      return {
        address: PLANES,
        count: layout.stride,
        length: Math.floor((size - layout.offset) / layout.stride),
      };
    case "packed":
      return { address: PLANES, count: 1, length: Math.ceil((size * packedWidth(layout)) / 8) };
  }
}

/** The bytes of a chunk in DATA that belong to no whole record: those before the first, and after the last. */
export function looseBytes({ stride, offset }: Records, size: number): [Uint8Array, Uint8Array] {
  const end = DATA + size;
  return [heap.subarray(DATA, DATA + offset), heap.subarray(end - ((size - offset) % stride), end)];
}

function loadAlphabet({ alphabet }: Packed): void {
  heap.fill(0, ALPHABET, ALPHABET + MAX_ALPHABET).set(alphabet, ALPHABET);
}

export function applyLayout(layout: Layout, size: number, source: Address = DATA): Planes {
  const planes = planesOf(layout, size, source);
  if (layout.kind === "records") {
    const { stride, offset, word } = layout;
    if (word > 0) kernels.deltaEncode(source + offset, DELTAS, planes.length * stride, stride, word);
    kernels.splitPlanes(word > 0 ? DELTAS : source + offset, PLANES, stride, planes.length);
  } else if (layout.kind === "packed") {
    loadAlphabet(layout);
    kernels.pack(source, PLANES, size, layout.alphabet.length, packedWidth(layout));
  }
  return planes;
}

/** Rebuilds a chunk in DATA from its planes, all but its loose bytes. */
export function undoLayout(layout: Layout, size: number): void {
  const { length } = planesOf(layout, size);
  if (layout.kind === "records") {
    const { stride, offset, word } = layout;
    kernels.mergePlanes(PLANES, word > 0 ? DELTAS : DATA + offset, stride, length);
    if (word > 0) kernels.deltaDecode(DELTAS, DATA + offset, length * stride, stride, word);
  } else if (layout.kind === "packed") {
    loadAlphabet(layout);
    kernels.unpack(PLANES, DATA, length, packedWidth(layout));
  }
}

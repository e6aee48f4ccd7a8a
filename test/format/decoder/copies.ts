// docs/format/copies.md.

import type { Chunk } from "./blocks.js";
import type { ReadParts } from "./nesting.js";
import { Reader, sum } from "./reader.js";
import { check } from "./rules.js";

const PARTS = 6;

export function deltaOf(checkOfOriginal: number, parts: Uint8Array[]) {
  const fields = Buffer.alloc(4 + 4 * PARTS);
  for (const [i, field] of [checkOfOriginal, ...parts.map(({ length }) => length)].entries()) {
    fields.writeUInt32LE(field, 4 * i);
  }
  return Buffer.concat([fields, ...parts]);
}

export function readDelta({ body }: Chunk, size: number, readParts: ReadParts) {
  const checkOfOriginal = body.bits(32);
  const sizes = Array.from({ length: PARTS }, () => body.varint());
  check(sum(sizes) <= size + 32, "copies-sizes");
  return deltaOf(checkOfOriginal, readParts(sizes));
}

export interface Sources {
  base: Uint8Array;
  /** The frame's original bytes before the chunk. */
  earlier: Uint8Array;
  window: number;
}

export function applyDelta(delta: Uint8Array, size: number, sources: Sources, met: Set<string>) {
  const fields = new Reader(delta, "body-ends");
  const checkOfOriginal = fields.bits(32);
  const sizes = Array.from({ length: PARTS }, () => fields.bits(32));
  const parts = sizes.map((partSize) => new Reader(fields.bytes(partSize), "copies-overread"));
  const [gaps, shifts, corrections, lengths, differences, literals] = parts;

  const { base, earlier, window } = sources;
  const B = base.length;
  const start = B + earlier.length;
  const original = Buffer.alloc(size);
  let end = 0;
  const byteAt = (at: number) => (at < B ? base[at] : at < start ? earlier[at - B] : original[at - start]);

  function appendLiterals(count: number) {
    const bytes = literals.bytes(count);
    check(end + count <= size, "copies-overrun");
    original.set(bytes, end);
    end += count;
  }

  if (gaps.bitsLeft === 0) met.add("copies of nothing");
  for (let distance = B; gaps.bitsLeft > 0; ) {
    appendLiterals(gaps.varint());
    const z = shifts.varint();
    distance += z % 2 === 0 ? z / 2 : -(z + 1) / 2;
    const c = corrections.varint();
    const n = c + lengths.varint();
    const source = start + end - distance;
    check(n >= 1, "copies-empty");
    check(n <= distance, "copies-overlap");
    check(source >= 0, "copies-before-start");
    if (source < B) check(source + n <= B, "copies-past-base");
    else check(distance <= window, "copies-window");
    check(end + n <= size, "copies-overrun");
    met.add(`copies from ${source < B ? "the base" : source < start ? "an earlier chunk" : "their chunk"}`);

    for (let i = 0; i < n; i++) original[end + i] = byteAt(source + i);
    for (let i = 0, carry = 0; i < c; i++) {
      const d = differences.byte();
      const t = original[end + i] + (d >= 128 ? d - 256 : d) + carry;
      carry = Math.floor(t / 256);
      original[end + i] = t - 256 * carry;
      met.add(`copies carry ${carry}`);
    }
    end += n;
  }
  appendLiterals(literals.bitsLeft / 8);
  check(end === size, "copies-short");
  for (const part of parts) check(part.bitsLeft === 0, "copies-unread");
  return { original, checkOfOriginal };
}

// docs/format.md, "Regions" and "Mask": the methods that have parts.

import type { Chunk } from "./blocks.js";
import { div, Reader, sum } from "./reader.js";
import { check } from "./rules.js";

/** Finds the parts of these sizes, which are the rest of the body unless it has blocks, and then decodes them. */
export type ReadParts = (sizes: number[], hasBlocks?: boolean) => Uint8Array[];

export function readRegions({ body, met }: Chunk, size: number, readParts: ReadParts) {
  const n = body.byte();
  const listSize = body.varint();
  const sizes = Array.from({ length: n }, () => body.varint());
  check(sum(sizes) <= size, "regions-sizes");
  if (n === 0 || n === 255) met.add(`regions n ${n}`);
  const [listBytes, ...partBytes] = readParts([listSize, ...sizes, size - sum(sizes)]);

  const list = new Reader(listBytes, "regions-list-ends");
  const parts = partBytes.map((bytes) => new Reader(bytes, "regions-overread"));
  const regions = [];
  while (list.bitsLeft > 0) {
    const part = parts[list.byte()];
    const length = list.varint();
    check(part !== undefined, "regions-no-part");
    if (length === 0) met.add("regions empty entry");
    regions.push(part.bytes(length));
  }
  for (const part of parts) check(part.bitsLeft === 0, "regions-unread");
  return Buffer.concat(regions);
}

export function readMask({ body, met }: Chunk, size: number, readParts: ReadParts) {
  const head = body.varint();
  const width = body.byte();
  check(width >= 1 && width <= 8, "mask-width");
  check(head + width <= size, "mask-no-element");
  const fill = body.bytes(width);
  const count = div(size - head, width);
  const [edges, mask, values] = readParts([size - count * width, count, count * width]);

  met.add(`mask width ${width}`);
  if (head > 0) met.add("mask head");
  if (edges.length > head) met.add("mask tail");
  if (mask.some((byte) => byte > 1)) met.add("mask byte above 1");
  const elements = Uint8Array.from(values, (byte, at) =>
    mask[div(at, width)] === 0 ? byte : fill[at % width],
  );
  return Buffer.concat([edges.subarray(0, head), elements, edges.subarray(head)]);
}

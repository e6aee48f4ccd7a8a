import { CHUNK_KINDS, checksum, MAGIC } from "../decoder/frames.js";
import { Bits, varint } from "./bits.js";
import { blockBytes } from "./blocks.js";
import type { Chunk } from "./chunks.js";

export function bodyOf({ fields, blocks }: Chunk) {
  return fields.concat(...blocks.map((block, i) => blockBytes(block, i === blocks.length - 1)));
}

/** The header, each chunk, and the end marker. */
export function frameParts(chunks: Chunk[], checksums = true): number[][] {
  let total = 0;
  const parts = chunks.map((chunk) => {
    const body = bodyOf(chunk);
    const length = CHUNK_KINDS[chunk.kind] === "stored" ? [] : varint(body.length);
    const check = checksums ? new Bits().bits(checksum(chunk.original, total), 32).bytes() : [];
    total += chunk.size;
    return [chunk.kind + (checksums ? 128 : 0)].concat(varint(chunk.size), length, body, check);
  });
  return [[...MAGIC, 1, Number(checksums)], ...parts, [0, ...varint(total)]];
}

export const join = (...parts: (number[] | Uint8Array)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

export const frame = (chunks: Chunk[], checksums = true) => join(...frameParts(chunks, checksums));

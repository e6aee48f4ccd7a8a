import { checksum, MAGIC } from "../decoder/frames.js";
import { CHUNK_KINDS } from "../decoder/methods.js";
import { Bits, varint } from "./bits.js";
import { blockBytes } from "./blocks.js";
import type { Chunk } from "./chunks.js";

export function bodyOf({ fields, parts = [], blocks }: Chunk): number[] {
  return fields.concat(
    ...parts.map(partBytes),
    ...blocks.map((block, i) => blockBytes(block, i === blocks.length - 1)),
  );
}

function lengthAndBody(chunk: Chunk) {
  const body = bodyOf(chunk);
  return CHUNK_KINDS[chunk.kind] === "stored" ? body : varint(body.length).concat(body);
}

const partBytes = (part: Chunk) => (part.size === 0 ? [] : [part.kind].concat(lengthAndBody(part)));

/** The header, each chunk, and the end marker. */
export function frameParts(chunks: Chunk[], checksums = true): number[][] {
  let total = 0;
  const parts = chunks.map((chunk) => {
    const check = checksums ? new Bits().bits(checksum(chunk.original, total), 32).bytes() : [];
    total += chunk.size;
    return [chunk.kind + (checksums ? 128 : 0)].concat(varint(chunk.size), lengthAndBody(chunk), check);
  });
  return [[...MAGIC, 1, Number(checksums)], ...parts, [0, ...varint(total)]];
}

export const join = (...parts: (number[] | Uint8Array)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

export const frame = (chunks: Chunk[], checksums = true) => join(...frameParts(chunks, checksums));

import { checksum, xxh64 } from "../decoder/checksum.js";
import { deltaOf } from "../decoder/copies.js";
import { isShort, SHORT_KIND } from "../decoder/frames.js";
import { type Given, MAGIC } from "../decoder/header.js";
import { CHUNK_KINDS } from "../decoder/methods.js";
import { sum } from "../decoder/reader.js";
import { varint } from "./bits.js";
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

/** What a frame's flags say, apart from checksums. */
export interface Form extends Given {
  window?: number;
  linked?: boolean;
  single?: boolean;
}

export const givenFor = ({ patchFrom, dictionary }: Form = {}): Given => ({ patchFrom, dictionary });

const word = (value: number | bigint) =>
  [0n, 8n, 16n, 24n].map((shift) => Number((BigInt(value) >> shift) & 255n));

function headerOf(checksums: boolean, { window, patchFrom, dictionary, linked, single }: Form) {
  const flags = [checksums, window !== undefined, patchFrom, dictionary, linked, single];
  const bytes = [...MAGIC, 1, sum(flags.map((flag, bit) => (flag ? 2 ** bit : 0)))];
  if (window !== undefined) bytes.push(...varint(window));
  if (patchFrom)
    bytes.push(...varint(patchFrom.length), ...word(xxh64(patchFrom)), ...word(xxh64(patchFrom) >> 32n));
  if (dictionary) bytes.push(...word(checksum(dictionary)));
  return bytes;
}

/** What a chunk's checksum is taken of. */
function summed({ kind, fields, parts = [], original }: Chunk) {
  if (CHUNK_KINDS[kind] !== "copies" || parts.length !== 6) return original;
  return deltaOf(
    Buffer.from([...fields, 0, 0, 0, 0, 0]).readUInt32LE(1),
    parts.map((part) => part.original),
  );
}

/** The header, each chunk, and the end marker. */
export function frameParts(chunks: Chunk[], checksums = true, form: Form = {}): number[][] {
  let total = 0;
  const parts = chunks.map((chunk, i) => {
    const seed = form.linked ? (chunks[i - 1]?.size ?? 0) % 256 : total;
    const check = checksums ? word(checksum(summed(chunk), seed)) : [];
    total += chunk.size;
    const body = isShort(chunk.kind) ? bodyOf(chunk) : lengthAndBody(chunk);
    const kind =
      isShort(chunk.kind) && isShort(SHORT_KIND + body.length) ? SHORT_KIND + body.length : chunk.kind;
    return [kind + (checksums ? 128 : 0)].concat(varint(chunk.size), body, check);
  });
  return [headerOf(checksums, form), ...parts, form.single ? [] : [0, ...varint(total)]];
}

export const join = (...parts: (number[] | Uint8Array)[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

export const frame = (chunks: Chunk[], checksums = true, form: Form = {}) =>
  join(...frameParts(chunks, checksums, form));

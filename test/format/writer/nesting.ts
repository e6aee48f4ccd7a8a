// The methods that have parts. A part is written like a chunk, and the original follows from those of the parts.

import { CHUNK_KINDS } from "../decoder/methods.js";
import { div } from "../decoder/reader.js";
import { varint } from "./bits.js";
import { type Chunk, coded, plain, stored, TANS } from "./chunks.js";
import { join } from "./frames.js";

export type Entry = [part: number, length: number];

export const NOTHING = stored(new Uint8Array(0));

/** One run block, or stored if that would be too long. */
export function constant(size: number, byte: number): Chunk {
  const original = Buffer.alloc(size, byte);
  return size < 3
    ? stored(original)
    : { ...coded(plain(original.subarray(0, 1)), [{ kind: "run" }]), size, original };
}

function nested(name: string, original: Uint8Array, fields: number[], parts: Chunk[]): Chunk {
  return { kind: CHUNK_KINDS.indexOf(name), size: original.length, fields, parts, blocks: [], original };
}

/** By default each part is one region, and the list is stored. */
export function regions(
  parts: Chunk[],
  entries = parts.map(({ size }, i): Entry => [i, size]),
  codeList: (list: Uint8Array) => Chunk = stored,
  codec = TANS,
): Chunk {
  const list = codeList(Uint8Array.from(entries.flatMap(([part, length]) => [part, ...varint(length)])));
  const taken = parts.map(() => 0);
  const pieces = entries.map(([part, length]) => {
    taken[part] += length;
    return parts[part]?.original.subarray(taken[part] - length, taken[part]) ?? [];
  });
  const sizes = [list, ...parts.slice(0, -1)].flatMap(({ size }) => varint(size));
  const chunk = nested("regions", join(...pieces), [codec, parts.length - 1, ...sizes], [list, ...parts]);
  return { ...chunk, size: parts.reduce((total, { size }) => total + size, 0) };
}

/** The first `head` bytes of `edges` are the head, and the others the tail. */
export function masked(
  fill: number[],
  mask: Chunk,
  values: Chunk,
  edges = NOTHING,
  head = edges.size,
  codec = TANS,
): Chunk {
  const width = fill.length;
  const elements = Buffer.from(values.original);
  for (let at = 0; at < elements.length; at++) {
    if (mask.original[div(at, width)] !== 0) elements[at] = fill[at % width];
  }
  const original = join(edges.original.subarray(0, head), elements, edges.original.subarray(head));
  return nested("mask", original, [codec, ...varint(head), width, ...fill], [edges, mask, values]);
}

/** The sizes of its parts, at every depth. */
export const partsTotal = ({ parts = [] }: Chunk): number =>
  parts.reduce((total, part) => total + part.size + partsTotal(part), 0);

// docs/format/copies.md. It makes whatever it is told to, and checks no rule.

import { checksum } from "../decoder/checksum.js";
import { CHUNK_KINDS } from "../decoder/methods.js";
import { Bits, varint } from "./bits.js";
import { type Chunk, stored, TANS } from "./chunks.js";

export const COPIES = CHUNK_KINDS.indexOf("copies");

export interface Copy {
  /** The literals before it. */
  gap?: string | Uint8Array;
  distance: number;
  length: number;
  /** For its first bytes. */
  differences?: number[];
}

/** The six parts, for a frame whose base has `baseLength` bytes. */
export function partsOf(copies: Copy[], last: string | Uint8Array = "", baseLength = 0): Buffer[] {
  const gaps = copies.map(({ gap = "" }) => Buffer.from(gap));
  const shifts = copies.map(({ distance }, i) => distance - (copies[i - 1]?.distance ?? baseLength));
  const differences = copies.map((copy) => copy.differences ?? []);
  const lists = [
    gaps.map(({ length }) => length),
    shifts.map((shift) => (shift >= 0 ? 2 * shift : -2 * shift - 1)),
    differences.map(({ length }) => length),
    copies.map(({ length }, i) => length - differences[i].length),
  ];
  return [
    ...lists.map((list) => Buffer.from(list.flatMap(varint))),
    Buffer.from(differences.flat()),
    Buffer.concat([...gaps, Buffer.from(last)]),
  ];
}

export function copiesChunk(parts: (Chunk | Uint8Array)[], original: Uint8Array): Chunk {
  const chunks = parts.map((part) => (part instanceof Uint8Array ? stored(part) : part));
  const check = new Bits().bits(checksum(original), 32).bytes();
  const fields = [TANS, ...check, ...chunks.flatMap(({ size }) => varint(size))];
  return { kind: COPIES, size: original.length, fields, parts: chunks, blocks: [], original };
}

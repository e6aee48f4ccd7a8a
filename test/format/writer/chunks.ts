// A plain writer that makes whatever it is told to, including what the encoder never would. It checks no
// rule, so a plan that breaks one gives a file with that fault and no other.

import { CHUNK_KINDS, indexWidth, setWord, wordAt } from "../decoder/methods.js";
import { codecOf } from "../decoder/payloads.js";
import { div } from "../decoder/reader.js";
import { Bits } from "./bits.js";
import { type Block, type BlockPlan, writeBlocks } from "./blocks.js";

export const TANS = 0x00;
export const RANS = 0x13;
export const STANDARD = 0x20;

/** The fields of a chunk, apart from the length of its body. */
export interface Chunk {
  kind: number;
  size: number;
  /** The body before the first part or block. */
  fields: number[];
  parts?: Chunk[];
  blocks: Block[];
  /** What its checksum is taken of. */
  original: Uint8Array;
}

export interface Layout {
  name: string;
  original: Uint8Array;
  fields: number[];
  planes: Uint8Array[];
}

export function stored(original: Uint8Array): Chunk {
  const kind = CHUNK_KINDS.indexOf("stored");
  return { kind, size: original.length, fields: [...original], blocks: [], original };
}

export function coded({ name, original, fields, planes }: Layout, plans: BlockPlan[], codec = TANS): Chunk {
  const kind = CHUNK_KINDS.indexOf(name);
  const blocks = writeBlocks(planes, plans, codecOf(codec));
  return { kind, size: original.length, fields: [codec, ...fields], blocks, original };
}

export function plain(original: Uint8Array): Layout {
  return { name: "plain", original, fields: [], planes: [original] };
}

export function records(original: Uint8Array, stride: number, offset = 0, word = 0): Layout {
  const count = div(original.length - offset, stride);
  const end = offset + count * stride;
  const source = original.subarray(offset, end);
  const bytes = Uint8Array.from(source);
  for (let at = stride; word > 0 && at < bytes.length; at += word) {
    const difference = BigInt.asIntN(8 * word, wordAt(source, at, word) - wordAt(source, at - stride, word));
    setWord(bytes, at, word, difference >= 0n ? 2n * difference : -2n * difference - 1n);
  }
  return {
    name: "transpose",
    original,
    fields: [stride - 1 + 16 * offset, word, ...original.subarray(0, offset), ...original.subarray(end)],
    planes: Array.from({ length: stride }, (_, p) =>
      new Uint8Array(count).map((_, i) => bytes[i * stride + p]),
    ),
  };
}

/** A byte that is not in the alphabet gets the first index past its end. `leftOver` fills the last byte. */
export function packed(original: Uint8Array, alphabet: number[], leftOver = 0): Layout {
  const plane = new Bits();
  for (const byte of original) {
    plane.bits(
      alphabet.includes(byte) ? alphabet.lastIndexOf(byte) : alphabet.length,
      indexWidth(alphabet.length),
    );
  }
  plane.bits(leftOver, -plane.length & 7);
  const fields = [alphabet.length, ...alphabet];
  return { name: "packed", original, fields, planes: [Uint8Array.from(plane.bytes())] };
}

// The body of a whole chunk, which unlike that of a part may be one of copies.
import { copyIn } from "../base/memory.js";
import { decoder as copies } from "../copies/decoder.js";
import type { Decoder } from "../methods/decoder.js";
import { COPIES } from "../methods/kinds.js";
import { type Coded, decoderOf, MAX_PART_GROWTH } from "../select/body.js";

export function chunkDecoderOf(kind: number): Decoder {
  return kind === COPIES ? copies : decoderOf(kind);
}

/** Copies a chunk's body to kernel memory. */
export function loadChunk({ kind, size }: { kind: number; size: number }, body: Uint8Array): Coded {
  const decoder = kind === COPIES ? copies : undefined;
  return { kind, decoder, size, body: copyIn(body), depth: 0, allowance: { left: MAX_PART_GROWTH * size } };
}

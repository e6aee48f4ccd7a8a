// The part of decoding a chunk that needs nothing else, and so may run on any thread.

import { kernels } from "../base/digest/generated/checksum.js";
import { type AnsError, corrupt } from "../base/errors.js";
import { allocate, heap, withMemory } from "../base/memory.js";
import { readDelta } from "../copies/format.js";
import { COPIES, STORED } from "../methods/kinds.js";
import { restore } from "../select/body.js";
import { chunkDecoderOf, loadChunk } from "./chunk-body.js";
import { isMessage } from "./format.js";
import { type ChunkHeader, located } from "./reader.js";

export type ChunkToDecode = Pick<ChunkHeader, "kind" | "size" | "position" | "start" | "checksum" | "seed">;

/** Roughly the nanoseconds that each byte of the chunk takes here. */
export function decodingCost({ kind }: Pick<ChunkHeader, "kind">): number {
  return kind === STORED || isMessage(kind) ? 0.5 : chunkDecoderOf(kind).cost;
}

export function failedChecksum({ start }: Pick<ChunkHeader, "start">): AnsError {
  return corrupt(`the chunk that starts at byte ${start} of the original fails its checksum`);
}

function decodeAndVerify(header: ChunkToDecode, body: Uint8Array): Uint8Array {
  const { kind, size, seed, checksum } = header;
  return withMemory(size, () => {
    const output = allocate(size);
    if (kind === STORED) heap.set(body, output);
    else restore(loadChunk(header, body), output);
    const length = kind === COPIES ? readDelta(heap.subarray(output)).length : size;
    if (checksum !== undefined && kernels.xxh64Low(output, length, seed) !== checksum)
      throw failedChecksum(header);
    return heap.subarray(output, output + length);
  });
}

/**
 * Decodes and verifies a chunk, into kernel memory that the next call overwrites. A chunk of copies gives its delta,
 * and a message its body as it is; a `Restorer` finishes those.
 */
export function decodeChunk(header: ChunkToDecode, body: Uint8Array): Uint8Array {
  try {
    return isMessage(header.kind) ? body : decodeAndVerify(header, body);
  } catch (error) {
    throw located(error, header.position, body);
  }
}

import { corrupt } from "../errors.js";
import { allocate, heap, withMemory } from "../kernels/memory.js";
import { decoderOf, loadChunk, restore } from "../methods/body.js";
import { STORED } from "../methods/method.js";
import { kernels } from "./generated/checksum.js";
import { type ChunkHeader, located } from "./reader.js";

/** Roughly the nanoseconds that each byte of the chunk takes. */
export function decodingCost({ kind }: ChunkHeader): number {
  return kind === STORED ? 0.5 : decoderOf(kind).cost;
}

function decodeAndVerify(header: ChunkHeader, body: Uint8Array): Uint8Array {
  const { kind, size, offset, checksum } = header;
  return withMemory(size, () => {
    const output = allocate(size);
    if (kind === STORED) heap.set(body, output);
    else restore(loadChunk(header, body), output);
    if (checksum !== undefined && kernels.xxh64Low(output, size, offset) !== checksum) {
      throw corrupt(`the chunk that starts at byte ${header.start} of the original fails its checksum`);
    }
    return heap.subarray(output + header.keepFrom, output + header.keepTo);
  });
}

/** Decodes and verifies a chunk. Returns its wanted bytes as a view of kernel memory, which the next call overwrites. */
export function decodeChunk(header: ChunkHeader, body: Uint8Array): Uint8Array {
  try {
    return decodeAndVerify(header, body);
  } catch (error) {
    throw located(error, header.position, body);
  }
}

import { varint } from "../blocks/bytes.js";
import { allocate, heap, withMemory } from "../kernels/memory.js";
import { STORED } from "../methods/method.js";
import { HEADROOM, Selector } from "../methods/selector.js";
import { CHECKSUM_BYTES, CHUNK_HAS_CHECKSUM } from "./format.js";
import { kernels } from "./generated/checksum.js";
import type { Settings } from "./settings.js";

/**
 * Encodes the bytes that start `offset` bytes into their frame as a chunk. The result is a view of kernel memory,
 * which the next call overwrites.
 */
export function encodeChunk(bytes: Uint8Array, offset: number, settings: Settings): Uint8Array {
  return withMemory(bytes.length, () => {
    const { length } = bytes;
    const address = allocate(HEADROOM + length) + HEADROOM;
    heap.set(bytes, address);
    const { kind, body } = new Selector({ address, length }, settings.hints, settings).write();
    const header = [kind, ...varint(length), ...(kind === STORED ? [] : varint(body.length))];
    let end = body.address + body.length;
    if (settings.checksum) {
      header[0] |= CHUNK_HAS_CHECKSUM;
      const checksum = kernels.xxh64Low(address, length, offset);
      for (let i = 0; i < CHECKSUM_BYTES; i++) heap[end++] = checksum >> (8 * i);
    }
    heap.set(header, body.address - header.length);
    return heap.subarray(body.address - header.length, end);
  });
}

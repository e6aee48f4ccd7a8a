import { varint } from "../base/bytes.js";
import { kernels } from "../base/digest/generated/checksum.js";
import { allocate, heap, type Span, withMemory } from "../base/memory.js";
import { writeDelta } from "../copies/encoder/index.js";
import { COPIES, STORED } from "../methods/kinds.js";
import { HEADROOM } from "../select/body-encoder.js";
import { Selector } from "../select/selector.js";
import { CHECKSUM_BYTES, CHUNK_HAS_CHECKSUM } from "./format.js";
import type { Settings } from "./settings.js";

/** What coding some bytes needs to know of them. Plain data, so that it can be sent to a worker. */
export interface Place {
  /** How many of them are the original. The rest, if any, are its delta. */
  size: number;
  /** Of the checksum. */
  seed: number;
}

/** Encodes a chunk. The result is a view of kernel memory, which the next call overwrites. */
export function encodeChunk(bytes: Uint8Array, { size, seed }: Place, settings: Settings): Uint8Array {
  return withMemory(size, () => {
    const load = (part: Uint8Array): Span => {
      const address = allocate(HEADROOM + part.length) + HEADROOM;
      heap.set(part, address);
      return { address, length: part.length };
    };
    const original = load(bytes.subarray(0, size));
    const delta = bytes.length > size ? load(bytes.subarray(size)) : undefined;
    const whole = new Selector(original, settings.hints, settings);
    const { kind, body } = delta ? writeDelta(delta, whole, settings) : whole.write();
    const header = [kind, ...varint(size), ...(kind === STORED ? [] : varint(body.length))];
    let end = body.address + body.length;
    if (settings.checksum) {
      header[0] |= CHUNK_HAS_CHECKSUM;
      const { address, length } = delta && kind === COPIES ? delta : original;
      const checksum = kernels.xxh64Low(address, length, seed);
      for (let i = 0; i < CHECKSUM_BYTES; i++) heap[end++] = checksum >> (8 * i);
    }
    heap.set(header, body.address - header.length);
    return heap.subarray(body.address - header.length, end);
  });
}

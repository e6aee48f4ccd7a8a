import { heap, withMemory } from "../memory.js";
import { STAGE, STAGE_BYTES, STRIPE, SUMS } from "./addresses.js";
import { kernels } from "./generated/checksum.js";

/** XXH64 of bytes that come in parts. It disturbs nothing else in kernel memory, so a part may be a view of that. */
export class Digest {
  length = 0;
  /** The sums, and then the bytes after the last whole stripe. */
  private readonly state = new Uint8Array(2 * STRIPE);

  constructor(seed = 0) {
    this.resume(() => kernels.begin(seed));
  }

  add(bytes: Uint8Array): this {
    this.resume(() => {
      for (let at = 0; at < bytes.length; ) {
        const held = this.length % STRIPE;
        const part = bytes.subarray(at, at + STAGE_BYTES - held);
        const staged = held + part.length;
        heap.set(part, STAGE + held);
        kernels.absorb(STAGE, staged);
        heap.copyWithin(STAGE, STAGE + staged - (staged % STRIPE), STAGE + staged);
        at += part.length;
        this.length += part.length;
      }
    });
    return this;
  }

  /** The hash of the bytes so far. */
  get value(): bigint {
    return withMemory(0, () => {
      this.load();
      kernels.finish(STAGE, this.length);
      return new DataView(heap.buffer).getBigUint64(SUMS, true);
    });
  }

  /** Its low 32 bits, as a signed integer: a chunk's checksum. */
  get checksum(): number {
    return Number(BigInt.asIntN(32, this.value));
  }

  equals(other: Digest): boolean {
    return this.length === other.length && this.value === other.value;
  }

  private load(): void {
    heap.set(this.state.subarray(0, STRIPE), SUMS);
    heap.set(this.state.subarray(STRIPE), STAGE);
  }

  private resume(work: () => void): void {
    withMemory(0, () => {
      this.load();
      work();
      this.state.set(heap.subarray(SUMS, SUMS + STRIPE));
      this.state.set(heap.subarray(STAGE, STAGE + STRIPE), STRIPE);
    });
  }
}

/** A chunk's checksum, of bytes that may be anywhere. */
export function checksumOf(bytes: Uint8Array, seed: number): number {
  if (bytes.length > STAGE_BYTES) return new Digest(seed).add(bytes).checksum;
  return withMemory(0, () => {
    heap.set(bytes, STAGE);
    return kernels.xxh64Low(STAGE, bytes.length, seed);
  });
}

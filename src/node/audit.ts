import { decodeChunk } from "../container/chunk-decoder.js";
import { Digest } from "../container/digest.js";
import type { Chunk } from "../container/reader.js";
import { AnsError } from "../errors.js";
import type { Sink } from "./scheduler.js";

/** Checks decoded chunks once more, as they are delivered, against what the calling thread alone knows of them. */
export class Audit {
  private readonly expected: { seed: number; checksum: number }[] = [];

  expect({ header, body }: Chunk): void {
    const { offset: seed, checksum, size, keepFrom, keepTo } = header;
    const isVouchedFor = checksum !== undefined && keepTo - keepFrom === size;
    const known = isVouchedFor ? checksum : new Digest(seed).add(decodeChunk(header, body)).checksum;
    this.expected.push({ seed, checksum: known });
  }

  guard(sink: Sink): Sink {
    const check: Sink = (bytes) => {
      const expected = this.expected.shift();
      if (!expected || new Digest(expected.seed).add(bytes).checksum !== expected.checksum)
        throw new AnsError(
          "WORKER_FAILED",
          "a thread gave the wrong bytes for a chunk; try again with one (-T1)",
        );
      return sink(bytes);
    };
    return Object.assign(check, { prompt: sink.prompt });
  }
}

import { checksumOf } from "../base/digest/index.js";
import { AnsError } from "../base/errors.js";
import { decodeChunk } from "../container/chunk-decoder.js";
import { isMessage } from "../container/format.js";
import type { Chunk } from "../container/reader.js";

/** Checks decoded chunks once more, as they are delivered, against what the calling thread alone knows of them. */
export class Audit {
  private readonly expected: { seed: number; checksum: number }[] = [];

  expect({ header, body }: Chunk): void {
    const { seed, checksum, kind } = header;
    const isVouchedFor = checksum !== undefined && !isMessage(kind);
    this.expected.push({
      seed,
      checksum: isVouchedFor ? checksum : checksumOf(decodeChunk(header, body), seed),
    });
  }

  check(decoded: Uint8Array): void {
    const expected = this.expected.shift();
    if (!expected || checksumOf(decoded, expected.seed) !== expected.checksum)
      throw new AnsError(
        "WORKER_FAILED",
        "a thread gave the wrong bytes for a chunk; try again with one (-T1)",
      );
  }
}

import { asBytes, type BinaryData, isBinaryData } from "../base/binary-data.js";
import { Digest } from "../base/digest/index.js";
import { AnsError } from "../base/errors.js";

/** Bases and windows are gone through in pieces of this size. */
export const STEP = 1 << 20;

/** The older version that a patch starts from. It need not be in memory. */
export class Base {
  readonly length: number;
  /** Fills `target` from `position` on. */
  readonly read: (position: number, target: Uint8Array) => void;
  private knownHash: bigint | undefined;

  constructor(length: number, read: Base["read"]) {
    this.length = length;
    this.read = read;
  }

  static of(given: BinaryData | Base): Base {
    if (!isBinaryData(given)) return given;
    const bytes = asBytes(given);
    const { length } = bytes;
    return new Base(length, (position, target) => {
      if (bytes.length < length)
        throw new AnsError("INVALID_INPUT", "the base's buffer was transferred away or shrunk while in use");
      target.set(bytes.subarray(position, position + target.length));
    });
  }

  /** All of it, each piece lent until the next. */
  *pieces(): Generator<Uint8Array> {
    const digest = this.knownHash === undefined ? new Digest() : undefined;
    const buffer = new Uint8Array(Math.min(STEP, this.length));
    for (let position = 0; position < this.length; position += STEP) {
      const piece = buffer.subarray(0, this.length - position);
      this.read(position, piece);
      digest?.add(piece);
      yield piece;
    }
    this.knownHash ??= digest?.value;
  }

  get hash(): bigint {
    if (this.knownHash === undefined) for (const _piece of this.pieces());
    return this.knownHash ?? 0n;
  }
}

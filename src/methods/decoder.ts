// What a method's decoder must provide. It keeps nothing between inputs.
import type { ByteReader } from "../base/bytes.js";
import type { Address, Span } from "../base/memory.js";
import type { RunningContexts, StreamShape } from "../entropy/blocks/stream.js";
import type { Codec } from "../entropy/codecs/index.js";

/** Decodes the next stream to `target`. The contexts matter only if its shape names some. */
export type NextStream = (target: Address, contexts?: Address | RunningContexts) => void;

/** A body whose fields have been read and checked. */
export interface Layout {
  /** What `list` and `stats` show in place of the method's name: "2 planes, 16-bit delta". */
  description: string;
  /** Their sizes. */
  parts?: number[];
  streams: StreamShape[];
  /** How much of the fields is data that no stream carries. */
  rawBytes: number;
  /** If the method codes its fields itself, under the chunk's codec: the coder's steps, and the bytes that they take. */
  ownCoding?: { steps: number; bytes: number };
  /** Calls `next` once for each stream, and writes the original. It may run 64 bytes over. */
  restore(output: Address, next: NextStream, parts: Span[]): void;
}

export interface Decoder {
  /** Roughly the nanoseconds that a byte takes, for deciding on threads. */
  cost: number;
  /** `reader` is at the fields of a body for `size` bytes, in kernel memory. This decodes nothing. */
  open(reader: ByteReader, size: number, codec: Codec): Layout;
}

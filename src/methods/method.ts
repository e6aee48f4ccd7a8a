// A method turns a chunk into streams of symbols, which the block layer then codes. Its folder has an encoder.ts
// and a decoder.ts that export these two. Neither keeps anything from one chunk to the next.
import type { ByteReader } from "../blocks/bytes.js";
import type { RunningContexts, Stream, StreamShape } from "../blocks/stream.js";
import type { Codec } from "../codecs/index.js";
import type { Address, Span } from "../kernels/memory.js";
import type { MethodSettings } from "./options.js";

export interface Registered {
  name: string;
  /** Its chunk kind. Permanent. */
  kind: number;
}

export interface Proposal<Plan> {
  plan: Plan;
  /** The size expected, raised by whatever the decoder's time is worth. */
  bits: number;
  /** Set if the plan gains nothing from a long chunk, and will encode any slice that starts at a multiple of this. */
  unit?: number;
}

/** Another method's proposal, under that method's name. */
export interface Rival extends Proposal<unknown> {
  name: string;
}

/** A chunk's body, before its streams are coded. */
export interface Encoding {
  /** What `open` reads, raw bits included, in parts. */
  fields: ArrayLike<number>[];
  streams: Stream[];
  /** In place of the one that the settings name. */
  codec?: Codec;
}

export interface Encoder<Plan> {
  /**
   * The ways worth trying, if any. `rivals` are what earlier methods proposed, and `bitsToBeat` the best of them.
   * What this allocates outside a scope lasts until the chunk is written, so a plan may refer to it.
   */
  propose(chunk: Span, settings: MethodSettings, bitsToBeat: number, rivals: Rival[]): Proposal<Plan>[];
  encode(chunk: Span, plan: Plan, settings: MethodSettings): Encoding;
}

/** Decodes the next stream to `target`. The contexts matter only if its shape names some. */
export type NextStream = (target: Address, contexts?: Address | RunningContexts) => void;

/** A chunk whose fields have been read and checked. */
export interface Layout {
  /** For `list` and `stats`: "2 planes, 16-bit delta". */
  description: string;
  streams: StreamShape[];
  /** How much of the fields is data that no stream carries. */
  rawBytes: number;
  /** If the method codes its fields itself, under the chunk's codec: the coder's steps, and the bytes that they take. */
  ownCoding?: { steps: number; bytes: number };
  /** Calls `next` once for each stream, and writes the chunk. It may run 64 bytes over. */
  restore(output: Address, next: NextStream): void;
}

export interface Decoder {
  /** Roughly the nanoseconds that a byte takes, for deciding on threads. */
  cost: number;
  /** `reader` is at the fields of a chunk of `size` bytes, in kernel memory. This decodes nothing. */
  open(reader: ByteReader, size: number, codec: Codec): Layout;
}

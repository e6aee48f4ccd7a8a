// A method turns its input into fields, into streams of symbols for the block layer, and into parts for other methods.
// Its folder has an encoder.ts and a decoder.ts that export these two. Neither keeps anything between inputs.
import type { Analysis, Hints } from "../analysis/index.js";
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

/** The kind of a chunk or a part that is given as it is. */
export const STORED = 1;
/** The kind of a chunk whose parts are a delta; see src/copies. No part has it. */
export const COPIES = 12;

export interface Estimate {
  /** The size expected. */
  bits: number;
  /** The share by which it may well turn out smaller. */
  doubt?: number;
  /** About the nanoseconds for each byte that are still to be spent on it, in encoding and decoding. */
  time: number;
}

/** A rough estimate, which errs low. It is refined only if nothing else promises more; so always, if it is 0 bits. */
export interface Lead extends Estimate {
  /** What this allocates lasts until the input is written, so its results may refer to that. */
  refine(bitsToBeat: number): Candidate[];
}

/** One way to encode the input. */
export interface Plan extends Estimate {
  encode(): Encoding;
  /** What else is worth trying, now that this has taken so many bits. */
  sequel?(bits: number): Candidate[];
  /** Set if `bits` is the sum of the estimates for parts of the input. */
  isSum?: boolean;
}

export type Candidate = Lead | Plan;

export interface Written {
  kind: number;
  body: Span;
}

/** An input whose method is left to the selector. */
export interface Selection {
  readonly input: Analysis;
  estimate(): Estimate;
  write(): Written;
}

export type Select = (input: Span, hints: Hints) => Selection;

/** A body, before its parts and its streams are coded. */
export interface Encoding {
  /** What `open` reads, raw bits included, in pieces. */
  fields: ArrayLike<number>[];
  parts?: Selection[];
  streams: Stream[];
  /** In place of the one that the settings name. */
  codec?: Codec;
}

export interface Encoder {
  /** It may look at samples of a fixed size. Whatever takes longer is a lead. */
  candidates(input: Analysis, settings: MethodSettings, select: Select): Candidate[];
}

/** Decodes the next stream to `target`. The contexts matter only if its shape names some. */
export type NextStream = (target: Address, contexts?: Address | RunningContexts) => void;

/** A body whose fields have been read and checked. */
export interface Layout {
  /** For `list` and `stats`: "2 planes, 16-bit delta". */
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

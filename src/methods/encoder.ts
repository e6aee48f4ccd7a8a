// A method turns its input into fields, into streams of symbols for the block layer, and into parts for other methods.
// Its folder has an encoder.ts and a decoder.ts that export these two. Neither keeps anything between inputs.
import type { Analysis, Hints } from "../analysis/index.js";
import type { Span } from "../base/memory.js";
import type { Stream } from "../entropy/blocks/stream.js";
import type { Codec } from "../entropy/codecs/index.js";
import type { MethodSettings } from "./settings.js";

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

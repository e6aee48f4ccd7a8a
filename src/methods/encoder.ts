// What a method's encoder must provide.
//
// A method turns its input into three things: fields that it writes itself, streams of symbols for the entropy coders,
// and parts, which are smaller inputs that get a method of their own. It does not decide whether it is used. It offers
// candidates, and select/selector.ts picks among those of all the methods. An encoder keeps nothing between inputs.
import type { Analysis, Content, Hints } from "../analysis/index.js";
import type { Span } from "../base/memory.js";
import type { Stream } from "../entropy/blocks/stream.js";
import type { Codec } from "../entropy/codecs/index.js";
import type { MethodSettings, Search } from "./settings.js";

export interface Encoder {
  /** The kinds of input that it is offered. Without this, it is offered all of them. */
  accepts?: readonly Content[];
  /**
   * The ways in which this method could encode the input; none, if it does not suit. Kernel memory that is allocated
   * here lasts until the input is written, so the candidates may refer to it.
   *
   * `bitsToBeat` is the best that the methods before it in the registry have achieved or promised. It may use that to
   * stop a search early. It calls `select` once for each part that it makes.
   */
  candidates(input: Analysis, settings: MethodSettings, select: Select, bitsToBeat: number): Candidate[];
}

export type Candidate = Plan | Split | Unestimated | LowerBound;

export interface Estimate {
  /** The expected size. */
  bits: number;
  /** The share by which the real size may well be smaller: 0.1 means down to 90% of `bits`. Default 0. */
  errorMargin?: number;
  /** Roughly the nanoseconds that each byte will still take, to encode and to decode. A negative time is a bonus. */
  time: number;
}

export interface Encodable {
  /** Does the work of encoding. Kernel memory that is allocated here is freed once the result is written. */
  encode(): Encoding;
  /** Called with the real size after `encode`. Returns slower variants of this candidate that might now beat it. */
  deeperSearches?(bits: number): Plan[];
}

/** The usual candidate: one way to encode the input, with an estimate of its size. */
export interface Plan extends Encodable, Estimate {
  type: "plan";
}

/**
 * A plan that only cuts the input into parts, and whose estimate is the sum of theirs. That can be compared closely with
 * the estimates for the whole input, so the lower levels give only one of the two a trial. If in doubt, offer a `Plan`.
 */
export interface Split extends Encodable, Estimate {
  type: "split";
}

/**
 * A plan that is encoded without being ranked. That suits a method that the user asked for, an input so short that
 * encoding is as quick as estimating, and a method that has already judged a sample and found that it wins.
 */
export interface Unestimated extends Encodable {
  type: "unestimated";
}

/** Stands in for plans that are slow to make. Its `bits` is a cheap guess at the least that they could take. */
export interface LowerBound extends Estimate {
  type: "lowerBound";
  makePlans(): Plan[];
}

/** A body, before its parts and its streams are coded. */
export interface Encoding {
  /** The bytes that the decoder's `open` reads, in pieces that are written end to end. */
  fields: ArrayLike<number>[];
  /** Parts nest at most three deep. An encoding whose parts would lie deeper loses its trial. */
  parts?: Selection[];
  streams: Stream[];
  /** In place of the codec that the settings name. */
  codec?: Codec;
}

/** Hands a part to the selector. A `search` replaces that of the level, for this part alone. */
export type Select = (part: Span, hints: Hints, search?: Search) => Selection;

/** An input whose method is left to the selector. Nothing is computed until one of these is called. */
export interface Selection {
  readonly input: Analysis;
  estimate(): Estimate;
  write(): Written;
}

export interface Written {
  /** The method's number, or STORED: see kinds.ts. */
  kind: number;
  body: Span;
}

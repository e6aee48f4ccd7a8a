// The types that pass between the methods and the block layer. A stream is at most MAX_CHUNK symbols of one byte.

import { type Address, allocate, heap16, type Span } from "../../base/memory.js";
import { FREQUENCIES_BYTES } from "../codecs/addresses.js";
import type { Tables } from "../codecs/index.js";

/** A symbol's context: the symbol before it, or the byte that its method gives it. */
export type ContextKind = "order1" | "context";

/** What a sample says of a stream, in bits for each symbol. */
export interface StreamEstimate {
  order0: number;
  /** At order 0 with a table for each region, or `order0` if that is less. */
  regional: number;
  /** The best context, and the cost with it. With none, the cost is `order0`. */
  context: ContextKind | undefined;
  bits: number;
}

/** A table that the format defines, which a stream may start by repeating. */
export interface PredefinedTable {
  tableLog: number;
  /** Up to 256 that sum to 2^tableLog. */
  frequencies: ArrayLike<number>;
  /** See `Tables`. */
  shuffles?: Tables["shuffles"];
}

/** A stream to encode. */
export interface Stream extends Span {
  /** A byte for each symbol, which the decoder will know before it. */
  contexts?: Address;
  predefined?: PredefinedTable;
  /** Set if its statistics are likely to drift, so that it is modelled afresh this often. */
  longestBlock?: number;
  /** Set if it may hold quite different things in turn, which then want contexts and tables of their own. */
  isMixed?: boolean;
  /** An estimate to go by, or the model to use. Without either, the stream is sampled. */
  hint?: StreamEstimate | ContextKind | "order0";
}

/** What a method's fields say of a stream to decode. */
export interface StreamShape {
  /** For people: "literals". Streams of one name are added up in `stats`. */
  name: string;
  length: number;
  /** If its symbols have contexts, what `list` calls a block that uses them: "cross-plane". */
  context?: string;
  predefined?: PredefinedTable;
}

/** Contexts that come from earlier symbols of the same stream. */
export interface RunningContexts {
  address: Address;
  span: number;
  /** Writes the contexts of the span at `start`. Called once for each span, when all before it is decoded. */
  fill(start: number): void;
}

export function loadPredefined({ tableLog, frequencies, shuffles }: PredefinedTable): Tables {
  const address = allocate(FREQUENCIES_BYTES);
  heap16.fill(0, address >> 1, (address + FREQUENCIES_BYTES) >> 1).set(frequencies, address >> 1);
  return { tableLog, count: 1, frequencies: address, map: 0, shuffles };
}

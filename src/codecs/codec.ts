import type { Address } from "../kernels/index.js";
import type { Coder } from "../reference/coder.js";

/** How a stream holds the states of its lanes. */
export interface StateFormat {
  /** Where every lane starts, and the least value of a state. */
  initial: number;
  /** Bits stored for each final state. */
  bits: number;
  /** Whether the stream is counted in bits, and so starts with padding. */
  padded: boolean;
}

/**
 * One way to code bytes under frequency tables. The tables are in FREQUENCIES, and the kernels have been
 * configured for their size; stream.ts does both.
 */
export interface Codec {
  coder: Coder;
  /** The byte that names it in a chunk. Permanent. */
  tag: number;
  /** For people: "tans linear". */
  label: string;
  /** How many interleaved states make it fastest on a long block. */
  lanes: number;
  states(tableLog: number): StateFormat;
  buildEncoder(table: number): void;
  buildDecoder(table: number): void;
  /** Pushes `count` symbols, the last first. `contexts` holds a context for each, or is NO_CONTEXTS. */
  encode(symbols: Address, contexts: Address, count: number): void;
  /** Pops `count` symbols. Their contexts may be the symbols one round of lanes earlier. */
  decode(symbols: Address, contexts: Address, count: number): void;
}

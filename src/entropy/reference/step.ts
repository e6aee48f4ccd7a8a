import type { Field } from "./bits.js";
import type { Table } from "./table.js";

/** A new state, and the low bits of the old one that were moved out to make room for it. */
export interface Pushed extends Field {
  readonly state: number;
}

export interface Popped {
  readonly state: number;
  readonly symbol: number;
}

/**
 * One step of a coder under one table. A step touches only the highest bits of the paper's w, its state;
 * where the bits below them are kept is the caller's business.
 */
export interface Step {
  readonly table: Table;
  /** w_0, a power of two. States lie in [w_0, w_0 * 2^wordBits). */
  readonly initialState: number;
  /** Bits leave and enter the state in multiples of this many. */
  readonly wordBits: number;
  /** The symbol must have a frequency above 0. */
  push(state: number, symbol: number): Pushed;
  /** Undoes `push`. `readBits` must hand back the bits that it emitted. */
  pop(state: number, readBits: (width: number) => number): Popped;
}

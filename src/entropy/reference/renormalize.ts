// How tANS and rANS with fixed accuracy choose x, the highest bits of w that a step replaces (Sections 3.1 and 5).
import { bitLength, type Field } from "./bits.js";

/**
 * Splits a state into x, with least <= x < 2 * least, and the bits below x. The paper's x_1 is as long as
 * `least`; if it is smaller, x is x_2, one bit longer.
 */
export function splitState(state: number, least: number): Field & { x: number } {
  let width = bitLength(state) - bitLength(least);
  if (Math.floor(state / 2 ** width) < least) width--;
  const unit = 2 ** width;
  return { x: Math.floor(state / unit), bits: state % unit, width };
}

/** Undoes `splitState`: extends x until it is as long as every state is. */
export function refillState(x: number, initialState: number, readBits: (width: number) => number): number {
  const width = bitLength(initialState) - bitLength(x);
  return x * 2 ** width + readBits(width);
}

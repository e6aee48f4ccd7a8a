import type { Address } from "../../base/memory.js";
import type { RecordPattern } from "./windows.js";

/** A stretch of an input that holds records of one size. */
export interface Region {
  start: Address;
  end: Address;
  pattern: RecordPattern;
  /** The byte that the pattern's profile starts with lies at addresses with this remainder. */
  phase: number;
  /** Roughly what a byte costs, given the record before. */
  bits: number;
}

export function lengthOf({ start, end }: Pick<Region, "start" | "end">): number {
  return end - start;
}

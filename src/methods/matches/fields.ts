// What a chunk says before its streams, and the streams that this implies.
import type { StreamShape } from "../../entropy/blocks/stream.js";
import { predefinedTables } from "./predefined.js";

/** How many bits of a new distance its code holds, besides the magnitude. */
export interface Precision {
  topBits: number;
  lowBits: number;
}

export interface Fields extends Precision {
  /** The branch filter that the bytes went through. */
  filter: number;
  sequences: number;
  literals: number;
  runBytes: number;
  lengthBytes: number;
}

// The first byte, below its filter.
export const PRECISION_MASK = 3;
export const LOW_BITS_SHIFT = 2;

export function streamShapes({ sequences, literals, runBytes, lengthBytes }: Fields): StreamShape[] {
  return [
    { name: "tokens", length: sequences, predefined: predefinedTables.tokens },
    { name: "distances", length: sequences, predefined: predefinedTables.distances, context: "by token" },
    { name: "long runs", length: runBytes, predefined: predefinedTables.runs },
    { name: "long matches", length: lengthBytes },
    { name: "literals", length: literals },
  ];
}

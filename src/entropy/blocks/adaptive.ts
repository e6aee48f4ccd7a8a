// The adaptive model stores no table: both sides derive one for each span from the symbols before it.

import { allocate } from "../../base/memory.js";
import { FREQUENCIES_BYTES, MAX_LANES } from "../codecs/addresses.js";
import { buildDecoder, popSymbols, readPayload } from "../codecs/decoder.js";
import { buildEncoder, pushSymbols, writePayload } from "../codecs/encoder.js";
import { type Coding, NO_CONTEXTS } from "../codecs/index.js";
import { kernels } from "./generated/adaptive.js";

/** Every byte value keeps a slot, so fewer would leave nothing to adapt. */
export const MIN_ADAPTIVE_TABLE_LOG = 9;
export const RATE_BITS = 3;
/** The usual r: the largest at which the kernels take four symbols at a time. */
export const ADAPTIVE_TABLE_LOG = 14;
/** The usual rate, which remembers about the last eight spans. */
export const ADAPTIVE_RATE = 3;

/** The table changes after this many symbols, once the block is under way. */
const LONGEST_SPAN = 1024;

/** Spans start short, to learn quickly, and double. Each is a whole number of rounds of lanes. */
function spanAt(start: number, count: number): number {
  return Math.min(Math.max(start, MAX_LANES), LONGEST_SPAN, count - start);
}

/** Models forwards, keeping each span's table, then codes backwards. Weights lose 2^-rate after each span. */
export function encodeAdaptive(coding: Coding, rate: number): Uint8Array {
  const { codec, tables, symbols, count } = coding;
  const starts: number[] = [];
  for (let start = 0; start < count; start += spanAt(start, count)) starts.push(start);
  const kept = allocate(starts.length * FREQUENCIES_BYTES);
  kernels.adaptiveReset();
  starts.forEach((start, span) => {
    kernels.adaptiveFrequencies(kept + span * FREQUENCIES_BYTES, tables.tableLog);
    kernels.adaptiveUpdate(symbols + start, spanAt(start, count), rate);
  });
  return writePayload(coding, () => {
    for (let span = starts.length - 1; span >= 0; span--) {
      const start = starts[span];
      buildEncoder(codec, 0, kept + span * FREQUENCIES_BYTES);
      pushSymbols(codec, symbols + start, NO_CONTEXTS, spanAt(start, count));
    }
  });
}

export function decodeAdaptive(coding: Coding, rate: number, payload: Uint8Array): void {
  const { codec, tables, symbols, count } = coding;
  kernels.adaptiveReset();
  readPayload(coding, payload, () => {
    for (let start = 0; start < count; start += spanAt(start, count)) {
      kernels.adaptiveFrequencies(tables.frequencies, tables.tableLog);
      buildDecoder(codec, 0, tables.frequencies);
      popSymbols(codec, symbols + start, NO_CONTEXTS, spanAt(start, count));
      kernels.adaptiveUpdate(symbols + start, spanAt(start, count), rate);
    }
  });
}

// The adaptive model stores no table: both sides derive one for each span from the symbols before it.
import { readStream, type Stream, writeStream } from "../codecs/stream.js";
import { heap, kernels, NO_CONTEXTS } from "../kernels/index.js";
import { ADAPTIVE_SPAN, FREQUENCIES, FREQUENCIES_BYTES, MAX_LANES } from "../kernels/layout.js";

/** Every byte value keeps a slot, so fewer would leave nothing to adapt. */
export const MIN_ADAPTIVE_TABLE_LOG = 9;
export const RATE_BITS = 3;
/** The usual r: the largest at which the kernels take four symbols at a time. */
export const ADAPTIVE_TABLE_LOG = 14;
/** The usual rate, which remembers about the last eight spans. */
export const ADAPTIVE_RATE = 3;

/** Spans start short, to learn quickly, and double. Each is a whole number of rounds of lanes. */
function spanAt(start: number, count: number): number {
  return Math.min(Math.max(start, MAX_LANES), ADAPTIVE_SPAN, count - start);
}

/** Models forwards, keeping each span's table, then codes backwards. Weights lose 2^-rate after each span. */
export function encodeAdaptive(stream: Stream, rate: number): Uint8Array {
  const { codec, tableLog, symbols, count } = stream;
  const starts: number[] = [];
  kernels.adaptiveReset();
  for (let start = 0; start < count; start += spanAt(start, count)) {
    kernels.adaptiveFrequencies(starts.push(start), tableLog);
    kernels.adaptiveUpdate(symbols + start, spanAt(start, count), rate);
  }
  return writeStream(stream, () => {
    for (let table = starts.length; table > 0; table--) {
      const start = starts[table - 1];
      const kept = FREQUENCIES + table * FREQUENCIES_BYTES;
      heap.copyWithin(FREQUENCIES, kept, kept + FREQUENCIES_BYTES);
      codec.buildEncoder(0);
      codec.encode(symbols + start, NO_CONTEXTS, spanAt(start, count));
    }
  });
}

export function decodeAdaptive(stream: Stream, rate: number, payload: Uint8Array): void {
  const { codec, tableLog, symbols, count } = stream;
  kernels.adaptiveReset();
  readStream(stream, payload, () => {
    for (let start = 0; start < count; start += spanAt(start, count)) {
      kernels.adaptiveFrequencies(0, tableLog);
      codec.buildDecoder(0);
      codec.decode(symbols + start, NO_CONTEXTS, spanAt(start, count));
      kernels.adaptiveUpdate(symbols + start, spanAt(start, count), rate);
    }
  });
}

import { kernels as counting } from "../../blocks/generated/encoder.js";
import { expectedBits, forecast, takeSample } from "../../blocks/sample.js";
import { countAll } from "../../blocks/split.js";
import type { Forecast } from "../../blocks/stream.js";
import { allocate, copyIn, heap32, type Span, scoped } from "../../kernels/memory.js";
import { times } from "../../lists.js";
import type { Encoder } from "../method.js";
import { indexWidth, MAX_ALPHABET, packedLength } from "./alphabet.js";
import { kernels } from "./generated/encoder.js";

/** Shorter chunks gain too little from packing to pay for its larger table. */
const SHORTEST_PACKED = 1 << 12;
const LARGEST_SAMPLE = 1 << 18;

/** The bytes that occur, ascending, unless they are too many. */
function alphabetOf(bytes: Span): number[] | undefined {
  const counts = countAll(bytes);
  if (counting.distinctSymbols(counts) > MAX_ALPHABET) return undefined;
  return times(256, (symbol) => symbol).filter((symbol) => heap32[(counts >> 2) + symbol] > 0);
}

function pack({ address, length }: Span, alphabet: number[]): Span {
  const width = indexWidth(alphabet.length);
  const packed = allocate(length);
  kernels.pack(address, packed, length, copyIn(alphabet).address, alphabet.length, width);
  return { address: packed, length: packedLength(length, width) };
}

export const encoder: Encoder<{ alphabet: number[]; forecasts: Forecast[] }> = {
  propose: (chunk, { blockModel, effort, stride, delta }) =>
    scoped(() => {
      if (blockModel !== "auto" || stride !== undefined || delta || chunk.length < SHORTEST_PACKED) return [];
      const alphabet = alphabetOf(takeSample(chunk, effort.sample)) && alphabetOf(chunk);
      if (!alphabet || alphabet.length < 2) return [];
      // Packing shrinks a sample, which would then look worse than it is.
      const sample = takeSample(
        chunk,
        Math.min((8 * effort.sample) / indexWidth(alphabet.length), LARGEST_SAMPLE),
      );
      const packed = pack(sample, alphabet);
      const advice = forecast(packed, effort, sample.length / chunk.length);
      // It decodes a little faster than plain bytes do.
      const bits = ((expectedBits(advice) * packed.length) / sample.length) * (1 - effort.margin);
      return [{ plan: { alphabet, forecasts: [advice] }, bits: bits * chunk.length }];
    }),

  encode: (chunk, { alphabet, forecasts }) => ({
    fields: [[alphabet.length, ...alphabet]],
    streams: [{ ...pack(chunk, alphabet), advice: forecasts[0] }],
  }),
};

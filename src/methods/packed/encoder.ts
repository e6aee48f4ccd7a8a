import { allocate, copyIn, heap32, type Span, scoped } from "../../base/memory.js";
import { kernels as counting } from "../../entropy/blocks/generated/encoder.js";
import { estimateSample, expectedBits, sampleSize, takeSample } from "../../entropy/blocks/sample.js";
import type { Effort } from "../../entropy/blocks/settings.js";
import { countAll } from "../../entropy/blocks/split.js";
import type { Encoder, Plan } from "../encoder.js";
import { indexWidth, MAX_ALPHABET, packedLength } from "./alphabet.js";
import { kernels } from "./generated/encoder.js";

/** Shorter chunks gain too little from packing to pay for its larger table. */
const SHORTEST_PACKED = 1 << 12;
/** Negative, so that packing wins a near tie: it decodes faster than plain bytes, and its estimate errs high. */
const TIME = -4;
/** Bounds the time of the estimate at the top levels. */
const LARGEST_SAMPLE = 1 << 18;

/** The bytes that occur, ascending, unless they are too many. */
function alphabetOf(bytes: Span): number[] | undefined {
  const counts = countAll(bytes);
  if (counting.distinctSymbols(counts) > MAX_ALPHABET) return undefined;
  const alphabet: number[] = [];
  for (let symbol = 0; symbol < 256; symbol++) if (heap32[(counts >> 2) + symbol] > 0) alphabet.push(symbol);
  return alphabet;
}

function pack({ address, length }: Span, alphabet: number[]): Span {
  const width = indexWidth(alphabet.length);
  const packed = allocate(length);
  kernels.pack(address, packed, length, copyIn(alphabet).address, alphabet.length, width);
  return { address: packed, length: packedLength(length, width) };
}

function plan(input: Span, effort: Effort): Plan[] {
  const alphabet = alphabetOf(takeSample(input, sampleSize(input.length, effort))) && alphabetOf(input);
  if (!alphabet || alphabet.length < 2) return [];
  // Packing shrinks the sample, so it starts that much larger. A smaller one would make the large table look worse.
  const bytesPerSymbol = 8 / indexWidth(alphabet.length);
  const sample = takeSample(input, Math.min(bytesPerSymbol * effort.sample, LARGEST_SAMPLE));
  const packed = pack(sample, alphabet);
  const hint = estimateSample(packed, effort, sample.length / input.length);
  const encode = () => ({
    fields: [[alphabet.length, ...alphabet]],
    streams: [{ ...pack(input, alphabet), hint }],
  });
  return [
    {
      type: "plan",
      bits: (expectedBits(hint) * packed.length * input.length) / sample.length,
      time: TIME,
      encode,
    },
  ];
}

export const encoder: Encoder = {
  candidates(input, { blockModel, effort, delta }) {
    if (blockModel !== "auto" || input.hints.stride !== undefined || delta || input.length < SHORTEST_PACKED)
      return [];
    return input.order0 > indexWidth(MAX_ALPHABET) + 1 ? [] : scoped(() => plan(input, effort));
  },
};

import { times } from "../../base/lists.js";
import { allocate, copyIn, heap32, type Span, scoped } from "../../base/memory.js";
import { kernels as counting } from "../../entropy/blocks/generated/encoder.js";
import { estimateSample, expectedBits, takeSample } from "../../entropy/blocks/sample.js";
import type { Effort } from "../../entropy/blocks/settings.js";
import { countAll } from "../../entropy/blocks/split.js";
import type { Encoder, Plan } from "../encoder.js";
import { indexWidth, MAX_ALPHABET, packedLength } from "./alphabet.js";
import { kernels } from "./generated/encoder.js";

/** Shorter chunks gain too little from packing to pay for its larger table. */
const SHORTEST_PACKED = 1 << 12;
/** It decodes faster than plain bytes, and an estimate overrates its larger table. */
const TIME = -4;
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

function plan(input: Span, effort: Effort): Plan[] {
  const alphabet = alphabetOf(takeSample(input, effort.sample)) && alphabetOf(input);
  if (!alphabet || alphabet.length < 2) return [];
  // Packing shrinks a sample, which would then look worse than it is.
  const sample = takeSample(
    input,
    Math.min((8 * effort.sample) / indexWidth(alphabet.length), LARGEST_SAMPLE),
  );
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

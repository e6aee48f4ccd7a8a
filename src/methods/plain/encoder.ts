// The bytes as they are, in one stream.
import { expectedBits, sampleStream } from "../../entropy/blocks/sample.js";
import type { Encoder } from "../encoder.js";

export const encoder: Encoder = {
  candidates(input, { blockModel, effort, delta }) {
    const { address, length, hints } = input;
    const isNamed = blockModel !== "auto";
    if (delta || (hints.stride ?? 1) > 1) return [];
    const hint = isNamed ? undefined : sampleStream(input, effort);
    const encode = () => ({ fields: [], streams: [{ address, length, hint }] });
    return [{ bits: hint ? expectedBits(hint) * length : 0, time: 1, encode }];
  },
};

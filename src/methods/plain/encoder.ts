// The bytes as they are, in one stream.
import { expectedBits, sampleStream } from "../../entropy/blocks/sample.js";
import type { Encoder } from "../encoder.js";

export const encoder: Encoder = {
  candidates(input, { blockModel, effort, delta }) {
    const { address, length, hints } = input;
    if (delta || (hints.stride ?? 1) > 1) return [];
    if (blockModel !== "auto")
      return [{ type: "unestimated", encode: () => ({ fields: [], streams: [{ address, length }] }) }];
    const hint = sampleStream(input, effort);
    const encode = () => ({ fields: [], streams: [{ address, length, hint }] });
    return [{ type: "plan", bits: expectedBits(hint) * length, time: 1, encode }];
  },
};

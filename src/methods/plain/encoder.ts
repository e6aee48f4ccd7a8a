// The bytes as they are, in one stream.
import { expectedBits, sampleStream } from "../../blocks/sample.js";
import type { Forecast } from "../../blocks/stream.js";
import type { Encoder } from "../method.js";

export const encoder: Encoder<{ forecasts: Forecast[] }> = {
  propose(chunk, { blockModel, effort, stride = 1, delta }) {
    if (blockModel !== "auto" || stride > 1 || delta) return [];
    const forecast = sampleStream(chunk, effort);
    return [{ plan: { forecasts: [forecast] }, bits: expectedBits(forecast) * chunk.length }];
  },

  encode: ({ address, length }, { forecasts }) => ({
    fields: [],
    streams: [{ address, length, advice: forecasts[0] }],
  }),
};

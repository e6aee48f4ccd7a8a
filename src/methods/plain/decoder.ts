import type { Decoder } from "../decoder.js";

export const decoder: Decoder = {
  cost: 1,
  open: (_reader, size) => ({
    description: "",
    streams: [{ name: "bytes", length: size }],
    rawBytes: 0,
    restore: (output, next) => next(output),
  }),
};

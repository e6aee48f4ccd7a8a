import { kernels } from "../kernels/index.js";
import type { Codec } from "./codec.js";

export const MAX_ACCURACY = 8;

/** rANS with fixed accuracy, once for each k. */
export const ransCodecs: Codec[] = Array.from({ length: MAX_ACCURACY + 1 }, (_, accuracy) => ({
  coder: { codec: "rans", accuracy },
  tag: 0x10 + accuracy,
  label: `rans k=${accuracy}`,
  lanes: 32,
  states: (tableLog) => ({ initial: 1 << (tableLog + accuracy), bits: tableLog + accuracy, padded: true }),
  buildEncoder: (table) => kernels.ransBuildEncoder(table, accuracy),
  buildDecoder: kernels.ransBuildDecoder,
  encode: (symbols, contexts, count) => kernels.ransEncode(symbols, contexts, count, accuracy),
  decode: (symbols, contexts, count) => kernels.ransDecode(symbols, contexts, count, accuracy),
}));

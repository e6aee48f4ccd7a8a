import { kernels } from "../kernels/index.js";
import type { Codec } from "./codec.js";

/** Duda's rANS with word renormalisation. Its encoder multiplies by reciprocals. */
export const ransStandard: Codec = {
  coder: { codec: "rans-standard" },
  tag: 0x20,
  label: "rans-standard",
  lanes: 32,
  states: () => ({ initial: 1 << 15, bits: 32, padded: false }),
  buildEncoder: (table) => kernels.standardBuildEncoder(table, true),
  buildDecoder: kernels.ransBuildDecoder,
  encode: kernels.standardEncode,
  decode: kernels.standardDecode,
};

/** Writes the same bytes by explicit division. It is there to be measured against, as in the paper's Table 1. */
export const ransStandardDividing: Codec = {
  ...ransStandard,
  label: "rans-standard, dividing",
  buildEncoder: (table) => kernels.standardBuildEncoder(table, false),
  encode: kernels.standardEncodeDividing,
};

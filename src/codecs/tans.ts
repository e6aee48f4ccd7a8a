import { kernels } from "../kernels/index.js";
import type { Shuffle } from "../reference/shuffles.js";
import type { Codec } from "./codec.js";

function tans(tag: number, shuffle: Shuffle, fillShuffle: (table: number) => void): Codec {
  return {
    coder: { codec: "tans", shuffle },
    tag,
    label: `tans ${shuffle}`,
    lanes: 8,
    states: (tableLog) => ({ initial: 1 << tableLog, bits: tableLog, padded: true }),
    buildEncoder(table) {
      fillShuffle(table);
      kernels.tansBuildEncoder(table);
    },
    buildDecoder(table) {
      fillShuffle(table);
      kernels.tansBuildDecoder(table);
    },
    encode: kernels.tansEncode,
    decode: kernels.tansDecode,
  };
}

/** Tabled ANS, once for each shuffling method. */
export const tansCodecs: Codec[] = [
  tans(0x00, "linear", kernels.shuffleLinear),
  tans(0x01, "precise", kernels.shufflePrecise),
  tans(0x02, "simple", kernels.shuffleSimple),
  tans(0x03, "step", kernels.shuffleStep),
  tans(0x04, "random", kernels.shuffleRandom),
  tans(0x05, "none", kernels.shuffleNone),
];

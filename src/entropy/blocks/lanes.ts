// How many lanes a block gets. Each costs a state, and makes decoding faster.

import { floorLog2 } from "../../base/bits.js";
import { STEP_TABLE_LOG } from "../codecs/addresses.js";
import type { Codec } from "../codecs/index.js";

const SYMBOLS_PER_LANE = 2048;
/** What the scalar tANS loops need, which is worth stretching for; also the most that vectors put in coding order. */
export const FAST_LANES = 8;
/** In tANS, 32 lanes gain little over 16, so they wait for this many symbols. */
const ALL_LANES_FROM = 1 << 17;

function mostLanes({ coder, lanes }: Codec, length: number, tableLog: number): number {
  if (coder.codec !== "tans") return lanes;
  if (tableLog > STEP_TABLE_LOG) return FAST_LANES;
  return length < ALL_LANES_FROM ? lanes / 2 : lanes;
}

export function lanesFor(codec: Codec, length: number, tableLog = STEP_TABLE_LOG): number {
  const affordable = 1 << floorLog2(Math.max(1, length / SYMBOLS_PER_LANE));
  const wanted = 2 * affordable >= FAST_LANES ? Math.max(affordable, FAST_LANES) : affordable;
  return Math.min(mostLanes(codec, length, tableLog), wanted);
}

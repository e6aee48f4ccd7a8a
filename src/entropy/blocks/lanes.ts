// How many lanes a block gets. Each costs a state, and makes decoding faster.

import { floorLog2 } from "../../base/bits.js";
import { STEP_TABLE_LOG } from "../codecs/addresses.js";
import type { Codec } from "../codecs/index.js";

/** A lane's state takes about 12 bits, which is under 0.01 bit for each of this many symbols. */
const SYMBOLS_PER_LANE = 2048;
/** The fast tANS loops need this many lanes, so a block that can afford half as many gets them. Order 1 never has more. */
export const FAST_LANES = 8;
/** In tANS, 32 lanes gain little over 16, so only a block of this many symbols gets them. */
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

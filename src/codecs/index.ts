import type { Coder } from "../reference/coder.js";
import type { Codec } from "./codec.js";
import { ransCodecs } from "./rans.js";
import { ransStandard } from "./rans-standard.js";
import { tansCodecs } from "./tans.js";

export { type Shuffle, shuffles } from "../reference/shuffles.js";
export { MAX_ACCURACY } from "./rans.js";
export type { Codec, Coder };

/** The registry: every codec, with each value of its parameter. */
export const codecs: readonly Codec[] = [...tansCodecs, ...ransCodecs, ransStandard];

export type CodecName = Coder["codec"];
export const codecNames: readonly CodecName[] = [...new Set(codecs.map(({ coder }) => coder.codec))];

export function codecByTag(tag: number): Codec | undefined {
  return codecs.find((codec) => codec.tag === tag);
}

function parameterOf(coder: Coder): unknown {
  return "shuffle" in coder ? coder.shuffle : "accuracy" in coder ? coder.accuracy : undefined;
}

export function codecFor(wanted: Coder): Codec {
  const found = codecs.find(
    ({ coder }) => coder.codec === wanted.codec && parameterOf(coder) === parameterOf(wanted),
  );
  if (!found) throw new Error(`no codec is registered for ${JSON.stringify(wanted)}`);
  return found;
}

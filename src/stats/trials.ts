// Size and speed of the codecs on given bytes.

import { compress, decompress } from "../api/one-shot.js";
import { type CompressOptions, resolveSettings } from "../api/options.js";
import type { Coder } from "../entropy/codecs/index.js";
import type { ModelName } from "../methods/settings.js";
import { numericOption } from "../select/options.js";
import { codersBeside } from "./runs.js";
import { fastestSeconds } from "./timing.js";

export interface Trial {
  coder: Coder;
  model: ModelName;
  /** Set if levels are compared. */
  level?: number;
}

export type TrialResult = Coder &
  Omit<Trial, "coder"> & {
    compressedBytes: number;
    /** Both speeds count original bytes. */
    compressBytesPerSecond: number;
    decompressBytesPerSecond: number;
  };

/** Each codec under the default model and at order 0, then the adaptive model. `codec` and `model` narrow that. */
export function planTrials(options: CompressOptions, coders?: Coder[]): Trial[] {
  const settings = resolveSettings(options);
  // The other models would contradict options that ask for a method.
  const only = options.model ?? ((options.ultra || numericOption(options)) && settings.model);
  const models = new Set<ModelName>(only ? [only] : [settings.model, "order0", "adaptive"]);
  const tried = coders ?? (options.codec ? [settings.coder] : codersBeside(settings.coder));
  return [...models].flatMap((model) =>
    tried.filter(({ codec }) => model !== "adaptive" || codec === "rans").map((coder) => ({ coder, model })),
  );
}

/** Each level as `compress` would run it, with each of the coders. */
export function planLevels(options: CompressOptions, levels: number[], coders?: Coder[]): Trial[] {
  return levels.flatMap((level) => {
    const { model, coder } = resolveSettings({ ...options, level });
    return (coders ?? [coder]).map((coder) => ({ coder, model, level }));
  });
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** Verifies a round trip, which also warms up the kernels, and then times each direction for `budgetSeconds`. */
export function runTrial(
  bytes: Uint8Array,
  { coder, ...trial }: Trial,
  shared: CompressOptions,
  budgetSeconds: number,
): TrialResult {
  // To name the model of level 1 would ask for more than the level does.
  const choice = trial.level ? { level: trial.level } : trial;
  const options = { ...shared, shuffle: undefined, accuracy: undefined, ...coder, ...choice };
  const compressed = compress(bytes, options);
  if (!areEqual(decompress(compressed), bytes)) {
    throw new Error(
      `${coder.codec} with model ${trial.model} did not restore the input; please report this bug`,
    );
  }
  return {
    ...coder,
    ...trial,
    compressedBytes: compressed.length,
    compressBytesPerSecond: bytes.length / fastestSeconds(() => compress(bytes, options), budgetSeconds),
    decompressBytesPerSecond: bytes.length / fastestSeconds(() => decompress(compressed), budgetSeconds),
  };
}

import { sample } from "../../test/entropy/symbols/sources.js";
import { geometric, join, noise } from "../../test/inputs.js";

export type Source = (length: number) => Uint8Array;

export const zipfWeights = Array.from({ length: 256 }, (_, symbol) => 1 / (symbol + 1));

const skewed = {
  "geometric, p = 0.7": (length) => geometric(length, 0.3),
  "geometric, p = 0.3": (length) => geometric(length, 0.7),
} satisfies Record<string, Source>;

/** The distributions of the paper's Table 1. */
export const tableOneSources: Record<string, Source> = { ...skewed, uniform: noise };

/** Uniform bytes would be stored rather than coded, so Zipf's law stands in for a full alphabet. */
export const compressibleSources: Record<string, Source> = {
  ...skewed,
  "Zipf, 256 symbols": (length) => Uint8Array.from(sample(zipfWeights, length)),
};

const DRIFT_STRETCHES = 16;

/** Geometric bytes whose skew and commonest symbol change from stretch to stretch. */
export const drifting: Source = (length) =>
  join(
    ...Array.from({ length: DRIFT_STRETCHES }, (_, stretch) =>
      geometric(length / DRIFT_STRETCHES, 0.6 + 0.1 * (stretch % 4), stretch, 12 * stretch),
    ),
  );

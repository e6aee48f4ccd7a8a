// What other options would give and cost. Each compresses samples, and so do the user's own options, whose real
// size is known: the ratio of the two carries over to the whole better than a sample's own ratio does.
import { compress, decompress } from "../api/one-shot.js";
import { type CompressOptions, resolveSettings } from "../api/options.js";
import { sum } from "../base/lists.js";
import { DEFAULT_LEVEL } from "../select/levels.js";
import { fastestSeconds } from "./timing.js";

export interface Estimate {
  /** What is changed. Nothing is, in the first. */
  options: CompressOptions;
  compressedBytes: number;
  /** On one thread. Both count original bytes. */
  compressBytesPerSecond: number;
  decompressBytesPerSecond: number;
}

const MOST_SAMPLES = 4;
/** About the time that a level may take over its samples, by its `cost`; and for how long quick calls are repeated. */
const BUDGET_NANOSECONDS = 1e9;
const TIMING_SECONDS = 0.03;
const WORTH_A_WINDOW = 0.02;

/** Keeps a few evenly spaced pieces of an input of unknown length. When it has too many, every other one goes. */
export class Sampler {
  samples: Uint8Array[] = [];
  private seen = 0;
  private stride = 1;

  add(piece: Uint8Array): void {
    if (this.seen++ % this.stride === 0) this.samples.push(new Uint8Array(piece));
    if (this.samples.length <= MOST_SAMPLES) return;
    this.samples = this.samples.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }
}

function alternativesTo({ level = DEFAULT_LEVEL, ultra }: CompressOptions): CompressOptions[] {
  const levels = [2, DEFAULT_LEVEL, 9].filter((other) => ultra || other !== level);
  return [...levels.map((level) => ({ level })), ...(ultra ? [] : [{ ultra: true }])];
}

/** A level takes the place of `ultra`, and `ultra` that of a model. */
function changed(own: CompressOptions, change: CompressOptions): CompressOptions {
  return {
    ...own,
    ...(change.level && { ultra: false }),
    ...(change.ultra && { model: undefined }),
    ...change,
  };
}

/** `compressedBytes` is what the whole input takes with the `own` options. No sample shows what `long` would save of it. */
export function estimate(
  pieces: Uint8Array[],
  own: CompressOptions,
  compressedBytes: number,
  longSaving: number,
): Estimate[] {
  const { dictionary } = own;
  const long = longSaving >= WORTH_A_WINDOW ? [{ long: true }] : [];
  return [{}, ...alternativesTo(own), ...long].map((change: CompressOptions) => {
    const options = changed(own, change);
    const cost = Math.max(...[own, options].map((some) => resolveSettings(some).search.cost));
    const samples = pieces.map((piece) => piece.subarray(0, BUDGET_NANOSECONDS / cost / pieces.length));
    const lengthOf = (all: Uint8Array[]): number => sum(all, ({ length }) => length);
    const speedOf = (work: () => unknown): number => lengthOf(samples) / fastestSeconds(work, TIMING_SECONDS);
    let packed: Uint8Array[] = [];
    const compressBytesPerSecond = speedOf(() => {
      packed = samples.map((sample) => compress(sample, options));
    });
    const baseline = Object.keys(change).length > 0 ? samples.map((sample) => compress(sample, own)) : packed;
    const share = change.long ? 1 - longSaving : lengthOf(packed) / lengthOf(baseline);
    return {
      options: change,
      compressedBytes: Math.round(compressedBytes * share),
      compressBytesPerSecond,
      decompressBytesPerSecond: speedOf(() => packed.map((bytes) => decompress(bytes, { dictionary }))),
    };
  });
}

// Files from the encoder, long enough for the C decoder's fast paths to run.

import { type CompressOptions, compress } from "../../src/index.js";
import { Random } from "../format/random.js";
import { geometric, join, markov, noise, walk, weights } from "../inputs.js";
import type { Case } from "./cases.js";

const bytesOf = (array: ArrayBufferView) => new Uint8Array(array.buffer);

export function table(rows: number) {
  const random = new Random(rows);
  const row = (i: number) => [
    1_700_000_000_000 + 37 * i,
    random.pick(["north", "south", "a name that is longer than thirty-two bytes", "é"]),
    (random.below(2_000_000) / 1000 - 1000).toFixed(3),
    random
      .below(2 ** 32)
      .toString(16)
      .padStart(8, "0"),
    Math.fround(random.below(10_000) / 77).toFixed(14),
  ];
  return Buffer.from(Array.from({ length: rows }, (_, i) => `${row(i).join(",")}\n`).join(""));
}

function originals(): [string, Uint8Array, CompressOptions][] {
  const random = new Random(1);
  const skewed = geometric(300_000, 0.9);
  const dependent = markov(150_000);
  const tone = (i: number) => 9000 * Math.sin(i / 9) + 5000 * Math.sin(i / 4.1) + 2000 * Math.sin(i / 1.3);
  const sound = bytesOf(Int16Array.from({ length: 60_000 }, (_, i) => tone(i) + random.below(8)));
  const height = (i: number) =>
    900 * Math.sin((i % 300) / 20) * Math.cos(i / 9000) + random.skewed(1 + (i % 300));
  const grid = bytesOf(Int16Array.from({ length: 90_000 }, (_, i) => height(i)));
  // Some of these come out wrong if a quotient is rounded twice, as on the x87.
  const decimals = bytesOf(
    Float64Array.from({ length: 30_000 }, (_, i) => (4e8 + 999 * i + random.below(99)) / 1e7),
  );
  // The window is shorter than the file, and its far end is needed again and again.
  const repeating = join(...new Array(8).fill(noise(1_200_000)));

  const coders: CompressOptions[] = [{ codec: "tans" }, { codec: "rans" }, { codec: "rans-standard" }];
  const widest: CompressOptions[] = [
    { tableLog: 15 },
    { tableLog: 14 },
    { tableLog: 15, accuracy: 8 },
    { accuracy: 0 },
  ];
  const each = (name: string, bytes: Uint8Array, options: CompressOptions[]) =>
    options.map((one): [string, Uint8Array, CompressOptions] => [name, bytes, one]);
  return [
    ...each("skewed bytes", skewed, [{ level: 1 }, { model: "adaptive" }]),
    ...each(
      "skewed bytes",
      skewed,
      [...coders, ...widest].map((coder) => ({ ...coder, model: "order0" })),
    ),
    ...each(
      "dependent bytes",
      dependent,
      coders.map((coder) => ({ ...coder, model: "order1" })),
    ),
    ...each("weights", weights(100_000), [{}, { codec: "rans" }]),
    ...[2, 3, 4, 8, 12].flatMap((stride) =>
      each("records", walk(5000, stride, 1), [{ stride, delta: true }]),
    ),
    ...each("sound", sound, [{}, { level: 9 }]),
    ...each("grid", grid, coders),
    ...each("decimals", decimals, [{ type: "f64", model: "numbers" }]),
    ...each("table", table(4000), [{ level: 1 }, { level: 2 }, {}, { level: 9, model: "matches" }]),
    ...each("table", table(100), [{ ultra: true }]),
    ...each("grid", grid.subarray(0, 12_000), [{ ultra: true }]),
    ...each("far repeats", repeating, [{ level: 2, long: 1_300_000 }]),
  ];
}

export const encodedCases = (): (Case & { original: Uint8Array })[] =>
  originals().map(([name, original, options]) => ({
    name: `${name}, ${JSON.stringify(options)}`,
    file: compress(original, options),
    original,
  }));

import { expect, test } from "vitest";
import { compress } from "../../src/index.js";
import { decode } from "./decoder/frames.js";
import { SHUFFLES } from "./decoder/shuffles.js";
import { KINDS, span } from "./features.js";
import { chained, drawnFrom, drifting, noise, pairs, skewed, wandering } from "./originals.js";

const INPUTS = {
  empty: Buffer.alloc(0),
  noise: noise(700),
  constant: Buffer.alloc(5000, 7),
  skewed: skewed(3001),
  chained: chained(20_003),
  drifting: drifting(30_000),
  pairs: pairs(9001),
  "two letters": drawnFrom(4099, "01"),
  "four letters": drawnFrom(9001, "ACGT"),
  "32-bit numbers": wandering(3000, 4).subarray(1),
  interrupted: Buffer.concat([skewed(16_384), Buffer.alloc(16_384), skewed(16_384), noise(16_384)]),
};

const OPTIONS = [
  ...span(1, 9).map((level) => ({ level })),
  ...SHUFFLES.map((shuffle) => ({ shuffle })),
  ...span(0, 8).map((accuracy) => ({ accuracy })),
  ...["tans", "rans", "rans-standard"].flatMap((codec) => [
    { codec, level: 9 },
    { codec, model: "order1" },
    { codec, model: "order0", tableLog: 5 },
    { codec, model: "order0", tableLog: 15 },
  ]),
  { model: "adaptive" },
  { stride: 3 },
  { stride: 8, delta: true },
  { blockSize: 4096, checksum: false },
];

test("a decoder written from the format page reads every kind of thing that the encoder writes", () => {
  const met = new Set<string>();
  for (const [name, input] of Object.entries(INPUTS)) {
    for (const options of OPTIONS) {
      const decoded = decode(compress(input, options), met);
      expect(decoded.equals(input), `${name} with ${JSON.stringify(options)}`).toBe(true);
    }
  }
  expect(KINDS.filter((kind) => !met.has(kind))).toEqual([]);
});

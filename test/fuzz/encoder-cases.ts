// Seeded cases for the encoder: scraps of every kind of input, under any options that go together.
import assert from "node:assert/strict";
import { allocate, heap, withMemory } from "../../src/base/memory.js";
import { numberTypes } from "../../src/base/number-types.js";
import { MAX_CHUNK, METHOD_TABLES } from "../../src/base/zones.js";
import { compress, decompress } from "../../src/index.js";
import { models } from "../../src/methods/settings.js";
import { Random } from "../format/random.js";
import { anyText } from "../methods/columns/inputs.js";
import { INPUTS } from "../select/sizes/inputs.js";
import { anyArray } from "./arrays.js";

const DIMENSIONS = [1, 1, 2, 3, 4, 5, 12, 16, 17, 28, 64, 100, 160, 360, 400, 1000];
const MiB = 1 << 20;

export function generatedInputs(): Uint8Array[] {
  const texts = Array.from({ length: 12 }, (_, seed) => anyText(seed));
  return [...Object.values(INPUTS).map((make) => make()), ...texts];
}

function scrapOf(random: Random, inputs: Uint8Array[], longest: number) {
  if (random.oneIn(3)) return anyArray(random);
  const whole = random.pick(inputs);
  const length = Math.min(whole.length, random.below(random.pick([48, 600, longest >> 3, longest])));
  const start = random.oneIn(3) ? 0 : random.below(whole.length - length + 1) & -random.pick([1, 8]);
  return whole.subarray(start, start + length);
}

function hintsOf(random: Random) {
  const sometimes = (value) => (random.oneIn(2) ? value : undefined);
  const shape = Array.from({ length: random.between(1, 4) }, () => random.pick(DIMENSIONS));
  return {
    type: sometimes(random.pick(numberTypes) + random.pick(["", "", "be"])),
    stride: random.oneIn(4) ? 8 * random.between(1, 5) : undefined,
    model: random.oneIn(4) ? "numbers" : undefined,
    ...sometimes(random.oneIn(3) ? { row: shape[0] } : { shape }),
  };
}

function optionsOf(random: Random) {
  const steering = random.pick([{}, {}, hintsOf(random), hintsOf(random), { model: random.pick(models) }]);
  return {
    level: random.pick([5, random.between(1, 9)]),
    ultra: !steering.model && random.oneIn(20),
    long: random.oneIn(10),
    rsyncable: random.oneIn(10),
    blockSize: random.oneIn(20) ? random.between(500, 70_000) : undefined,
    ...steering,
  };
}

/** Leaves other bytes where a chunk of this size will be worked on. */
function litter(size: number, byte: number) {
  withMemory(size, () => {
    const length = 2 * MiB + 16 * size;
    const address = allocate(length);
    heap.fill(byte, 0, METHOD_TABLES + 4 * MiB).fill(byte, address, address + length + MiB);
  });
}

/** The case must come back whole, and compress to the same bytes whatever the calls before it have done. */
export function checkEncoder(seed: number, inputs: Uint8Array[], longest: number) {
  const random = new Random(seed);
  const scraps = Array.from({ length: random.pick([1, 1, 2, 4]) }, () => scrapOf(random, inputs, longest));
  const input = Buffer.concat(scraps);
  const options = { ...optionsOf(random), patchFrom: random.oneIn(10) ? scraps[0] : undefined };
  try {
    const packed = compress(input, options);
    assert(input.equals(decompress(packed, { patchFrom: options.patchFrom })), "it comes back changed");
    litter(Math.min(input.length, MAX_CHUNK), random.below(256));
    assert(Buffer.from(packed).equals(compress(input, options)), "it depends on earlier calls");
  } catch (cause) {
    const shown = JSON.stringify({ ...options, patchFrom: options.patchFrom?.length });
    throw new Error(`seed ${seed}, ${input.length} bytes, ${shown}: ${cause.message}`, { cause });
  }
}

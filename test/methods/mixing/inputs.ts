// Inputs for mixing, and chunks of it under models that the encoder would not choose.

import { Analysis } from "../../../src/analysis/index.js";
import { resolveSettings } from "../../../src/api/options.js";
import { varint } from "../../../src/base/bytes.js";
import { allocate, bytesOf, copyIn, heap, withMemory } from "../../../src/base/memory.js";
import type { CompressOptions } from "../../../src/index.js";
import { type ByteModel, codeBytes, writeByteModel } from "../../../src/methods/mixing/bytes.js";
import { planBytes } from "../../../src/methods/mixing/encoder/byte-planner.js";
import { DEFAULT_ACCURACY, mixNumbers } from "../../../src/methods/mixing/encoder/index.js";
import { kernels } from "../../../src/methods/mixing/generated/mixing.js";
import { planWithHints } from "../../../src/transforms/numbers/encoder/plan.js";
import { Random } from "../../format/random.js";
import type { Chunk } from "../../format/writer/chunks.js";

export const MIXING = 7;

const bytesOfArray = (array: ArrayBufferView) => Buffer.from(array.buffer);

/** Roughly normal, with a standard deviation of 1. */
const normal = (random: Random) =>
  Array.from({ length: 12 }, () => random.below(1 << 16) / 2 ** 16).reduce((sum, part) => sum + part, -6);

/** A walk of i16 whose steps are normal, and by turns 1.5 and 60 wide. */
export function gusts(count: number, random = new Random(count)): Buffer {
  let level = 0;
  const step = (i: number) => Math.round(normal(random) * (i & 512 ? 60 : 1.5));
  return bytesOfArray(Int16Array.from({ length: count }, (_, i) => (level += step(i))));
}

/** Three colours of a byte each: ripples, with a little noise that they share. */
export function picture(width: number, height: number, random = new Random(width, height)): Buffer {
  const ripple = (at: number, period: number) => Math.abs((at % (2 * period)) - period);
  const pixels = Array.from({ length: width * height }, (_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    const light = 4 * ripple(x + y, 13) + 7 * ripple(x * x, 9) + random.below(4);
    return [light + y, light + random.below(2), 200 - light];
  });
  return Buffer.from(pixels.flat());
}

/** Times in i64, each one of eight large steps after the last. */
export function timetable(count: number, random = new Random(count)): Buffer {
  const steps = Array.from({ length: 8 }, () => BigInt(random.below(1 << 24)));
  let time = 1n << 60n;
  return bytesOfArray(BigInt64Array.from({ length: count }, () => (time += random.pick(steps))));
}

/** Records of two f64: a price in cents, of which a few are off, and one of ten arbitrary numbers. */
export function prices(count: number, random = new Random(count)): Buffer {
  const levels = Array.from({ length: 10 }, () => 1 / random.between(3, 1 << 20));
  let cents = 50_000;
  const records = Array.from({ length: count }, () => {
    cents += random.between(-40, 40);
    return [cents / 100 + (random.oneIn(50) ? 1 / 3 : 0), random.pick(levels)];
  });
  return bytesOfArray(Float64Array.from(records.flat()));
}

/** The fields of a chunk of bytes, apart, so that a sample can break one. */
export interface Parts {
  codec: number;
  kind: number;
  model: number[];
  steps: number;
  spans: number[];
}

export function partsOf(original: Uint8Array, changes: Partial<ByteModel> = {}, accuracy = 8): Parts {
  return withMemory(original.length, () => {
    const { bytes, model: planned } = planBytes(new Analysis(copyIn(original), {}), 0);
    const model = { ...planned, ...changes };
    const start = allocate(original.length);
    kernels.startCoder(start, original.length, accuracy, -1);
    codeBytes(bytes, model);
    const spans = [...heap.subarray(start, kernels.finishCoder())];
    return {
      codec: 0x10 + accuracy,
      kind: 0,
      model: writeByteModel(model),
      steps: kernels.stepsWritten(),
      spans,
    };
  });
}

export function chunkOf({ codec, kind, model, steps, spans }: Parts, original: Uint8Array): Chunk {
  const fields = [codec, kind].concat(model, varint(steps), varint(spans.length), spans);
  return { kind: MIXING, size: original.length, fields, blocks: [], original };
}

/** A chunk under the model for numbers, whether or not that would win, with its edges stored. */
export function numbersChunk(original: Uint8Array, options: CompressOptions): Chunk {
  const { hints, search } = resolveSettings({ ...options, ultra: true });
  return withMemory(original.length, () => {
    const chunk = new Analysis(copyIn(original), hints);
    const plan = planWithHints(chunk, search.numbers[0]);
    const { codec, fields, streams } = mixNumbers(chunk, plan, options.accuracy ?? DEFAULT_ACCURACY);
    const blocks = streams
      .filter(({ length }) => length > 0)
      .map((edges) => ({ kind: 0, lanesLog: 0, tables: [], payload: [...bytesOf(edges)] }));
    const bytes = [codec.tag].concat(...fields.map((part) => Array.from(part)));
    return { kind: MIXING, size: original.length, fields: bytes, blocks, original };
  });
}

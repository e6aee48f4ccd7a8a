// Running the engine over a chunk, in either direction.
import type { ByteReader } from "../../base/bytes.js";
import { allocate, claimTables } from "../../base/memory.js";
import { SLOT_BYTES, TABLES_BYTES } from "./addresses.js";
import { kernels } from "./generated/mixing.js";

/** In the order of their codes. */
export const modelKinds = ["bytes", "numbers"] as const;

/** How the engine learns. */
export interface Learning {
  /** Of the weights: 0 to 15. */
  rate: number;
  /** What a counter's count falls back to after a wrong prediction: 0 to 15, and lower forgets sooner. */
  countAfterMiss: number;
}

export function writeLearning({ rate, countAfterMiss }: Learning): number {
  return rate | (countAfterMiss << 4);
}

export function readLearning(reader: ByteReader): Learning {
  const byte = reader.byte();
  return { rate: byte & 15, countAfterMiss: byte >> 4 };
}

/** Kernels take this many bytes or values in a call, so that V8 can swap in optimised code. */
const BATCH = 1 << 12;

/** At most 64 MiB, and in proportion to the chunk, so that clearing them takes linear time. */
function slotsFor(size: number): number {
  return 2 * Math.min(8 * size, (size >> 1) + (1 << 16), 1 << 20);
}

/** Starts the engine knowing nothing. */
export function startEngine(size: number, { rate, countAfterMiss }: Learning): void {
  claimTables(TABLES_BYTES);
  const slots = slotsFor(size);
  kernels.startSlots(allocate(slots * SLOT_BYTES), slots);
  kernels.startEngine(rate, countAfterMiss);
}

export type Batch = (from: number, to: number) => void;

/** Stops early once the coder has failed. */
export function inBatches(start: number, end: number, work: Batch): void {
  for (let from = start; from < end && !kernels.hasFailed(); from += BATCH)
    work(from, Math.min(from + BATCH, end));
}

// Forecasting what a layout would cost, by applying it to a sample of the chunk in DATA.
import { type Address, heap, kernels } from "../kernels/index.js";
import { DATA, SAMPLE } from "../kernels/layout.js";
import { applyLayout, type Layout } from "./layout.js";

/** A symbol's context: the byte before it in its plane, or its record's byte in the plane above. */
export type ContextKind = "order1" | "crossPlane";

/** What the sample says of one plane, in bits for each byte of the plane. */
export interface PlaneForecast {
  order0: number;
  /** At order 0 with a table for each region, or `order0` if that is less. */
  regional: number;
  /** The best context, and the cost with it. With none, the cost is `order0`. */
  context: ContextKind | undefined;
  bits: number;
}

export interface Forecast {
  layout: Layout;
  planes: PlaneForecast[];
  /** For each byte of the chunk. */
  bits: number;
}

const WINDOWS = 32;
const MOST_REGIONS = 8;
const SHORTEST_REGION = 250;

/**
 * Copies about `budget` bytes to SAMPLE, in windows spread over the chunk. Each starts and ends at a multiple of
 * `stride`, so the sample has the records of the chunk. Returns its length.
 */
export function takeSample(size: number, budget: number, stride: number): number {
  if (size <= budget) {
    heap.copyWithin(SAMPLE, DATA, DATA + size);
    return size;
  }
  const window = Math.floor(budget / WINDOWS / stride) * stride;
  const spare = size / WINDOWS - window;
  for (let i = 0; i < WINDOWS; i++) {
    // Steps of the golden ratio, so that the windows do not fall in with a period of the data.
    const near = (i * size) / WINDOWS + spare * ((i * 0.618034) % 1);
    const start = DATA + Math.floor(near / stride) * stride;
    heap.copyWithin(SAMPLE + i * window, start, start + window);
  }
  return WINDOWS * window;
}

/**
 * The cost for each byte with a table for each region, as block splitting would give. It matters where the alignment of records
 * changes, as between the members of an archive: pooled, their planes all look alike.
 */
function regionalBits(symbols: Address, length: number): number {
  const regions = Math.min(MOST_REGIONS, Math.floor(length / SHORTEST_REGION));
  if (regions < 2) return Infinity;
  const region = Math.floor(length / regions);
  let bits = 0;
  for (let i = 0; i < regions; i++)
    bits += Math.min(8 * region, kernels.predictBits(symbols + i * region, region));
  return bits / (region * regions);
}

/** `margin` is the share of a plane's stored size that a context must save; Infinity tries none. */
export function forecast(layout: Layout, sampleSize: number, margin: number): Forecast {
  const { address, count, length } = applyLayout(layout, sampleSize, SAMPLE);
  const planes: PlaneForecast[] = [];
  let total = 0;
  for (let index = 0; index < count; index++) {
    const symbols = address + index * length;
    const order0 = Math.min(8, kernels.predictBits(symbols, length) / length);
    const regional = Math.min(order0, regionalBits(symbols, length));
    const plane: PlaneForecast = { order0, regional, context: undefined, bits: order0 };
    const consider = (context: ContextKind, bits: number): void => {
      if (bits < plane.bits && bits < order0 * (1 - margin)) Object.assign(plane, { context, bits });
    };
    if (margin < 1 && length > 1) {
      consider("order1", kernels.predictBitsInContext(symbols + 1, symbols, length - 1) / (length - 1));
      if (index + 1 < count)
        consider("crossPlane", kernels.predictBitsInContext(symbols, symbols + length, length) / length);
    }
    planes.push(plane);
    total += Math.min(plane.bits, regional) * length;
  }
  return { layout, planes, bits: total / sampleSize };
}

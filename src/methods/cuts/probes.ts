// Looking at a piece through small windows, for the size of its records.

import { isText } from "../../blocks/sample.js";
import { type Address, allocate, heap, type Span } from "../../kernels/memory.js";
import { kernels } from "./generated/cuts.js";

export const WINDOW = 1024;
export const LAGS = 64;
/** Records less close than this are mostly noise. */
export const NOISY = 2.5;

export interface Probe {
  address: Address;
  /** The size of its records, or 0 for text and other data with none. */
  period: number;
  /** The closeness at each lag, from 1 up; the most of those; and how far that stands above the usual. */
  closeness: Float32Array;
  peak: number;
  contrast: number;
}

const LEAST_SPACING = 1 << 13;
const MOST_PROBES = 96;
/** Chance gives about a third of this contrast. */
const LEAST_CONTRAST = 0.35;
/** A window this close to itself at every lag is padding or background, which goes with anything. */
const BLANK = 7;
/** The shortest lag that comes within this share of the contrast is the record; the others are its multiples. */
const NEAR_PEAK = 0.12;
const NO_CLOSENESS = /* @__PURE__ */ new Float32Array(0);

export function floatsAt(address: Address, count: number): Float32Array {
  return new Float32Array(heap.buffer, address, count);
}

function probe(address: Address): Probe | undefined {
  if (isText({ address, length: WINDOW }))
    return { address, period: 0, closeness: NO_CLOSENESS, peak: 0, contrast: 0 };
  const means = allocate(4 * LAGS);
  const peak = kernels.closenessByLag(address, WINDOW, LAGS, means);
  const usual = kernels.ranked(means, LAGS, LAGS / 4);
  const closeness = floatsAt(means, LAGS);
  if (usual > BLANK) return undefined;
  const contrast = peak - usual;
  const period =
    contrast < LEAST_CONTRAST ? 0 : 1 + closeness.findIndex((mean) => mean >= peak - NEAR_PEAK * contrast);
  return { address, period, closeness, peak, contrast };
}

/** In order, without those that are blank. One that is `taken` already is not measured again. */
export function takeProbes({ address, length }: Span, taken: Probe[], most = MOST_PROBES): Probe[] {
  const count = Math.min(most, Math.floor(length / LEAST_SPACING));
  const probes: Probe[] = [];
  for (let i = 0; i < count; i++) {
    const at = address + Math.floor(((i + 0.5) * length) / count) - WINDOW / 2;
    const found = taken.find((other) => other.address === at) ?? probe(at);
    if (found) probes.push(found);
  }
  return probes;
}

export function meanOver(probes: Probe[], measure: (probe: Probe) => number): number {
  return probes.reduce((sum, probe) => sum + measure(probe), 0) / probes.length;
}

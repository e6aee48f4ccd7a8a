// Finding the stretches of an input that hold records of a fixed size: members of an archive, arrays within a file, or
// the frames of a protocol. Probes first show where the data changes, and regions are then grown between those changes.

import { sum } from "../../base/lists.js";
import type { Span } from "../../base/memory.js";
import { kernels } from "../generated/analysis.js";
import type { Analysis } from "../index.js";
import { commonPattern, findChanges, type Probe, takeProbes } from "./changes.js";
import { growRegions } from "./growth.js";
import type { Region } from "./region.js";
import { LEAST_PART } from "./tuning.js";
import { splitByWidth } from "./widths.js";

export { lengthOf, type Region } from "./region.js";
export { HEADER_SHARE, LEAST_PART, NOISY_BITS } from "./tuning.js";

/** The fewest bytes for a part, where the level asks for this share of the input. */
export function leastPartOf({ length }: Span, share: number): number {
  return Math.max(LEAST_PART, Math.ceil(share * length));
}

export function holdsFloats({ start, end, pattern: { period } }: Region): boolean {
  return period % 4 === 0 && kernels.floatPlaces(start, end - start, period) > 0;
}

/** A region's seed may be far from typical, so its cost is averaged with those of the probes within it. */
function withAverageCost(region: Region, probes: Probe[]): Region {
  const within = probes.filter(({ address }) => address >= region.start && address < region.end);
  return { ...region, bits: (region.bits + sum(within, ({ bits }) => bits)) / (1 + within.length) };
}

/** In order. What lies between them is text, or has no records. */
export function findRegions(input: Analysis): Region[] {
  if (input.content !== "mixed") return [];
  const probes = takeProbes(input);
  const pattern = commonPattern(probes);
  const regions = pattern
    ? [{ start: input.address, end: input.address + input.length, pattern, phase: 0, bits: probes[0].bits }]
    : growRegions(input, findChanges(probes, input));
  return regions.flatMap((region) => splitByWidth(withAverageCost(region, probes)));
}

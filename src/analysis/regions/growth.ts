// Growing regions. A window that shows records is a seed, which is extended both ways for as long as a model of it fits.

import { least, spread, times } from "../../base/lists.js";
import { type Address, type Span, scoped } from "../../base/memory.js";
import { kernels } from "../generated/analysis.js";
import { lengthOf, type Region } from "./region.js";
import {
  LAGS,
  LONGEST_GAP,
  MOST_PATTERNS,
  NOISY_BITS,
  PATTERN_SIMILARITY,
  SEED_SPACING,
  WINDOW,
} from "./tuning.js";
import { modelAt, periodAt, type RecordPattern, similarity } from "./windows.js";

type Alignment = Pick<Region, "pattern" | "phase">;

/** The region around a seed, with a pattern of its own, if it has records that go on for two windows. */
function growFrom(
  seed: Address,
  floor: Address,
  ceiling: Address,
  expectedPeriod: number,
): Region | undefined {
  const period = periodAt(seed, expectedPeriod);
  if (period === 0) return undefined;
  return scoped(() => {
    const { scores, pattern, bits } = modelAt(seed, period, ceiling);
    const start = kernels.extendBack(seed + period, floor, period, scores);
    const end = kernels.extendForward(seed + period, ceiling, period, scores);
    return end - start >= 2 * WINDOW ? { start, end, pattern, phase: 0, bits } : undefined;
  });
}

/** The known pattern that a new one resembles, and the phase at which it does, if there is one. */
function matchPattern(
  found: RecordPattern,
  known: RecordPattern[],
  previous?: Region,
): Alignment | undefined {
  const fit = ({ pattern, phase }: Alignment): number => similarity(pattern, found, phase);
  if (previous?.pattern.period === found.period && fit(previous) > PATTERN_SIMILARITY.previous)
    return { pattern: previous.pattern, phase: previous.phase };
  const alignments = known
    .filter(({ period }) => period === found.period)
    .flatMap((pattern) => times(found.period, (phase) => ({ pattern, phase })));
  const best = least(alignments, (alignment) => -fit(alignment));
  return best && fit(best) > PATTERN_SIMILARITY.earlier ? best : undefined;
}

/** Whether most of three windows in a region could have records of this size, as the background of a picture could. */
function fitsPeriod(region: Region, period: number): boolean {
  const windows = spread(lengthOf(region) - LAGS, 3, WINDOW);
  return windows.filter((offset) => periodAt(region.start + offset, period) === period).length >= 2;
}

/**
 * Two close regions as one, if they have the same pattern and phase; or, where `mayDiffer`, if their periods differ and
 * either suits both.
 */
function mergeIfAlike(first: Region, second: Region, mayDiffer: boolean): Region | undefined {
  if (second.start - first.end >= LONGEST_GAP) return undefined;
  if (first.pattern === second.pattern && first.phase === second.phase) return merge(first, second);
  if (!mayDiffer || first.pattern.period === second.pattern.period) return undefined;
  if (fitsPeriod(second, first.pattern.period)) return merge(first, second);
  if (!fitsPeriod(first, second.pattern.period)) return undefined;
  return { ...merge(first, second), pattern: second.pattern, phase: second.phase };
}

function merge(first: Region, second: Region): Region {
  const secondShare = lengthOf(second) / (second.end - first.start);
  return { ...first, end: second.end, bits: first.bits + secondShare * (second.bits - first.bits) };
}

/** The regions of an input, in order. None grows more than a window past one of the `changes`. */
export function growRegions({ address, length }: Span, changes: Address[]): Region[] {
  const regions: Region[] = [];
  const patterns: RecordPattern[] = [];
  const widestStep = Math.min(
    SEED_SPACING.most,
    Math.max(SEED_SPACING.least, Math.floor(SEED_SPACING.share * length)),
  );
  for (const [index, end] of [...changes, address + length].entries()) {
    const start = changes[index - 1] ?? address;
    const ceiling = Math.min(end + WINDOW, address + length);
    const beforeChange = regions.at(-1);
    let step = WINDOW;
    for (
      let seed = start + WINDOW;
      seed + WINDOW + LAGS <= end;
      seed += step, step = Math.min(2 * step, widestStep)
    ) {
      const previous = regions.at(-1);
      // Without this, one series would fall into regions of several periods, and a split of those would be priced in vain.
      const expectedPeriod = previous && previous !== beforeChange ? previous.pattern.period : 0;
      const grown = growFrom(
        seed,
        Math.max(previous?.end ?? address, start - WINDOW),
        ceiling,
        expectedPeriod,
      );
      if (!grown) continue;
      const match = matchPattern(grown.pattern, patterns, previous);
      if (!match) patterns.push(grown.pattern);
      if (patterns.length > MOST_PATTERNS) patterns.shift();
      const region = { ...grown, ...match };
      const merged = previous && mergeIfAlike(previous, region, expectedPeriod > 0);
      if (merged) regions[regions.length - 1] = merged;
      else regions.push(region);
      seed = Math.max(seed, region.end);
      // More records often follow closely. But not after a region that is noisy, or short and unlike any other.
      const isPromising = region.bits < NOISY_BITS && (match || lengthOf(region) >= LONGEST_GAP);
      if (isPromising) step = LAGS;
    }
  }
  return regions;
}

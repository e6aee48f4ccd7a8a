// Finding the stretches of an input that hold records: the members of an archive, the tables of a file, the frames
// of a protocol. A window that shows a period is a seed, and is extended both ways while a model of it fits.

import { least, spread, sum, times } from "../base/lists.js";
import { type Address, allocate, type Span, scoped } from "../base/memory.js";
import { findChanges, soleKind, takeProbes } from "./changes.js";
import { kernels } from "./generated/analysis.js";
import { type Analysis, isText } from "./index.js";
import { lagCosts } from "./periods.js";
import { findRow } from "./rows.js";
import { FAINT, type Kind, LAGS, likeness, modelAt, periodAt, WINDOW } from "./windows.js";

export interface Region {
  start: Address;
  end: Address;
  kind: Kind;
  /** A record's first place lies at an address with this remainder. */
  phase: number;
  /** Roughly what a byte costs, given the record before. */
  bits: number;
}

/** Selecting for a part takes time, which a shorter one would not repay. */
export const LEAST_PART = 1 << 13;
/** One region needs no split if less than this share lies outside it. */
export const HEADER_SHARE = 0.02;

export function leastPartOf({ length }: Span, share: number): number {
  return Math.max(LEAST_PART, Math.ceil(share * length));
}

/** Seeds are looked for this far apart in a long input, and closer just after a region. */
const SPACING = 1 << 15;
/** A region goes on after an interruption this long, unless that is text. */
const LONGEST_GAP = 1 << 12;
/** The profiles of one kind have a cosine within this of 1. One that goes on from the region before may differ twice as much. */
const SAME_KIND = 0.15;
const MOST_KINDS = 32;
/** Rows are looked for in this many records, and followed in about this many steps. */
const ROW_RECORDS = 1 << 15;
const ROW_STEPS = 64;

/** Whether the records of a region may as well have this size, as in the background of a picture. */
function showsPeriod({ start, end }: Region, period: number): boolean {
  const [first, second, third] = spread(end - start - LAGS, 3, WINDOW);
  const shows = (at: number): boolean => periodAt(start + at, period) === period;
  return shows(first) ? shows(second) || shows(third) : shows(second) && shows(third);
}

export function holdsFloats({ start, end, kind: { period } }: Region): boolean {
  return period % 4 === 0 && kernels.floatPlaces(start, end - start, period) > 0;
}

/** The region around a seed, as a kind of its own. */
function grow(seed: Address, period: number, floor: Address, end: Address): Region {
  return scoped(() => {
    const { model, kind, bits } = modelAt(seed, period, end);
    return {
      start: kernels.extendBack(seed + period, floor, period, model),
      end: kernels.extendForward(seed + period, end, period, model),
      kind,
      phase: 0,
      bits,
    };
  });
}

/** Gives a region the kind and the phase that fit it best, if any of `kinds` does. */
function classify(region: Region, kinds: Kind[], last: Region | undefined): Region {
  const { period, profile } = region.kind;
  const ways = kinds
    .filter((kind) => kind.period === period)
    .flatMap((kind) => times(period, (phase) => ({ kind, phase })));
  const distance = ({ kind, phase }: Pick<Region, "kind" | "phase">): number =>
    1 - likeness(kind, profile, phase);
  if (last?.kind.period === period && distance(last) < 2 * SAME_KIND)
    return { ...region, kind: last.kind, phase: last.phase };
  const closest = least(ways, distance);
  if (closest && distance(closest) < SAME_KIND) return { ...region, ...closest };
  kinds.push(region.kind);
  if (kinds.length > MOST_KINDS) kinds.shift();
  return region;
}

/** Makes `last` take in the region after it, if the two are one. */
function absorbs(last: Region, region: Region): boolean {
  const gap = { address: last.end, length: region.start - last.end };
  if (gap.length >= LONGEST_GAP || (gap.length >= WINDOW / 2 && isText(gap))) return false;
  if (last.kind.period === region.kind.period) {
    if (last.kind !== region.kind || last.phase !== region.phase) return false;
  } else if (!showsPeriod(region, last.kind.period)) {
    if (!showsPeriod(last, region.kind.period)) return false;
    Object.assign(last, { kind: region.kind, phase: region.phase });
  }
  last.bits += ((region.bits - last.bits) * (region.end - region.start)) / (region.end - last.start);
  last.end = region.end;
  return true;
}

/** A change is known to within a window. No region grows further past it, and none after it is led by the period before. */
function byPeriod({ address, length }: Span, changes: Address[]): Region[] {
  const regions: Region[] = [];
  const kinds: Kind[] = [];
  const spacing = Math.min(SPACING, Math.max(LONGEST_GAP, length >> 4));
  for (const [index, end] of [...changes, address + length].entries()) {
    const [start, earlier] = [changes[index - 1] ?? address, regions.at(-1)?.end];
    for (
      let at = start + WINDOW, leap = WINDOW;
      at + WINDOW + LAGS <= end;
      at += leap, leap = Math.min(2 * leap, spacing)
    ) {
      const last = regions.at(-1);
      const goesOn = last !== undefined && last.end !== earlier;
      const period = periodAt(at, goesOn ? last.kind.period : 0);
      const floor = Math.max(last?.end ?? address, start - WINDOW);
      const grown = period > 0 && grow(at, period, floor, Math.min(end + WINDOW, address + length));
      if (!grown || grown.end - grown.start < 2 * WINDOW) continue;
      const region = classify(grown, kinds, last);
      if (!last || !(goesOn || region.kind === last.kind) || !absorbs(last, region)) regions.push(region);
      at = Math.max(at, region.end);
      // Among regions that are faint, or short and all unlike, a close look finds nothing worth a part.
      if (region.bits < FAINT && (region.kind !== grown.kind || region.end - region.start >= LONGEST_GAP))
        leap = LAGS;
    }
  }
  return regions;
}

/** The bytes in a row of the records that start at `from`, or 0. */
function rowAt(from: Address, { kind: { period, profile }, phase }: Region): number {
  // The noisiest place and the calmest tell little.
  const place = profile.indexOf(least(profile, Math.abs)) + phase;
  const first = from + ((((place - from) % period) + period) % period);
  const read = (start: number, count: number): Address => {
    const values = allocate(4 * count);
    kernels.gatherBytes(first + start * period, period, values, count);
    return values;
  };
  return period * findRow(read, ROW_RECORDS - 1, ROW_RECORDS);
}

/** Where bytes stop resembling those a `row` later more than those a little further on. */
function endOfRows(start: Address, end: Address, row: number, period: number, expected?: number): Address {
  const step = Math.max(WINDOW / 4, Math.floor((end - start) / ROW_STEPS));
  const cost = (at: Address, lag: number): number => lagCosts([at], WINDOW, lag, lag)[0];
  const gains = times(Math.floor((end - start) / step), (i) => {
    return cost(start + i * step, row + 8 * period) - cost(start + i * step, row);
  });
  const half = expected ?? sum(gains.slice(0, 4), (gain) => gain) / 8;
  let [total, top, steps] = [0, 0, 0];
  gains.forEach((gain, i) => {
    total += gain - half;
    if (total > top) [top, steps] = [total, i + 1];
  });
  const edge = start + steps * step;
  if (expected === undefined)
    return endOfRows(Math.max(start, edge - step), Math.min(end, edge + step), row, period, half);
  return edge + row + WINDOW / 2;
}

/** Pictures of one type may differ in nothing but their width. */
function byRows(region: Region): Region[] {
  const { start, end, kind } = region;
  const sampled = ROW_RECORDS * kind.period;
  const row = end - start >= 3 * sampled ? rowAt(start, region) : 0;
  const lastRow = row && rowAt(end - sampled, region);
  if (
    lastRow === 0 ||
    Math.abs(row - lastRow) <= kind.period ||
    Math.max(row, lastRow) % Math.min(row, lastRow) === 0
  )
    return [region];
  const edge = Math.max(start + sampled / 2, endOfRows(start, end - sampled / 2, row, kind.period));
  return [{ ...region, end: edge }, ...byRows({ ...region, start: edge, kind: { ...kind } })];
}

/** In order. What lies between them is text, or has no records. */
export function findRegions(input: Analysis): Region[] {
  if (input.content !== "mixed") return [];
  const probes = takeProbes(input);
  const kind = soleKind(probes);
  const regions = kind
    ? [{ start: input.address, end: input.address + input.length, kind, phase: 0, bits: probes[0].bits }]
    : byPeriod(input, findChanges(probes, input));
  // A seed may be far from typical.
  for (const region of regions) {
    const within = probes.filter(({ address }) => address >= region.start && address < region.end);
    region.bits = (region.bits + sum(within, ({ bits }) => bits)) / (1 + within.length);
  }
  return regions.flatMap(byRows);
}

// Finding the stretches of an input that hold records: the members of an archive, the tables of a file, the frames
// of a protocol. A window that shows a period is a seed, and is extended both ways while a model of it fits.
import { type Address, allocate, heap, type Span, scoped } from "../kernels/memory.js";
import { least, spread, sum, times } from "../lists.js";
import { kernels } from "./generated/analysis.js";
import { type Analysis, isText } from "./index.js";
import { bestLag, lagCosts, meanAtMultiples } from "./periods.js";
import { findRow } from "./rows.js";

/** Records that behave alike. */
export interface Kind {
  period: number;
  /** For each place in a record, the bits that the record before saves there, less their mean. */
  profile: number[];
}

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

const WINDOW = 512;
const LAGS = 64;
/** Seeds are looked for this far apart in a long input, and closer just after a region. */
const SPACING = 1 << 15;
/** A region goes on after an interruption this long, unless that is text. */
const LONGEST_GAP = 1 << 12;
const SEED_RECORDS = 32;
/** The bits for each byte that a period must save beside other lags. */
const LEAST_CONTRAST = 0.25;
/** The profiles of one kind have a cosine within this of 1, and one is flat if its variance is less than this. */
const SAME_KIND = 0.15;
const FLAT = 0.5;
/** A fainter lag serves if it was the period just before, and falls short of the best by this share of the contrast. */
const LOYALTY = 0.5;
/** Records whose bytes cost more than this may be no more than the rhythm of machine code. */
const FAINT = 7;
const SMOOTH_STEP = 12;
const MOST_KINDS = 32;
/** The top byte of a float near 1, and how far those of measurements stray from it. */
const UNIT_EXPONENT = 0x40;
const EXPONENT_RANGE = 7;
/** Rows are looked for in this many records, and followed in about this many steps. */
const ROW_RECORDS = 1 << 15;
const ROW_STEPS = 64;

/** Any data has runs, and text in any code page has a rhythm. Samples are also near each other where they differ. */
function looksSampled(address: Address, period: number): boolean {
  let [near, far, controls] = [0, 0, 0];
  for (let at = address; at < address + WINDOW; at += 3) {
    const step = Math.abs(heap[at + period] - heap[at]);
    if (step > SMOOTH_STEP) far++;
    else if (step > 0) near++;
    if (heap[at] < 27 && (heap[at] < 9 || heap[at] > 13)) controls++;
  }
  return near > 2 * far || (period > 1 && controls > 0);
}

/** The size of the records in the window at `address`, or 0. */
function periodAt(address: Address, before = 0): number {
  if (isText({ address, length: WINDOW })) return 0;
  const costs = lagCosts([address], WINDOW, 0, LAGS);
  const best = bestLag(costs);
  const contrast = sum(costs, (cost) => cost) / LAGS - costs[best];
  if (contrast < 4 * LEAST_CONTRAST * WINDOW) return 0;
  // One window is too little to tell a period from its multiples, but all of those together do.
  const serves = (period: number): boolean =>
    Math.min(costs[period], meanAtMultiples(costs, period)) <= costs[best] + LOYALTY * contrast;
  if (before > 1 && serves(before)) return before;
  const period = times(best, (i) => i + 1).find((divisor) => best % divisor === 0 && serves(divisor)) ?? best;
  return looksSampled(address, period) ? period : 0;
}

/** Whether the records of a region may as well have this size, as in the background of a picture. */
function showsPeriod({ start, end }: Region, period: number): boolean {
  const periods = spread(end - start - LAGS, 3, WINDOW).map((at) => periodAt(start + at, period));
  return periods.filter((found) => found === period).length >= 2;
}

/** Whether some place in its records holds the sign and exponent of a float of ordinary size. */
export function holdsFloats({ start, end, kind: { period } }: Region): boolean {
  if (period % 4 !== 0) return false;
  const records = spread(Math.floor((end - start) / period), SEED_RECORDS, 1).map(
    (at) => start + at * period,
  );
  const isTop = (byte: number): boolean => Math.abs((byte & 0x7f) - UNIT_EXPONENT) <= EXPONENT_RANGE;
  return times(period, (place) => sum(records, (at) => Number(isTop(heap[at + place])))).some(
    (count) => count > records.length / 2,
  );
}

/** The region around a seed, as a kind of its own. */
function grow(seed: Address, period: number, floor: Address, end: Address): Region {
  return scoped(() => {
    const [counts, model, saved] = [allocate(32 * period), allocate(16 * period), allocate(4 * period)];
    const from = seed + period;
    const records = Math.min(
      Math.max(SEED_RECORDS, Math.floor(WINDOW / period)),
      Math.floor((end - from) / period),
    );
    const mean = kernels.trainModel(from, records, period, counts, model, saved);
    const profile = Array.from(new Float32Array(heap.buffer, saved, period), (bits) => bits - mean);
    return {
      start: kernels.extendBack(from, floor, period, model),
      end: kernels.extendForward(from, end, period, model),
      kind: { period, profile },
      phase: 0,
      bits: 8 - mean,
    };
  });
}

/** The cosine of two profiles, the second turned by `phase`. Two that are flat are alike. */
function likeness({ period, profile }: Kind, other: number[], phase: number): number {
  let [both, first, second] = [FLAT * period, FLAT * period, FLAT * period];
  for (let place = 0; place < period; place++) {
    both += profile[place] * other[(place + phase) % period];
    first += profile[place] * profile[place];
    second += other[place] * other[place];
  }
  return both / Math.sqrt(first * second);
}

/** Gives a region the kind and the phase that fit it best, if any of `kinds` does. A near tie goes to the last one's. */
function classify(region: Region, kinds: Kind[], last: Region | undefined): Region {
  const { period, profile } = region.kind;
  const ways = kinds
    .filter((kind) => kind.period === period)
    .flatMap((kind) => times(period, (phase) => ({ kind, phase })));
  const distance = ({ kind, phase }: Pick<Region, "kind" | "phase">): number =>
    (1 - likeness(kind, profile, phase)) * (kind === last?.kind && phase === last.phase ? LOYALTY : 1);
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
  last.end = region.end;
  return true;
}

function byPeriod({ address, length }: Span): Region[] {
  const regions: Region[] = [];
  const kinds: Kind[] = [];
  const end = address + length;
  const spacing = Math.min(SPACING, Math.max(LONGEST_GAP, length >> 4));
  for (
    let at = address + WINDOW, leap = WINDOW;
    at + WINDOW + LAGS <= end;
    at += leap, leap = Math.min(2 * leap, spacing)
  ) {
    const last = regions.at(-1);
    const period = periodAt(at, last?.kind.period);
    const grown = period > 0 && grow(at, period, last?.end ?? address, end);
    if (!grown || grown.end - grown.start < 2 * WINDOW) continue;
    const region = classify(grown, kinds, last);
    if (!last || !absorbs(last, region)) regions.push(region);
    at = Math.max(at, region.end);
    // Among regions that are faint, or short and all unlike, a close look finds nothing worth a part.
    if (region.bits < FAINT && (region.kind !== grown.kind || region.end - region.start >= LONGEST_GAP))
      leap = LAGS;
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
  return input.hints.isUniform ? [] : byPeriod(input).flatMap(byRows);
}

// Splitting an input by the kind of its data: records of one pattern, or texts of one syntax, are gathered into a part.
import type { Analysis, Hints } from "../../../analysis/index.js";
import { findPeriods } from "../../../analysis/periods.js";
import {
  findRegions,
  HEADER_SHARE,
  holdsFloats,
  LEAST_PART,
  leastPartOf,
  lengthOf,
  NOISY_BITS,
  type Region,
} from "../../../analysis/regions/index.js";
import { findRepeats } from "../../../analysis/repeats.js";
import { findStructured, kindOf, type Structured } from "../../../analysis/text/index.js";
import { varint } from "../../../base/bytes.js";
import { sum } from "../../../base/lists.js";
import { type Address, copyIn, gather, type Span } from "../../../base/memory.js";
import type { Select, Split } from "../../encoder.js";
import type { MethodSettings } from "../../settings.js";
import { MOST_PARTS } from "../format.js";
import { encodingOf } from "./encoding.js";
import { BY_KIND } from "./tuning.js";

/** A region of records, or a text. */
type Stretch = Pick<Region, "start" | "end"> & Partial<Region>;

function groupBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return [...groups.values()];
}

/** A text's edges are known only roughly, so it may overlap a region. The region then keeps the longer of its two sides. */
function withoutText(region: Region, { address, length }: Span): Region {
  if (address >= region.end || address + length <= region.start) return region;
  const [before, after] = [address - region.start, region.end - address - length];
  return before > after ? { ...region, end: address } : { ...region, start: address + length };
}

/** Cuts a region to whole records, so that those of a part stay aligned. Scraps at the ends of the input stay with it. */
function wholeRecords(region: Region, { address, length }: Span): Region {
  const { start, end, phase } = region;
  const { period } = region.pattern;
  const roundDown = (at: Address): Address => at - ((at - phase) % period);
  return {
    ...region,
    start: start - address < period ? address : roundDown(start + period - 1),
    end: address + length - end < period ? address + length : roundDown(end),
  };
}

/** Machine code and tables of names have a period too. But they gain more from their repeats, which a split would cut. */
function isWorthAPart(
  input: Analysis,
  group: Region[],
  leastPart: number,
  settings: MethodSettings,
): boolean {
  const length = sum(group, lengthOf);
  if (settings.search.matches.length === 0 || length < LEAST_PART) return length >= leastPart;
  const repeats = input.fact(findRepeats, settings.effort);
  const asMatches = sum(group, (region) => repeats.bitsWithin(region.start, region.end) * lengthOf(region));
  const asRecords = sum(group, (region) => region.bits * lengthOf(region));
  if (length < leastPart) return asMatches - asRecords > BY_KIND.smallPartSaving * leastPart;
  // Floats may be scaled integers, which cost far less than their bytes suggest.
  if (holdsFloats(group[0])) return true;
  return asMatches > BY_KIND.bestCase.share * asRecords - BY_KIND.bestCase.bits * length;
}

/** The stretches of each part that is worth having. */
function findParts(
  input: Analysis,
  texts: Structured[],
  leastPart: number,
  settings: MethodSettings,
): Stretch[][] {
  const textParts = groupBy(texts, kindOf)
    .map((group) => group.map(({ address, length }) => ({ start: address, end: address + length })))
    .filter((group) => sum(group, lengthOf) >= leastPart);
  const regions = input
    .fact(findRegions)
    .map((region) => wholeRecords(texts.reduce(withoutText, region), input))
    .filter((region) => lengthOf(region) > 0);
  const standsAlone = (region: Region): boolean =>
    lengthOf(region) >= Math.max(leastPart, BY_KIND.ownPartBytes);
  const recordParts = groupBy(regions, (region) => (standsAlone(region) ? region : region.pattern)).filter(
    (group) => isWorthAPart(input, group, leastPart, settings),
  );
  return [...textParts, ...recordParts].slice(0, MOST_PARTS - 1);
}

/** Whether the input is one text or one array of records, apart from a header and some records that were not recognised. */
function isOneSeries(input: Span, stretches: Stretch[]): boolean {
  const [{ pattern, phase }, ...others] = stretches;
  const isAligned = (other: Stretch): boolean =>
    pattern !== undefined && other.pattern === pattern && other.phase === phase;
  return others.every(isAligned) && sum(stretches, lengthOf) > (1 - HEADER_SHARE) * input.length;
}

/**
 * Whether the input is all short, independent, noisy records, like the weights of a model. Those go to byte planes, whose
 * blocks follow any change, so parts would only add time.
 */
function isNoise(input: Analysis): boolean {
  const noisy = input
    .fact(findRegions)
    .filter(({ pattern, bits }) => 4 % pattern.period === 0 && bits > NOISY_BITS - 1);
  if (sum(noisy, lengthOf) < (1 - HEADER_SHARE) * input.length) return false;
  const { independent, likelySizes } = input.fact(findPeriods);
  return independent && likelySizes[0] <= 2;
}

/** The list, and the spans of each part. An extra, last part has all that lies between the stretches. */
function listFor(input: Span, groups: Stretch[][]): { list: number[]; spans: Span[][] } {
  const list: number[] = [];
  const spans: Span[][] = [...groups.map(() => []), []];
  let at = input.address;
  const take = (part: number, end: Address): void => {
    if (end === at) return;
    spans[part].push({ address: at, length: end - at });
    list.push(part, ...varint(end - at));
    at = end;
  };
  const stretches = groups.flatMap((group, part) => group.map(({ start, end }) => ({ start, end, part })));
  for (const { start, end, part } of stretches.sort((a, b) => a.start - b.start)) {
    take(groups.length, start);
    take(part, end);
  }
  take(groups.length, input.address + input.length);
  return { list, spans };
}

function splitFor(input: Analysis, groups: Stretch[][], select: Select): Split {
  const { list, spans } = listFor(input, groups);
  const hints: Hints = { ...input.hints, content: "uniform" };
  const parts = spans.map((part) => select(gather(part), hints));
  const estimates = parts.map((part) => ({ ...part.estimate(), length: part.input.length }));
  const overhead = BY_KIND.partBits * parts.length + BY_KIND.regionBits * groups.flat().length;
  const total = sum(estimates, ({ bits }) => bits) + overhead;
  const errorMargin = sum(estimates, ({ bits, errorMargin = 0 }) => bits * errorMargin) / total;
  return {
    type: "split",
    bits: total * (BY_KIND.handicap - BY_KIND.gainPerMargin * errorMargin),
    errorMargin,
    time: BY_KIND.time + sum(estimates, ({ time, length }) => time * length) / input.length,
    encode: () => encodingOf(select(copyIn(list), { content: "uniform" }), parts),
  };
}

export function splitByKind(input: Analysis, settings: MethodSettings, select: Select): Split | undefined {
  const { search } = settings;
  const leastPart = leastPartOf(input, search.leastPart);
  if (input.length < search.shortestSplit || isNoise(input)) return undefined;
  // A text that is the whole input needs no part. It may still have records within it, such as a picture with no zeros.
  const found = search.columns ? input.fact(findStructured, leastPart) : [];
  // The rows of a table may look like records too, and splitting it by them would only plan its columns twice.
  if (found[0]?.length === input.length && input.isText) return undefined;
  const texts = found.filter(({ length }) => length < input.length);
  const groups = findParts(input, texts, leastPart, settings);
  if (groups.length === 0 || isOneSeries(input, groups.flat())) return undefined;
  return splitFor(input, groups, select);
}

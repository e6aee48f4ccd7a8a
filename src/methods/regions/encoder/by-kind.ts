// The splitter: regions of one kind are gathered into a part, which then has a method of its own.
import type { Analysis, Hints } from "../../../analysis/index.js";
import { findPeriods } from "../../../analysis/periods.js";
import {
  findRegions,
  HEADER_SHARE,
  holdsFloats,
  LEAST_PART,
  leastPartOf,
  type Region,
} from "../../../analysis/regions.js";
import { findRepeats } from "../../../analysis/repeats.js";
import { findStructured, kindOf, type Structured } from "../../../analysis/text/index.js";
import { FAINT, type Kind } from "../../../analysis/windows.js";
import { varint } from "../../../base/bytes.js";
import { sum } from "../../../base/lists.js";
import { copyIn, gather, type Span } from "../../../base/memory.js";
import type { Select, Split } from "../../encoder.js";
import type { MethodSettings } from "../../settings.js";
import { MOST_PARTS } from "../format.js";
import { encodingOf } from "./encoding.js";

/** A region this long gains nothing from others of its kind, whose rows may differ. */
const SELF_SUFFICIENT = 1 << 17;
/** A part's header, and what its estimate leaves out. */
const PART_BITS = 800;
const REGION_BITS = 24;
/** A split must clear the noise of its estimates. But where those have a wide margin of error, parts gain from filters and tables of their own. */
const MARGIN = 1.02;
const GAIN_PER_MARGIN = 0.3;
const TIME = 3;
/** The best method for records may make this share of their rough cost, and so many bits a byte less. */
const OF_ROUGH = { share: 0.68, bits: 0.25 };
/** A small part is worth its time if it promises this many bits for each byte that it should have. */
const RICH = 0.5;

/** A region, or a text. */
type Stretch = Pick<Region, "start" | "end"> & Partial<Region>;

function addTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!groups.get(key)?.push(value)) groups.set(key, [value]);
}

const lengthOf = ({ start, end }: Stretch): number => end - start;

/** The longer side of a region, if a text lies in it. A text's edge is known only to the nearest zero. */
function without(region: Region, { address, length }: Span): Region {
  const [before, after] = [address - region.start, region.end - address - length];
  if (address >= region.end || address + length <= region.start) return region;
  return before > after ? { ...region, end: address } : { ...region, start: address + length };
}

/** Only whole records are gathered, so that they stay in step. */
function trimmed(region: Region, { address, length }: Span): Region {
  const { start, end, kind, phase } = region;
  const past = (at: number): number => (at - phase) % kind.period;
  const first = start - address < kind.period ? address : start + ((kind.period - past(start)) % kind.period);
  return {
    ...region,
    start: first,
    end: address + length - end < kind.period ? address + length : end - past(end),
  };
}

/** The regions of each part that is worth having. */
function groupsOf(input: Analysis, texts: Structured[], { search, effort }: MethodSettings): Stretch[][] {
  const least = leastPartOf(input, search.leastPart);
  const tables = new Map<string, Stretch[]>();
  for (const text of texts)
    addTo(tables, kindOf(text), { start: text.address, end: text.address + text.length });
  const records = new Map<Kind | Region, Region[]>();
  for (const found of input.fact(findRegions)) {
    const region = trimmed(texts.reduce(without, found), input);
    if (lengthOf(region) <= 0) continue;
    addTo(records, lengthOf(found) < Math.max(least, SELF_SUFFICIENT) ? found.kind : found, region);
  }
  // Machine code and tables of names have a rhythm too, but gain more from their repeats, which a split would sever.
  const gainOf = (group: Region[], cost: (bits: number) => number): number =>
    sum(group, (region) => {
      const repeated = input.fact(findRepeats, effort).bitsWithin(region.start, region.end);
      return (repeated - cost(region.bits)) * lengthOf(region);
    });
  const pays = (group: Region[]): boolean => {
    const length = sum(group, lengthOf);
    if (search.matches.length === 0 || length < LEAST_PART) return length >= least;
    // Floats may be scaled integers, which cost far less than their bytes suggest.
    return length >= least
      ? holdsFloats(group[0]) || gainOf(group, (bits) => OF_ROUGH.share * bits - OF_ROUGH.bits) > 0
      : gainOf(group, (bits) => bits) > RICH * least;
  };
  const large = [...tables.values()].filter((group) => sum(group, lengthOf) >= least);
  return [...large, ...[...records.values()].filter(pays)].slice(0, MOST_PARTS - 1);
}

/** Whether the input is one series of records, but for a header or some that were not recognised. */
function isOneSeries(input: Span, regions: Stretch[]): boolean {
  const [{ kind, phase }] = regions;
  const isInStep = (region: Stretch): boolean =>
    kind !== undefined && region.kind === kind && region.phase === phase;
  return regions.slice(1).every(isInStep) && sum(regions, lengthOf) > (1 - HEADER_SHARE) * input.length;
}

/** Short records that are all noise go to byte planes, whose blocks follow any change. Parts would add only time. */
function isNoise(input: Analysis): boolean {
  const noisy = input.fact(findRegions).filter(({ kind, bits }) => 4 % kind.period === 0 && bits > FAINT - 1);
  if (sum(noisy, lengthOf) < (1 - HEADER_SHARE) * input.length) return false;
  const { independent, suspects } = input.fact(findPeriods);
  return independent && suspects[0] <= 2;
}

function planFor(input: Analysis, groups: Stretch[][], select: Select): Split {
  const list: number[] = [];
  // The last part has all that lies between.
  const spans: Span[][] = [...groups.map(() => []), []];
  let at = input.address;
  const take = (part: number, end: number): void => {
    if (end === at) return;
    spans[part].push({ address: at, length: end - at });
    list.push(part, ...varint(end - at));
    at = end;
  };
  const regions = groups.flatMap((group, part) => group.map((region) => ({ ...region, part })));
  for (const { start, end, part } of regions.sort((a, b) => a.start - b.start)) {
    take(groups.length, start);
    take(part, end);
  }
  take(groups.length, input.address + input.length);

  const hints: Hints = { ...input.hints, content: "uniform" };
  const parts = spans.map((part) => select(gather(part), hints));
  const bits = sum(parts, (part) => part.estimate().bits + PART_BITS) + REGION_BITS * regions.length;
  const errorMargin = sum(parts, (part) => part.estimate().bits * (part.estimate().errorMargin ?? 0)) / bits;
  const time = sum(parts, (part) => part.estimate().time * part.input.length) / input.length;
  const encode = () => encodingOf(select(copyIn(list), { content: "uniform" }), parts);
  return {
    type: "split",
    bits: bits * (MARGIN - GAIN_PER_MARGIN * errorMargin),
    errorMargin,
    time: time + TIME,
    encode,
  };
}

export function splitByKind(input: Analysis, settings: MethodSettings, select: Select): Split | undefined {
  const { search } = settings;
  const least = leastPartOf(input, search.leastPart);
  const texts = search.columns ? input.fact(findStructured, least) : [];
  if (texts[0]?.length === input.length || isNoise(input)) return undefined;
  const groups = groupsOf(input, texts, settings);
  if (groups.length === 0 || isOneSeries(input, groups.flat())) return undefined;
  return planFor(input, groups, select);
}

// The splitter: regions of one kind are gathered into a part, which then has a method of its own.
import type { Analysis, Hints } from "../../analysis/index.js";
import {
  findRegions,
  HEADER_SHARE,
  type Kind,
  LEAST_PART,
  leastPartOf,
  type Region,
} from "../../analysis/regions.js";
import { varint } from "../../blocks/bytes.js";
import { copyIn, gather, type Span } from "../../kernels/memory.js";
import { sum } from "../../lists.js";
import { usualCells } from "../columns/delimited.js";
import { findStructured, type Structured } from "../columns/syntax.js";
import type { Encoder, Plan, Select } from "../method.js";

/** The most that the format allows. */
const MOST_PARTS = 256;
/** A region this long gains nothing from others of its kind, whose rows may differ. */
const SELF_SUFFICIENT = 1 << 17;
/** A part's header, and what its estimate leaves out. */
const PART_BITS = 800;
const REGION_BITS = 24;
/** A split must clear the noise of its estimates. But where those are in doubt, parts gain from filters and tables of their own. */
const MARGIN = 1.02;
const GAIN_OF_DOUBT = 0.3;
const TIME = 3;

type Stretch = Pick<Region, "start" | "end">;

const lengthOf = ({ start, end }: Stretch): number => end - start;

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
function groupsOf(input: Analysis, texts: Structured[], least: number): Stretch[][] {
  const groups = new Map<Kind | Region | string, Stretch[]>();
  const add = (key: Kind | Region | string, stretch: Stretch): void => {
    if (!groups.get(key)?.push(stretch)) groups.set(key, [stretch]);
  };
  for (const { address, length, syntax } of texts) {
    const cells = syntax.name === "delimited" && usualCells({ address, length }, syntax);
    add(JSON.stringify([syntax, cells]), { start: address, end: address + length });
  }
  for (const found of input.fact(findRegions)) {
    const region = trimmed(found, input);
    if (texts.some(({ address, length }) => address < region.end && region.start < address + length))
      continue;
    add(lengthOf(found) < Math.max(least, SELF_SUFFICIENT) ? found.kind : found, region);
  }
  return [...groups.values()].filter((group) => sum(group, lengthOf) >= least).slice(0, MOST_PARTS - 1);
}

function planFor(input: Analysis, groups: Stretch[][], select: Select): Plan {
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

  const hints: Hints = { ...input.hints, isUniform: true };
  const parts = spans.map((part) => select(gather(part), hints));
  const bits = sum(parts, (part) => part.estimate().bits + PART_BITS) + REGION_BITS * regions.length;
  const doubt = sum(parts, (part) => part.estimate().bits * (part.estimate().doubt ?? 0)) / bits;
  const time = sum(parts, (part) => part.estimate().time * part.input.length) / input.length;
  const sizes = [list.length, ...parts.slice(0, -1).map(({ input }) => input.length)];
  const encode = () => ({
    fields: [[groups.length], sizes.flatMap(varint)],
    parts: [select(copyIn(list), { isUniform: true }), ...parts],
    streams: [],
  });
  return { bits: bits * (MARGIN - GAIN_OF_DOUBT * doubt), doubt, time: time + TIME, isSum: true, encode };
}

export const encoder: Encoder = {
  candidates(input, { search }, select) {
    if (input.length < 2 * LEAST_PART) return [];
    const least = leastPartOf(input, search.leastPart);
    const texts = search.columns && !input.hints.isUniform ? input.fact(findStructured, least) : [];
    if (texts[0]?.length === input.length) return [];
    const groups = groupsOf(input, texts, least);
    const rest = input.length - sum(groups.flat(), lengthOf);
    if (groups.length === 0 || (groups.flat().length === 1 && rest < HEADER_SHARE * input.length)) return [];
    return [{ bits: 0, time: 0, refine: () => [planFor(input, groups, select)] }];
  },
};

// A cheap guess at the fewest bits that an input could take as numbers, from the rough costs of its layout. It decides
// whether predictors are searched for at all. A larger gain here wastes time on inputs that are not numbers, and a
// smaller one misses some that are.
import type { Analysis } from "../../../analysis/index.js";
import { findRegions, HEADER_SHARE, type Region } from "../../../analysis/regions/index.js";
import { sum } from "../../../base/lists.js";
import type { RecordLayout } from "../../../transforms/numbers/encoder/find-layout.js";
import type { Search } from "../../settings.js";

/** A full plan is at most this many times smaller than the rough cost of a field. */
const GREATEST_GAIN = 2.2;
/** The same where no field is wider than one byte, or than two. Those gain only from better predictions. */
const GREATEST_NARROW_GAIN = [1.17, 1.5];
/** Whatever a wide field seems to cost beyond this may vanish, once a common factor or a dictionary is found. */
const MOST_BITS = 8;
/** A narrow field that is cheaper than this may be a sparse image, which gains as much from its rows as a wide one can. */
const SPARSE_BITS = 3;

const widest = ({ fields }: RecordLayout): number => Math.max(...fields.map(({ width }) => width));

export function isNarrow(layout: RecordLayout): boolean {
  return widest(layout) <= GREATEST_NARROW_GAIN.length;
}

/** How many of the input's bytes are records of this size. That is all of them, unless its regions show otherwise. */
function bytesInRecords(input: Analysis, stride: number): number {
  const regions = input.fact(findRegions);
  const lengthOf = ({ start, end }: Region): number => end - start;
  if (regions.length <= 1 || sum(regions, lengthOf) <= HEADER_SHARE * input.length) return input.length;
  const fits = ({ pattern: { period } }: Region): boolean => stride % period === 0 || period % stride === 0;
  return sum(regions.filter(fits), lengthOf);
}

export function lowerBound(input: Analysis, layout: RecordLayout, { shortestSplit }: Search): number {
  const narrowGain = GREATEST_NARROW_GAIN[widest(layout) - 1];
  const bitsPerRecord = sum(layout.fields, ({ bits }) =>
    narrowGain && bits > SPARSE_BITS ? bits / narrowGain : Math.min(bits, MOST_BITS) / GREATEST_GAIN,
  );
  const inRecords = input.length < shortestSplit ? input.length : bytesInRecords(input, layout.stride);
  const bitsPerOtherByte = input.order0 / GREATEST_NARROW_GAIN[1];
  return (bitsPerRecord * inRecords) / layout.stride + bitsPerOtherByte * (input.length - inRecords);
}

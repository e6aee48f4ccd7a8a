// Finding the numbers in an input, and predicting each from those before it.
import type { Analysis } from "../../../analysis/index.js";
import { findRegions, HEADER_SHARE, type Region } from "../../../analysis/regions.js";
import { sum } from "../../../base/lists.js";
import { allocate, type Span, scoped } from "../../../base/memory.js";
import { findLayout, type RecordLayout, recordsOf } from "../../../transforms/numbers/encoder/find-layout.js";
import {
  edgesOf,
  hasHints,
  hintedPlan,
  type NumberPlan,
  ownLayout,
  ownPlan,
  planNumbers,
  showsFrames,
  subjectOf,
} from "../../../transforms/numbers/encoder/plan.js";
import { Pricer } from "../../../transforms/numbers/encoder/pricer.js";
import type { NumberSearch } from "../../../transforms/numbers/encoder/search.js";
import { predict } from "../../../transforms/numbers/encoder/stretches.js";
import type { HalfColumns } from "../../../transforms/numbers/encoder/values.js";
import { writeHeader } from "../../../transforms/numbers/encoder/write-header.js";
import type { Column, Halves } from "../../../transforms/numbers/format.js";
import type { Candidate, Encoder, Encoding, Plan } from "../../encoder.js";
import { SeriesEncoder } from "./series.js";

/** The rough cost of a layout leaves out most of what can be gained, but not a greater factor than this. */
const ROUGHNESS = 2.2;
/** And what a field seems to cost beyond this may all be a factor, or a few distinct values. */
const HIDING_BITS = 8;
/** Fields of one byte, or two, hide nothing, and gain only from better predictions: by at most these factors. */
const NARROW_ROUGHNESS = [1.17, 1.5];
/** Cheaper fields may be a sparse image, whose rows tell much more. */
const SPARSE_BITS = 3;
/** A lead this far below the best plan so far is sure to be refined. */
const CLEAR_LEAD = 0.95;
/** What a further search may make of the result of the one before. */
const OF_LAST_SEARCH = 0.95;
/** The share of an estimate that contexts may save, and further searches. */
const ERROR_MARGIN = { contexts: 0.04, searches: 0.3 };

/** The nanoseconds that a plan takes however short its input. Short arrays gain much, so no byte is charged more than this. */
const PLANNING = { time: 250_000, mostEach: 100 };

/** The fewest bits that the records are likely to take. */
function leastBits(input: Analysis, layout: RecordLayout): number {
  const { fields, stride } = layout;
  const narrow = NARROW_ROUGHNESS[Math.max(...fields.map(({ width }) => width)) - 1];
  const each = sum(fields, ({ bits }) =>
    narrow && bits > SPARSE_BITS ? bits / narrow : Math.min(bits, HIDING_BITS) / ROUGHNESS,
  );
  // Where records are seen to end, what lies beyond is no better for being taken as more of them.
  const regions = input.fact(findRegions);
  const fits = ({ kind: { period } }: Region): boolean => stride % period === 0 || period % stride === 0;
  const lengthOf = ({ start, end }: Region): number => end - start;
  // A few scraps do not show that, and nor do regions that take a field for the record.
  const seesFields = (region: Region): boolean => fits(region) && region.kind.period < stride;
  const areSeen =
    regions.length > 1 && sum(regions, lengthOf) > HEADER_SHARE * input.length && !regions.every(seesFields);
  const within = areSeen ? sum(regions.filter(fits), lengthOf) : input.length;
  return (each * within) / stride + (input.order0 * (input.length - within)) / NARROW_ROUGHNESS[1];
}

export function encodeNumbers(input: Span, plan: NumberPlan): Encoding {
  const { search } = plan;
  const records = recordsOf(input, plan);
  const { count } = records;
  const series = new SeriesEncoder(new Pricer(), search, plan);
  const residuals = allocate(4 * count);
  const halves = ([low, high]: HalfColumns, length: number, perRecord: boolean): Halves => [
    low ? series.encode(low, length, perRecord) : undefined,
    high ? series.encode(high, length, perRecord) : undefined,
  ];
  const columns = plan.columns.map(({ field, mode, prediction, ...column }, index): Column => {
    const entries = halves(column.entries, "size" in mode ? mode.size : 0, false);
    const predictor = scoped(() =>
      predict(subjectOf(plan.columns, index, count), prediction, search, residuals),
    );
    const coded = series.encode(residuals, count, true);
    return {
      field,
      mode,
      entries,
      predictor,
      residuals: coded,
      corrections: halves(column.corrections, count, true),
    };
  });
  return { fields: writeHeader({ ...plan, columns }), streams: [edgesOf(input, records), ...series.streams] };
}

/** The `later` searches follow in its wake. Each plans afresh within its trial, which then frees its columns. */
function planFor(input: Analysis, plan: NumberPlan, later: NumberSearch[], insists: boolean): Plan {
  const searchesAfter =
    ([search, ...rest]: NumberSearch[]) =>
    (bits: number): Plan[] => {
      const encode = (): Encoding => {
        const layout = findLayout(input, insists ? input.hints : {}, search, insists);
        return encodeNumbers(
          input,
          (layout && planNumbers(input, layout, insists ? input.hints : {}, search, true)) ?? plan,
        );
      };
      const deeperSearches = (taken: number): Plan[] => searchesAfter(rest)(Math.min(bits, taken));
      return search
        ? [{ type: "plan", bits: OF_LAST_SEARCH * bits, time: search.time, encode, deeperSearches }]
        : [];
    };
  return {
    type: "plan",
    bits: plan.bits,
    errorMargin: later.length > 0 ? ERROR_MARGIN.searches : ERROR_MARGIN.contexts,
    time: plan.search.time,
    encode: () => encodeNumbers(input, plan),
    deeperSearches: searchesAfter(later),
  };
}

/** The candidate for the layout that the input shows by itself. */
function unaided(input: Analysis, [search, ...later]: NumberSearch[], bitsToBeat: number): Candidate[] {
  const layout = input.fact(ownLayout, search);
  if (!layout) return [];
  const makePlans = (): Plan[] => {
    const plan = input.fact(ownPlan, search);
    return plan ? [planFor(input, plan, later, false)] : [];
  };
  const bits = leastBits(input, layout);
  // The bound judges a field by its neighbours, so it does not hold for a narrow one that repeats a frame later.
  const isNarrow = layout.fields.every(({ width }) => width <= NARROW_ROUGHNESS.length);
  if (isNarrow && bits > CLEAR_LEAD * bitsToBeat && showsFrames(input, layout, search)) return makePlans();
  const errorMargin = later.length > 0 ? 2 * ERROR_MARGIN.searches : 0;
  const time = search.time + Math.min(PLANNING.mostEach, PLANNING.time / input.length);
  return [{ type: "lowerBound", bits, errorMargin, time, makePlans }];
}

export const encoder: Encoder = {
  accepts: ["mixed", "uniform", "array"],
  candidates(input, { model, search: { numbers: searches } }, _select, bitsToBeat) {
    const [search, ...later] = searches;
    if (!search) return [];
    const hinted = (model === "numbers" || hasHints(input.hints)) && input.fact(hintedPlan, search);
    const plans = hinted ? [planFor(input, hinted, later, true)] : [];
    // A hint may be wrong, so the input's own layout competes with it, unless the user has fixed the records.
    if (model === "numbers" || input.hints.stride) return plans;
    return [...plans, ...unaided(input, searches, bitsToBeat)];
  },
};

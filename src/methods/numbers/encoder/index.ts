// Finding the numbers in an input, and predicting each from those before it.
import type { Analysis } from "../../../analysis/index.js";
import { findRegions, HEADER_SHARE, type Region } from "../../../analysis/regions.js";
import { sum } from "../../../base/lists.js";
import { allocate, type Span, scoped } from "../../../base/memory.js";
import { findLayout, type RecordLayout, recordsOf } from "../../../transforms/numbers/encoder/find-layout.js";
import {
  edgesOf,
  firstPlan,
  hasHints,
  type NumberPlan,
  ownLayout,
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
import type { Encoder, Encoding, Lead, Plan } from "../../encoder.js";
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
const DOUBT = { contexts: 0.04, searches: 0.3 };

/** The nanoseconds that a plan takes however short its input. Short arrays gain much, so no byte is charged more than this. */
const PLANNING = { time: 250_000, mostEach: 100 };

/** The fewest bits that the records are likely to take. It looks for frames only if nothing else gets below `toBeat`. */
function leastBits(input: Analysis, layout: RecordLayout, search: NumberSearch, toBeat: number): number {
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
  const bits = (each * within) / stride + (input.order0 * (input.length - within)) / NARROW_ROUGHNESS[1];
  return narrow && bits > CLEAR_LEAD * toBeat && showsFrames(input, layout, search) ? 0 : bits;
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
  const sequelOf =
    ([search, ...rest]: NumberSearch[]) =>
    (bits: number): Plan[] => {
      const encode = (): Encoding => {
        const layout = findLayout(input, insists ? input.hints : {}, search, insists);
        return encodeNumbers(
          input,
          (layout && planNumbers(input, layout, insists ? input.hints : {}, search, true)) ?? plan,
        );
      };
      const sequel = (taken: number): Plan[] => sequelOf(rest)(Math.min(bits, taken));
      return search ? [{ bits: OF_LAST_SEARCH * bits, time: search.time, encode, sequel }] : [];
    };
  return {
    bits: plan.bits,
    doubt: later.length > 0 ? DOUBT.searches : DOUBT.contexts,
    time: plan.search.time,
    encode: () => encodeNumbers(input, plan),
    sequel: sequelOf(later),
  };
}

export const encoder: Encoder = {
  candidates(
    input,
    {
      model,
      search: {
        numbers: [search, ...later],
      },
    },
  ) {
    if (!search || (input.hints.isExact && !input.hints.type)) return [];
    const insists = model === "numbers" || hasHints(input.hints);
    const plansOf = (plan: NumberPlan | undefined, hinted: boolean): Plan[] =>
      plan ? [planFor(input, plan, later, hinted)] : [];
    const unaided = (bitsToBeat: number): Lead[] => {
      const layout = input.fact(ownLayout, search);
      if (!layout) return [];
      const refine = (): Plan[] =>
        plansOf(
          insists ? planNumbers(input, layout, {}, search, false) : input.fact(firstPlan, search, false),
          false,
        );
      return [
        {
          bits: leastBits(input, layout, search, bitsToBeat),
          doubt: later.length > 0 ? 2 * DOUBT.searches : 0,
          time: search.time + Math.min(PLANNING.mostEach, PLANNING.time / input.length),
          refine,
        },
      ];
    };
    const leads: Lead["refine"][] = insists ? [() => plansOf(input.fact(firstPlan, search, true), true)] : [];
    if (model !== "numbers" && !input.hints.isExact && !input.hints.stride) leads.push(unaided);
    return leads.map((refine) => ({ bits: 0, time: 0, refine }));
  },
};

// Numbers: the input is taken as records of fields, and each number is predicted from those before it. The model lies
// in transforms/numbers. This file offers it to the selector, and series.ts turns its residuals into streams.
import type { Analysis } from "../../../analysis/index.js";
import type { Span } from "../../../base/memory.js";
import { encodeColumns } from "../../../transforms/numbers/encoder/columns.js";
import { findLayout, recordsOf } from "../../../transforms/numbers/encoder/find-layout.js";
import {
  detectLayout,
  edgesOf,
  hasHints,
  type NumberPlan,
  planNumbers,
  planWithHints,
  planWithoutHints,
  showsFrames,
} from "../../../transforms/numbers/encoder/plan.js";
import type { NumberSearch } from "../../../transforms/numbers/encoder/search.js";
import { writeHeader } from "../../../transforms/numbers/encoder/write-header.js";
import type { Candidate, Encoder, Encoding, Plan } from "../../encoder.js";
import type { Search } from "../../settings.js";
import { isNarrow, lowerBound } from "./lower-bound.js";
import { SeriesEncoder } from "./series.js";

/** A lower bound below this share of the best plan so far is sure to be expanded, so frames need no look before that. */
const CLEARLY_BETTER = 0.95;
/** A deeper search is expected to reach this share of the size of the one before. */
const DEEPER_SHARE = 0.95;
/** The share of an estimate that may still be saved: by contexts alone, or where deeper searches will follow. */
const ERROR_MARGIN = { contexts: 0.04, deeperSearches: 0.3 };
/** The nanoseconds that planning takes however short the input. Short arrays gain much, so a byte's share is capped. */
const PLANNING_TIME = { inAll: 250_000, mostEach: 100 };

export function encodeNumbers(input: Span, plan: NumberPlan): Encoding {
  const records = recordsOf(input, plan);
  const series = new SeriesEncoder(plan.pricer, plan.search, plan);
  const columns = encodeColumns(plan, records.count, ({ residuals, count, perRecord }) =>
    series.encode(residuals, count, perRecord),
  );
  return { fields: writeHeader({ ...plan, columns }), streams: [edgesOf(input, records), ...series.streams] };
}

/** `deeper` are the level's further searches. Each plans afresh within its trial, so that its memory is freed after. */
function offer(input: Analysis, plan: NumberPlan, deeper: NumberSearch[], followsHints: boolean): Plan {
  const hints = followsHints ? input.hints : {};
  const nextSearch = ([search, ...rest]: NumberSearch[], fewestBits: number): Plan[] => {
    if (!search) return [];
    const encode = (): Encoding => {
      const layout = findLayout(input, hints, search, followsHints);
      return encodeNumbers(input, (layout && planNumbers(input, layout, hints, search, true)) ?? plan);
    };
    const deeperSearches = (bits: number): Plan[] => nextSearch(rest, Math.min(fewestBits, bits));
    return [{ type: "plan", bits: DEEPER_SHARE * fewestBits, time: search.time, encode, deeperSearches }];
  };
  return {
    type: "plan",
    bits: plan.bits,
    errorMargin: deeper.length > 0 ? ERROR_MARGIN.deeperSearches : ERROR_MARGIN.contexts,
    time: plan.search.time,
    encode: () => encodeNumbers(input, plan),
    deeperSearches: (bits) => nextSearch(deeper, bits),
  };
}

/** The candidate for the layout that the input shows by itself. */
function withoutHints(input: Analysis, level: Search, bitsToBeat: number): Candidate[] {
  const [search, ...deeper] = level.numbers;
  const layout = input.fact(detectLayout, search);
  if (!layout) return [];
  const makePlans = (): Plan[] => {
    const plan = input.fact(planWithoutHints, search);
    return plan ? [offer(input, plan, deeper, false)] : [];
  };
  const bits = lowerBound(input, layout, level);
  // The bound for narrow fields is tight, and does not hold if they repeat a frame later, as in a film.
  if (isNarrow(layout) && bits > CLEARLY_BETTER * bitsToBeat && showsFrames(input, layout, search))
    return makePlans();
  const errorMargin = deeper.length > 0 ? 2 * ERROR_MARGIN.deeperSearches : 0;
  const time = search.time + Math.min(PLANNING_TIME.mostEach, PLANNING_TIME.inAll / input.length);
  return [{ type: "lowerBound", bits, errorMargin, time, makePlans }];
}

export const encoder: Encoder = {
  accepts: ["mixed", "uniform", "array"],
  candidates(input, settings, _select, bitsToBeat) {
    const searches = settings.search.numbers;
    if (searches.length === 0) return [];
    const isForced = settings.model === "numbers";
    const hinted = (isForced || hasHints(input.hints)) && input.fact(planWithHints, searches[0]);
    const plans = hinted ? [offer(input, hinted, searches.slice(1), true)] : [];
    // A hint may be wrong, so the input's own layout competes with it, unless the user has fixed the records.
    if (isForced || input.hints.stride) return plans;
    return [...plans, ...withoutHints(input, settings.search, bitsToBeat)];
  },
};

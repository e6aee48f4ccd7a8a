// Text as columns: the values of each field go together, to whichever method suits them.

import type { Analysis } from "../../../analysis/index.js";
import { leastPartOf } from "../../../analysis/regions/index.js";
import { findStructured } from "../../../analysis/text/index.js";
import type { Syntax } from "../../../analysis/text/syntax.js";
import { trySyntaxes } from "../../../analysis/text/trial.js";
import { type WideText, wideTextIn } from "../../../analysis/text/wide.js";
import { varint } from "../../../base/bytes.js";
import { flatMap } from "../../../base/lists.js";
import { gather } from "../../../base/memory.js";
import type { Stream } from "../../../entropy/blocks/stream.js";
import type { Encoder, Encoding, Select } from "../../encoder.js";
import type { ColumnSearch, MethodSettings, Search } from "../../settings.js";
import { BY_TAPE, PART, STREAM } from "../format.js";
import { tapeContexts } from "../tape-contexts.js";
import { type ColumnPlan, planColumns } from "./plan.js";
import type { TapeSource } from "./sources.js";

/** The cost of planning grows by another `planPrice` for every this many irregular fields. */
const FIELDS_PER_PRICE = 14;
/** A column's contexts are judged on at least this many tokens. With a quarter of that, some logs grew by 2%. */
const FEWEST_TOKENS = 1 << 13;

function streamOf({ tapes, length }: TapeSource, how: number): Stream {
  const { address } = gather(tapes);
  if (how === STREAM) return { address, length };
  const lengths = tapes.map((tape) => tape.length);
  const contexts = how === BY_TAPE ? tapeContexts(lengths, length) : tapes[0].contexts?.address;
  return { address, length, contexts, hint: "context" };
}

function encode({ stored, sources }: ColumnPlan, select: Select, partSearch: Search | undefined): Encoding {
  const placeOf = new Map(sources.map(({ tapes }, index) => [tapes[0], index]));
  const hows = sources.map(({ tapes, hints }, index) => {
    const back = tapes[0].contexts && index - (placeOf.get(tapes[0].contexts) ?? index);
    return hints ? PART : tapes.length > 1 ? BY_TAPE : back ? BY_TAPE + back : STREAM;
  });
  const parts = sources.map(({ tapes, hints }) => hints && select(gather(tapes), hints, partSearch));
  return {
    fields: [
      [...varint(sources.length + 1), ...varint(stored.length)],
      flatMap(sources, ({ length }, index) => [...varint(length), ...varint(hows[index])]),
    ],
    parts: [select(stored, { content: "bytes" }), ...parts.flatMap((part) => part ?? [])],
    streams: sources.flatMap((source, index) => (parts[index] ? [] : streamOf(source, hows[index]))),
  };
}

/** For the columns, which are many and short: no search for rows, frames or sound, and no slower parse than the level's. */
function quickerSearch(search: Search): Search {
  const numbers = search.numbers.map((fit) => ({
    ...fit,
    longestRow: 0,
    triesSound: false,
    fewestTokens: FEWEST_TOKENS,
  }));
  return { ...search, numbers, shortMatches: undefined };
}

/** Undefined if columns are not worth a try. A method that the user names gets the best syntax, however poor. */
function syntaxOf(
  input: Analysis,
  { model, search }: MethodSettings,
  columns: ColumnSearch,
): Syntax | WideText | undefined {
  const wide = wideTextIn(input);
  if (wide) return wide;
  if (model === "columns") return trySyntaxes(input)?.syntax ?? { name: "log" };
  const [text] = input.fact(findStructured, leastPartOf(input, search.leastPart));
  // Where there are several texts, or much else, each becomes a region first.
  if (text?.length !== input.length) return undefined;
  const price = columns.planPrice * (1 + text.irregularFields / FIELDS_PER_PRICE);
  return text.gain * input.length > price ? text.syntax : undefined;
}

export const encoder: Encoder = {
  accepts: ["mixed", "uniform"],
  candidates(input, settings, select) {
    const search = settings.search.columns;
    if (!search || (input.length < search.planPrice && settings.model !== "columns")) return [];
    const syntax = syntaxOf(input, settings, search);
    const plan = syntax && planColumns(input, syntax, search, settings.model === "columns");
    if (!plan) return [];
    const partSearch = search.quickParts ? quickerSearch(settings.search) : undefined;
    // Pricing a sample has judged it already, and estimating the parts would take about as long as encoding them.
    return [{ type: "unestimated", encode: () => encode(plan, select, partSearch) }];
  },
};

// Text as columns: the values of each field go together, to whichever method suits them.

import { leastPartOf } from "../../../analysis/regions.js";
import { SHORTEST_SAMPLED } from "../../../analysis/repeats.js";
import { ANY_TEXT, findStructured } from "../../../analysis/text/syntax.js";
import { varint } from "../../../base/bytes.js";
import { sum } from "../../../base/lists.js";
import { gather } from "../../../base/memory.js";
import type { Stream } from "../../../entropy/blocks/stream.js";
import type { Encoder, Encoding, Plan, Select } from "../../encoder.js";
import type { Search } from "../../settings.js";
import { BY_TAPE, PART, STREAM } from "../format.js";
import { tapeContexts } from "../tape-contexts.js";
import { type ColumnPlan, planColumns } from "./plan.js";
import type { Source } from "./sources.js";

const TIME = 6;
/** For each byte of the graph. */
const GRAPH_BITS = 4;
/** Its estimate is rough. */
const ERROR_MARGIN = 0.35;

function streamOf({ tapes, length }: Source, how: number): Stream {
  const { address } = gather(tapes);
  if (how === STREAM) return { address, length };
  const lengths = tapes.map((tape) => tape.length);
  const contexts = how === BY_TAPE ? tapeContexts(lengths, length) : tapes[0].contexts?.address;
  return { address, length, contexts, hint: "context" };
}

function planFor({ stored, sources }: ColumnPlan, select: Select, partSearch: Search | undefined): Plan {
  const placeOf = new Map(sources.map(({ tapes }, index) => [tapes[0], index]));
  const hows = sources.map(({ tapes, hints }, index) => {
    const back = tapes[0].contexts && index - (placeOf.get(tapes[0].contexts) ?? index);
    return hints ? PART : tapes.length > 1 ? BY_TAPE : back ? BY_TAPE + back : STREAM;
  });
  const parts = sources.map(({ tapes, hints }) => hints && select(gather(tapes), hints, partSearch));
  // Only strings have not been priced yet.
  const bitsOf = ({ tapes, length }: Source, index: number): number =>
    tapes[0].holds === "strings" && length >= SHORTEST_SAMPLED
      ? (parts[index]?.estimate().bits ?? 0)
      : sum(tapes, ({ bits }) => bits);
  const encode = (): Encoding => ({
    fields: [
      [sources.length + 1, stored.length].flatMap(varint),
      sources.flatMap(({ length }, index) => [length, hows[index]].flatMap(varint)),
    ],
    parts: [select(stored, { content: "bytes" }), ...parts.flatMap((part) => part ?? [])],
    streams: sources.flatMap((source, index) => (parts[index] ? [] : streamOf(source, hows[index]))),
  });
  return {
    type: "plan",
    bits: GRAPH_BITS * stored.length + sum(sources.map(bitsOf), (bits) => bits),
    errorMargin: ERROR_MARGIN,
    time: TIME,
    encode,
  };
}

/** For the columns, which are many and short: no search for rows and frames, and no slower parse than the level's. */
function quickerSearch(search: Search): Search {
  const numbers = search.numbers.map((fit) => ({ ...fit, longestRow: 0 }));
  return { ...search, numbers, shortMatches: search.matches };
}

export const encoder: Encoder = {
  accepts: ["mixed", "uniform"],
  candidates(input, settings, select) {
    const { model } = settings;
    const { columns: search, leastPart } = settings.search;
    const insists = model === "columns";
    if (!search || (input.length < search.shortest && !insists)) return [];
    const [text] = input.fact(findStructured, leastPartOf(input, leastPart));
    // Where there are several, or much else, each becomes a region first.
    if (!insists && text?.length !== input.length) return [];
    const syntax = text?.syntax ?? ANY_TEXT;
    const plan = planColumns(input, syntax, search, insists);
    const partSearch = search.hurriesParts ? quickerSearch(settings.search) : undefined;
    return plan ? [planFor(plan, select, partSearch)] : [];
  },
};

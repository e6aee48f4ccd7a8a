// Splitting binary records by field: the columns of a database, or the fields of messages, become parts.
import type { Analysis, Hints } from "../../../analysis/index.js";
import { parseRecords, type RecordFormat } from "../../../analysis/records/index.js";
import { sum, times } from "../../../base/lists.js";
import type { Span } from "../../../base/memory.js";
import type { Plan, Select, Selection } from "../../encoder.js";
import type { MethodSettings, Search } from "../../settings.js";
import { RECORD_LABELS } from "../format.js";
import { type Dealt, dealValues } from "./deal.js";
import { encodingOf } from "./encoding.js";
import type { PartContent } from "./grouping.js";
import { BY_FIELD } from "./tuning.js";

export interface FieldSplit {
  plan: Plan;
  /** The bytes that belong to no field with a part. */
  leftOver: number;
}

/**
 * The parts are many and short, so each gets less of a search than the level's. A level that mixes contexts keeps
 * the search for numbers in every part, since mixing builds on it.
 */
function searchForPart(search: Search, triesNumbers: boolean): Search {
  const { sampleDivisor, mostOrder } = BY_FIELD;
  const numbers = search.numbers.map((fit) => ({
    ...fit,
    longestRow: 0,
    triesSound: false,
    layoutBytes: fit.layoutBytes / sampleDivisor,
    points: fit.points / sampleDivisor,
    order: Math.min(fit.order, mostOrder),
  }));
  const wantsNumbers = triesNumbers || search.mixing;
  return { ...search, numbers: wantsNumbers ? numbers : [], shortMatches: undefined };
}

function hintsFor({ stride, type }: PartContent, triesNumbers: boolean): Hints {
  if (triesNumbers && type) return { content: "array", type };
  return stride > 1 ? { content: "uniform", stride } : { content: "bytes" };
}

function planFor(input: Span, format: RecordFormat, dealt: Dealt, search: Search, select: Select): Plan {
  const selectPart = (part: Span, content: PartContent): Selection => {
    const triesNumbers = content.hasNumbers && part.length >= BY_FIELD.leastNumbersShare * input.length;
    return select(part, hintsFor(content, triesNumbers), searchForPart(search, triesNumbers));
  };
  const list = select(dealt.list, { content: "uniform" }, searchForPart(search, false));
  // What is left over may hold anything, such as the other files of an archive, and so records of a later format.
  const laterFormats = search.records.slice(search.records.indexOf(format) + 1);
  const parts = [
    ...times(RECORD_LABELS[format].emptyParts, () => select({ address: input.address, length: 0 }, {})),
    ...dealt.parts.map((part) => selectPart(part, part.content)),
    select(dealt.leftOver, {}, { ...search, records: laterFormats }),
  ];
  const estimates = [list, ...parts].map((part) => ({ ...part.estimate(), length: part.input.length }));
  return {
    type: "plan",
    bits: sum(estimates, ({ bits }) => bits + BY_FIELD.partBits),
    errorMargin: BY_FIELD.errorMargin,
    time: BY_FIELD.time + sum(estimates, ({ time, length }) => time * length) / input.length,
    encode: () => encodingOf(list, parts),
  };
}

/** For the first of the level's formats whose records the input holds, if any. */
export function splitByField(
  input: Analysis,
  { search }: MethodSettings,
  select: Select,
): FieldSplit | undefined {
  for (const format of search.records) {
    const records = parseRecords(input, format);
    const dealt = records && dealValues(input, records, RECORD_LABELS[format].emptyParts);
    if (dealt)
      return { plan: planFor(input, format, dealt, search, select), leftOver: dealt.leftOver.length };
  }
  return undefined;
}

// Matches: each stretch that repeats an earlier one in its input becomes a length and a distance.

import type { Analysis } from "../../../analysis/index.js";
import { findPeriods } from "../../../analysis/periods.js";
import { findRepeats, SHORTEST_SAMPLED } from "../../../analysis/repeats.js";
import { claimTables } from "../../../base/memory.js";
import { chooseFilter, withAbsoluteBranches } from "../../../transforms/branches/encoder.js";
import type { Encodable, Encoder, Encoding, Plan } from "../../encoder.js";
import type { MatchSearch, Search } from "../../settings.js";
import { kernels } from "../generated/encoder.js";
import { parse } from "./parse.js";
import { ESTIMATES, REPETITIVE_SHARE, SHORT_INPUT, SHORT_STREAM } from "./tuning.js";

/** The index of the literals among the streams. */
const LITERALS = 4;

function encode(input: Analysis, search: MatchSearch): Encoding {
  claimTables(kernels.tableBytes());
  const filter = chooseFilter(input);
  const encoding = parse(withAbsoluteBranches(input, filter), input, search, filter);
  for (const stream of encoding.streams) if (stream.length < SHORT_STREAM) stream.hint = "order0";
  // The literals of a program are code, names and tables in turn.
  encoding.streams[LITERALS].isMixed = !input.isText;
  return encoding;
}

/** The size that the search `next` may reach, now that the search `first` has taken `firstBits`. */
function estimateNextParse(
  input: Analysis,
  first: MatchSearch,
  firstBits: number,
  next: MatchSearch,
): number {
  const savedBits = Math.max(0, input.order0 * input.length - firstBits);
  const improvableBits = Math.min(firstBits, ESTIMATES.improvablePerSavedBit * savedBits);
  const gainedShare = Math.max(0, 1 - next.relativeSize / first.relativeSize);
  return Math.max(0, firstBits - gainedShare * improvableBits - ESTIMATES.chancePerSavedBit * savedBits);
}

const hasRecords = (input: Analysis): boolean =>
  !input.isText && input.fact(findPeriods).likelySizes.length > 0;

/** The first of the searches. Its result gives the estimates for the others. */
function firstParse(input: Analysis, [first, ...others]: MatchSearch[]): Encodable {
  const deeperSearches = (firstBits: number): Plan[] =>
    others.map((next) => ({
      type: "plan",
      bits: estimateNextParse(input, first, firstBits, next),
      errorMargin: next.time < first.time && hasRecords(input) ? ESTIMATES.chanceShareInRecords : 0,
      time: next.time,
      encode: () => encode(input, next),
    }));
  return { encode: () => encode(input, first), deeperSearches };
}

/** `covered` is the share of the input that lies in matches, if that has been sampled. */
function searchesFor({ length }: Analysis, { matches, shortMatches }: Search, covered = 1): MatchSearch[] {
  if (length > SHORT_INPUT || !shortMatches) return matches;
  return covered >= REPETITIVE_SHARE ? shortMatches.repetitive : shortMatches.other;
}

export const encoder: Encoder = {
  candidates(input, settings, _select, bitsToBeat) {
    if (settings.search.matches.length === 0) return [];
    if (input.length < SHORTEST_SAMPLED || settings.model === "matches")
      return [{ type: "unestimated", ...firstParse(input, searchesFor(input, settings.search)) }];
    // The sample of a text stops once it seems to beat the other methods by half.
    const { covered, matchBits, literalBits } = input.isText
      ? findRepeats(input, settings.effort, bitsToBeat / input.length / 2)
      : input.fact(findRepeats, settings.effort);
    const searches = searchesFor(input, settings.search, covered);
    const { ofSampledMatches, errorShare, errorBitsPerByte } = ESTIMATES;
    const relativeSize = Math.min(...searches.map((search) => search.relativeSize));
    const bitsPerByte = ofSampledMatches * relativeSize * matchBits + literalBits;
    const errorIfAllCovered = errorShare + errorBitsPerByte / (bitsPerByte || 1);
    return [
      {
        type: "plan",
        bits: bitsPerByte * input.length,
        errorMargin: Math.min(1, covered * covered * errorIfAllCovered),
        time: searches[0].time,
        ...firstParse(input, searches),
      },
    ];
  },
};

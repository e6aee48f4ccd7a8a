// Matches: each stretch that repeats an earlier one in its input becomes a length and a distance.
import type { Analysis } from "../../../analysis/index.js";
import { findRepeats, SHORTEST_SAMPLED } from "../../../analysis/repeats.js";
import { claimTables } from "../../../base/memory.js";
import { chooseFilter, withAbsoluteBranches } from "../../../transforms/branches/encoder.js";
import type { Encodable, Encoder, Encoding, Plan } from "../../encoder.js";
import type { MatchSearch } from "../../settings.js";
import { kernels } from "../generated/encoder.js";
import { parse } from "./parse.js";

const LITERALS = 4;
/** A stream this short has no use for contexts. */
const SHORT_STREAM = 1 << 11;
/** An input this short has too few symbols for contexts to gain much, so the parse must. */
const SHORT_INPUT = 1 << 17;
/** A parse finds longer matches than the sample does, and pays about this share for them. */
const OF_SAMPLE = 0.75;
/** Where all is covered, it may do better still: by this share, and by so many bits a byte. */
const ERROR_MARGIN = { share: 0.25, bits: 0.1 };
/** The share of its time that a parse takes to find nothing. */
const IDLE_TIME = 0.25;
/** Any parse can settle on a poor habit, which costs about this many bits a byte. It tells where little is left. */
const RISK = 0.01;
/** Where a parse beats its promise, habits matter, and the later ones may gain this share of that. */
const OF_SURPRISE = 0.2;

function encode(input: Analysis, search: MatchSearch): Encoding {
  claimTables(kernels.tableBytes());
  const filter = chooseFilter(input);
  const source = withAbsoluteBranches(input, filter);
  const encoding = parse(source, search, input.order0, filter);
  for (const stream of encoding.streams) if (stream.length < SHORT_STREAM) stream.hint = "order0";
  // The literals of a program are code, names and tables in turn.
  encoding.streams[LITERALS].isMixed = !input.isText;
  return encoding;
}

/** The first of the searches, and the others in its wake. */
function encodable(
  input: Analysis,
  [search, ...later]: MatchSearch[],
  bits: number,
  best = Infinity,
  risk = RISK * input.length,
): Encodable {
  const deeperSearches = (taken: number): Plan[] => {
    const fewest = Math.min(best, taken);
    // A better parse gains only where this one has gained something.
    const atStake = Math.max(0, Math.min(taken, 4 * (input.order0 * input.length - taken)));
    const nextRisk = best < Infinity ? Math.max(risk, OF_SURPRISE * (bits - taken)) : risk;
    const hoped = Math.min(fewest, taken - atStake * (1 - (later[0]?.share ?? 1) / search.share)) - nextRisk;
    if (later.length === 0) return [];
    const next = Math.max(0, hoped);
    return [
      { type: "plan", bits: next, time: later[0].time, ...encodable(input, later, next, fewest, nextRisk) },
    ];
  };
  return { encode: () => encode(input, search), deeperSearches };
}

export const encoder: Encoder = {
  candidates(input, settings, _select, bitsToBeat) {
    const searches = input.length > SHORT_INPUT ? settings.search.matches : settings.search.shortMatches;
    if (searches.length === 0) return [];
    if (input.length < SHORTEST_SAMPLED || settings.model === "matches")
      return [{ type: "unestimated", ...encodable(input, searches, 0) }];
    // The sample of a text stops once it seems to beat the other methods by half.
    const { covered, matchBits, literalBits } = input.isText
      ? findRepeats(input, settings.effort, bitsToBeat / input.length / 2)
      : input.fact(findRepeats, settings.effort);
    const share = Math.min(...searches.map(({ share }) => share));
    const each = OF_SAMPLE * share * matchBits + literalBits;
    const bits = each * input.length;
    const errorMargin = Math.min(
      1,
      covered * covered * (ERROR_MARGIN.share + ERROR_MARGIN.bits / (each || 1)),
    );
    const time = searches[0].time * Math.min(1, IDLE_TIME + 2 * covered);
    return [{ type: "plan", bits, errorMargin, time, ...encodable(input, searches, bits) }];
  },
};

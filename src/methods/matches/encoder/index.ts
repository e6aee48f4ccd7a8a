// Matches: each stretch that repeats an earlier one in its input becomes a length and a distance.
import type { Analysis } from "../../../analysis/index.js";
import { findRepeats, SHORTEST_SAMPLED } from "../../../analysis/repeats.js";
import { claimTables } from "../../../base/memory.js";
import { chooseFilter, withAbsoluteBranches } from "../../../transforms/branches/encoder.js";
import type { Encoder, Encoding, Plan } from "../../encoder.js";
import type { MatchSearch, MethodSettings } from "../../settings.js";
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
const DOUBT = { share: 0.25, bits: 0.1 };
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
function planFor(
  input: Analysis,
  [search, ...later]: MatchSearch[],
  bits: number,
  best = Infinity,
  risk = RISK * input.length,
): Plan {
  const sequel = (taken: number): Plan[] => {
    const fewest = Math.min(best, taken);
    // A better parse gains only where this one has gained something.
    const atStake = Math.max(0, Math.min(taken, 4 * (input.order0 * input.length - taken)));
    const nextRisk = best < Infinity ? Math.max(risk, OF_SURPRISE * (bits - taken)) : risk;
    const hoped = Math.min(fewest, taken - atStake * (1 - (later[0]?.share ?? 1) / search.share)) - nextRisk;
    return later.length > 0 ? [planFor(input, later, Math.max(0, hoped), fewest, nextRisk)] : [];
  };
  return { bits, time: search.time, encode: () => encode(input, search), sequel };
}

function searchesFor({ length, hints }: Analysis, { search }: MethodSettings): MatchSearch[] {
  return length > SHORT_INPUT || hints.isHurried ? search.matches : search.shortMatches;
}

export const encoder: Encoder = {
  candidates(input, settings) {
    if (settings.search.matches.length === 0) return [];
    const searches = searchesFor(input, settings);
    const share = Math.min(...searches.map(({ share }) => share));
    const refine = (bitsToBeat: number): Plan[] => {
      const { covered, matchBits, literalBits } = input.isText
        ? findRepeats(input, settings.effort, bitsToBeat / input.length / 2)
        : input.fact(findRepeats, settings.effort);
      const each = OF_SAMPLE * share * matchBits + literalBits;
      const plan = planFor(input, searches, each * input.length);
      const doubt = Math.min(1, covered * covered * (DOUBT.share + DOUBT.bits / (each || 1)));
      return [{ ...plan, doubt, time: plan.time * Math.min(1, IDLE_TIME + 2 * covered) }];
    };
    const isSampled = input.length >= SHORTEST_SAMPLED && settings.model !== "matches";
    // The sample of a text stops once it seems to beat the other methods, so theirs are refined first.
    return [isSampled ? { bits: Number(input.isText), time: 0, refine } : planFor(input, searches, 0)];
  },
};

// Matches: each stretch that repeats an earlier one in its chunk becomes a length and a distance.
import { expectedBits, isText, order0Bits, sampleStream, takeSample } from "../../blocks/sample.js";
import type { Effort } from "../../blocks/settings.js";
import { claimTables, type Span, scoped } from "../../kernels/memory.js";
import type { Encoder, Encoding } from "../method.js";
import { withAbsoluteCalls } from "./calls.js";
import { kernels } from "./generated/encoder.js";
import { DEFAULT_SEARCH, type Search, searchFor } from "./levels.js";
import { parse } from "./parse.js";
import { hasCalls, literalBitsOf, probe } from "./probe.js";

export interface Plan {
  /** Only a parse tells what matches save, so all but the slowest is done while proposing, and kept. */
  encoding?: Encoding;
  search: Search;
}

/** A stream this short has no use for contexts. */
const SHORT_STREAM = 1 << 11;
/** What the priced parse makes of a chunk, as a share of what the default one does. */
const PRICED_SHARE = 0.85;
/** Forecasts know nothing of presets, which in a short chunk save about this much. */
const SHORT_CHUNK = 1 << 12;
const SHORT_CHUNK_SHARE = 0.95;
/** A chunk this long is first tried on a sample. */
const SAMPLED_FROM = 1 << 16;
/** A rival wins if it is below this share of plain bytes, less this many times what the sample's matches save. */
const CLEAR_LEAD = 0.95;
const HISTORY_GAIN = 4;
/** So does one that leads by more than the sample may lose for lack of history, in a chunk this long. */
const SAMPLE_HANDICAP = 1.25;
const HANDICAPPED_FROM = 1 << 19;
const SAMPLE_SHIFT = 6;
const SHORTEST_SAMPLE = 1 << 14;
const TEXT_SAMPLE = 1 << 10;
/** Text that the probe turns down is parsed only if its sample wins clearly. */
const TEXT_HANDICAP = 0.98;

function encodeWith(search: Search, chunk: Span, literalBits: number): Encoding {
  const calls = hasCalls(chunk);
  const source = calls ? withAbsoluteCalls(chunk, kernels.moveCalls) : chunk;
  return parse(source, search, literalBits, calls);
}

/** Forecasts the streams, leaves that with them as advice, and returns the bits expected in all. */
function advise({ fields, streams }: Encoding, effort: Effort): number {
  let bits = 8 * fields.reduce((sum, { length }) => sum + length, 0);
  for (const stream of streams) {
    if (stream.length === 0) continue;
    stream.advice = stream.length < SHORT_STREAM ? "order0" : sampleStream(stream, effort);
    bits += (stream.advice === "order0" ? order0Bits(stream) : expectedBits(stream.advice)) * stream.length;
  }
  return bits;
}

/** What the default parse makes of a sample, in bits for each byte. */
function sampleCost(sample: Span, literalBits: number, effort: Effort): number {
  return advise(encodeWith(DEFAULT_SEARCH, sample, literalBits), effort) / sample.length;
}

/** Whether a parse is worth its time. Both costs are in bits for each byte. */
function mayWin(chunk: Span, literalBits: number, toBeat: number, effort: Effort): boolean {
  const { promising, longShare } = probe(chunk, literalBits, toBeat);
  const looksLikeText = isText(takeSample(chunk, TEXT_SAMPLE));
  const sampled = (): Span => takeSample(chunk, Math.max(SHORTEST_SAMPLE, chunk.length >> SAMPLE_SHIFT));
  // The probe overlooks short repeats that pay by being all alike, as in lines that count.
  if (!promising) return looksLikeText && sampleCost(sampled(), literalBits, effort) < TEXT_HANDICAP * toBeat;
  // It also counts chance repeats among numbers, which a sample shows to gain nothing.
  if (looksLikeText || chunk.length < SAMPLED_FROM || literalBits * (1 - longShare) < toBeat) return true;
  const sample = sampled();
  const cost = sampleCost(sample, literalBits, effort) * (1 - longShare);
  const unmatched = expectedBits(sampleStream(sample, effort));
  if (toBeat < CLEAR_LEAD * unmatched - HISTORY_GAIN * Math.max(0, unmatched - cost)) return false;
  return chunk.length < HANDICAPPED_FROM || cost < SAMPLE_HANDICAP * toBeat;
}

export const encoder: Encoder<Plan> = {
  propose(chunk, { level, model, effort }, bitsToBeat) {
    claimTables(kernels.tableBytes());
    const search = searchFor(level, chunk.length);
    const isPriced = search.parse === "priced";
    const share = (isPriced ? PRICED_SHARE : 1) * (chunk.length <= SHORT_CHUNK ? SHORT_CHUNK_SHARE : 1);
    const literalBits = literalBitsOf(chunk);
    const toBeat = Math.min(8, bitsToBeat / chunk.length / share);
    if (model !== "matches" && !scoped(() => mayWin(chunk, literalBits, toBeat, effort))) return [];
    if (isPriced) {
      const bits = scoped(() => advise(encodeWith(DEFAULT_SEARCH, chunk, literalBits), effort));
      // Prices can settle on a poor habit that the default parse never forms, so that stays in the contest.
      return [
        { plan: { search }, bits: share * bits },
        { plan: { search: DEFAULT_SEARCH }, bits },
      ];
    }
    const encoding = encodeWith(search, chunk, literalBits);
    return [{ plan: { encoding, search }, bits: share * advise(encoding, effort) }];
  },

  encode(chunk, { encoding, search }) {
    claimTables(kernels.tableBytes());
    return encoding ?? encodeWith(search, chunk, literalBitsOf(chunk));
  },
};

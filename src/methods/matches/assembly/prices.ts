// What each choice of the optimal parse costs, from counts of the symbols that it has chosen so far. The counts have
// the contexts that the streams will be coded with, and fade, so prices follow the data as the blocks' tables do.
import { log2s } from "../../../base/assembly/vectors";
import {
  CODED_BITS,
  EXCESS_CONTINUES,
  LONG_LENGTH,
  LONG_RUN,
  REPEATS,
  RUN_BITS,
  SHORTEST_MATCH,
} from "../format";
import { excessByte, rangeOf, tokenOf, widthOf } from "./codes";
import { PRICING } from "./tables";

/** Prices are in this many parts of a bit. */
export const BIT = 64;

// A row is 256 counts as f32. Each has a row of prices, as i32, PRICES further on.
const ROW = 4 * 256;
const TOKENS = PRICING;
const RUN_EXCESSES = TOKENS + ROW;
const LENGTH_EXCESSES = RUN_EXCESSES + ROW;
const LOW_BITS = LENGTH_EXCESSES + ROW;
/** The fields of tokens, each alone. */
const RUNS = LOW_BITS + ROW;
const LENGTHS = RUNS + ROW;
/** Distance codes and literals, each followed by a row for each of their contexts. */
const CODES = LENGTHS + ROW;
const LENGTH_CLASSES = 8;
const LITERALS = CODES + (1 + 2 * LENGTH_CLASSES) * ROW;
const PRICES = LITERALS + (1 + 256) * ROW - PRICING;
/** Two rows of probabilities: the prior of the row being priced, and one for results that are not needed. */
const PRIOR = PRICING + 2 * PRICES;
const PROBABILITIES = PRIOR + ROW;

/** Distances are priced by their magnitude and top bits, and apart from that by their low bits. */
const TOP_BITS = 1;
const LOW_MASK = (1 << CODED_BITS) - 1;
/** What is left of a count after each pass. Less follows changes sooner, and makes prices noisier. */
const FADING: f32 = 0.85;
/** How many symbols the prior counts as, in a row with a context and in one without. More makes a row slower to learn. */
const CONTEXT_PRIOR_WEIGHT: f32 = 128;
const PRIOR_WEIGHT: f32 = 32;

export function beginPricing(): void {
  memory.fill(PRICING, 0, PRICES);
}

function count(row: i32, symbol: i32, weight: f32): void {
  store<f32>(row + (symbol << 2), load<f32>(row + (symbol << 2)) + weight);
}

function priceIn(row: i32, symbol: i32): i32 {
  return load<i32>(row + (symbol << 2), PRICES);
}

/** Prices a row, as if it also held `priorWeight` symbols drawn from PRIOR, and fades it. Its probabilities go to `shares`. */
function priceRow(row: i32, priorWeight: f32, shares: i32): void {
  let sums = f32x4.splat(0);
  for (let at = 0; at < ROW; at += 16) sums = f32x4.add(sums, v128.load(row + at));
  sums = f32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  const scale = f32x4.splat(1 / (f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1) + priorWeight));
  for (let at = 0; at < ROW; at += 16) {
    const counts = v128.load(row + at);
    const share = f32x4.mul(
      f32x4.add(counts, f32x4.mul(v128.load(at, PRIOR), f32x4.splat(priorWeight))),
      scale,
    );
    v128.store(shares + at, share);
    const price = f32x4.mul(inline.always(log2s(share)), f32x4.splat(<f32>-BIT));
    v128.store(row + at, i32x4.trunc_sat_f32x4_s(price), PRICES);
    // Counts are dropped before they are so small that arithmetic on them is slow.
    const kept = f32x4.gt(counts, f32x4.splat(0.01));
    v128.store(row + at, v128.and(f32x4.mul(counts, f32x4.splat(FADING)), kept));
  }
}

/** Prices a row with a uniform prior over `size` symbols, and then the rows of its contexts with that row as their prior. */
function priceRows(row: i32, size: i32, contexts: i32): void {
  for (let at = 0; at < ROW; at += 16) v128.store(at, f32x4.splat(1 / <f32>size), PRIOR);
  priceRow(row, PRIOR_WEIGHT, PRIOR);
  for (let context = 1; context <= contexts; context++)
    priceRow(row + context * ROW, CONTEXT_PRIOR_WEIGHT, PROBABILITIES);
}

export function updatePrices(): void {
  priceRows(LITERALS, 256, 256);
  priceRows(CODES, 128, 2 * LENGTH_CLASSES);
  priceRows(RUN_EXCESSES, 64, 0);
  priceRows(LENGTH_EXCESSES, 256, 0);
  priceRows(LOW_BITS, LOW_MASK + 1, 0);
  priceRows(RUNS, LONG_RUN + 1, 0);
  const runShares = v128.load(PRIOR);
  const longerRunShares = v128.load(PRIOR, 16);
  priceRows(LENGTHS, LONG_LENGTH + 1, 0);
  // Until counted, the fields of a token are taken to be independent.
  for (let field = LONG_LENGTH; field >= 0; field--) {
    const share = v128.load32_splat(field << 2, PRIOR);
    v128.store(field << (RUN_BITS + 2), f32x4.mul(share, runShares), PRIOR);
    v128.store(field << (RUN_BITS + 2), f32x4.mul(share, longerRunShares), PRIOR + 16);
  }
  priceRow(TOKENS, CONTEXT_PRIOR_WEIGHT, PROBABILITIES);
}

/** The code under which a new distance is priced. */
export function newCode(distance: i32): i32 {
  return REPEATS + inline.always(rangeOf(distance, inline.always(widthOf(distance, TOP_BITS)), TOP_BITS));
}

function codeRow(run: i32, length: i32): i32 {
  const lengthClass = min(length - SHORTEST_MATCH, LENGTH_CLASSES - 1);
  return CODES + (1 + lengthClass + (run === 0 ? 0 : LENGTH_CLASSES)) * ROW;
}

function literalRow(context: i32): i32 {
  return LITERALS + (1 + context) * ROW;
}

export function countLiteral(context: i32, literal: i32): void {
  count(LITERALS, literal, 1);
  count(literalRow(context), literal, 1);
}

export function countSequence(run: i32, length: i32, code: i32, distance: i32): void {
  const token = tokenOf(run, length);
  count(TOKENS, token, 1);
  count(RUNS, token & LONG_RUN, 1);
  count(LENGTHS, token >> RUN_BITS, 1);
  if (run >= LONG_RUN) count(RUN_EXCESSES, excessByte(run - LONG_RUN), 1);
  const excess = length - SHORTEST_MATCH - LONG_LENGTH;
  if (excess >= 0) count(LENGTH_EXCESSES, excessByte(excess), 1);
  count(CODES, code, 1);
  count(codeRow(run, length), code, 1);
  if (code >= REPEATS) count(LOW_BITS, distance & LOW_MASK, 1);
}

/** About what the bytes of an excess after the first cost. */
const LATER_BYTES = 5 * BIT;

function excessPrice(row: i32, excess: i32): i32 {
  return (
    inline.always(priceIn(row, inline.always(excessByte(excess)))) +
    (excess < EXCESS_CONTINUES ? 0 : LATER_BYTES)
  );
}

export function literalPrice(context: i32, literal: i32): i32 {
  return inline.always(priceIn(inline.always(literalRow(context)), literal));
}

export function runExcessPrice(run: i32): i32 {
  return run < LONG_RUN ? 0 : inline.always(excessPrice(RUN_EXCESSES, run - LONG_RUN));
}

/** What a run will cost, whichever match follows. */
export function runPrice(run: i32): i32 {
  return inline.always(priceIn(RUNS, min(run, LONG_RUN))) + inline.always(runExcessPrice(run));
}

/** The bits of a new distance that its code leaves open. */
export function distancePrice(distance: i32): i32 {
  const width = inline.always(widthOf(distance, TOP_BITS));
  if (width < CODED_BITS) return width * BIT;
  return (width - CODED_BITS) * BIT + inline.always(priceIn(LOW_BITS, distance & LOW_MASK));
}

/** The token, the length's excess and the distance code. */
export function matchPrice(run: i32, length: i32, code: i32): i32 {
  const excess = length - SHORTEST_MATCH - LONG_LENGTH;
  return (
    inline.always(priceIn(TOKENS, inline.always(tokenOf(run, length)))) +
    inline.always(priceIn(inline.always(codeRow(run, length)), code)) +
    (excess < 0 ? 0 : inline.always(excessPrice(LENGTH_EXCESSES, excess)))
  );
}

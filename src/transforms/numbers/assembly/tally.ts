// Counting a sample of tokens in their contexts, to price a choice of context or of frequent values.
//
// `counts` has a 16-bit counter for each pair of context and token, and is all zeros between tallies, so a tally
// takes fewer than 2^16 tokens. `cells` lists the counters in use, in 16 bits each, so that only they are visited.
import { log2 } from "../../../base/assembly/vectors";
import { FREQUENT_SLOT_LOG, frequentSlot } from "./tokenize";
import { entryOf, MASK } from "./tokens";

/** Adds tokens to a tally that has `used` cells so far, and returns how many it has now. */
export function tally(tokens: i32, contexts: i32, count: i32, counts: i32, cells: i32, used: i32): i32 {
  let next = cells + (used << 1);
  for (let i = 0; i < count; i++) {
    const cell = ((<i32>load<u8>(contexts + i)) << 8) | load<u8>(tokens + i);
    const seen = <i32>load<u16>(counts + (cell << 1));
    store<u16>(counts + (cell << 1), seen + 1);
    store<u16>(next, cell);
    next += (<i32>(seen === 0)) << 1;
  }
  return (next - cells) >> 1;
}

/** What a sample's entropy falls short of its source's by: this for each cell, and this more if it was seen once. */
const CELL_BIAS: f32 = 0.72;
const SINGLETON_BIAS: f32 = 1.6;
const TABLE_BITS_PER_CELL: f32 = 3.5;

/**
 * Ends a tally, and returns its cost in bits, raw bits included. `share` is the part of all tokens that were
 * sampled, and `totals` is room for 256 counts of 32 bits.
 */
export function settle(counts: i32, cells: i32, used: i32, table: i32, share: f32, totals: i32): f32 {
  memory.fill(totals, 0, 256 << 2);
  let bits: f32 = 0;
  let singletons = 0;
  for (let i = 0; i < used; i++) {
    const cell = <i32>load<u16>(cells + (i << 1));
    const count = <i32>load<u16>(counts + (cell << 1));
    const total = totals + ((cell >> 8) << 2);
    store<u16>(counts + (cell << 1), 0);
    store<i32>(total, load<i32>(total) + count);
    bits +=
      <f32>count *
      (<f32>popcnt(load<i32>(entryOf(table, cell & 255), MASK)) - inline.always(log2(<f32>count)));
    singletons += <i32>(count === 1);
  }
  for (let at = totals; at < totals + (256 << 2); at += 4) {
    const total = <f32>load<i32>(at);
    if (total > 0) bits += total * log2(total);
  }
  const unseen = CELL_BIAS * <f32>used + SINGLETON_BIAS * <f32>singletons;
  return bits + unseen * (1 - share) + TABLE_BITS_PER_CELL * <f32>used * share;
}

/**
 * Finds the residuals that occur far more often than the others of their token. Writes each to `found`, with the raw
 * bits that a token of its own would save, in 32 bits each, and returns how many there are. `slots` is room for a
 * table of frequent values, and `totals` for 256 counts.
 */
export function findFrequent(
  residuals: i32,
  tokens: i32,
  count: i32,
  table: i32,
  slots: i32,
  totals: i32,
  found: i32,
): i32 {
  const FEWEST = 3;
  const LEAST_EXCESS = 4;
  memory.fill(slots, 0, 8 << FREQUENT_SLOT_LOG);
  memory.fill(totals, 0, 256 << 2);
  // Each slot has a residual and its votes over the others that fall there, which it keeps while that is above 0.
  for (let i = 0; i < count; i++) {
    const residual = load<i32>(residuals + (i << 2));
    const slot = slots + (inline.always(frequentSlot(residual)) << 3);
    const votes = load<i32>(slot, 4);
    const holder = select<i32>(load<i32>(slot), residual, votes > 0);
    store<i32>(slot, holder);
    store<i32>(slot, votes + select<i32>(1, -1, holder === residual), 4);
    const total = totals + ((<i32>load<u8>(tokens + i)) << 2);
    store<i32>(total, load<i32>(total) + 1);
  }
  let next = found;
  for (let i = 0; i < count; i++) {
    const residual = load<i32>(residuals + (i << 2));
    const slot = slots + (inline.always(frequentSlot(residual)) << 3);
    const votes = load<i32>(slot, 4);
    if (votes < FEWEST || load<i32>(slot) !== residual) continue;
    store<i32>(slot, 0, 4);
    const token = <i32>load<u8>(tokens + i);
    const choices = <f32>(load<i32>(entryOf(table, token), MASK) + 1);
    const expected = <f32>load<i32>(totals + (token << 2)) / choices;
    if (<f32>votes < min(<f32>LEAST_EXCESS, choices * 0.75) * expected + <f32>(FEWEST - 1) || choices < 4)
      continue;
    store<i32>(next, residual);
    store<i32>(next, <i32>(<f32>(votes - 1) * log2(<f32>votes / expected)), 4);
    next += 8;
  }
  return (next - found) >> 3;
}

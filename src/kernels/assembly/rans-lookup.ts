// How both rANS decoders get from a state to its symbol and to x = floor(state / 2^r) f + (state mod 2^r) - c.
// They keep the symbol as a byte for each slot, and f and c as two u16 for each symbol.
import { SLOT_TABLES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../layout";
import { entriesFor, frequencyOf, slotsFor, tableLog } from "./stream";

/** Tables must be built in ascending order, because the last store of each runs over into the next. */
export function ransBuildDecoder(table: i32): void {
  const first = table << tableLog;
  for (let symbol = 0, start = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(table, symbol);
    store<i32>(table * SYMBOL_TABLE_BYTES + (symbol << 2), frequency | (start << 16), SYMBOL_TABLES);
    const filler = i8x16.splat(<i8>symbol);
    for (let slot = 0; slot < frequency; slot += 16) v128.store(first + start + slot, filler, SLOT_TABLES);
    start += frequency;
  }
}

/** Writes the symbol that owns `slot` to `symbols + index`, and returns the offset of its f and c. */
function lookUp(slot: i32, symbols: i32, contexts: i32, index: i32, inContext: bool): i32 {
  const first = inContext ? inline.always(slotsFor(contexts, index)) : 0;
  const entries = inContext ? inline.always(entriesFor(contexts, index)) : 0;
  const symbol = <i32>load<u8>(first + slot, SLOT_TABLES);
  store<u8>(symbols + index, symbol);
  return entries + (symbol << 2);
}

/** Writes the symbol of `state`, and returns x. */
export function popOne(state: u32, symbols: i32, contexts: i32, inContext: bool): u32 {
  const slot = state & ((1 << tableLog) - 1);
  const entry = load<u32>(inline.always(lookUp(slot, symbols, contexts, 0, inContext)), SYMBOL_TABLES);
  return (state >> tableLog) * (entry & 0xffff) + slot - (entry >> 16);
}

/** The same for four states. `slotMask` is 2^r - 1 in each. */
export function popFour(
  states: v128,
  r: i32,
  slotMask: v128,
  symbols: i32,
  contexts: i32,
  inContext: bool,
): v128 {
  const slots = v128.and(states, slotMask);
  const entry0 = inline.always(lookUp(i32x4.extract_lane(slots, 0), symbols, contexts, 0, inContext));
  const entry1 = inline.always(lookUp(i32x4.extract_lane(slots, 1), symbols, contexts, 1, inContext));
  const entry2 = inline.always(lookUp(i32x4.extract_lane(slots, 2), symbols, contexts, 2, inContext));
  const entry3 = inline.always(lookUp(i32x4.extract_lane(slots, 3), symbols, contexts, 3, inContext));
  let entries = v128.load32_zero(entry0, SYMBOL_TABLES);
  entries = v128.load32_lane(entry1, entries, 1, SYMBOL_TABLES);
  entries = v128.load32_lane(entry2, entries, 2, SYMBOL_TABLES);
  entries = v128.load32_lane(entry3, entries, 3, SYMBOL_TABLES);
  const frequencies = i32x4.shr_u(i32x4.shl(entries, 16), 16);
  const remainders = i32x4.sub(slots, i32x4.shr_u(entries, 16));
  return i32x4.add(i32x4.mul(i32x4.shr_u(states, r), frequencies), remainders);
}

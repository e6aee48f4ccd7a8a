// How both rANS decoders get from a state to its symbol and to x = floor(state / 2^r) f + (state mod 2^r) - c.
// They keep the symbol as a byte for each slot, and f and c as two u16 for each symbol.
import { SLOT_TABLES, STATE_SLOTS, STATES, SYMBOL_TABLE_BYTES, SYMBOL_TABLES } from "../addresses";
import { entriesFor, frequencyOf, lanes, slotsFor, tableLog } from "./stream";

/** Tables must be built in ascending order, because the last store of each runs over into the next. */
export function buildLookup(table: i32, frequencies: i32): void {
  const first = table << tableLog;
  for (let symbol = 0, start = 0; symbol < 256; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    store<i32>(table * SYMBOL_TABLE_BYTES + (symbol << 2), frequency | (start << 16), SYMBOL_TABLES);
    const filler = i8x16.splat(<i8>symbol);
    for (let slot = 0; slot < frequency; slot += 16) v128.store(first + start + slot, filler, SLOT_TABLES);
    start += frequency;
  }
}

/** Writes the symbol that owns `slot` to `symbols + index`, and returns the offset of its f and c. */
function lookUp(slot: i32, symbols: i32, contexts: i32, index: i32, inContext: bool): i32 {
  const context = inContext ? <i32>load<u8>(contexts + index) : 0;
  const symbol = <i32>load<u8>(inContext ? inline.always(slotsFor(context)) + slot : slot, SLOT_TABLES);
  store<u8>(symbols + index, symbol);
  return inContext ? inline.always(entriesFor(context)) + (symbol << 2) : symbol << 2;
}

/** Writes the symbol of the state at offset `lane`, and returns x. */
export function popOne(lane: i32, symbols: i32, contexts: i32, inContext: bool): u32 {
  const state = load<u32>(lane, STATES);
  const slot = state & ((1 << tableLog) - 1);
  const entry = load<u32>(inline.always(lookUp(slot, symbols, contexts, 0, inContext)), SYMBOL_TABLES);
  return (state >> tableLog) * (entry & 0xffff) + slot - (entry >> 16);
}

/** Stores four states, and beside them their slots: loading those is quicker than taking them out of a vector. */
export function keepFour(lane: i32, states: v128, slotMask: v128): void {
  v128.store(lane, states, STATES);
  v128.store(lane, v128.and(states, slotMask), STATE_SLOTS);
}

/** Call before the first `popFour`. */
export function noteSlots(): void {
  for (let lane = 0; lane < lanes << 2; lane += 16)
    keepFour(lane, v128.load(lane, STATES), i32x4.splat((1 << tableLog) - 1));
}

function lookUpLane(slots: i32, symbols: i32, contexts: i32, index: i32, inContext: bool): i32 {
  return inline.always(lookUp(load<i32>(slots + (index << 2)), symbols, contexts, index, inContext));
}

/** `popOne` for the four states from offset `lane` on. */
export function popFour(lane: i32, r: i32, symbols: i32, contexts: i32, inContext: bool): v128 {
  const slots = STATE_SLOTS + lane;
  let entries = v128.load32_zero(
    inline.always(lookUpLane(slots, symbols, contexts, 0, inContext)),
    SYMBOL_TABLES,
  );
  entries = v128.load32_lane(
    inline.always(lookUpLane(slots, symbols, contexts, 1, inContext)),
    entries,
    1,
    SYMBOL_TABLES,
  );
  entries = v128.load32_lane(
    inline.always(lookUpLane(slots, symbols, contexts, 2, inContext)),
    entries,
    2,
    SYMBOL_TABLES,
  );
  entries = v128.load32_lane(
    inline.always(lookUpLane(slots, symbols, contexts, 3, inContext)),
    entries,
    3,
    SYMBOL_TABLES,
  );
  const remainders = i32x4.sub(v128.load(slots), i32x4.shr_u(entries, 16));
  const quotients = i32x4.shr_u(v128.load(lane, STATES), r);
  return i32x4.add(i32x4.mul(quotients, v128.and(entries, i32x4.splat(0xffff))), remainders);
}

// The decoder for long blocks, in tANS and in rANS with fixed accuracy: sixteen lanes or more, and r <= 12. It reads
// the same bits as tans-decoder.ts and rans-decoder.ts.
//
// Eight lanes advance together. Only their table entries are loaded one by one. The codec turns those into eight
// *steps*, each a u16 that holds the lane's next slot, less the bits still to be read, above the number of those bits.
// Vectors then sum the numbers, and cut all eight fields from the stream at once. A lane must wait long for its next
// slot, and the other lanes fill that time.
import { LANE_QUOTIENTS, SLOT_TABLES, STATES, STEP_TABLE_LOG, VECTOR_SLOTS, WIDTH_BITS } from "../addresses";
import { ransEightSteps, ransStep, ransSymbolOf } from "./rans-steps";
import {
  chained,
  lanes,
  lowBits,
  masksOf,
  moveTo,
  pairs,
  peek,
  position,
  slotsFor,
  tableLog,
} from "./stream";
import { highHalves, lowHalves } from "./vectors";

/** A table has 2^this bytes for each slot. While this runs, VECTOR_SLOTS holds the offset of each lane's entry. */
const ENTRY_LOG = 2;
const WIDTH_MASK = (1 << WIDTH_BITS) - 1;

/** What an entry holds. In tANS it is the step, and above that a byte or a pair; for rANS see rans-steps.ts. */
enum Entry {
  TansByte,
  TansPair,
  Rans,
}

export function suitsVectors(): bool {
  return lanes >= 16 && tableLog <= STEP_TABLE_LOG && !chained;
}

/** `slots` is the address in VECTOR_SLOTS from which `lane` counts. */
function entryOffset(slots: i32, contexts: i32, lane: i32, inContext: bool): i32 {
  const offset = <i32>load<u16>(slots + (lane << 1));
  return inContext ? offset + (inline.always(slotsFor(load<u8>(contexts + lane))) << ENTRY_LOG) : offset;
}

/** The entries of every other lane of eight, from `lane` on. */
function gather(slots: i32, contexts: i32, lane: i32, inContext: bool): v128 {
  const first = inline.always(entryOffset(slots, contexts, lane, inContext));
  let all = v128.load32_zero(first, SLOT_TABLES);
  all = v128.load32_lane(
    inline.always(entryOffset(slots, contexts, lane + 2, inContext)),
    all,
    1,
    SLOT_TABLES,
  );
  all = v128.load32_lane(
    inline.always(entryOffset(slots, contexts, lane + 4, inContext)),
    all,
    2,
    SLOT_TABLES,
  );
  return v128.load32_lane(
    inline.always(entryOffset(slots, contexts, lane + 6, inContext)),
    all,
    3,
    SLOT_TABLES,
  );
}

/** The sum of each u16 and all before it. */
function runningSums(values: v128): v128 {
  const twos = i16x8.add(values, i64x2.shl(values, 16));
  const fours = i16x8.add(twos, i64x2.shl(twos, 32));
  return i16x8.add(
    fours,
    i8x16.swizzle(fours, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 6, 7, 6, 7, 6, 7, 6, 7)),
  );
}

/**
 * The 16 bits from each of eight offsets after the byte `at`. An offset is given in both bytes of its u16. Vectors
 * cannot shift each lane by its own amount, so two overlapping words are multiplied by 2^(8 - shift) and joined.
 */
function fieldsAt(at: i32, offsets: v128): v128 {
  const bytes = i16x8.add(v128.and(i16x8.shr_u(offsets, 3), i8x16.splat(15)), i16x8.splat(0x100));
  const scales = i8x16.swizzle(
    i8x16(0, -128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0),
    v128.or(v128.and(offsets, i8x16.splat(7)), i16x8.splat(0x800)),
  );
  const low = i16x8.mul(i8x16.swizzle(v128.load(at), bytes), scales);
  return v128.or(i16x8.shr_u(low, 8), i16x8.mul(i8x16.swizzle(v128.load(at, 1), bytes), scales));
}

/** The steps of the eight lanes at `slots`. In tANS this looks them up, and writes their symbols. */
function eightSteps(slots: i32, symbols: i32, contexts: i32, inContext: bool, entry: Entry): v128 {
  if (entry === Entry.Rans) return v128.load(slots);
  const even = inline.always(gather(slots, contexts, 0, inContext));
  const odd = inline.always(gather(slots, contexts, 1, inContext));
  const outputs = inline.always(highHalves(even, odd));
  if (entry === Entry.TansPair) v128.store(symbols, outputs);
  else v128.store64_lane(symbols, i8x16.narrow_i16x8_u(outputs, outputs), 0);
  return inline.always(lowHalves(even, odd));
}

/**
 * Reads the bits that eight steps ask for, and stores the new slots. They start in the byte `at`, after as many bits
 * as each byte of `used` says. Returns where each field ends, in bits from that byte.
 */
function takeSteps(slots: i32, steps: v128, at: i32, used: v128): v128 {
  const lowBytesTwice = i8x16(0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14);
  const widths = v128.and(i8x16.swizzle(steps, lowBytesTwice), i8x16.splat(<i8>WIDTH_MASK));
  const sums = inline.always(runningSums(widths));
  const starts = i16x8.add(sums, i16x8.sub(used, widths));
  const fields = v128.and(inline.always(fieldsAt(at, starts)), inline.always(masksOf(widths)));
  v128.store(slots, i16x8.shl(v128.or(i16x8.shr_u(steps, WIDTH_BITS), fields), ENTRY_LOG));
  return i16x8.add(starts, widths);
}

/** In every byte, how many bits of its last byte the last field uses. */
function usedBits(ends: v128): v128 {
  return v128.and(i8x16.swizzle(ends, i8x16.splat(15)), i8x16.splat(7));
}

/** Writes the symbols of the eight lanes at `slots`, and replaces their slots with their steps. */
function findRansSteps(slots: i32, symbols: i32, contexts: i32, inContext: bool, k: i32, r: i32): void {
  const even = inline.always(gather(slots, contexts, 0, inContext));
  const odd = inline.always(gather(slots, contexts, 1, inContext));
  const quotients = slots + (LANE_QUOTIENTS - VECTOR_SLOTS);
  v128.store(slots, inline.always(ransEightSteps(even, odd, quotients, symbols, k, r)));
}

/**
 * Pops whole rounds of lanes, sixteen lanes in each turn of the loop. In rANS, finding a step and taking it would be a
 * longer chain of dependent instructions than the processor looks ahead, so all the steps of a round are found first.
 */
function popRounds(symbols: i32, contexts: i32, count: i32, inContext: bool, entry: Entry, k: i32): void {
  const r = tableLog;
  const laneCount = lanes;
  const groupBytes = entry === Entry.TansPair ? 16 : 8;
  const end = symbols + (count >> 3) * groupBytes;
  let lane = 0;
  let symbolAt = symbols;
  let contextAt = contexts;
  let at = position >>> 3;
  let used = i8x16.splat(<i8>(position & 7));
  do {
    if (entry === Entry.Rans && lane === 0) {
      let i = 0;
      do {
        const slots = VECTOR_SLOTS + (i << 1);
        inline.always(findRansSteps(slots, symbolAt + i, contextAt + i, inContext, k, r));
        inline.always(findRansSteps(slots + 16, symbolAt + i + 8, contextAt + i + 8, inContext, k, r));
        i += 16;
      } while (i < laneCount);
    }
    const slots = VECTOR_SLOTS + (lane << 1);
    let steps = inline.always(eightSteps(slots, symbolAt, contextAt, inContext, entry));
    let ends = inline.always(takeSteps(slots, steps, at, used));
    at += i8x16.extract_lane_u(ends, 15) >> 3;
    used = inline.always(usedBits(ends));

    steps = inline.always(eightSteps(slots + 16, symbolAt + groupBytes, contextAt + 8, inContext, entry));
    ends = inline.always(takeSteps(slots + 16, steps, at, used));
    at += i8x16.extract_lane_u(ends, 15) >> 3;
    used = inline.always(usedBits(ends));

    lane = (lane + 16) & (laneCount - 1);
    symbolAt += 2 * groupBytes;
    contextAt += 16;
  } while (symbolAt < end);
  moveTo((at << 3) + i8x16.extract_lane_u(used, 0));
}

function popOne(symbols: i32, contexts: i32, index: i32, entry: Entry, k: i32): void {
  const lane = (index & (lanes - 1)) << 1;
  const offset = inline.always(entryOffset(VECTOR_SLOTS + lane, contexts + index, 0, contexts !== 0));
  const found = load<u32>(offset, SLOT_TABLES);
  if (entry === Entry.TansPair) store<u16>(symbols + (index << 1), found >> 16);
  else store<u8>(symbols + index, entry === Entry.Rans ? ransSymbolOf(found) : found >> 16);
  const step = entry === Entry.Rans ? ransStep(found, LANE_QUOTIENTS + lane, k) : found & 0xffff;
  const width = step & WIDTH_MASK;
  store<u16>(lane, ((step >> WIDTH_BITS) | <u32>lowBits(peek(position), width)) << ENTRY_LOG, VECTOR_SLOTS);
  moveTo(position + width);
}

/** Splits each state into its slot and its quotient by 2^r, which in tANS is always 1. */
function splitStates(): void {
  const slotMask = i16x8.splat(<i16>(((<i32>1) << tableLog) - 1));
  for (let at = 0; at < lanes << 1; at += 16) {
    const states = i16x8.narrow_i32x4_u(v128.load(at << 1, STATES), v128.load(at << 1, STATES + 16));
    v128.store(at, i16x8.shl(v128.and(states, slotMask), ENTRY_LOG), VECTOR_SLOTS);
    v128.store(at, i16x8.shr_u(states, tableLog), LANE_QUOTIENTS);
  }
}

function joinStates(): void {
  for (let at = 0; at < lanes << 1; at += 16) {
    const slots = i16x8.shr_u(v128.load(at, VECTOR_SLOTS), ENTRY_LOG);
    const states = v128.or(i16x8.shl(v128.load(at, LANE_QUOTIENTS), tableLog), slots);
    v128.store(at << 1, i32x4.extend_low_i16x8_u(states), STATES);
    v128.store(at << 1, i32x4.extend_high_i16x8_u(states), STATES + 16);
  }
}

/** Serves any number of lanes, since a block may repeat a table with fewer. `k` is the accuracy of rANS. */
function decode(symbols: i32, contexts: i32, count: i32, entry: Entry, k: i32): void {
  splitStates();
  const bulk = lanes >= 16 ? count & -lanes : 0;
  if (bulk > 0 && contexts === 0) inline.always(popRounds(symbols, 0, bulk, false, entry, k));
  if (bulk > 0 && contexts !== 0 && entry !== Entry.TansPair)
    inline.always(popRounds(symbols, contexts, bulk, true, entry, k));
  for (let i = bulk; i < count; i++) popOne(symbols, contexts, i, entry, k);
  joinStates();
}

export function tansDecodeByVectors(symbols: i32, contexts: i32, count: i32): void {
  if (pairs === 0) inline.always(decode(symbols, contexts, count, Entry.TansByte, 0));
  if (pairs !== 0) inline.always(decode(symbols, 0, count, Entry.TansPair, 0));
}

export function ransDecodeByVectors(symbols: i32, contexts: i32, count: i32, accuracy: i32): void {
  inline.always(decode(symbols, contexts, count, Entry.Rans, accuracy));
}

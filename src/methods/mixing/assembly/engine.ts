// Predicting one binary decision from eight contexts, coding it, and learning from it. Each context is a lane.
//
// A lane's counter gives one input, and picks an entry of a map, which has learnt what such counters have meant and
// gives another. The 16 inputs are weighted by the sum of four rows of weights, to make the logit of a one.
// Probabilities are signed, with 0 for a half, so that a slot of zeros knows nothing.
import {
  LANES,
  MAP_BYTES,
  MAP_ENTRIES,
  MAPS,
  MAX_LOGIT,
  ROW_BYTES,
  ROWS,
  SETS,
  SLOTS,
  SQUASH,
  TABLE_LOG,
  WEIGHTS,
} from "../addresses";
import { codeBit } from "./coder";
import { COUNT_MASK } from "./slots";

const CERTAIN = 1 << TABLE_LOG;
/** 2^(-1/256), in 32 bits: a logit counts 256ths of a bit. */
const LOGIT_STEP: u64 = 4283353945;
/** Of 2^14. */
const FIRST_WEIGHT: i16 = 1800;
/** Lane 0 gives this in place of its counter. */
const BIAS: i16 = 1024;
/** The weights learn nothing from a smaller error. */
const LEAST_ERROR = 768;
/** The rate of learning starts this many times itself higher. The excess is kept in units of 2^-BOOST_BITS. */
const FIRST_BOOST = 3;
const BOOST_BITS = 19;
const BOOST_DECAY = 16;
/** Odd lanes keep to map 0, unless it is this one that is asked for. */
export const OWN_MAP = MAPS - 1;

let rate = 0;
let boost = 0;
/** What a count falls back to when its counter guesses wrong. */
let countAfterMiss = 0;

export function startEngine(newRate: i32, newCountAfterMiss: i32): void {
  rate = newRate;
  countAfterMiss = newCountAfterMiss;
  boost = (FIRST_BOOST * rate) << BOOST_BITS;
  for (let logit = 0, odds: u64 = 1 << 32; logit <= MAX_LOGIT; logit++, odds = (odds * LOGIT_STEP) >> 32) {
    const ones = <i32>(((<u64>CERTAIN) << 32) / (((<u64>1) << 32) + odds));
    store<u16>((MAX_LOGIT + logit) << 1, ones, SQUASH);
    store<u16>((MAX_LOGIT - logit) << 1, CERTAIN - ones, SQUASH);
  }
  memory.fill(WEIGHTS, 0, SETS * ROWS * ROW_BYTES);
  for (let at = 0; at < ROWS * ROW_BYTES; at += 16) v128.store(at, i16x8.splat(FIRST_WEIGHT), WEIGHTS);
  for (let entry = 0; entry < (MAPS * MAP_BYTES) / (2 * LANES); entry++) {
    const middle = ((entry >> 6) & COUNT_MASK) === 0 ? 0 : (entry << 10) + 512;
    v128.store(entry * 2 * LANES, i16x8.splat(<i16>middle), MAP_ENTRIES);
  }
}

/** The bits of a float are its exponent and then its mantissa: a logarithm, exact at powers of two and linear between. */
function logRatios(ones: v128): v128 {
  const zeros = v128.xor(ones, i32x4.splat(CERTAIN - 1));
  return i32x4.shr_s(i32x4.sub(f32x4.convert_i32x4_s(ones), f32x4.convert_i32x4_s(zeros)), 14);
}

/** Logits in 512ths of a bit. An entry stops moving 64 short of either end, so these stay within 5,200 of 0. */
function stretch(entries: v128): v128 {
  const ones = v128.xor(entries, i16x8.splat(-0x8000));
  const low = inline.always(logRatios(i32x4.extend_low_i16x8_u(ones)));
  return i16x8.narrow_i32x4_s(low, inline.always(logRatios(i32x4.extend_high_i16x8_u(ones))));
}

function sumRows(a: i32, b: i32, c: i32, d: i32, half: i32): v128 {
  const two = i16x8.add_sat_s(v128.load(a + half, WEIGHTS), v128.load(b + half, WEIGHTS));
  return i16x8.add_sat_s(i16x8.add_sat_s(two, v128.load(c + half, WEIGHTS)), v128.load(d + half, WEIGHTS));
}

function adjust(row: i32, low: v128, high: v128): void {
  v128.store(row, i16x8.add_sat_s(v128.load(row, WEIGHTS), low), WEIGHTS);
  v128.store(row, i16x8.add_sat_s(v128.load(row, WEIGHTS + 16), high), WEIGHTS + 16);
}

/** `sign` is -1 after a zero and 0 after a one, in every lane. */
function nextCounters(counters: v128, sign: v128): v128 {
  const counts = v128.and(counters, i16x8.splat(<i16>COUNT_MASK));
  const probabilities = i16x8.shr_s(counters, 4);
  // In 256ths: 1 / (count + 1.5) at first, and then falling faster, to 1 / 64.
  const rateOfCount = i8x16(-85, 102, 73, 57, 47, 39, 34, 30, 23, 18, 14, 11, 8, 6, 5, 4);
  const rates = i16x8.shl(i8x16.swizzle(rateOfCount, v128.or(counts, i16x8.splat(-0x8000))), 7);
  const distances = i16x8.sub(v128.xor(sign, i16x8.splat(2047)), probabilities);
  const moved = i16x8.add(probabilities, i16x8.q15mulr_sat_s(distances, rates));
  const wrong = i16x8.shr_s(v128.xor(counters, sign), 15);
  const limits = v128.bitselect(i16x8.splat(<i16>countAfterMiss), i16x8.splat(<i16>COUNT_MASK), wrong);
  return v128.or(i16x8.shl(moved, 4), i16x8.min_s(i16x8.add(counts, i16x8.splat(1)), limits));
}

/**
 * Codes a decision with counter `node`, 1 to 15, of each lane's slot, and returns it. `first`, `second` and `third`
 * pick rows of weights, and are below ROWS. The inputs add up to less than 2^16 in size, so no sum overflows.
 */
export function decide(given: i32, node: i32, map: i32, first: i32, second: i32, third: i32): i32 {
  const offset = node << 1;
  let counters = v128.load16_splat(load<i32>(SLOTS) + offset);
  counters = v128.load16_lane(load<i32>(SLOTS, 4) + offset, counters, 1);
  counters = v128.load16_lane(load<i32>(SLOTS, 8) + offset, counters, 2);
  counters = v128.load16_lane(load<i32>(SLOTS, 12) + offset, counters, 3);
  counters = v128.load16_lane(load<i32>(SLOTS, 16) + offset, counters, 4);
  counters = v128.load16_lane(load<i32>(SLOTS, 20) + offset, counters, 5);
  counters = v128.load16_lane(load<i32>(SLOTS, 24) + offset, counters, 6);
  counters = v128.load16_lane(load<i32>(SLOTS, 28) + offset, counters, 7);

  const own = map === OWN_MAP;
  const counts = v128.and(counters, i16x8.splat(<i16>COUNT_MASK));
  const maps = v128.or(
    i32x4.splat(map * MAP_BYTES * select(0x10001, 1, own)),
    i16x8(0, 2, 4, 6, 8, 10, 12, 14),
  );
  const places = v128.or(v128.or(maps, i16x8.shl(counts, 10)), i16x8.shl(i16x8.shr_u(counters, 10), 4));
  let entries = v128.load16_splat(i16x8.extract_lane_u(places, 0), MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 1), entries, 1, MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 2), entries, 2, MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 3), entries, 3, MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 4), entries, 4, MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 5), entries, 5, MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 6), entries, 6, MAP_ENTRIES);
  entries = v128.load16_lane(i16x8.extract_lane_u(places, 7), entries, 7, MAP_ENTRIES);

  const seasoned = i16x8.bitmask(i16x8.gt_s(counts, i16x8.splat(2))) | ((<i32>own) << LANES);
  const a = first * ROW_BYTES;
  const b = (ROWS + second) * ROW_BYTES;
  const c = (2 * ROWS + third) * ROW_BYTES;
  const d = (3 * ROWS + seasoned) * ROW_BYTES;
  const direct = i16x8.replace_lane(i16x8.shr_s(counters, 4), 0, BIAS);
  const mapped = inline.always(stretch(entries));
  let sums = i32x4.add(
    i32x4.dot_i16x8_s(direct, inline.always(sumRows(a, b, c, d, 0))),
    i32x4.dot_i16x8_s(mapped, inline.always(sumRows(a, b, c, d, 16))),
  );
  sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  const logit = (i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1)) >> 15;
  const ones = <i32>load<u16>((max(min(logit, MAX_LOGIT), -MAX_LOGIT) + MAX_LOGIT) << 1, SQUASH);
  const bit = inline.always(codeBit(given, ones));

  const sign = i16x8.splat(<i16>(bit - 1));
  counters = inline.always(nextCounters(counters, sign));
  v128.store16_lane(load<i32>(SLOTS) + offset, counters, 0);
  v128.store16_lane(load<i32>(SLOTS, 4) + offset, counters, 1);
  v128.store16_lane(load<i32>(SLOTS, 8) + offset, counters, 2);
  v128.store16_lane(load<i32>(SLOTS, 12) + offset, counters, 3);
  v128.store16_lane(load<i32>(SLOTS, 16) + offset, counters, 4);
  v128.store16_lane(load<i32>(SLOTS, 20) + offset, counters, 5);
  v128.store16_lane(load<i32>(SLOTS, 24) + offset, counters, 6);
  v128.store16_lane(load<i32>(SLOTS, 28) + offset, counters, 7);

  const halfWay = i16x8.sub(v128.xor(sign, i16x8.splat(0x3fff)), i16x8.shr_s(entries, 1));
  entries = i16x8.add(entries, i16x8.shr_s(i16x8.add(halfWay, i16x8.splat(32)), 6));
  v128.store16_lane(i16x8.extract_lane_u(places, 0), entries, 0, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 1), entries, 1, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 2), entries, 2, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 3), entries, 3, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 4), entries, 4, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 5), entries, 5, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 6), entries, 6, MAP_ENTRIES);
  v128.store16_lane(i16x8.extract_lane_u(places, 7), entries, 7, MAP_ENTRIES);

  const error = (bit << TABLE_LOG) - ones;
  if (abs(error) < LEAST_ERROR) return bit;
  const gain = i16x8.splat(<i16>((error * (rate + (boost >> BOOST_BITS))) >> 9));
  boost -= boost >> BOOST_DECAY;
  const low = i16x8.q15mulr_sat_s(direct, gain);
  const high = i16x8.q15mulr_sat_s(mapped, gain);
  inline.always(adjust(a, low, high));
  inline.always(adjust(b, low, high));
  inline.always(adjust(c, low, high));
  inline.always(adjust(d, low, high));
  return bit;
}

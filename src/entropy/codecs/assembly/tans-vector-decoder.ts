// The tANS decoder for long blocks: sixteen lanes or more, and r <= 12. It reads the same bits as tans-decoder.ts.
//
// Eight lanes take a step together. Only their entries are loaded one by one; vectors then sum the widths, and cut
// all eight fields from the stream at once. Each step waits long for the one before, which is what the other lanes hide.
import { SHUFFLE, SLOT_TABLES, STATES, STEPS_LOG, VECTOR_SLOTS, WIDTH_BITS } from "../addresses";
import {
  alphabet,
  chained,
  frequencyOf,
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

// An entry is two u16. The first is the next slot if the bits read are zero, above how many to read. The second is
// the symbol, or the pair that it stands for. While this runs, a lane holds the offset of its entry, as u16.
const ENTRY_LOG = 2;
const WIDTH_MASK = (1 << WIDTH_BITS) - 1;

enum Form {
  Bytes,
  InContext,
  Pairs,
}

export function suitsVectors(): bool {
  return lanes >= 16 && tableLog <= STEPS_LOG && !chained;
}

export function buildForVectors(table: i32, frequencies: i32): void {
  const slots = 1 << tableLog;
  const first = table << (tableLog + ENTRY_LOG);
  for (let symbol = 0, at = 0; symbol < alphabet; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    const yields = (pairs === 0 ? symbol : <i32>load<u16>(pairs + (symbol << 1))) << 16;
    // Occurrence j leaves x = f + j.
    for (let x = frequency; x < frequency << 1; x++, at += 2) {
      const width = clz(x) - clz(slots);
      const entry = yields | (((x << width) - slots) << WIDTH_BITS) | width;
      store<i32>(first + ((<i32>load<u16>(at, SHUFFLE)) << ENTRY_LOG), entry, SLOT_TABLES);
    }
  }
}

/** `group` is the offset of some lane in VECTOR_SLOTS, from which `lane` counts. */
function entryFor(group: i32, contexts: i32, lane: i32, form: Form): i32 {
  const entry = <i32>load<u16>(group + (VECTOR_SLOTS + (lane << 1)));
  return form === Form.InContext
    ? entry + (inline.always(slotsFor(load<u8>(contexts + lane))) << ENTRY_LOG)
    : entry;
}

/** The entries of every other lane of eight. */
function gather(group: i32, contexts: i32, lane: i32, form: Form): v128 {
  let all = v128.load32_zero(inline.always(entryFor(group, contexts, lane, form)), SLOT_TABLES);
  all = v128.load32_lane(inline.always(entryFor(group, contexts, lane + 2, form)), all, 1, SLOT_TABLES);
  all = v128.load32_lane(inline.always(entryFor(group, contexts, lane + 4, form)), all, 2, SLOT_TABLES);
  return v128.load32_lane(inline.always(entryFor(group, contexts, lane + 6, form)), all, 3, SLOT_TABLES);
}

function interleave(even: v128, odd: v128): v128 {
  return i16x8.shuffle(even, odd, 0, 9, 2, 11, 4, 13, 6, 15);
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

/** Pops a multiple of eight symbols. */
function popEights(symbols: i32, contexts: i32, count: i32, form: Form): void {
  const step = form === Form.Pairs ? 16 : 8;
  const end = symbols + (count >> 3) * step;
  const groupMask = (lanes << 1) - 1;
  let group = 0;
  let symbolAt = symbols;
  let contextAt = contexts;
  // The byte to read next, and in every byte of a vector, how many of its bits are used up.
  let at = position >>> 3;
  let used = i8x16.splat(<i8>(position & 7));
  do {
    const even = inline.always(gather(group, contextAt, 0, form));
    const odd = inline.always(gather(group, contextAt, 1, form));
    const yields = inline.always(interleave(i32x4.shr_u(even, 16), odd));
    if (form === Form.Pairs) v128.store(symbolAt, yields);
    else v128.store64_lane(symbolAt, i8x16.narrow_i16x8_u(yields, yields), 0);

    const steps = inline.always(interleave(even, i32x4.shl(odd, 16)));
    const widths = i16x8.mul(v128.and(steps, i16x8.splat(<i16>WIDTH_MASK)), i8x16.splat(1));
    const ends = i16x8.add(inline.always(runningSums(widths)), used);
    const fields = v128.and(
      inline.always(fieldsAt(at, i16x8.sub(ends, widths))),
      inline.always(masksOf(widths)),
    );
    v128.store(group, i16x8.shl(v128.or(i16x8.shr_u(steps, WIDTH_BITS), fields), ENTRY_LOG), VECTOR_SLOTS);
    at += i8x16.extract_lane_u(ends, 15) >> 3;
    used = v128.and(
      i8x16.swizzle(ends, i8x16(15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15, 15)),
      i8x16.splat(7),
    );

    group = (group + 16) & groupMask;
    symbolAt += step;
    contextAt += 8;
  } while (symbolAt < end);
  moveTo((at << 3) + i8x16.extract_lane_u(used, 0));
}

function popOne(symbols: i32, contexts: i32, index: i32, form: Form): void {
  const group = (index & (lanes - 1)) << 1;
  const entry = load<u32>(inline.always(entryFor(group, contexts + index, 0, form)), SLOT_TABLES);
  if (form === Form.Pairs) store<u16>(symbols + (index << 1), entry >> 16);
  else store<u8>(symbols + index, entry >> 16);
  const width = entry & WIDTH_MASK;
  const slot = ((entry & 0xffff) >> WIDTH_BITS) | <u32>lowBits(peek(position), width);
  store<u16>(group, slot << ENTRY_LOG, VECTOR_SLOTS);
  moveTo(position + width);
}

/** Serves any number of lanes, since a block may repeat a table with fewer. */
export function decodeByVectors(symbols: i32, contexts: i32, count: i32): void {
  const slots = i16x8.splat(<i16>((<i32>1) << tableLog));
  for (let at = 0; at < lanes << 1; at += 16) {
    const states = i16x8.narrow_i32x4_u(v128.load(at << 1, STATES), v128.load(at << 1, STATES + 16));
    v128.store(at, i16x8.shl(i16x8.sub(states, slots), ENTRY_LOG), VECTOR_SLOTS);
  }

  const form = pairs !== 0 ? Form.Pairs : contexts !== 0 ? Form.InContext : Form.Bytes;
  const bulk = lanes >= 8 ? count & ~7 : 0;
  if (bulk > 0 && form === Form.Bytes) inline.always(popEights(symbols, 0, bulk, Form.Bytes));
  if (bulk > 0 && form === Form.InContext) inline.always(popEights(symbols, contexts, bulk, Form.InContext));
  if (bulk > 0 && form === Form.Pairs) inline.always(popEights(symbols, 0, bulk, Form.Pairs));
  for (let i = bulk; i < count; i++) popOne(symbols, contexts, i, form);

  for (let at = 0; at < lanes << 1; at += 16) {
    const states = i16x8.add(i16x8.shr_u(v128.load(at, VECTOR_SLOTS), ENTRY_LOG), slots);
    v128.store(at << 1, i32x4.extend_low_i16x8_u(states), STATES);
    v128.store(at << 1, i32x4.extend_high_i16x8_u(states), STATES + 16);
  }
}

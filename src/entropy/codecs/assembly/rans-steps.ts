// What vector-decoder.ts needs of rANS with fixed accuracy k. It serves where a state, of r + k + 1 bits, fits in 16.
//
// A pop reads at most r bits, so they all land in the state's slot. The state's quotient by 2^r is therefore known
// before they are read, and is kept apart.
import { SLOT_TABLES, STEP_TABLE_LOG, WIDTH_BITS } from "../addresses";
import { frequencyOf, tableLog } from "./stream";
import { bitsFrom, evenLanes, highHalves, lowHalves, oddLanes } from "./vectors";

// Each slot has an entry of 32 bits. From the lowest: 12 of slot - c, 8 of the symbol, and 12 of f - 1.
const SYMBOL_SHIFT = 12;
const FREQUENCY_SHIFT = 20;
const REMAINDER_MASK = (1 << SYMBOL_SHIFT) - 1;

/** A float has 23 bits of fraction, below an exponent to which this is added. */
const EXPONENT_BIAS = 127;
const FRACTION_BITS = 23;

export function statesFitSixteenBits(accuracy: i32): bool {
  return tableLog + accuracy < 16;
}

/** Tables must be built in ascending order, because the last store of each runs over into the next. */
export function ransBuildForVectors(table: i32, frequencies: i32): void {
  for (let symbol = 0, at = table << (tableLog + 2); symbol < 256; symbol++) {
    const frequency = frequencyOf(frequencies, symbol);
    const first = ((frequency - 1) << FREQUENCY_SHIFT) | (symbol << SYMBOL_SHIFT);
    let entries = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
    for (let slot = 0; slot < frequency; slot += 4) {
      v128.store(at + (slot << 2), entries, SLOT_TABLES);
      entries = i32x4.add(entries, i32x4.splat(4));
    }
    at += frequency << 2;
  }
}

export function ransSymbolOf(entry: u32): u32 {
  return (entry >> SYMBOL_SHIFT) & 255;
}

/** The step of one lane, by Equation (12). It updates the lane's quotient, a u16 at `quotient`. */
export function ransStep(entry: u32, quotient: i32, accuracy: i32): u32 {
  const x = load<u16>(quotient) * ((entry >> FREQUENCY_SHIFT) + 1) + (entry & REMAINDER_MASK);
  const width = tableLog + accuracy - (31 - clz(x));
  const state = x << width;
  store<u16>(quotient, state >> tableLog);
  return ((state & ((1 << tableLog) - 1)) << WIDTH_BITS) | width;
}

/** The same for eight lanes, given the entries of the even ones and of the odd. It also writes their symbols. */
export function ransEightSteps(even: v128, odd: v128, quotients: i32, symbols: i32, k: i32, r: i32): v128 {
  const low = inline.always(lowHalves(even, odd));
  const high = inline.always(highHalves(even, odd));
  const symbolWords = v128.or(i16x8.shr_u(low, SYMBOL_SHIFT), i16x8.shl(high, 16 - SYMBOL_SHIFT));
  const lowBytes = i8x16(0, 2, 4, 6, 8, 10, 12, 14, 0, 2, 4, 6, 8, 10, 12, 14);
  v128.store64_lane(symbols, i8x16.swizzle(symbolWords, lowBytes), 0);

  const quotient = v128.load(quotients);
  const product = i16x8.add(i16x8.mul(quotient, i16x8.shr_u(high, FREQUENCY_SHIFT - 16)), quotient);
  const x = i16x8.add(product, v128.and(low, i16x8.splat(<i16>REMAINDER_MASK)));

  // Converting x to a float does what vectors have no instruction for: it counts the bits of each lane, in the
  // exponent, and shifts them to the top, in the fraction.
  const evenFloats = f32x4.convert_i32x4_s(inline.always(evenLanes(x)));
  const oddFloats = f32x4.convert_i32x4_s(inline.always(oddLanes(x)));
  const exponents = i16x8.shr_u(inline.always(highHalves(evenFloats, oddFloats)), FRACTION_BITS - 16);
  const widths = i16x8.sub(i16x8.splat(<i16>(EXPONENT_BIAS + r + k)), exponents);
  const xAtTop = v128.or(
    inline.always(bitsFrom(evenFloats, oddFloats, FRACTION_BITS - 15)),
    i16x8.splat(-0x8000),
  );

  v128.store(quotients, i16x8.shr_u(xAtTop, 15 - k));
  const slotsAtTop = i16x8.mul(xAtTop, i16x8.splat(<i16>((<i32>2) << k)));
  return v128.or(i16x8.shr_u(slotsAtTop, STEP_TABLE_LOG - r), widths);
}

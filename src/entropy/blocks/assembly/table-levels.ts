// A frequency table as it is stored: which symbols occur, in TABLE_SYMBOLS, and a level for each, in TABLE_LEVELS.
//
// A count c is only known to within about sqrt(c), so digits beyond that cost more in the table than they save in
// the payload. Levels therefore stand for weights that grow quadratically, which the decoder scales to 2^r slots.
// Where a block is long enough to pay for every digit, the levels are the exact frequencies instead.
import { FREQUENCIES_BYTES } from "../../codecs/addresses";
import { SLOT_SAVINGS, TABLE_LEVELS, TABLE_SYMBOLS } from "../addresses";
import { presentOfSixteen, totalCount } from "./counts";

export function symbolAt(index: i32): i32 {
  return load<u8>(index, TABLE_SYMBOLS);
}

export function levelAt(index: i32): i32 {
  return load<i32>(index << 2, TABLE_LEVELS);
}

/** The Rice parameter for the next level, given four times the running mean. */
export function riceWidth(mean: i32): i32 {
  return 29 - clz((mean + 1) | 4);
}

export function setLevel(index: i32, level: i32): void {
  store<i32>(index << 2, level, TABLE_LEVELS);
}

/** 1, 4, 11, 22, 37... */
function weightAt(index: i32): i64 {
  const level = levelAt(index);
  return 2 * level * level - 3 * level + 2;
}

function countAt(counts: i32, index: i32): f64 {
  return load<i32>(counts + (symbolAt(index) << 2));
}

/** Lists the symbols that occur, and returns how many do. */
export function listSymbols(counts: i32): i32 {
  let size = 0;
  for (let first = 0; first < 256; first += 16) {
    for (
      let present = inline.always(presentOfSixteen(counts + (first << 2)));
      present !== 0;
      present &= present - 1
    )
      store<u8>(size++, first + ctz(present), TABLE_SYMBOLS);
  }
  return size;
}

/** Sets each level to the one whose weight is nearest to count / unit. A larger unit is coarser and cheaper. */
export function quantize(counts: i32, size: i32, unit: f64): void {
  const scale = 8 / unit;
  for (let i = 0; i < size; i++)
    setLevel(i, <i32>(sqrt(max(countAt(counts, i) * scale - 7, 0)) * 0.25 + 1.25));
}

/** ln((f + 1) / f), by the same series as in symbols/normalize.ts. */
function slotSaving(frequency: i32): f64 {
  if (frequency === 1) return Math.LN2;
  const z: f64 = 1 / <f64>(2 * frequency + 1);
  const zz = z * z;
  let series: f64 = 1 / <f64>13;
  for (let odd = 11; odd > 0; odd -= 2) series = 1 / <f64>odd + zz * series;
  return 2 * z * series;
}

/** Sets the levels to the frequencies of least coded size: those of symbols/normalize.ts, which says why they are. */
export function makeExact(counts: i32, size: i32, tableLog: i32): void {
  const slots = 1 << tableLog;
  const total = <f64>totalCount(counts);
  let used = slots + 1;
  for (let target = <f64>slots; used > slots; target = max(0, target - (used - slots) - <f64>size / 16)) {
    used = 0;
    for (let i = 0; i < size; i++) {
      const share = (countAt(counts, i) / total) * target;
      const whole = <i32>share;
      setLevel(i, whole + <i32>(whole === 0 || share * slotSaving(whole) >= 1));
      used += levelAt(i);
    }
  }
  for (let i = 0; i < size; i++)
    store<f64>(i << 3, countAt(counts, i) * slotSaving(levelAt(i)), SLOT_SAVINGS);
  for (; used < slots; used++) {
    let best = 0;
    for (let i = 1, most = load<f64>(SLOT_SAVINGS); i < size; i++) {
      const saving = load<f64>(i << 3, SLOT_SAVINGS);
      if (saving <= most) continue;
      most = saving;
      best = i;
    }
    setLevel(best, levelAt(best) + 1);
    store<f64>(best << 3, countAt(counts, best) * slotSaving(levelAt(best)), SLOT_SAVINGS);
  }
}

/**
 * Fills a table of frequencies; see "Scaling" in docs/format.md. There must be no more symbols than slots,
 * and levels that are not exact must be from 1 to 4096.
 */
export function expand(frequencies: i32, size: i32, exact: bool, tableLog: i32): void {
  memory.fill(frequencies, 0, FREQUENCIES_BYTES);
  if (exact) {
    for (let i = 0; i < size; i++) store<u16>(frequencies + (symbolAt(i) << 1), levelAt(i));
    return;
  }

  // A symbol whose share is under one slot gets exactly one, which lowers the share of the others in turn.
  let slots: i64 = 0;
  let total: i64 = 0;
  let leastShared: i64 = 0;
  for (;;) {
    let left = (<i64>1) << tableLog;
    total = 0;
    for (let i = 0; i < size; i++) {
      const weight = inline.always(weightAt(i));
      left -= <i64>(weight < leastShared);
      total += select<i64>(0, weight, weight < leastShared);
    }
    if (left === slots) break;
    slots = left;
    leastShared = (total + slots - 1) / slots;
  }

  // Rounding the running total, rather than each share, makes the sum come out right. It stays below 2^49, so a
  // floating-point quotient rounds down to the exact one.
  let running = total >> 1;
  for (let i = 0, start = 0; i < size; i++) {
    const weight = inline.always(weightAt(i));
    running += select<i64>(0, weight * slots, weight < leastShared);
    const end = <i32>(<f64>running / <f64>total);
    store<u16>(frequencies + (symbolAt(i) << 1), max(end - start, 1));
    start = end;
  }
}

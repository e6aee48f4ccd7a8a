import { AnsError, describeValue } from "../../base/errors.js";
import { MAX_TABLE_LOG } from "../reference/table.js";

/**
 * Scales counts to frequencies that sum to 2^tableLog, give every present symbol a slot, and minimise the
 * coded size, the sum of count * log(2^tableLog / frequency). Counts need not be whole numbers.
 *
 * The size is convex in each frequency, so the best table is made of the 2^tableLog slots that save the most.
 * Rounding down leaves only slots that belong in it; the few still missing are handed out greedily.
 *
 * This takes any alphabet. The container uses the kernel `makeExact`, which must give the same for bytes.
 */
export function normalize(counts: ArrayLike<number>, tableLog: number): Uint32Array {
  const present = presentSymbols(counts, tableLog);
  const frequencies = new Uint32Array(counts.length);
  let missing = 2 ** tableLog - roundDown(counts, present, 2 ** tableLog, frequencies);

  const savings = present.map((symbol) => counts[symbol] * slotSaving(frequencies[symbol]));
  for (let node = present.length >> 1; node >= 0; node--) siftDown(present, savings, node);
  for (; missing > 0; missing--) {
    const symbol = present[0];
    savings[0] = counts[symbol] * slotSaving(++frequencies[symbol]);
    siftDown(present, savings, 0);
  }
  return frequencies;
}

function presentSymbols(counts: ArrayLike<number>, tableLog: number): number[] {
  if (!Number.isInteger(tableLog) || tableLog < 0 || tableLog > MAX_TABLE_LOG) {
    const message = `tableLog must be a whole number from 0 to ${MAX_TABLE_LOG}, not ${describeValue(tableLog)}`;
    throw new AnsError("INVALID_OPTION", message);
  }
  const present: number[] = [];
  let total = 0;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    const count = counts[symbol];
    if (!(Number.isFinite(count) && count >= 0)) {
      const message = `the count of symbol ${symbol} must be finite and not negative, not ${describeValue(count)}`;
      throw new AnsError("INVALID_INPUT", message);
    }
    if (count > 0) present.push(symbol);
    total += count;
  }
  if (total === 0) throw new AnsError("INVALID_INPUT", "at least one symbol must have a count above zero");
  if (total === Infinity) throw new AnsError("INVALID_INPUT", "the counts are too large to add up");
  if (present.length > 2 ** tableLog) {
    throw new AnsError("INVALID_INPUT", `${present.length} symbols do not fit in 2^${tableLog} slots`);
  }
  return present;
}

/**
 * Gives each symbol its first slot, and every further one that saves at least some common threshold, chosen so
 * that no more than `slots` are used. Returns the number used.
 */
function roundDown(
  counts: ArrayLike<number>,
  present: number[],
  slots: number,
  frequencies: Uint32Array,
): number {
  let total = 0;
  for (const symbol of present) total += counts[symbol];
  for (let target = slots; ; ) {
    let used = 0;
    for (const symbol of present) {
      const share = (counts[symbol] / total) * target;
      const whole = Math.floor(share);
      frequencies[symbol] = whole === 0 || share * slotSaving(whole) >= 1 ? whole + 1 : whole;
      used += frequencies[symbol];
    }
    if (used <= slots) return used;
    target = Math.max(0, target - (used - slots) - present.length / 16);
  }
}

/**
 * ln((f + 1) / f): what one more slot saves on each occurrence. A series rather than Math.log, whose last
 * digit differs between engines, so that the same input gives the same bytes everywhere.
 */
function slotSaving(frequency: number): number {
  if (frequency === 1) return Math.LN2;
  const z = 1 / (2 * frequency + 1);
  const zz = z * z;
  let series = 1 / 13;
  for (let odd = 11; odd > 0; odd -= 2) series = 1 / odd + zz * series;
  return 2 * z * series;
}

/** Restores a binary max-heap of symbols, keyed by saving and then by the lower symbol, below `node`. */
function siftDown(symbols: number[], savings: number[], node: number): void {
  const outranks = (a: number, b: number): boolean =>
    savings[a] > savings[b] || (savings[a] === savings[b] && symbols[a] < symbols[b]);
  for (let child = 2 * node + 1; child < symbols.length; node = child, child = 2 * node + 1) {
    if (child + 1 < symbols.length && outranks(child + 1, child)) child++;
    if (!outranks(child, node)) return;
    [symbols[node], symbols[child]] = [symbols[child], symbols[node]];
    [savings[node], savings[child]] = [savings[child], savings[node]];
  }
}

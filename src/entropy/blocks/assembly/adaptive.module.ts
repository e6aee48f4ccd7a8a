// The adaptive model: weights that decay between spans. With a rate of at most 7, their sum stays below 2^26.
import { HISTOGRAM_BYTES, WEIGHTS } from "../addresses";
import { totalCount } from "./counts";

export function adaptiveReset(): void {
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) v128.store(at, i32x4.splat(1), WEIGHTS);
}

/** Fills a table from the weights: a slot for every symbol, the rest in proportion, what is left to the heaviest. */
export function adaptiveFrequencies(frequencies: i32, tableLog: i32): void {
  let left = 1 << tableLog;
  const scale = ((<u64>(left - 256)) << 32) / <u32>totalCount(WEIGHTS);
  // The weight above the inverted symbol, so that the greatest key names the lowest of the heaviest.
  let heaviest: u64 = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    const weight = <u64>load<u32>(symbol << 2, WEIGHTS);
    const frequency = 1 + <i32>((weight * scale) >> 32);
    store<u16>(frequencies + (symbol << 1), frequency);
    left -= frequency;
    heaviest = max<u64>(heaviest, (weight << 8) | (255 - symbol));
  }
  const at = frequencies + ((255 - (<i32>heaviest & 255)) << 1);
  store<u16>(at, load<u16>(at) + left);
}

export function adaptiveUpdate(symbols: i32, count: i32, rate: i32): void {
  for (let at = 0; at < HISTOGRAM_BYTES; at += 16) {
    const weights = v128.load(at, WEIGHTS);
    v128.store(at, i32x4.sub(weights, i32x4.shr_u(weights, rate)), WEIGHTS);
  }
  for (let i = 0; i < count; i++) {
    const at = (<i32>load<u8>(symbols + i)) << 2;
    store<u32>(at, load<u32>(at, WEIGHTS) + 256, WEIGHTS);
  }
}

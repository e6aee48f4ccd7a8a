// Gathers samples for training, in bounded memory. If there are too many, it keeps an evenly spread share of them.
import { asBytes, type BinaryData, isBinaryData } from "../../base/binary-data.js";
import { AnsError, describeValue } from "../../base/errors.js";
import { MAX_MESSAGE } from "../format.js";

/** Samples end to end. Sample i is from `bounds[i]` to `bounds[i + 1]`. */
export interface Corpus {
  bytes: Uint8Array;
  bounds: number[];
}

const MIN_SAMPLES = 8;
const MAX_SAMPLES = 1 << 18;
const MAX_BYTES = 1 << 24;

/** A number from 0 to 1 for each index. Samples with low ones are kept. Unlike every nth, those follow no period. */
export const rankOf = (index: number): number => (Math.imul(index, 0x9e3779b9) >>> 0) / 2 ** 32;

function checkList(samples: unknown): void {
  if (typeof samples === "object" && samples !== null && Symbol.iterator in samples && !isBinaryData(samples))
    return;
  const given = isBinaryData(samples) ? "one array of bytes" : describeValue(samples);
  throw new AnsError("INVALID_INPUT", `expected a list of samples, not ${given}`);
}

/** Takes the first MAX_MESSAGE bytes of each sample, and passes over empty ones. */
export function gather(samples: Iterable<BinaryData>): Corpus {
  checkList(samples);
  const bytes = new Uint8Array(MAX_BYTES + MAX_MESSAGE);
  const bounds = [0];
  const ranks: number[] = [];
  let share = 1;
  let count = 0;

  const thin = (): void => {
    share *= 0.75;
    let kept = 0;
    for (const [index, rank] of ranks.entries()) {
      if (rank >= share) continue;
      bytes.copyWithin(bounds[kept], bounds[index], bounds[index + 1]);
      bounds[kept + 1] = bounds[kept] + bounds[index + 1] - bounds[index];
      ranks[kept++] = rank;
    }
    ranks.length = kept;
    bounds.length = kept + 1;
  };

  for (const data of samples) {
    const sample = asBytes(data);
    if (sample.length === 0) continue;
    const rank = rankOf(count++);
    if (rank >= share) continue;
    const head = sample.subarray(0, MAX_MESSAGE);
    bytes.set(head, bounds[ranks.length]);
    bounds.push(bounds[ranks.length] + head.length);
    ranks.push(rank);
    while (bounds[ranks.length] > MAX_BYTES || ranks.length > MAX_SAMPLES) thin();
  }
  if (count < MIN_SAMPLES) {
    const message = `too few samples: training needs at least ${MIN_SAMPLES} that are not empty, and got ${count}`;
    throw new AnsError("INVALID_INPUT", message);
  }
  return { bytes: bytes.subarray(0, bounds[ranks.length]), bounds };
}

import type { BinaryData } from "../base/binary-data.js";
import { trainDictionary } from "../history/encoder/train.js";
import { MAX_CONTENT } from "../history/format.js";
import { checkOptions, type Rules, wholeNumber } from "./options.js";

export interface TrainOptions {
  /** The most bytes that the dictionary may take, from 256 to 4 MiB. Default 65,536. */
  size?: number;
}

const DEFAULT_SIZE = 1 << 16;
const MIN_SIZE = 256;

export const trainRules: Rules = { size: /* @__PURE__ */ wholeNumber(MIN_SIZE, MAX_CONTENT) };

/** A dictionary file for messages like these, of which there must be 8 or more. The same samples give the same file. */
export function train(samples: Iterable<BinaryData>, options: TrainOptions = {}): Uint8Array {
  checkOptions(options, trainRules);
  return trainDictionary(samples, options.size ?? DEFAULT_SIZE);
}

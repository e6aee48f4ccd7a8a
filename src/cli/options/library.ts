// From flags to the library's options. The library holds the rules; breaking one is a usage error.
import { flushRules } from "../../api/live.js";
import { type CompressOptions, checkOptions, resolveSettings } from "../../api/options.js";
import { type TrainOptions, trainRules } from "../../api/train.js";
import { AnsError } from "../../base/errors.js";
import { threadRules } from "../../node/context.js";
import { UsageError } from "../errors.js";
import { fromEnvironment } from "./environment.js";
import type { Flags } from "./flags.js";

/** Where the library's messages name an option. Elsewhere "long" or "row" is an ordinary word, or the user's value. */
const OPTION_NAME = /(?<=^|does not go with |needs |contradicts |too short for )\w+/g;

/** Turns "tableLog must be ..." into "--table-log must be ...". */
function inFlagSpelling(message: string, options: object): string {
  const [sentence, ...quoted] = message.replace(", or true or false", "").split('"');
  const spelt = sentence.replace(OPTION_NAME, (word) =>
    Object.hasOwn(options, word) ? `--${word.replace(/[A-Z]/g, "-$&").toLowerCase()}` : word,
  );
  return [spelt, ...quoted].join('"');
}

function checked<Options extends object>(options: Options, check: (options: Options) => void): Options {
  try {
    check(options);
  } catch (error) {
    throw error instanceof AnsError ? new UsageError(inFlagSpelling(error.message, options)) : error;
  }
  return options;
}

export function toCompressOptions(flags: Flags): CompressOptions {
  const { level = fromEnvironment("ANS_LEVEL") } = flags;
  const { ultra, model, type, stride, row, shape, delta, blockSize, checksum } = flags;
  const { codec, shuffle, accuracy, tableLog, long, rsyncable, independentFlushes } = flags;
  const options = { level, ultra, model, type, stride, row, shape, delta, blockSize, checksum };
  return checked<CompressOptions>(
    { ...options, codec, shuffle, accuracy, tableLog, long, rsyncable, independentFlushes },
    resolveSettings,
  );
}

export function toThreads({ threads = fromEnvironment("ANS_THREADS") ?? 0 }: Flags): number {
  return checked({ threads }, (options) => checkOptions(options, threadRules)).threads;
}

export function toFlushTimeout({ flushTimeout }: Flags): number | undefined {
  return checked({ flushTimeout }, (options) => checkOptions(options, flushRules)).flushTimeout;
}

export function toTrainOptions({ maxDictionary }: Flags): TrainOptions {
  const check = (options: object): void => checkOptions(options, { maxDictionary: trainRules.size });
  return { size: checked({ maxDictionary }, check).maxDictionary };
}

import { isBinaryData } from "../base/binary-data.js";
import { AnsError, describeValue } from "../base/errors.js";
import { numberTypes, typeNamed } from "../base/number-types.js";
import { MAX_CHUNK } from "../base/zones.js";
import { type ByteRange, FrameReader } from "../container/reader.js";
import { Resources, type RestoreOptions, Restorer, type StartOptions } from "../container/restorer.js";
import type { Settings } from "../container/settings.js";
import { Base } from "../copies/base.js";
import { MIN_TABLE_LOG } from "../entropy/blocks/table-limits.js";
import { MAX_TABLE_LOG } from "../entropy/codecs/addresses.js";
import {
  type CodecName,
  type Coder,
  codecNames,
  MAX_ACCURACY,
  type Shuffle,
  shuffles,
} from "../entropy/codecs/index.js";
import { isDictionary } from "../history/dictionary.js";
import { models } from "../methods/settings.js";
import { DEFAULT_LEVEL } from "../select/levels.js";
import { type MethodOptions, resolveMethods } from "../select/options.js";
import { MAX_STRIDE } from "../transforms/numbers/shape.js";

export interface CompressOptions extends MethodOptions, StartOptions {
  /** Effort, 1 to 9; 1 is plain order 0. Default 5. */
  level?: number;
  /** Default `tans`; `rans` is rANS with fixed accuracy. */
  codec?: CodecName;
  /** How tANS spreads symbols over its table. Implies `tans`. Default `linear`. */
  shuffle?: Shuffle;
  /** The accuracy k, 0 to 8. Implies `rans`. Default 3. */
  accuracy?: number;
  /** r, 5 to 15: tables have 2^r slots. Default: chosen for each block. */
  tableLog?: number;
  /** The most bytes that one block may hold. */
  blockSize?: number;
  /** Whether to store checksums. Default `true`. */
  checksum?: boolean;
  /** Finds repeats this many bytes back; `true` is 512 MiB. Default none, or 128 MiB with `patchFrom`. */
  long?: boolean | number;
  /** Cuts chunks where the content says, so that a local change in the input makes a local change in the output. */
  rsyncable?: boolean;
  /** Codes what follows a flush without the bytes before it, so that its size tells nothing of them. Not with `long`. */
  independentFlushes?: boolean;
}

export interface DecompressOptions extends RestoreOptions {
  /** Only these bytes of the original. One that runs past the end is cut short. Except in a stream, a negative `start` counts from the end. */
  range?: ByteRange;
  /** Fail with `OUTPUT_LIMIT` rather than produce more bytes than this. */
  maxOutputLength?: number;
}

export type { Settings };

const MAX_LEVEL = 9;
const DEFAULT_ACCURACY = 3;
const MAX_DIMENSIONS = 32;
/** Smaller blocks share a chunk, so that they can share tables and a checksum. */
const MIN_CHUNK = 1 << 16;
export const LONG_WINDOW = 1 << 29;
const PATCH_WINDOW = 1 << 27;
/** Any less is likely to be meant as a power of two. */
const MIN_WINDOW = 1 << 10;

/** What an option accepts. */
export interface Rule {
  expected: string;
  accepts(value: unknown): boolean;
}

export type Rules = Record<string, Rule>;

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): Rule {
  return {
    expected: `a whole number ${max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`}`,
    accepts: (value) => typeof value === "number" && Number.isInteger(value) && value >= min && value <= max,
  };
}

function oneOf(choices: readonly unknown[]): Rule {
  return { expected: `one of ${choices.join(", ")}`, accepts: (value) => choices.includes(value) };
}

export const trueOrFalse: Rule = oneOf([true, false]);

const BINARY = "a typed array, DataView or ArrayBuffer";
export const binaryData: Rule = { expected: BINARY, accepts: isBinaryData };

const startRules: Record<keyof StartOptions, Rule> = {
  patchFrom: { expected: BINARY, accepts: (value) => value instanceof Base || isBinaryData(value) },
  dictionary: {
    expected: `a Dictionary or ${BINARY}`,
    accepts: (value) => isDictionary(value) || isBinaryData(value),
  },
};

export const compressRules: Record<keyof CompressOptions, Rule> = {
  level: wholeNumber(1, MAX_LEVEL),
  codec: oneOf(codecNames),
  shuffle: oneOf(shuffles),
  accuracy: wholeNumber(0, MAX_ACCURACY),
  tableLog: wholeNumber(MIN_TABLE_LOG, MAX_TABLE_LOG),
  ultra: trueOrFalse,
  model: oneOf(models),
  type: {
    expected: `one of ${numberTypes.join(", ")} or numpy's name for a type, such as float64, with be after it for big-endian`,
    accepts: (value) => typeNamed(value) !== undefined,
  },
  row: wholeNumber(1, MAX_CHUNK),
  shape: {
    expected: `1 to ${MAX_DIMENSIONS} dimensions, each a whole number of 1 or more`,
    accepts: (value) =>
      Array.isArray(value) &&
      wholeNumber(1, MAX_DIMENSIONS).accepts(value.length) &&
      Array.from(value).every(wholeNumber(1).accepts),
  },
  stride: wholeNumber(1, MAX_STRIDE),
  delta: trueOrFalse,
  blockSize: wholeNumber(1),
  checksum: trueOrFalse,
  long: {
    expected: `a size of ${MIN_WINDOW} bytes or more, or true or false`,
    accepts: (value) => trueOrFalse.accepts(value) || wholeNumber(MIN_WINDOW).accepts(value),
  },
  rsyncable: trueOrFalse,
  independentFlushes: trueOrFalse,
  ...startRules,
};

export const byteCount: Rule = wholeNumber(0);
export const byteLimit: Rule = {
  ...byteCount,
  accepts: (value) => value === Infinity || byteCount.accepts(value),
};
export const decompressRules: Record<keyof DecompressOptions, Rule> = {
  maxOutputLength: byteLimit,
  maxWindow: byteLimit,
  range: {
    expected:
      "{ start, length }, both whole numbers of 0 or more (except in a stream, start may count from the end)",
    accepts: (value) =>
      typeof value === "object" &&
      value !== null &&
      byteCount.accepts(Reflect.get(value, "start")) &&
      (Reflect.get(value, "length") === undefined
        ? Object.keys(value).every((key) => key === "start" || key === "length")
        : byteLimit.accepts(Reflect.get(value, "length"))),
  },
  ...startRules,
};

export function checkOptions(options: unknown, ...ruleSets: Rules[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new AnsError("INVALID_OPTION", `options must be an object, not ${describeValue(options)}`);
  }
  const unknown = Object.keys(options).find((name) => !ruleSets.some((rules) => Object.hasOwn(rules, name)));
  if (unknown !== undefined) {
    const known = ruleSets.flatMap(Object.keys).join(", ");
    throw new AnsError("INVALID_OPTION", `unknown option "${unknown}"; expected one of ${known}`);
  }
  for (const rules of ruleSets) {
    // By name, so that inherited options are checked too.
    for (const name of Object.keys(rules)) {
      const value: unknown = Reflect.get(options, name);
      if (value === undefined || rules[name].accepts(value)) continue;
      throw new AnsError(
        "INVALID_OPTION",
        `${name} must be ${rules[name].expected}, not ${describeValue(value)}`,
      );
    }
  }
}

function resolveCoder({ codec, shuffle, accuracy, model }: CompressOptions): Coder {
  const demands: { by: string; codec: CodecName }[] = [];
  if (codec !== undefined) demands.push({ by: `codec ${codec}`, codec });
  if (shuffle !== undefined) demands.push({ by: `shuffle ${shuffle}`, codec: "tans" });
  if (accuracy !== undefined) demands.push({ by: `accuracy ${accuracy}`, codec: "rans" });
  if (model === "adaptive") demands.push({ by: "model adaptive", codec: "rans" });
  const chosen = demands[0]?.codec ?? "tans";
  const clash = demands.find((demand) => demand.codec !== chosen);
  if (clash) {
    const message = `${clash.by} needs codec ${clash.codec}, which contradicts ${demands[0].by}`;
    throw new AnsError("INVALID_OPTION", message);
  }
  if (chosen === "tans") return { codec: chosen, shuffle: shuffle ?? "linear" };
  if (chosen === "rans") return { codec: chosen, accuracy: accuracy ?? DEFAULT_ACCURACY };
  return { codec: chosen };
}

/** Checks `options` and fills in the defaults. `extraRules` admit options that the caller reads itself. */
export function resolveSettings(options: CompressOptions = {}, ...extraRules: Rules[]): Settings {
  checkOptions(options, compressRules, ...extraRules);
  const { level = DEFAULT_LEVEL, patchFrom, independentFlushes } = options;
  // Copies from a window would reach back over a flush.
  const { long = patchFrom && !independentFlushes ? PATCH_WINDOW : false } = options;
  if (long && independentFlushes)
    throw new AnsError("INVALID_OPTION", "long does not go with independentFlushes");
  const methods = resolveMethods(options, level);
  // Messages have a coder and a model of their own, which would override those that the user names.
  const namesCoding =
    methods.methods ?? options.codec ?? options.shuffle ?? options.accuracy ?? options.tableLog;
  const blockSize = Math.min(options.blockSize ?? methods.search.chunkSize, MAX_CHUNK);
  return Object.assign(methods, {
    coder: resolveCoder(options),
    accuracy: options.accuracy,
    level,
    checksum: options.checksum ?? true,
    window: long === true ? LONG_WINDOW : long || 0,
    rsyncable: options.rsyncable ?? false,
    independentFlushes: independentFlushes ?? namesCoding !== undefined,
    chunkSize: blockSize * Math.ceil(MIN_CHUNK / blockSize),
    pairs: methods.pairs && options.tableLog === undefined,
    tableLog: options.tableLog,
    blockSize,
  });
}

/** Checks `options`, and returns what finds the chunks that they ask for and what finishes those. */
export function startDecoding(
  options: DecompressOptions = {},
  ...extraRules: Rules[]
): { reader: FrameReader; restorer: Restorer } {
  checkOptions(options, decompressRules, ...extraRules);
  const resources = new Resources(options);
  const reader = new FrameReader(options.maxOutputLength, options.range, (frame) => resources.admit(frame));
  return { reader, restorer: new Restorer(resources) };
}

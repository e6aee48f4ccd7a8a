// Sorting the one object of options that node:zlib's functions take: zlib's own, a Transform's, and the library's.
import type { TransformOptions } from "node:stream";
import { flushRules } from "../api/live.js";
import { outputRules } from "../api/one-shot.js";
import {
  byteCount,
  byteLimit,
  checkOptions,
  compressRules,
  decompressRules,
  type Rule,
  type Rules,
  trueOrFalse,
  wholeNumber,
} from "../api/options.js";
import type { CompressAsyncOptions, DecompressAsyncOptions } from "../node/calls.js";
import { threadRules } from "../node/context.js";
import { signalRules } from "../node/host.js";
import type { CompressStreamOptions } from "../node/streams.js";

export interface ZlibOptions {
  /** Accepted, and without effect: output comes a chunk of the format at a time. */
  chunkSize?: number;
  /** The kind of flush that a compressing stream makes after every write. Default `Z_NO_FLUSH`. */
  flush?: number;
  /**
   * When decompressing, `BROTLI_OPERATION_FLUSH` or `Z_FULL_FLUSH` lets the input stop short, and gives its whole
   * chunks. `Z_SYNC_FLUSH` does not, because it has the same value as `BROTLI_OPERATION_FINISH`.
   */
  finishFlush?: number;
  /** Makes a call give `{ buffer, engine }` in place of the buffer. */
  info?: boolean;
  /** Fail with `OUTPUT_LIMIT` rather than produce more bytes than this, in either direction. */
  maxOutputLength?: number;
}

const transformRules = {
  highWaterMark: byteCount,
  readableHighWaterMark: byteCount,
  writableHighWaterMark: byteCount,
  defaultEncoding: { expected: "an encoding", accepts: (value) => Buffer.isEncoding(String(value)) },
  allowHalfOpen: trueOrFalse,
  autoDestroy: trueOrFalse,
  emitClose: trueOrFalse,
} satisfies Rules;

/** A Transform's other options. These streams carry only bytes, so they ignore them, as zlib's do. */
const IGNORED = [
  "encoding",
  "decodeStrings",
  "objectMode",
  "readableObjectMode",
  "writableObjectMode",
] as const;

/** Every function takes all of these, and ignores those that are for the other direction, or for streams alone. */
export type Options = ZlibOptions &
  CompressAsyncOptions &
  CompressStreamOptions &
  DecompressAsyncOptions &
  Pick<TransformOptions, keyof typeof transformRules | (typeof IGNORED)[number]>;

// The values of zlib.constants, which would take a millisecond to load.
export const Z_NO_FLUSH = 0;
export const Z_FINISH = 4;
const Z_TREES = 6;
const Z_DEFAULT_COMPRESSION = -1;
const BROTLI_OPERATION_FINISH = 2;

export const flushKind: Rule = wholeNumber(Z_NO_FLUSH, Z_TREES);

const zlibRules: Record<keyof ZlibOptions, Rule> = {
  chunkSize: wholeNumber(1),
  flush: flushKind,
  finishFlush: flushKind,
  info: trueOrFalse,
  maxOutputLength: byteLimit,
};

/** The rules of the options that `ans-codec/node` adds to those of the synchronous calls. */
export const asyncRules: Rules = { ...threadRules, ...signalRules };

const KNOWN = new Set([
  ...[zlibRules, transformRules, compressRules, decompressRules, outputRules, asyncRules, flushRules].flatMap(
    Object.keys,
  ),
  ...IGNORED,
]);

interface SortedOptions {
  flush: number;
  /** Whether input that is cut short gives its whole chunks, and no error. */
  mayStopShort: boolean;
  info: boolean;
  maxOutputLength: number;
  transform: TransformOptions;
  /** Those that `libraryRules` name, and any unknown ones, which the library will refuse. */
  library: Options;
}

export function sortOptions(given: Options | null | undefined, libraryRules: Rules): SortedOptions {
  const options = given ?? {};
  if (typeof options !== "object" || Array.isArray(options)) checkOptions(options);
  const pick = (wanted: (name: string) => boolean): Options =>
    Object.fromEntries(
      Object.entries(options).filter(([name, value]) => value !== undefined && wanted(name)),
    );
  const own = pick((name) => Object.hasOwn(zlibRules, name));
  const transform = pick((name) => Object.hasOwn(transformRules, name));
  const library = pick((name) => Object.hasOwn(libraryRules, name) || !KNOWN.has(name));
  checkOptions({ ...own, ...transform }, zlibRules, transformRules);
  if (library.level === Z_DEFAULT_COMPRESSION) library.level = undefined;
  const { flush = Z_NO_FLUSH, finishFlush = Z_FINISH, info = false, maxOutputLength = Infinity } = own;
  const mayStopShort = finishFlush !== Z_FINISH && finishFlush !== BROTLI_OPERATION_FINISH;
  return { flush, mayStopShort, info, maxOutputLength, transform: transform as TransformOptions, library };
}

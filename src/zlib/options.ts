// node:zlib's own options. Whatever is not named here goes to the library, which checks it.
import { byteCount, checkOptions, type Rule, trueOrFalse, wholeNumber } from "../api/options.js";

export interface ZlibOptions {
  /** Accepted, and without effect: output comes a chunk of the format at a time. */
  chunkSize?: number;
  /** A compressing stream flushes after every write, unless this is `Z_NO_FLUSH`, the default. */
  flush?: number;
  /** When decompressing, any kind but `Z_FINISH` lets the input stop short, and gives its whole chunks. */
  finishFlush?: number;
  /** Makes a call give `{ buffer, engine }` in place of the buffer. */
  info?: boolean;
  /** Fail with `OUTPUT_LIMIT` rather than produce more bytes than this, in either direction. */
  maxOutputLength?: number;
}

// The values of zlib.constants, which would take a millisecond to load.
export const Z_NO_FLUSH = 0;
export const Z_FINISH = 4;
const Z_TREES = 6;
const Z_DEFAULT_COMPRESSION = -1;

export const flushKind: Rule = wholeNumber(Z_NO_FLUSH, Z_TREES);

const zlibRules: Record<keyof ZlibOptions, Rule> = {
  chunkSize: wholeNumber(1),
  flush: flushKind,
  finishFlush: flushKind,
  info: trueOrFalse,
  maxOutputLength: { ...byteCount, accepts: (value) => value === Infinity || byteCount.accepts(value) },
};

/** Checks zlib's options, and parts them from the library's. */
export function split<Options extends ZlibOptions>(
  options: Options | null | undefined,
): [Required<Omit<ZlibOptions, "chunkSize">>, Omit<Options, keyof ZlibOptions>] {
  const given = options ?? ({} as Options);
  if (typeof given !== "object" || Array.isArray(given)) checkOptions(given);
  const {
    chunkSize,
    flush = Z_NO_FLUSH,
    finishFlush = Z_FINISH,
    info = false,
    maxOutputLength = Infinity,
    ...rest
  } = given;
  const own = { flush, finishFlush, info, maxOutputLength };
  checkOptions({ ...own, chunkSize }, zlibRules);
  if (Reflect.get(rest, "level") === Z_DEFAULT_COMPRESSION) Reflect.deleteProperty(rest, "level");
  return [own, rest];
}

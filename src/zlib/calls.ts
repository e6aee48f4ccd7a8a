import { compress, decompress, outputRules } from "../api/one-shot.js";
import { compressRules, decompressRules, type Rules } from "../api/options.js";
import { asBytes, type BinaryData } from "../base/binary-data.js";
import { AnsError, describeValue, outputLimitError } from "../base/errors.js";
import { FrameReader } from "../container/reader.js";
import { compressAsync, decompressAsync } from "../node/calls.js";
import { asyncRules, type Options, sortOptions } from "./options.js";
import { isTruncation } from "./streams.js";

/** A string is taken as UTF-8. */
export type InputType = string | BinaryData;
export type Callback<Result = Buffer> = (error: Error | null, result: Result) => void;

/** What a call gives with the option `info`. */
export interface Info {
  buffer: Buffer;
  engine: { bytesWritten: number };
}

export interface SyncCall {
  (input: InputType, options: Options & { info: true }): Info;
  (input: InputType, options?: Options): Buffer;
}

export interface CallbackCall {
  (input: InputType, options: Options & { info: true }, callback: Callback<Info>): void;
  (input: InputType, callback: Callback): void;
  (input: InputType, options: Options | undefined, callback: Callback): void;
  /** Only a type, from which `util.promisify` takes its own. */
  __promisify__(input: InputType, options?: Options): Promise<Buffer>;
}

/** A call as the library is to be given it, and what makes zlib's result of the library's. */
interface Call {
  bytes: Uint8Array;
  options: Options;
  finish(output: Uint8Array): Buffer | Info;
}

/** `extraRules` name the options that the library's function takes, besides those of its direction. */
type Prepare = (input: InputType, options: Options | undefined, extraRules?: Rules) => Call;

function prepare(
  input: InputType,
  given: Options | undefined,
  rules: Rules,
): Call & { mayStopShort: boolean } {
  const { library, maxOutputLength, info, mayStopShort } = sortOptions(given, rules);
  const bytes = typeof input === "string" ? Buffer.from(input) : asBytes(input);
  const finish = (output: Uint8Array): Buffer | Info => {
    if (output.length > maxOutputLength) throw outputLimitError(maxOutputLength);
    const buffer = Buffer.from(output.buffer, output.byteOffset, output.length);
    return info ? { buffer, engine: { bytesWritten: bytes.length } } : buffer;
  };
  return { bytes, options: library, finish, mayStopShort };
}

/** If `bytes` are cut short, the length of the original in their whole chunks. */
function lengthBeforeCut(bytes: Uint8Array): number | undefined {
  const reader = new FrameReader();
  let length = 0;
  try {
    for (const { header } of reader.push(bytes)) length = header.start + header.size;
    reader.end();
  } catch (error) {
    if (isTruncation(error)) return length;
  }
  return undefined;
}

const compressing: Prepare = (input, given, extraRules) =>
  prepare(input, given, { ...compressRules, ...extraRules });

const decompressing: Prepare = (input, given, extraRules) => {
  const rules = { ...decompressRules, ...outputRules, ...extraRules };
  const { bytes, options, finish, mayStopShort } = prepare(input, given, rules);
  const length = mayStopShort ? lengthBeforeCut(bytes) : undefined;
  if (length === undefined) return { bytes, options, finish };
  // A range is done before the cut is met, provided that a frame has begun.
  const intact = length > 0 ? bytes : compress(new Uint8Array(0));
  return { bytes: intact, options: { range: { start: 0, length }, ...options }, finish };
};

function synchronous(prepare: Prepare, run: (bytes: Uint8Array, options: Options) => Uint8Array): SyncCall {
  return ((input, given) => {
    const { bytes, options, finish } = prepare(input, given);
    return finish(run(bytes, options));
  }) as SyncCall;
}

function withCallback(
  prepare: Prepare,
  run: (bytes: Uint8Array, options: Options) => Promise<Uint8Array>,
): CallbackCall {
  return ((input: InputType, second: unknown, third?: unknown): void => {
    const [given, callback] = typeof second === "function" ? [undefined, second] : [second, third];
    if (typeof callback !== "function")
      throw new AnsError("INVALID_INPUT", `expected a callback, not ${describeValue(callback)}`);
    const { bytes, options, finish } = prepare(input, given as Options | undefined, asyncRules);
    // Outside the promise, so that what the callback throws is an uncaught exception, as it is from zlib.
    run(bytes, options)
      .then(finish)
      .then(
        (result) => process.nextTick(callback, null, result),
        (error) => process.nextTick(callback, error),
      );
  }) as CallbackCall;
}

export const ansCompressSync = synchronous(compressing, compress);
export const ansDecompressSync = synchronous(decompressing, decompress);
export const ansCompress = withCallback(compressing, compressAsync);
export const ansDecompress = withCallback(decompressing, decompressAsync);

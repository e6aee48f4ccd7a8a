import { compress, decompress } from "../api/one-shot.js";
import { asBytes, type BinaryData } from "../base/binary-data.js";
import { AnsError, describeValue, outputLimitError } from "../base/errors.js";
import { FrameReader } from "../container/reader.js";
import {
  type CompressAsyncOptions,
  compressAsync,
  type DecompressAsyncOptions,
  decompressAsync,
} from "../node/calls.js";
import { split, Z_FINISH, type ZlibOptions } from "./options.js";
import { isTruncation } from "./streams.js";

/** A string is taken as UTF-8. */
export type InputType = string | BinaryData;
export type Callback<Result = Buffer> = (error: Error | null, result: Result) => void;

/** What a call gives with the option `info`. */
export interface Info {
  buffer: Buffer;
  engine: { bytesWritten: number };
}

export interface SyncCall<Options> {
  (input: InputType, options: Options & ZlibOptions & { info: true }): Info;
  (input: InputType, options?: Options & ZlibOptions): Buffer;
}

export interface CallbackCall<Options> {
  (input: InputType, options: Options & ZlibOptions & { info: true }, callback: Callback<Info>): void;
  (input: InputType, callback: Callback): void;
  (input: InputType, options: (Options & ZlibOptions) | undefined, callback: Callback): void;
  /** Only a type, from which `util.promisify` takes its own. */
  __promisify__(input: InputType, options?: Options & ZlibOptions): Promise<Buffer>;
}

/** A call as the library is to be given it, and what makes zlib's result of the library's. */
interface Call<Options> {
  bytes: Uint8Array;
  options: Options;
  finish(output: Uint8Array): Buffer | Info;
}

type Prepare<Options> = (input: InputType, options: (Options & ZlibOptions) | undefined) => Call<Options>;

function prepare<Options extends object>(input: InputType, given: (Options & ZlibOptions) | undefined) {
  const [own, options] = split(given);
  const bytes = typeof input === "string" ? Buffer.from(input) : asBytes(input);
  const finish = (output: Uint8Array): Buffer | Info => {
    if (output.length > own.maxOutputLength) throw outputLimitError(own.maxOutputLength);
    const buffer = Buffer.from(output.buffer, output.byteOffset, output.length);
    return own.info ? { buffer, engine: { bytesWritten: bytes.length } } : buffer;
  };
  return { bytes, options, finish, ...own };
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

const compressing: Prepare<CompressAsyncOptions> = prepare;

const decompressing: Prepare<DecompressAsyncOptions> = (input, given) => {
  const { bytes, options, finish, finishFlush, maxOutputLength } = prepare(input, given);
  const length = finishFlush === Z_FINISH ? undefined : lengthBeforeCut(bytes);
  if (length === undefined) return { bytes, options: { ...options, maxOutputLength }, finish };
  // A range is done before the cut is met, provided that a frame has begun.
  const intact = length > 0 ? bytes : compress(new Uint8Array(0));
  return { bytes: intact, options: { range: { start: 0, length }, ...options, maxOutputLength }, finish };
};

function synchronous<Options extends { threads?: number }>(
  prepare: Prepare<Options>,
  run: (bytes: Uint8Array, options: Omit<Options, "threads">) => Uint8Array,
): SyncCall<Options> {
  return ((input, given) => {
    const { bytes, options, finish } = prepare(input, given);
    // So that one object of options serves both kinds of call.
    const { threads: _, ...rest } = options;
    return finish(run(bytes, rest));
  }) as SyncCall<Options>;
}

function withCallback<Options>(
  prepare: Prepare<Options>,
  run: (bytes: Uint8Array, options: Options) => Promise<Uint8Array>,
): CallbackCall<Options> {
  return ((input: InputType, second: unknown, third?: unknown): void => {
    const [given, callback] = typeof second === "function" ? [undefined, second] : [second, third];
    if (typeof callback !== "function")
      throw new AnsError("INVALID_INPUT", `expected a callback, not ${describeValue(callback)}`);
    const { bytes, options, finish } = prepare(input, given as Parameters<typeof prepare>[1]);
    // Outside the promise, so that what the callback throws is an uncaught exception, as it is from zlib.
    run(bytes, options)
      .then(finish)
      .then(
        (result) => process.nextTick(callback, null, result),
        (error) => process.nextTick(callback, error),
      );
  }) as CallbackCall<Options>;
}

export const ansCompressSync = synchronous(compressing, compress);
export const ansDecompressSync = synchronous(decompressing, decompress);
export const ansCompress = withCallback(compressing, compressAsync);
export const ansDecompress = withCallback(decompressing, decompressAsync);

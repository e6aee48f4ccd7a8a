import { finished, type Transform, type TransformCallback } from "node:stream";
import { checkOptions } from "../api/options.js";
import { AnsError, outputLimitError } from "../base/errors.js";
import {
  Compressing,
  type CompressStreamOptions,
  Decompressing,
  type DecompressStreamOptions,
} from "../node/streams.js";
import { flushKind, split, Z_FINISH, Z_NO_FLUSH, type ZlibOptions } from "./options.js";

export type AnsCompressOptions = CompressStreamOptions & ZlibOptions;
export type AnsDecompressOptions = DecompressStreamOptions & ZlibOptions;

type Done = (error?: Error | null) => void;

export interface AnsStream extends Transform {
  /** The bytes of input that have been taken in. */
  readonly bytesWritten: number;
  /** Calls back once all that was written before has been coded. Every kind but `Z_NO_FLUSH` is the same. */
  flush(kind?: number, callback?: Done): void;
  flush(callback?: Done): void;
  /** Destroys the stream, and calls back once it has closed. */
  close(callback?: () => void): void;
}

const NO_BYTES = Buffer.alloc(0);

function flushArguments(
  first: number | Done | undefined,
  second: Done | undefined,
): [number | undefined, Done] {
  const [kind, callback = () => {}] = typeof first === "function" ? [undefined, first] : [first, second];
  checkOptions({ kind }, { kind: flushKind });
  return [kind, callback];
}

/** Calls back once the writes so far have been taken in. */
function afterWrites(stream: Transform, callback: Done): void {
  if (stream.writableEnded) finished(stream, { readable: false }, callback);
  else stream.write(NO_BYTES, callback);
}

function close(stream: Transform, callback: (() => void) | undefined): void {
  if (callback && stream.closed) process.nextTick(callback);
  else if (callback) stream.once("close", callback);
  stream.destroy();
}

class AnsCompress extends Compressing implements AnsStream {
  bytesWritten = 0;
  private bytesMade = 0;
  private readonly limit: number;
  private readonly flushesEachWrite: boolean;

  constructor(options: AnsCompressOptions | undefined) {
    const [{ flush, maxOutputLength }, rest] = split(options);
    super(rest);
    this.limit = maxOutputLength;
    this.flushesEachWrite = flush !== Z_NO_FLUSH;
  }

  override flush(first?: number | Done, second?: Done): void {
    const [kind, callback] = flushArguments(first, second);
    if (kind === Z_NO_FLUSH) afterWrites(this, callback);
    else super.flush(callback);
  }

  close(callback?: () => void): void {
    close(this, callback);
  }

  override push(chunk: Buffer | null): boolean {
    this.bytesMade += chunk?.length ?? 0;
    if (this.bytesMade <= this.limit) return super.push(chunk);
    this.destroy(outputLimitError(this.limit));
    return false;
  }

  protected override async accept(chunk: Buffer): Promise<void> {
    this.bytesWritten += chunk.length;
    await super.accept(chunk);
    if (this.flushesEachWrite) await this.context.flush();
  }
}

class AnsDecompress extends Decompressing implements AnsStream {
  bytesWritten = 0;
  private readonly mayStopShort: boolean;

  constructor(options: AnsDecompressOptions | undefined) {
    const [{ finishFlush, maxOutputLength }, rest] = split(options);
    super({ ...rest, maxOutputLength });
    this.mayStopShort = finishFlush !== Z_FINISH;
  }

  flush(first?: number | Done, second?: Done): void {
    const [, callback] = flushArguments(first, second);
    const later = (error?: Error | null): void => process.nextTick(callback, error);
    afterWrites(this, (error) => (error ? callback(error) : this.context.drain().then(() => later(), later)));
  }

  close(callback?: () => void): void {
    close(this, callback);
  }

  override _flush(done: TransformCallback): void {
    if (this.mayStopShort) this.context.onFailure(() => {});
    super._flush((error) => done(this.mayStopShort && isTruncation(error) ? null : error));
  }

  protected override accept(chunk: Buffer): Promise<void> {
    this.bytesWritten += chunk.length;
    return super.accept(chunk);
  }
}

export function isTruncation(error: unknown): boolean {
  return error instanceof AnsError && error.code === "TRUNCATED";
}

export function createAnsCompress(options?: AnsCompressOptions): AnsStream {
  return new AnsCompress(options);
}

export function createAnsDecompress(options?: AnsDecompressOptions): AnsStream {
  return new AnsDecompress(options);
}

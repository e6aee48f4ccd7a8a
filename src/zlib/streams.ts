import { finished, type Transform, type TransformCallback } from "node:stream";
import { flushRules } from "../api/live.js";
import { checkOptions, compressRules, decompressRules } from "../api/options.js";
import { AnsError, outputLimitError } from "../base/errors.js";
import { Compressing, Decompressing } from "../node/streams.js";
import { asyncRules, flushKind, type Options, sortOptions, Z_FINISH, Z_NO_FLUSH } from "./options.js";

export type AnsCompressOptions = Options;
export type AnsDecompressOptions = Options;

type Done = (error?: Error | null) => void;

export interface AnsStream extends Transform {
  /** The bytes of input that have been taken in. */
  readonly bytesWritten: number;
  /**
   * Calls back once all that was written before has been coded. `Z_FINISH` also ends the frame, and later writes begin
   * another. After any other kind, even `Z_FULL_FLUSH`, later bytes are coded from earlier ones: see `independentFlushes`.
   */
  flush(kind?: number, callback?: Done): void;
  flush(callback?: Done): void;
  /** Destroys the stream, and calls back once it has closed. */
  close(callback?: () => void): void;
}

const NO_BYTES = Buffer.alloc(0);
/** Written like data, so that the end of a frame keeps its place among the writes. */
const END_OF_FRAME = Buffer.alloc(0);

function flushArguments(
  first: number | Done | undefined,
  second: Done | undefined,
): [number | undefined, Done] {
  const [kind, callback = () => {}] = typeof first === "function" ? [undefined, first] : [first, second];
  checkOptions({ kind }, { kind: flushKind });
  return [kind, callback];
}

/** Calls back once the writes so far have been taken in. */
function afterWrites(stream: Transform, callback: Done, marker = NO_BYTES): void {
  if (stream.writableEnded) finished(stream, { readable: false }, callback);
  else stream.write(marker, callback);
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
  private readonly flushAfterWrite: number;
  private isBetweenFrames = false;

  constructor(options: AnsCompressOptions | undefined) {
    const { flush, maxOutputLength, library, transform } = sortOptions(options, {
      ...compressRules,
      ...asyncRules,
      ...flushRules,
    });
    super(library, transform);
    this.limit = maxOutputLength;
    this.flushAfterWrite = flush;
  }

  override flush(first?: number | Done, second?: Done): void {
    const [kind, callback] = flushArguments(first, second);
    if (kind === Z_NO_FLUSH) afterWrites(this, callback);
    else if (kind === Z_FINISH) afterWrites(this, callback, END_OF_FRAME);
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

  override _flush(done: TransformCallback): void {
    if (this.isBetweenFrames) done();
    else super._flush(done);
  }

  protected override async accept(chunk: Buffer): Promise<void> {
    if (this.isBetweenFrames) {
      if (chunk.length === 0) return;
      this.context = this.openContext();
    }
    this.bytesWritten += chunk.length;
    this.isBetweenFrames = chunk === END_OF_FRAME || this.flushAfterWrite === Z_FINISH;
    if (this.isBetweenFrames) return this.context.end(chunk);
    await super.accept(chunk);
    if (this.flushAfterWrite !== Z_NO_FLUSH) await this.context.flush();
  }
}

class AnsDecompress extends Decompressing implements AnsStream {
  bytesWritten = 0;
  private readonly mayStopShort: boolean;

  constructor(options: AnsDecompressOptions | undefined) {
    const { mayStopShort, library, transform } = sortOptions(options, { ...decompressRules, ...asyncRules });
    super(library, transform);
    this.mayStopShort = mayStopShort;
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

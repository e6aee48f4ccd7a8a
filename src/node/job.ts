import type { Settings } from "../api/options.js";
import { decodeChunk } from "../container/chunk-decoder.js";
import { encodeChunk, type Place } from "../container/chunk-encoder.js";
import type { ChunkHeader } from "../container/reader.js";

/** What to do with some bytes, on whichever thread. */
export type Job = { place: Place; settings: Settings } | { header: ChunkHeader };

export interface Result<Bytes extends Uint8Array = Uint8Array> {
  output: Bytes;
  /** Milliseconds that the job took. */
  took: number;
}

/** The output may be a view of this thread's kernel memory, which the next job overwrites. */
export function runJob(job: Job, bytes: Uint8Array): Result {
  const start = performance.now();
  const output =
    "header" in job ? decodeChunk(job.header, bytes) : encodeChunk(bytes, job.place, job.settings);
  return { output, took: performance.now() - start };
}

/** The start of a buffer that may be handed to a worker and back. Copying to shared memory would be slower. */
export type TransferBuffer = Uint8Array<ArrayBuffer>;

export function wrap(bytes: Uint8Array, buffer: ArrayBuffer): TransferBuffer {
  const transfer = new Uint8Array(buffer, 0, bytes.length);
  transfer.set(bytes);
  return transfer;
}

/** A job with a buffer of its own, which has room for the output too. */
export interface TaskInput {
  job: Job;
  input: TransferBuffer;
}

/** The output replaces the input in its buffer. */
export function runTask({ job, input }: TaskInput): Result<TransferBuffer> {
  const { output, took } = runJob(job, input);
  return { output: wrap(output, input.buffer), took };
}

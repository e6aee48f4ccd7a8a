// Ranges that count from the end, which the format does not announce.

import { AnsError, outputLimitError } from "../../base/errors.js";
import { type ByteRange, FrameReader } from "../../container/reader.js";
import type { Sink } from "../../node/context.js";
import type { Input } from "./input.js";
import { heedSignalsWhenDue } from "./waiting.js";

const PAGE = 1 << 16;

/** Adds up the headers of a seekable input, which is then to be read from its start. */
export async function originalSize(input: Input): Promise<number> {
  // No chunk is in this range, so the reader lets all be skipped, and ends by objecting to it.
  const reader = new FrameReader(Infinity, { start: Number.MAX_SAFE_INTEGER, length: 0 });
  for (;;) {
    input.skip(reader.skip(true));
    const bytes = await input.read(reader.wanted);
    if (bytes.length === 0) break;
    Array.from(reader.push(bytes));
    await heedSignalsWhenDue();
  }
  try {
    reader.end();
  } catch (error) {
    if (!(error instanceof AnsError && error.code === "INVALID_OPTION")) throw error;
  }
  input.position = 0;
  return reader.announced;
}

/** For input that is read only once: keeps the last `start` bytes, in a ring of pages that are made as needed. */
export class Tail {
  readonly #range: Required<ByteRange>;
  readonly #limit: number;
  readonly #pages: Uint8Array[] = [];
  #total = 0;

  constructor(range: Required<ByteRange>, limit = Infinity) {
    this.#range = range;
    this.#limit = limit;
  }

  readonly sink: Sink = Object.assign((bytes: Uint8Array) => this.#add(bytes), { prompt: true });

  /** The range, once all the input has been added. */
  *parts(): Generator<Uint8Array> {
    const start = Math.max(this.#total - this.#range.start, 0);
    yield* this.#places(start, Math.min(start + this.#range.length, this.#total));
  }

  #add(bytes: Uint8Array): void {
    const start = this.#total;
    this.#total += bytes.length;
    if (Math.min(this.#total, this.#range.length) > this.#limit) throw outputLimitError(this.#limit);
    let at = 0;
    for (const place of this.#places(start, this.#total)) {
      place.set(bytes.subarray(at, at + place.length));
      at += place.length;
    }
  }

  /** Where the ring has the bytes between two offsets of the original. */
  *#places(from: number, to: number): Generator<Uint8Array> {
    const count = Math.max(Math.ceil(this.#range.start / PAGE), 1);
    for (let at = from; at < to; at += PAGE - (at % PAGE)) {
      const index = Math.floor(at / PAGE) % count;
      this.#pages[index] ??= new Uint8Array(PAGE);
      yield this.#pages[index].subarray(at % PAGE, (at % PAGE) + to - at);
    }
  }
}

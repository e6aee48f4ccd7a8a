// Decoding any number of ranges of a compressed file in one pass, reading only headers and the chunks that they need.
import { decodingCost } from "../../container/chunk-decoder.js";
import { isMessage, MAX_FRAMING } from "../../container/format.js";
import { type Chunk, type ChunkHeader, FrameReader } from "../../container/reader.js";
import { Resources, Restorer } from "../../container/restorer.js";
import { MAX_MESSAGE } from "../../history/format.js";
import { COMMAND_MAX_BLOCKING_MS, type Sink } from "../../node/context.js";
import { Scheduler } from "../../node/scheduler.js";
import type { Input } from "../files/input.js";
import { type Restoring, toDecompressOptions } from "../files/restore.js";
import { heedSignalsWhenDue } from "../files/waiting.js";

/** Bytes of the original, from `start` up to but not including `end`. */
export interface Range {
  start: number;
  end: number;
}

interface Frame {
  /** Where its bytes start in the original. */
  start: number;
  /** Whether a chunk may copy from any chunk before it, as under `--long`. */
  hasWindow: boolean;
}

/**
 * Walks through the chunks of `input`, until `reader` has passed `end`. A large chunk is read only if `isWanted`.
 * Small ones are all given, because only their headers tell whether later chunks depend on them.
 */
async function* walk(
  input: Input,
  reader: FrameReader,
  end: number,
  isWanted: (chunk: Range) => boolean,
): AsyncGenerator<Chunk> {
  input.position = 0;
  // All the chunks before `start` have been given or skipped.
  for (let start = 0; start < end; await heedSignalsWhenDue()) {
    const isInChunk = reader.wanted > MAX_FRAMING;
    if (isInChunk && reader.announced - start > MAX_MESSAGE && !isWanted({ start, end: reader.announced })) {
      input.skip(reader.skip(true));
      start = reader.announced;
      continue;
    }
    const bytes = await input.read(reader.wanted);
    if (bytes.length === 0) return reader.end();
    for (const chunk of reader.push(bytes)) {
      start = chunk.header.start + chunk.header.size;
      yield chunk;
    }
  }
}

export class RandomAccess {
  /** Of the original. */
  readonly size: number;
  readonly #input: Input;
  readonly #flags: Restoring;
  readonly #frames: Frame[];

  /** Reads the headers of a seekable input. */
  static async open(input: Input, flags: Restoring): Promise<RandomAccess> {
    const frames: Frame[] = [];
    const reader: FrameReader = new FrameReader(Infinity, undefined, ({ window }) => {
      frames.push({ start: reader.announced, hasWindow: window > 0 });
    });
    for await (const _chunk of walk(input, reader, Infinity, () => false));
    return new RandomAccess(input, flags, frames, reader.announced);
  }

  private constructor(input: Input, flags: Restoring, frames: Frame[], size: number) {
    this.#input = input;
    this.#flags = flags;
    this.#frames = frames;
    this.size = size;
  }

  async read(range: Range): Promise<Buffer> {
    const parts: Buffer[] = [];
    await this.decode([range], (bytes) => void parts.push(Buffer.from(bytes)));
    return Buffer.concat(parts);
  }

  /** Gives `sink` the bytes of each range in turn. They must be in order, and must not overlap. */
  async decode(ranges: readonly Range[], sink: Sink): Promise<void> {
    const resources = new Resources(toDecompressOptions(this.#flags));
    const restorer = new Restorer(resources);
    const reader = new FrameReader();
    const decoding: ChunkHeader[] = [];
    /** The first range that is not yet all delivered, and the first that does not end before the latest chunk. */
    let [delivering, ahead] = [0, 0];

    const deliver = async (decoded: Uint8Array): Promise<void> => {
      const [header] = decoding.splice(0, 1);
      const bytes = restorer.finish(header, decoded);
      const chunkEnd = header.start + header.size;
      for (; delivering < ranges.length && ranges[delivering].start < chunkEnd; delivering++) {
        const { start, end } = ranges[delivering];
        await sink(bytes.subarray(Math.max(start - header.start, 0), end - header.start));
        if (end > chunkEnd) break;
      }
    };
    const isNeeded = (chunk: Range, isHistory = false): boolean => {
      while (ahead < ranges.length && ranges[ahead].end <= chunk.start) ahead++;
      const frameEnd = this.#frames.at(reader.frames)?.start ?? this.size;
      const mayBeSource = isHistory || this.#frames[reader.frames - 1].hasWindow;
      return ahead < ranges.length && ranges[ahead].start < (mayBeSource ? frameEnd : chunk.end);
    };

    const scheduler = new Scheduler(this.#flags.threads, COMMAND_MAX_BLOCKING_MS, deliver);
    try {
      for await (const { header, body } of walk(this.#input, reader, ranges.at(-1)?.end ?? 0, isNeeded)) {
        if (!isNeeded({ start: header.start, end: header.start + header.size }, isMessage(header.kind)))
          continue;
        resources.admit(header.frame);
        decoding.push(header);
        await scheduler.submit({
          job: { header },
          input: body,
          size: header.size,
          cost: decodingCost(header),
        });
      }
      await scheduler.drain();
    } catch (error) {
      scheduler.fail(error);
      throw error;
    }
  }
}

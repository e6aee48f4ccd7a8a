// Valid chunks of one method, from the library's own encoder and from random fields.
import { resolveSettings } from "../../src/api/options.js";
import { allocate, bytesOf, copyIn, withMemory } from "../../src/base/memory.js";
import { FrameReader } from "../../src/container/reader.js";
import { codecFor } from "../../src/entropy/codecs/index.js";
import { type CompressOptions, compress } from "../../src/index.js";
import { writeBody } from "../../src/select/body-encoder.js";
import registry from "../../src/select/registry.json";
import type { Random } from "../format/random.js";
import type { Chunk } from "../format/writer/chunks.js";
import { bodyOf } from "../format/writer/frames.js";
import { firstEncoding } from "../select/inspect-selection.js";
import { randomMixing } from "./valid-mixing.js";
import { randomColumns, randomMask, randomRegions } from "./valid-nesting.js";
import { randomNumbers } from "./valid-numbers.js";

const FROM_RANDOM_FIELDS = {
  numbers: randomNumbers,
  mixing: randomMixing,
  regions: randomRegions,
  mask: randomMask,
  columns: randomColumns,
};
/** The encoder chooses these only for long inputs, which are slow to fuzz. */
const SELDOM_ENCODED = ["regions", "mask"];

/** What test/methods/NAME/seeds.ts exports as `seed`: a short input, and options under which that method takes it. */
export type Seed = (random: Random) => { original: Uint8Array; options: CompressOptions };

function asWritten(original: Uint8Array, options: CompressOptions): Chunk {
  const [{ header, body }] = new FrameReader().push(compress(original, options));
  return { kind: header.kind, size: header.size, fields: [...body], blocks: [], original };
}

/** No coder refuses damage to a stored stream, so it reaches the method. */
function withStreamsStored(original: Uint8Array, options: CompressOptions): Chunk {
  const settings = resolveSettings(options);
  return withMemory(original.length, () => {
    const { kind, encoding } = firstEncoding(copyIn(original), settings);
    const { streams, codec = codecFor(settings.coder) } = encoding;
    const room = { address: allocate(2 * original.length), length: 2 * original.length };
    const length = writeBody({ ...encoding, codec, streams: [] }, room, settings);
    const blocks = streams
      .filter(({ length }) => length > 0)
      .map((stream) => ({ kind: 0, lanesLog: 0, tables: [], payload: [...bytesOf(stream)] }));
    return { kind, size: original.length, fields: [...bytesOf({ ...room, length })], blocks, original };
  });
}

export async function chunksOf(method: string): Promise<(random: Random) => Chunk> {
  const { seed }: { seed: Seed } = await import(`../methods/${method}/seeds.ts`);
  const odds = SELDOM_ENCODED.includes(method) ? 8 : 2;
  return (random) => {
    if (method in FROM_RANDOM_FIELDS && random.below(odds) < odds - 1)
      return FROM_RANDOM_FIELDS[method](random);
    for (let tries = 0; tries < 100; tries++) {
      const { original, options } = seed(random);
      const chunk = (random.oneIn(3) ? asWritten : withStreamsStored)(original, options);
      const whole = chunk.size === original.length && bodyOf(chunk).length <= chunk.size;
      if (whole && chunk.kind === registry[method]) return chunk;
    }
    throw new Error(`the seeds of ${method} do not give its chunks`);
  };
}

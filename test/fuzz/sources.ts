// The valid frames that mutants are made from, by name.

import type { Random } from "../format/random.js";
import type { Chunk } from "../format/writer/chunks.js";
import { chunksOf } from "./method-chunks.js";
import type { Plan } from "./mutations.js";
import { randomChunk } from "./valid-chunks.js";
import { randomCopiesFrame } from "./valid-copies.js";
import { randomFiltered } from "./valid-filters.js";
import { randomDictionaryFrame, randomMessagesFrame } from "./valid-messages.js";

export type Source = (random: Random) => Plan;

const framesOf =
  (chunkOf: (random: Random) => Chunk): Source =>
  (random) => ({ chunks: Array.from({ length: random.oneIn(4) ? 2 : 1 }, () => chunkOf(random)) });

export const blocks = framesOf(randomChunk);

const SOURCES: Record<string, Source> = {
  blocks,
  filters: framesOf(randomFiltered),
  copies: randomCopiesFrame,
  messages: randomMessagesFrame,
  dictionaries: randomDictionaryFrame,
};

/** One of those above, or a method. */
export const sourceNamed = async (name: string) => SOURCES[name] ?? framesOf(await chunksOf(name));

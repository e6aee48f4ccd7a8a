// Random frames of messages that obey the format, and dictionaries for them.

import type { History } from "../format/decoder/history/messages.js";
import { CONTEXTS, FAMILIES, symbolsOf } from "../format/decoder/history/tables.js";
import type { Random } from "../format/random.js";
import { type Chunk, stored } from "../format/writer/chunks.js";
import {
  back,
  FIRST,
  fromContent,
  historyOf,
  type ListedTable,
  MessageWriter,
  NEXT,
  repeated,
  resumed,
  SHORT,
  TO_THE_END,
  type Token,
  trained,
} from "../format/writer/messages.js";
import type { Plan } from "./mutations.js";
import { randomFlags } from "./valid-copies.js";

const TELLING_BYTES = [...Buffer.from("\0,,a/0099:\x7f\x80\xbf\xc0\xff", "latin1")];
const randomByte = (random: Random) => (random.oneIn(8) ? random.below(256) : random.pick(TELLING_BYTES));
const ascending = (numbers: number[]) => [...new Set(numbers)].sort((a, b) => a - b);

function randomToken(random: Random, { content, bytes }: History, left: number): Token {
  const length = random.oneIn(12) ? TO_THE_END : 1 + random.skewed(left);
  if (random.oneIn(2)) return [randomByte(random)];
  return random.pick([
    () => repeated(random.below(2), length),
    () => resumed(random.below(2), length),
    () => back(1 + random.below(Math.min(bytes.length, 66_000)), length),
    () => fromContent(content, random.below(content.length), length),
  ])();
}

/** Its body may be too long. */
function randomMessage(random: Random, kind: number, history: History) {
  // A long one moves the earlier messages out of reach.
  const size = random.oneIn(400) ? random.between(30_000, 90_000) : random.between(10, 90);
  const writer = new MessageWriter(history, size);
  while (writer.message.left > 0) writer.write(randomToken(random, history, writer.message.left));
  return writer.finish(kind);
}

function randomMessages(random: Random, dictionary?: Uint8Array): Plan {
  const chunks: Chunk[] = [];
  let history: History;
  for (let left = random.between(1, 4); left > 0; left--) {
    if (random.oneIn(10)) chunks.push(stored(Uint8Array.of(randomByte(random))));
    const isFirst = !history || random.oneIn(8);
    if (isFirst) history = historyOf(dictionary);
    const chunk = randomMessage(random, isFirst ? FIRST : NEXT, history);
    if (chunk.fields.length > chunk.size) return randomMessages(random, dictionary);
    const mayBeShort = chunk.fields.length <= 64 && isFirst === (chunks.length === 0);
    chunks.push(mayBeShort && random.oneIn(2) ? { ...chunk, kind: SHORT } : chunk);
  }
  return { chunks, form: { dictionary, ...randomFlags(random, chunks) } };
}

function randomTable(random: Random, index: number): ListedTable {
  const m = symbolsOf(index);
  const symbols = Array.from({ length: random.skewed(random.oneIn(8) ? 600 : 12) }, () =>
    random.pick([random.below(m), m - 1 - random.below(6), randomByte(random) % m]),
  );
  return [index, ascending(symbols).map((symbol) => [symbol, random.below(16)])];
}

function randomDictionary(random: Random) {
  const length = random.pick([0, 40, 256, 257, random.below(600)]);
  const content = Buffer.from(Array.from({ length }, () => randomByte(random)));
  if (random.oneIn(4)) return content;
  const contextOf = () => random.pick([0, 0, 1, 2, 129, 131, 255, (1 + randomByte(random)) % CONTEXTS]);
  const indices = Array.from(
    { length: random.below(7) },
    () => CONTEXTS * random.below(FAMILIES) + contextOf(),
  );
  return trained(
    ascending(indices).map((index) => randomTable(random, index)),
    content,
  );
}

export const randomMessagesFrame = (random: Random) => randomMessages(random);
export const randomDictionaryFrame = (random: Random) => randomMessages(random, randomDictionary(random));

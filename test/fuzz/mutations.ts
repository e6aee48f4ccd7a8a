// Ways to damage a frame. All but those of the whole file change fields and then write the frame anew, which
// repairs the lengths and the total around the change, so that the damage gets past the container.

import { CHUNK_KINDS } from "../format/decoder/methods.js";
import type { Random } from "../format/random.js";
import type { Block } from "../format/writer/blocks.js";
import type { Chunk } from "../format/writer/chunks.js";
import { bodyOf, frame, join } from "../format/writer/frames.js";
import { randomBytes, randomCodec } from "./valid-chunks.js";

function flipBit(random: Random, bytes: number[], at = random.below(bytes.length)) {
  return bytes.map((byte, i) => (i === at ? byte ^ (1 << random.below(8)) : byte));
}

function damage(random: Random, bytes: number[]): number[] {
  const at = random.oneIn(3) ? random.skewed(bytes.length) : random.below(bytes.length);
  const count = 1 + random.skewed(16);
  const replace = (removed: number, added: number[]) =>
    bytes.slice(0, at).concat(added, bytes.slice(at + removed));
  return random.pick([
    () => flipBit(random, bytes, at),
    () => flipBit(random, bytes, at),
    () => replace(1, [random.pick([0, 1, 0x7f, 0x80, 0xff])]),
    () => replace(count, randomBytes(random, count)),
    () => replace(count, new Array(count).fill(random.pick([0, 0xff]))),
    () => replace(0, randomBytes(random, count)),
    () => replace(count, []),
    () => bytes.slice(0, at),
  ])();
}

/** A number near `value`, or now and then as large as a chunk may be, which runs a kernel far past its stream. */
function nudge(random: Random, value: number) {
  if (random.oneIn(400)) return 2 ** 22 + random.between(-1, 1);
  return Math.max(0, random.oneIn(4) ? random.below(4 * value + 2) : value + random.between(-8, 8));
}

type Mutation = (random: Random, chunk: Chunk) => Partial<Chunk>;

function inBlock(change: (random: Random, block: Block) => Partial<Block>): Mutation {
  return (random, { blocks }) => {
    const chosen = random.pick(blocks);
    return {
      blocks: blocks.map((block) => (block === chosen ? { ...block, ...change(random, block) } : block)),
    };
  };
}

const MUTATIONS: Record<string, Mutation> = {
  "chunk kind": (random) => ({ kind: random.between(1, CHUNK_KINDS.length) }),
  "chunk size": (random, { size }) => ({ size: nudge(random, size) }),
  body: (random, chunk) => ({ fields: damage(random, bodyOf(chunk)), parts: [], blocks: [] }),
  codec: (random, { fields }) => ({ fields: [randomCodec(random), ...fields.slice(1)] }),
  // Often valid: another word size, alphabet or loose byte.
  "layout bit": (random, { fields }) => ({ fields: flipBit(random, fields) }),
  "block order": (random, { blocks }) => ({
    blocks: blocks.flatMap((block) =>
      random.pick([[block], [block], [], [block, block], [random.pick(blocks)]]),
    ),
  }),
  "block kind": inBlock((random) => ({ kind: random.below(8) })),
  "block lanes": inBlock((random) => ({ lanesLog: random.below(7) })),
  "block length": inBlock((random, { length }) => ({
    length: random.oneIn(8) ? undefined : nudge(random, length ?? 8),
  })),
  tables: inBlock((random, { tables }) => ({ tables: damage(random, tables) })),
  // Often valid: other symbols with the same frequencies, or a change that scaling rounds away.
  "table bit": inBlock((random, { tables }) => ({ tables: flipBit(random, tables) })),
  payload: inBlock((random, { payload }) => ({ payload: damage(random, payload) })),
  // Often valid: a stored byte or a run changes, and small states fall back into step.
  "payload bit": inBlock((random, { payload }) => ({ payload: flipBit(random, payload) })),
};

/** Mostly goes down into a part, if there is one. */
function apply(random: Random, mutation: Mutation, chunk: Chunk): Chunk {
  const places = (chunk.parts ?? []).flatMap(({ size }, i) => (size > 0 ? [i] : []));
  if (places.length === 0 || random.oneIn(3)) return { ...chunk, ...mutation(random, chunk) };
  const i = random.pick(places);
  return { ...chunk, parts: chunk.parts.with(i, apply(random, mutation, chunk.parts[i])) };
}

export function mutate(random: Random, chunks: Chunk[]): { how: string; file: Buffer } {
  const checksums = random.oneIn(16);
  if (random.oneIn(6)) {
    const whole = frame(chunks, checksums);
    const file = random.oneIn(4) ? join(whole, Buffer.alloc(random.below(3)), whole) : whole;
    return { how: "file", file: Buffer.from(damage(random, [...file])) };
  }
  const changed = [...chunks];
  const names = Array.from({ length: 1 + random.skewed(4) }, () => random.pick(Object.keys(MUTATIONS)));
  for (const name of names) {
    const i = random.below(changed.length);
    changed[i] = apply(random, MUTATIONS[name], changed[i]);
  }
  return { how: names.join(", "), file: frame(changed, checksums) };
}

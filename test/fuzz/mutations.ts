// Ways to damage a frame. All but those of the whole file change fields and then write the frame anew, which
// repairs the lengths and the total around the change, so that the damage gets past the container.

import type { Given } from "../format/decoder/header.js";
import { DICTIONARY_MAGIC } from "../format/decoder/history/dictionary.js";
import { CHUNK_KINDS } from "../format/decoder/methods.js";
import type { Random } from "../format/random.js";
import { varint } from "../format/writer/bits.js";
import type { Block } from "../format/writer/blocks.js";
import { type Chunk, stored } from "../format/writer/chunks.js";
import { COPIES, copiesChunk } from "../format/writer/copies.js";
import { bodyOf, type Form, frame, givenFor, join } from "../format/writer/frames.js";
import { FIRST, NEXT, SHORT, sealed } from "../format/writer/messages.js";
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

/** The sizes and the checksum are repaired, so that the damage reaches the delta. */
function damageDelta(random: Random, chunk: Chunk): Chunk {
  if (chunk.kind !== COPIES || !chunk.parts?.length) return chunk;
  const i = random.below(chunk.parts.length);
  const bytes = [...chunk.parts[i].original];
  const at = random.below(bytes.length);
  const changed = random.pick([
    () => damage(random, bytes),
    () => bytes.toSpliced(at, 1, Math.min(255, nudge(random, bytes[at] ?? 0))),
    () => bytes.toSpliced(at, 1, ...varint(2 ** random.between(7, 53) - random.below(3))),
  ])();
  return {
    ...copiesChunk(chunk.parts.with(i, stored(Uint8Array.from(changed))), chunk.original),
    size: chunk.size,
  };
}

/** The frame will name the result, and mostly a trained one has its checksum repaired. */
function damageDictionary(random: Random, file: Uint8Array) {
  if (file[0] !== DICTIONARY_MAGIC[0] || random.oneIn(6)) return Buffer.from(damage(random, [...file]));
  const rest = [...file.subarray(9)];
  const head = random.between(1, 40);
  return sealed(join(damage(random, rest.slice(0, head)), rest.slice(head)));
}

/** A frame before it is written. Only those that have a `form` get the mutations of frames. */
export interface Plan {
  chunks: Chunk[];
  form?: Form;
}

type FrameMutation = (random: Random, plan: Plan) => Partial<Plan>;

const inChunk =
  (change: (random: Random, chunk: Chunk) => Chunk): FrameMutation =>
  (random, { chunks }) => {
    const i = random.below(chunks.length);
    return { chunks: chunks.with(i, change(random, chunks[i])) };
  };

const inForm =
  (change: (random: Random, form: Form) => Form): FrameMutation =>
  (random, { form }) => ({ form: { ...form, ...change(random, form) } });

const FRAME_MUTATIONS: Record<string, FrameMutation> = {
  ...Object.fromEntries(
    Object.entries(MUTATIONS).map(([name, mutation]) => [
      name,
      inChunk((random, chunk) => apply(random, mutation, chunk)),
    ]),
  ),
  "chunk order": (random, { chunks }) => ({
    chunks: Array.from({ length: random.between(1, 4) }, () => random.pick(chunks)),
  }),
  flags: inForm((random, form) => random.pick([{ linked: !form.linked }, { single: !form.single }])),
  window: inForm((random, { window = 0 }) => ({
    window: random.oneIn(8) ? undefined : nudge(random, window),
  })),
  base: inForm((random, { patchFrom = [] }) => ({
    patchFrom: random.oneIn(8) ? undefined : Buffer.from(damage(random, [...patchFrom])),
  })),
  delta: inChunk(damageDelta),
  "message kind": inChunk((random, chunk) => ({ ...chunk, kind: random.pick([FIRST, NEXT, SHORT]) })),
  // Often valid: an early symbol stays, and so do the tables of those after it.
  "message end": inChunk((random, chunk) => ({
    ...chunk,
    fields: flipBit(random, chunk.fields, chunk.fields.length - 1 - random.skewed(chunk.fields.length)),
  })),
  dictionary: inForm((random, { dictionary }) => ({ dictionary: damageDictionary(random, dictionary) })),
};

/** The mutations that can matter to this frame. One that is listed more often is chosen more often. */
function namesFor({ chunks, form }: Plan) {
  if (!form) return Object.keys(MUTATIONS);
  const common = [
    "chunk kind",
    "chunk size",
    "chunk size",
    "body",
    "body",
    "layout bit",
    "chunk order",
    "flags",
  ];
  const often = (name: string) => new Array<string>(8).fill(name);
  if (chunks.some(({ kind }) => kind === COPIES))
    return [...common, "codec", "block kind", "window", "base", ...often("delta")];
  return [
    ...common,
    "message kind",
    ...often("message end"),
    ...(form.dictionary ? often("dictionary") : []),
  ];
}

export interface Mutant {
  how: string;
  file: Buffer;
  given: Given;
}

export function mutate(random: Random, plan: Plan): Mutant {
  const checksums = random.oneIn(16);
  if (random.oneIn(6)) {
    const whole = frame(plan.chunks, checksums, plan.form);
    const file = random.oneIn(4) ? join(whole, Buffer.alloc(random.below(3)), whole) : whole;
    return { how: "file", file: Buffer.from(damage(random, [...file])), given: givenFor(plan.form) };
  }
  const choices = namesFor(plan);
  const names = Array.from({ length: 1 + random.skewed(4) }, () => random.pick(choices));
  const changed = { ...plan };
  for (const name of names) Object.assign(changed, FRAME_MUTATIONS[name](random, changed));
  const { chunks, form } = changed;
  return { how: names.join(", "), file: frame(chunks, checksums, form), given: givenFor(form) };
}

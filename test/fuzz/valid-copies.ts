// Random frames of copies that obey the format.

import type { Random } from "../format/random.js";
import { type Chunk, stored } from "../format/writer/chunks.js";
import { type Copy, copiesChunk, partsOf } from "../format/writer/copies.js";
import { bodyOf, join } from "../format/writer/frames.js";
import { constant } from "../format/writer/nesting.js";
import type { Plan } from "./mutations.js";
import { randomBytes } from "./valid-chunks.js";

const bytesFrom = (random: Random, count: number) => Buffer.from(randomBytes(random, count));

/** The differences are added as one number, and not digit by digit as the decoders do. */
function corrected(bytes: number[], differences: number[]) {
  const numberOf = (digits: number[]) => digits.reduceRight((high, digit) => 256n * high + BigInt(digit), 0n);
  const total =
    numberOf(bytes.slice(0, differences.length)) + numberOf(differences.map((d) => (d << 24) >> 24));
  return bytes.map((byte, i) => (i < differences.length ? Number((total >> BigInt(8 * i)) & 255n) : byte));
}

function randomCopies(random: Random, before: Buffer, baseLength: number, window: number): Chunk {
  const all = [...before];
  const copies: Copy[] = [];
  for (let left = random.below(6); left > 0; left--) {
    const gap = bytesFrom(random, random.skewed(6));
    const position = all.length + gap.length;
    const inBase = baseLength > 0 && (window === 0 || random.oneIn(2));
    const [first, end] = inBase ? [0, baseLength] : [Math.max(baseLength, position - window), position];
    if (first >= end) continue;
    const source = random.oneIn(3) ? first : random.between(first, end - 1);
    const length = Math.min(end - source, random.between(1, 120));
    const count = random.oneIn(2) ? 0 : random.skewed(length + 1);
    const differences = Array.from({ length: count }, () =>
      random.pick([0, 1, 127, 128, 255, random.below(256)]),
    );
    all.push(...gap);
    all.push(...corrected(all.slice(source, source + length), differences));
    copies.push({ gap, distance: position - source, length, differences });
  }
  const last = random.oneIn(3) ? Buffer.alloc(random.below(60), 97) : bytesFrom(random, random.skewed(6));
  const parts = partsOf(copies, last, baseLength).map((part) =>
    part.every((byte) => byte === part[0]) ? constant(part.length, part[0]) : part,
  );
  return copiesChunk(parts, join(all.slice(before.length), last));
}

export function randomCopiesFrame(random: Random): Plan {
  const patchFrom = random.oneIn(3) ? undefined : bytesFrom(random, random.between(0, 200));
  const window = patchFrom?.length > 0 && random.oneIn(3) ? undefined : random.pick([1, 30, 100, 2 ** 31]);
  const chunks: Chunk[] = random.oneIn(2) ? [stored(bytesFrom(random, random.between(1, 80)))] : [];
  for (let left = random.between(1, 2); left > 0; ) {
    const before = join(patchFrom ?? [], ...chunks.map(({ original }) => original));
    const chunk = randomCopies(random, before, patchFrom?.length ?? 0, window ?? 0);
    if (bodyOf(chunk).length > chunk.size) continue;
    chunks.push(chunk);
    left--;
  }
  return { chunks, form: { patchFrom, window, ...randomFlags(random, chunks) } };
}

export const randomFlags = (random: Random, chunks: Chunk[]) => ({
  linked: random.oneIn(4),
  single: chunks.length === 1 && random.oneIn(2),
});

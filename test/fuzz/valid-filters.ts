// Random chunks of matches, dense with what the branch filters look for.

import type { Random } from "../format/random.js";
import type { Chunk } from "../format/writer/chunks.js";
import { bodyOf } from "../format/writer/frames.js";
import { chunkOf, expand, partsOf, sequence } from "../methods/matches/writer.js";
import { withOriginal } from "./valid-chunks.js";

const X86_BYTES = [0, 0, 0xff, 0xff, 0xe8, 0x05, 0x3d, 0x45, 0x7f, 0x80, 0x8b, 0x8f, 0x90];
const ARM64_BYTES = [0, 0x0f, 0x10, 0x7f, 0x80, 0xef, 0xf0, 0xff, 0x90, 0xb0, 0x94, 0x94, 0x97, 0x97];

export function randomFiltered(random: Random): Chunk {
  const filter = random.pick([1, 3, 3, 3, 4, 5, 6, 7]);
  const telling = filter < 4 ? X86_BYTES : ARM64_BYTES;
  const code = (length: number) =>
    Uint8Array.from({ length }, () => (random.oneIn(8) ? random.below(256) : random.pick(telling)));
  const first = code(random.between(1, 50));
  // A long one reaches a second page of ARM64 code.
  const length = random.oneIn(50) ? random.between(4000, 4300) : random.between(16, 60);
  const sequences = [sequence(first, length, random.between(1, first.length))];
  const last = code(random.below(50));
  const chunk = chunkOf({ ...partsOf(sequences, last), flags: 16 * filter }, expand(sequences, last));
  return bodyOf(chunk).length <= chunk.size ? withOriginal(chunk) : randomFiltered(random);
}

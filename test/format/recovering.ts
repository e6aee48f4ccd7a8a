import { type Loss, Recovery } from "../../src/container/recovery/index.js";
import { noise, skewed } from "./originals.js";
import { type Chunk, coded, plain, stored } from "./writer/chunks.js";
import { frameParts, join } from "./writer/frames.js";

export function recover(file: Uint8Array, options = {}) {
  let bytesRead = 0;
  const read = (position: number, length: number) => {
    const bytes = file.subarray(position, position + length);
    bytesRead += bytes.length;
    return bytes;
  };
  const output: Uint8Array[] = [];
  const losses: Loss[] = [];
  for (const step of new Recovery({ size: file.length, read }, options).steps()) {
    if (step instanceof Uint8Array) output.push(step.slice());
    else if (typeof step === "object") {
      losses.push(step);
      output.push(new Uint8Array(step.length));
    }
  }
  return { output: Buffer.concat(output), losses, bytesRead };
}

const chunkOf = (size: number): Chunk =>
  size % 3 === 0 ? stored(noise(size)) : coded(plain(skewed(size)), [{ kind: "order0" }]);

/** A frame in parts: 0 is its header, and 1 its first chunk. */
export function sample(sizes: number[], checksums = true) {
  const chunks = sizes.map(chunkOf);
  const parts = frameParts(chunks, checksums);
  return {
    parts,
    file: join(...parts),
    at: (part: number) => parts.slice(0, part).flat().length,
    /** The original, with zeros for the chunks in these parts. */
    without: (...lost: number[]) =>
      join(
        ...chunks.map(({ original }, i) =>
          lost.includes(i + 1) ? new Uint8Array(original.length) : original,
        ),
      ),
  };
}

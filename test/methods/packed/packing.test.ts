import { expect, it } from "vitest";
import { heap } from "../../../src/base/memory.js";
import { kernels as decoder } from "../../../src/methods/packed/generated/decoder.js";
import { kernels as encoder } from "../../../src/methods/packed/generated/encoder.js";
import { noise } from "../../inputs.js";
import { MAP as ALPHABET, LENGTHS, run } from "../../memory.js";

it.each([
  [1, [7, 200]],
  [2, [0, 65, 255]],
  [2, [65, 67, 71, 84]],
  [4, [1, 2, 127, 128, 129]],
  [4, Array.from({ length: 16 }, (_, i) => 17 * i)],
])("packs indices of %i bits into %j", (width, alphabet) => {
  heap.set(alphabet, ALPHABET);
  for (const length of [...LENGTHS, 9, 33, 129]) {
    const indices = noise(length, length).map((byte) => byte % alphabet.length);
    const bytes = indices.map((index) => alphabet[index]);
    const packed = new Uint8Array(Math.ceil((length * width) / 8));
    indices.forEach((index, i) => {
      packed[(i * width) >> 3] |= index << ((i * width) & 7);
    });
    expect(
      run(bytes, packed.length, (from, to) =>
        encoder.pack(from, to, length, ALPHABET, alphabet.length, width),
      ),
    ).toEqual(packed);
    expect(
      run(packed, length, (from, to) => decoder.unpack(from, to, packed.length, ALPHABET, width)),
    ).toEqual(bytes);
  }
});

// Recovery from each kind of damage. The files come from the plain writer, so every chunk's place is known.
import { describe, expect, test } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { noise, skewed } from "./originals.js";
import { Random } from "./random.js";
import { recover, sample } from "./recovering.js";
import { varint } from "./writer/bits.js";
import { stored } from "./writer/chunks.js";
import { frameParts, join } from "./writer/frames.js";

const cut = (file: Buffer, from: number, to: number) => join(file.subarray(0, from), file.subarray(to));
const ruin = (file: Buffer, from: number, to: number, byte = 0x5a) => Buffer.from(file).fill(byte, from, to);
const expectOutput = (file: Uint8Array, expected: Buffer, note?: string) =>
  expect(recover(file).output.equals(expected), note).toBe(true);

const UNEQUAL = [200, 131, 333, 170, 90, 251, 140, 77];

describe("with checksums", () => {
  const { file, parts, at, without } = sample(UNEQUAL);

  test("intact frames, and padding between them, are no loss", () => {
    expect(recover(join(file, Buffer.alloc(9000), file, [0]))).toMatchObject({
      output: join(without(), without()),
      losses: [],
    });
  });

  test("any one damaged byte costs only its own chunk", () => {
    for (const [part, { length }] of parts.entries()) {
      for (let index = 0; index < length; index += index < 8 || index > length - 16 ? 1 : 10) {
        for (const mask of [1, 0x80, 0xff]) {
          const damaged = Buffer.from(file);
          damaged[at(part) + index] ^= mask;
          const { output, losses } = recover(join(damaged, file));
          // A few bits do not matter.
          const expected = join(losses.length > 0 ? without(part) : without(), without());
          expect(output.equals(expected), `part ${part}, byte ${index} ^ ${mask}`).toBe(true);
        }
      }
    }
  });

  test("a loss is named in the input and in the original", () => {
    expect(recover(cut(file, at(2) + 9, at(4) + 2)).losses).toEqual([
      {
        from: at(2),
        to: at(2) + 9 + parts[4].length - 2,
        start: 200,
        length: 131 + 333 + 170,
        certain: true,
      },
    ]);
  });

  test("a stretch that is cut out, zeroed or overwritten costs only the chunks that it touches", () => {
    const random = new Random(1);
    for (let round = 0; round < 150; round++) {
      const first = random.between(1, 7);
      const last = random.between(first, 7);
      const [from, to] = [at(first) + random.between(0, 20), at(last) + random.between(30, 50)];
      const lost = Array.from({ length: last - first + 1 }, (_, i) => first + i);
      for (const damaged of [cut(file, from, to), ruin(file, from, to, 0), ruin(file, from, to)])
        expectOutput(damaged, without(...lost), `${from} to ${to}`);
    }
  });

  test.each([
    ["the start is gone", file.subarray(at(3) - 5), [1, 2]],
    ["whole chunks are gone", cut(file, at(2), at(5)), [2, 3, 4]],
    ["the last chunk is ruined", ruin(file, at(8), at(8) + 9), [8]],
    ["the last chunk and the end marker are ruined", ruin(file, at(8) + 20, file.length), [8]],
    ["junk is put between chunks", join(file.subarray(0, at(3)), noise(5000), file.subarray(at(3))), []],
    ["junk comes before and after", join(noise(99), file, noise(98)), []],
    ["a stretch is repeated", join(file.subarray(0, at(5)), file.subarray(at(2) + 7)), []],
    [
      "a chunk has a ruined header on each side",
      ruin(ruin(file, at(3), at(3) + 1), at(5), at(5) + 4),
      [3, 5],
    ],
    [
      "two stretches of unknown length are gone",
      cut(cut(file, at(6) + 1, at(7) - 9), at(1) + 1, at(3) - 1),
      [1, 2, 6],
    ],
  ])("%s", (_, damaged, lost) => {
    expectOutput(damaged, without(...lost));
    expect(recover(damaged).losses).not.toEqual([]);
  });

  test("a file that is cut short gives its whole chunks, and an uncertain loss", () => {
    for (const end of [at(4), at(4) + 1, at(4) + 60]) {
      const { output, losses } = recover(file.subarray(0, end));
      expect(output).toEqual(without().subarray(0, 664));
      expect(losses).toEqual([{ from: at(4), to: end, start: 664, length: 0, certain: false }]);
    }
  });

  test("a frame whose start is ruined follows the frame before", () => {
    const other = sample([120, 400, 310]);
    expectOutput(join(file, ruin(other.file, 0, 20)), join(without(), other.without(1)));
    expectOutput(
      ruin(join(file, other.file), at(8) + 20, file.length + 20),
      join(without(8), other.without(1)),
    );
  });

  test("a total that is absurd brings no zeros", () => {
    expectOutput(join(file.subarray(0, at(8) + 9), [0], varint(2 ** 45)), without().subarray(0, -77));
  });

  test("input with nothing of ours is refused as it always is", () => {
    expect(() => recover(noise(500_000))).toThrow(expect.objectContaining({ code: "NOT_ANS" }));
    expect(() => recover(Buffer.alloc(0))).toThrow(expect.objectContaining({ code: "TRUNCATED" }));
  });
});

describe.each([
  ["coded", [200, 200, 400, 131]],
  ["stored", [201, 201, 402, 131]],
  ["last", [200, 200]],
])("where a %s chunk is as long as all before it", (_, sizes) => {
  const { file, parts, at, without } = sample(sizes);

  test("no value of any header byte costs more than its own chunk", () => {
    for (const [part, { length }] of parts.entries()) {
      for (let index = 0; index < Math.min(length, 6); index++) {
        for (let value = 0; value < 256; value++) {
          const { output, losses } = recover(ruin(file, at(part) + index, at(part) + index + 1, value));
          const expected = losses.length > 0 ? without(part) : without();
          expect(output.equals(expected), `part ${part}, byte ${index} = ${value}`).toBe(true);
        }
      }
    }
  });

  test("a first byte of 0 is no end marker, even without checksums or with the end cut off", () => {
    const unchecked = sample(sizes, false);
    expectOutput(ruin(unchecked.file, unchecked.at(2), unchecked.at(2) + 1, 0), without(2));
    expectOutput(ruin(file, at(2), at(2) + 1, 0).subarray(0, at(3)), without(2).subarray(0, 2 * sizes[0]));
  });
});

describe("with long chunks, and no end marker to count back from", () => {
  const PIECE = 1 << 16;

  test("a chunk is placed by a later one that starts at a round offset", () => {
    const { file, at, without } = sample([PIECE, 30_000, PIECE - 30_000, 20_001, PIECE - 20_001, 9000]);
    expectOutput(cut(file.subarray(0, at(7)), at(1) + 1, at(5) - 1), without(1, 2, 3, 4));
  });

  test("files of ours inside a stored chunk are not taken for the data", () => {
    const inner = join(noise(100), compress(skewed(3000)));
    const original = join(noise(PIECE), inner, noise(PIECE - inner.length), noise(PIECE));
    const chunks = [0, 1, 2].map((i) => stored(original.subarray(i * PIECE, (i + 1) * PIECE)));
    const parts = frameParts(chunks);
    const second = parts[0].length + parts[1].length;
    for (const from of [second, second + 20])
      expectOutput(ruin(join(...parts), from, from + 8), ruin(original, PIECE, 2 * PIECE, 0));
  });
});

describe("without checksums", () => {
  const { file, at, without } = sample(UNEQUAL, false);

  test.each([
    ["a ruined frame header", ruin(file, 0, 6), []],
    ["a ruined chunk header", ruin(file, at(2), at(2) + 5), [2]],
    ["a lost stretch", cut(file, at(1) + 3, at(4) + 40), [1, 2, 3, 4]],
    ["a body that does not decode", ruin(file, at(4) + 5, at(4) + 30), [4]],
  ])("chunks are placed by the frame's total after %s", (_, damaged, lost) => {
    expectOutput(damaged, without(...lost));
  });

  test("what looks like a chunk and an end marker, amid lost bytes, is not taken for them", () => {
    const lookalike = [1, 3, 7, 7, 7, 0, ...varint(5000), 9];
    expectOutput(join(file.subarray(0, at(2)), [9], lookalike, file.subarray(at(3))), without(2));
  });

  test("with no total, a place is only a guess", () => {
    const { losses } = recover(ruin(file.subarray(0, at(9)), at(2) + 5, at(2) + 30));
    expect(losses[0]).toMatchObject({ start: 200, length: 131, certain: false });
  });
});

describe("without recovery, damage is given an offset", () => {
  const { file, at } = sample(UNEQUAL);
  const padded = join(file, [0, 0], file);
  const second = file.length + 2;

  test.each([
    ["a frame's header", ruin(padded, second + 4, second + 5), second],
    ["a chunk's header", ruin(padded, second + at(3), second + at(3) + 1), second + at(3)],
    ["a body", ruin(file, at(2) + 6, at(2) + 30), at(2)],
    ["a checksum", ruin(file, at(5) - 2, at(5)), at(4)],
    ["an end marker", ruin(file, at(9) + 1, at(9) + 2), at(9)],
    ["junk", join(file, [0, 7]), file.length + 1],
    ["a cut", file.subarray(0, 500), 500],
  ])("in %s", (_, damaged, position) => {
    expect(() => decompress(damaged)).toThrow(`(at byte ${position} of the input)`);
  });
});

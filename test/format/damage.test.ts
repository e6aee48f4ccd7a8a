// Files that were cut, extended, rearranged or flipped, through every API.

import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { APIS } from "./apis.js";
import { drawnFrom, noise, skewed, wandering } from "./originals.js";
import { coded, packed, plain, RANS, records, STANDARD, stored } from "./writer/chunks.js";
import { frame, frameParts, join } from "./writer/frames.js";

// All of one size, so that the frame's total cannot give away an exchange.
const SIZE = 48;
const chunks = [
  coded(plain(skewed(SIZE, 6)), [{ kind: "order0", lanes: 4 }]),
  coded(records(wandering(SIZE / 2, 2), 2, 0, 2), [{ kind: "order0" }, { kind: "context" }], RANS),
  coded(packed(drawnFrom(SIZE, "ab"), [97, 98]), [{ kind: "order1" }], STANDARD),
  stored(noise(SIZE)),
];
const original = join(...chunks.map((chunk) => chunk.original));
const file = frame(chunks);

/** Whether `released` is the first few chunks of the original, whole, and no more than `count` of them. */
const isFirstChunks = (released, count = chunks.length) =>
  released.length % SIZE === 0 &&
  released.length <= count * SIZE &&
  released.equals(original.subarray(0, released.length));

describe.each(APIS)("$name", ({ name, run }) => {
  test("the undamaged file decodes", async () => {
    expect(await run(file)).toEqual({ released: original });
  });

  test.each([true, false])(
    "every prefix is truncated, even the empty one (checksums: %s)",
    async (checksums) => {
      const whole = frame(chunks, checksums);
      for (let length = 0; length < whole.length; length++) {
        const { code, released } = await run(whole.subarray(0, length));
        expect([code, isFirstChunks(released)], `${length} bytes`).toEqual(["TRUNCATED", true]);
      }
    },
  );

  test("every prefix of a second frame is truncated", async () => {
    const second = frame([stored(noise(3))]);
    for (let length = 1; length < second.length; length++) {
      expect((await run(join(file, second.subarray(0, length)))).code, `${length} bytes`).toBe("TRUNCATED");
    }
  });

  test("a frame after one that is cut, wherever that is, is never blamed on a newer release", async () => {
    for (let length = 4; length < file.length; length++) {
      const { code, released } = await run(join(file.subarray(0, length), file));
      expect([code, isFirstChunks(released)], `${length} bytes`).toEqual([
        expect.stringMatching(/CORRUPT|TRUNCATED/),
        true,
      ]);
    }
  });

  test("anything but zeros or a frame after a frame is corrupt", async () => {
    for (const junk of [[10], [0, 0, 1], [0x89, 0], [0x89, 0x41, 0x4e, 0], noise(50), gzipSync("x")]) {
      expect(await run(join(file, junk))).toMatchObject({
        code: "CORRUPT",
        message: expect.stringContaining("trailing junk"),
      });
    }
    expect(await run(join(file, Buffer.alloc(512)))).toEqual({ released: original });
  });

  test.each([
    ["gzip", "1f8b0800000000000003"],
    ["zstd", "28b52ffd2400010000"],
    ["xz", "fd377a585a000004"],
    ["bzip2", "425a6839177245385090"],
    ["lz4", "04224d186440a7"],
    ["zip", "504b03040a000000"],
  ])("a file of %s is named as such", async (format, start) => {
    expect(await run(Buffer.from(start, "hex"))).toMatchObject({
      code: "NOT_ANS",
      message: expect.stringContaining(` ${format} file`),
    });
  });

  test.each([
    ["the first dropped", [1, 2, 3]],
    ["a middle one dropped", [0, 2, 3]],
    ["the last dropped", [0, 1, 2]],
    ["all dropped", []],
    ["one repeated", [0, 1, 1, 2, 3]],
    ["the last repeated", [0, 1, 2, 3, 3]],
    ["one repeated in place of the next", [0, 1, 1, 3]],
    ["the first two swapped", [1, 0, 2, 3]],
    ["the last two swapped", [0, 1, 3, 2]],
  ])("chunks with %s are corrupt, and none is released out of place", async (_, order) => {
    const [header, ...parts] = frameParts(chunks);
    const { code, released } = await run(join(header, ...order.map((i) => parts[i]), parts.at(-1)));
    const inPlace = [...order, undefined].findIndex((chunk, place) => chunk !== place);
    expect([code, isFirstChunks(released, inPlace)]).toEqual(["CORRUPT", true]);
  });

  test("losing the checksum flag releases nothing, even if the checksum reads as a chunk", async () => {
    const unflagged = frame([stored(Buffer.from("hello 13901"))]);
    expect([...unflagged.subarray(-6, -4)]).toEqual([1, 2]);
    unflagged[5] = 0;
    expect(await run(unflagged)).toMatchObject({ code: "CORRUPT", released: Buffer.alloc(0) });
  });

  test("with checksums, no flipped bit releases a wrong byte", async () => {
    // Streams are slow to start, so they take turns: each bit goes through `decompress` and one of them.
    const turn = APIS.findIndex((api) => api.name === name);
    for (let bit = 0; bit < 8 * file.length; bit++) {
      if (turn > 0 && (bit + (bit >> 3)) % (APIS.length - 1) !== turn - 1) continue;
      const flipped = Buffer.from(file);
      flipped[bit >> 3] ^= 1 << (bit & 7);
      const { code, released } = await run(flipped);
      // A few bits do not matter, such as those that tell apart two shuffles with the same result.
      expect(code ? isFirstChunks(released) : released.equals(original), `bit ${bit}`).toBe(true);
    }
  });
});

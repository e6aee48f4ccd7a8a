// Small files that ask for much, through every API.

import { describe, expect, test } from "vitest";
import { APIS } from "./apis.js";
import { noise } from "./originals.js";
import { coded, plain, RANS, stored } from "./writer/chunks.js";
import { frame, join } from "./writer/frames.js";

const RUN = { kind: "run" };
const hundred = stored(noise(100));

/** 2000 copies of a block of one byte, and then a run that makes the chunk larger than its body. */
function tinyBlocks(plan) {
  const chunk = coded(plain(Buffer.alloc(2, "a")), [{ ...plan, length: 1 }, RUN], RANS);
  const [tiny, run] = chunk.blocks;
  return frame([{ ...chunk, size: 50_000, blocks: [...new Array(2000).fill(tiny), run] }], false);
}

describe.each(APIS)("$name", ({ run }) => {
  test.each([
    ["chunks", frame([hundred, hundred, hundred])],
    ["frames", join(frame([hundred]), frame([hundred]), frame([hundred]))],
  ])("the output limit is exact, and counts across %s", async (_, file) => {
    expect(await run(file, { maxOutputLength: 300 })).toEqual({ released: Buffer.alloc(300, noise(100)) });
    for (const maxOutputLength of [0, 99, 100, 299]) {
      const { code, released } = await run(file, { maxOutputLength });
      expect(code).toBe("OUTPUT_LIMIT");
      expect(released.length).toBeLessThanOrEqual(maxOutputLength);
    }
  });

  test("the empty frame fits a limit of 0", async () => {
    expect(await run(frame([]), { maxOutputLength: 0 })).toEqual({ released: Buffer.alloc(0) });
  });

  test("the output limit stops 18 kB that stand for 8 GiB", async () => {
    const largest = { ...coded(plain(Buffer.alloc(1)), [RUN]), size: 2 ** 22 };
    const bomb = frame(new Array(2048).fill(largest), false);
    const { code, message, released } = await run(bomb, { maxOutputLength: 5_000_000 });
    expect([code, message]).toEqual(["OUTPUT_LIMIT", expect.stringContaining("5000000")]);
    expect(released.length).toBeLessThanOrEqual(5_000_000);
  });

  test("thousands of tiny blocks may have 512 slots each", async () => {
    const { code, released } = await run(tinyBlocks({ kind: "order0", r: 9 }));
    expect([code, released.equals(Buffer.alloc(50_000, "a"))]).toEqual([undefined, true]);
  });

  test.each([
    ["1024 slots", { kind: "order0", r: 10 }],
    ["2^15 slots", { kind: "order0", r: 15 }],
    ["2^15 adaptive slots", { kind: "adaptive", r: 15 }],
    [
      "three small tables",
      {
        kind: "order1",
        r: 5,
        map: [
          [0, 1],
          [1, 1],
          [2, 254],
        ],
      },
    ],
  ])("thousands of tiny blocks may not have %s each", async (_, plan) => {
    expect(await run(tinyBlocks(plan))).toEqual({
      released: Buffer.alloc(0),
      code: "CORRUPT",
      message: expect.stringContaining("too many table slots"),
    });
  });
});

import { expect, it } from "vitest";
import { HASH_ZONE_END } from "../../src/base/digest/addresses.js";
import { allocate, claimTables, heap, scoped, withinRoom, withMemory } from "../../src/base/memory.js";
import { BLOCK_ZONE, HASH_ZONE, METHOD_TABLES } from "../../src/base/zones.js";
import { BLOCK_ZONE_END } from "../../src/entropy/blocks/addresses.js";
import { CODEC_ZONE_END } from "../../src/entropy/codecs/addresses.js";

it("keeps each owner inside its zone", () => {
  expect(CODEC_ZONE_END).toBeLessThanOrEqual(BLOCK_ZONE);
  expect(BLOCK_ZONE_END).toBeLessThanOrEqual(HASH_ZONE);
  expect(HASH_ZONE_END).toBeLessThanOrEqual(METHOD_TABLES);
});

it("hands out aligned places with margins, and takes them back even after an error", () => {
  withMemory(0, () => {
    const first = allocate(1001);
    let inner: number;
    const failing = () => {
      inner = allocate(7);
      throw new Error("stop");
    };
    expect(() => scoped(failing)).toThrow("stop");
    expect([first % 64, inner % 64]).toEqual([0, 0]);
    expect(first - (inner + 7)).toBeGreaterThanOrEqual(128);
    expect(allocate(7)).toBe(inner);
  });
});

it.each([1, 17_000, 400_000, 500_000, 1 << 22])(
  "has room for a chunk of %i bytes, and never lets the stack into the tables",
  (size) => {
    withMemory(size, () => {
      claimTables(15 << 20);
      expect(allocate(56 * size)).toBeGreaterThan(METHOD_TABLES + (15 << 20));
      expect(() => allocate(250 << 20)).toThrow(/outgrown/);
    });
  },
);

it("keeps its views for one chunk of the largest size after another", () => {
  const [first, second] = [0, 1].map(() => withMemory(1 << 22, () => heap.buffer));
  expect(first === second).toBe(true);
});

it("gives up work that wants more than its room, and frees what it took", () => {
  withMemory(0, () => {
    const next = scoped(() => allocate(64));
    expect(withinRoom(5000, () => [allocate(3000), allocate(3000)])).toBeUndefined();
    expect(scoped(() => allocate(64))).toBe(next);
    expect(withinRoom(5000, () => allocate(3000))).toBeLessThan(next);
    expect(() => withinRoom(5000, () => JSON.parse("{"))).toThrow(SyntaxError);
    expect(allocate(10_000)).toBeGreaterThan(0);
  });
});

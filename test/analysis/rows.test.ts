import { expect, test } from "vitest";
import { findFrame } from "../../src/analysis/rows.js";
import { allocateZeros, copyIn, withMemory } from "../../src/base/memory.js";
import { noise } from "../inputs.js";

/** The frame among these bytes as i32, with zeros on both sides of them in memory. */
function frameOf(bytes: Uint8Array, row: number) {
  return withMemory(bytes.length, () => {
    allocateZeros(4096);
    const { address } = copyIn(bytes);
    allocateZeros(4096);
    return findFrame((start) => address + 4 * start, bytes.length / 4, row, 1 << 13);
  });
}

test("finds the length of a frame that comes again, wherever that lies among the bits of a byte", () => {
  for (let length = 700; length < 716; length++) {
    const frame = noise(4 * length);
    expect(frameOf(Buffer.concat([frame, frame, frame]), 0)).toBe(length);
  }
});

test.each([1, 4, 128])("sees no frame in noise with rows of %i, nor in the zeros beside it", (row) => {
  for (let count = 2040; count < 2140; count++)
    expect(frameOf(noise(4 * count), row), `${count} values`).toBe(0);
});

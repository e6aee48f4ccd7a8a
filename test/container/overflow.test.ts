import { expect, it, vi } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { firstDifference, noise } from "../inputs.js";

vi.mock("../../src/methods/cuts/index.js", () => ({
  cutPiece: ({ address, length }) =>
    Array.from({ length: 10 }, (_, i) => ({ address: address + (i * length) / 10, length: length / 10 })),
}));

it("stores a piece whole if its parts gain nothing, so that it grows by one header", () => {
  const input = noise(100_000);
  const packed = compress(input);
  expect(firstDifference(decompress(packed), input)).toBe(-1);
  // The frame's header; the chunk's kind, size and checksum; the end marker.
  expect(packed.length).toBe(input.length + 6 + (1 + 3 + 4) + (1 + 3));
});

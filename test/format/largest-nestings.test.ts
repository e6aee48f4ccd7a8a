// Chunks whose parts total 8 times their size, and use the methods that need most memory.

import { expect, test } from "vitest";
import { decompress } from "../../src/index.js";
import { decode } from "./decoder/frames.js";
import { bodyOf, frame } from "./writer/frames.js";
import { crowdedColumns, emptyMixing, fullNumbers, idleMixing, largestNesting } from "./writer/hungry.js";
import { constant, partsTotal } from "./writer/nesting.js";

const LEAVES = { "one column": fullNumbers(1), "256 columns": fullNumbers(256), mixing: idleMixing };

/** Three deep, with as many sources as the body has room for. Each takes memory, even if it is empty. */
function crowded(leaf) {
  const count = Math.min(4096, Math.floor((leaf.size - bodyOf(leaf).length) / 6) - 50);
  return crowdedColumns(crowdedColumns(crowdedColumns(leaf, count), count), count);
}

// Smallest first, so that none profits from memory that a larger one has claimed. The library's memory grows in
// steps, and is tightest at 15,360 and 408,576 bytes, just below them.
test.each([
  [400, "one column"],
  [400, "mixing"],
  [15_360, "one column"],
  [15_360, "mixing"],
  [408_576, "256 columns"],
  [408_576, "mixing"],
  [2 ** 22, "256 columns"],
  [2 ** 22, "mixing"],
])("%i bytes decode, and are refused if the last part is cut short: %s", (size, name) => {
  const last = LEAVES[name](size, 7);
  const chunk = largestNesting(LEAVES[name](size, 0), last);
  expect(partsTotal(chunk)).toBe(8 * size);
  expect(last.original.equals(decompress(frame([chunk])))).toBe(true);
  if (size > 1000 && size < 2 ** 22)
    expect(last.original.equals(decompress(frame([crowded(last)]))), "within columns").toBe(true);
  if (size < 1000) expect(decode(frame([chunk]))).toEqual(last.original);

  const cut = largestNesting(constant(size, 0), { ...last, fields: bodyOf(last).slice(0, -1), blocks: [] });
  expect(() => decompress(frame([cut]))).toThrow(
    expect.objectContaining({ name: "AnsError", code: "CORRUPT" }),
  );
});

test("there is room to find that the hungriest mixing is damaged, within the largest nesting", () => {
  const size = 2 ** 22;
  const chunk = largestNesting(constant(size, 0), emptyMixing(64)(size, 0));
  expect(() => decompress(frame([chunk]))).toThrow(/the steps of a mixed chunk do not match/);
});

import { expect, test } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { MIB } from "../copies/inputs.js";
import { Random } from "../format/random.js";
import { checkLargeCase, someLines, sparseTable } from "../fuzz/large-cases.js";

const SEEDS = Array.from({ length: Number(process.env.ANS_LARGE_CASES ?? 36) }, (_, seed) => seed);

/** Those that once failed: a chunk of numbers whose estimate is ten times its size. */
const KNOWN_SEEDS = [187];

test.for([...SEEDS, ...KNOWN_SEEDS])("a base or a window does no harm to full-size chunks, seed %i", (seed) =>
  checkLargeCase(seed),
);

test.for([
  [20, 300],
  [28, 99],
])("a patch from a tenth of the rows of %i columns is no larger than no patch", ([columns, top]) => {
  const random = new Random(columns);
  const table = sparseTable(random, 4 * MIB, columns, top);
  const patchFrom = someLines(random, table, 10);
  const patch = compress(table, { patchFrom });
  expect(table.equals(decompress(patch, { patchFrom }))).toBe(true);
  expect(patch.length).toBeLessThan(1.02 * compress(table).length);
});

import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { allocate, bytesOf, claimTables, copyIn, withMemory } from "../../../src/base/memory.js";
import { compress } from "../../../src/index.js";
import { beginPacking, finishPacking } from "../../../src/methods/matches/encoder/pack.js";
import { kernels } from "../../../src/methods/matches/generated/encoder.js";
import { filterBranches } from "../../../src/transforms/branches/filter.js";
import { Random } from "../../format/random.js";
import { firstDifference, join, noise, weights } from "../../inputs.js";
import { soilMemory } from "../../memory.js";
import { trialsOf } from "../../select/inspect-selection.js";
import { encode } from "../inspect.js";
import {
  arm64Program,
  fibonacci,
  logLines,
  nearRepeats,
  pooledRecords,
  program,
  prose,
  randomSequences,
  relocatableProgram,
} from "./inputs.js";
import {
  expand,
  fieldsOf,
  MATCHES,
  partsOf,
  streamsOf,
  withAbsoluteArm64,
  withAbsoluteBranches,
  withAbsoluteOperands,
} from "./writer.js";

const LEVELS = [2, 3, 4, 5, 6, 7, 8, 9];
const forced = (input, level = 5, options = {}) => encode(input, { model: "matches", level, ...options });

describe("kernels against plain loops", () => {
  test.each([1, 300, 4100])("packing %i sequences", (count) => {
    const sequences = randomSequences(count);
    withMemory(1 << 20, () => {
      claimTables(kernels.tableBytes());
      const chunk = copyIn(expand(sequences, "end"));
      kernels.beginParse(chunk.address, chunk.length, allocate(12 * count));
      const packing = beginPacking(chunk);
      let at = chunk.address;
      for (const { literals, length, distance } of sequences) {
        kernels.emit(at + literals.length, length, distance);
        at += literals.length + length;
        if (at % 100 === 0) kernels.packSequences(false);
      }
      const { fields, streams } = finishPacking(chunk, packing, 0);
      const flags = fields[0][0];
      const expected = partsOf(sequences, "end", { top: flags & 3, low: flags >> 2 });
      expect(fields.flatMap((part) => Array.from(part))).toEqual(fieldsOf(expected));
      for (const [index, symbols] of streamsOf(expected).entries()) {
        expect(firstDifference(bytesOf(streams[index]), Uint8Array.from(symbols)), `stream ${index}`).toBe(
          -1,
        );
      }
    });
  });

  const x86 = [0xe8, 0, 0xff, 0x7f, 0x8d, 0x05, 0x90];
  const arm64 = [0x94, 0x97, 0x90, 0xf0, 0, 0xff, 0x7f, 0x0f];
  test.each([
    [1, x86, withAbsoluteBranches],
    [3, x86, withAbsoluteOperands],
    ...[0, 1, 2, 3].map((first) => [4 + first, arm64, (bytes) => withAbsoluteArm64(bytes, first)]),
  ])("branch filter %i, on bytes that are thick with branches", (filter, alphabet, plainly) => {
    const random = new Random(filter);
    for (const length of [...Array(140).keys(), 70_001]) {
      const original = Uint8Array.from({ length }, () => alphabet[random.below(alphabet.length)]);
      withMemory(length, () => {
        const after = Uint8Array.from({ length: 8 }, () => alphabet[random.below(alphabet.length)]);
        const padded = copyIn(join(original, after));
        const chunk = { address: padded.address, length };
        filterBranches(chunk, filter, 1);
        expect(firstDifference(bytesOf(padded), join(plainly(original), after))).toBe(-1);
        filterBranches(chunk, filter, -1);
        expect(firstDifference(bytesOf(chunk), original)).toBe(-1);
      });
    }
  });

  test.each([
    [1, 16, "e804000000", "e8f4ffffff"],
    [3, 16, "8d0500010000", "8d05ef000000"],
    [5, 17, "03000094", "ffffff97"],
    [4, 8192, "000000b0", "e0fffff0"],
  ])("branch filter %i, on the example of the format page", (filter, position, before, after) => {
    withMemory(1 << 14, () => {
      const chunk = copyIn(join(Buffer.alloc(position), Buffer.from(before, "hex")));
      filterBranches(chunk, filter, -1);
      expect(Buffer.from(bytesOf(chunk)).toString("hex", position)).toBe(after);
    });
  });
});

describe.each(LEVELS)("level %i", (level) => {
  test("round-trips at every short length", () => {
    const text = Buffer.alloc(70, "abcabcabd");
    for (let length = 1; length <= text.length; length += level < 7 ? 1 : 5)
      forced(text.subarray(0, length), level);
  });

  test("makes next to nothing of runs, periods and Fibonacci strings", () => {
    for (const input of [Buffer.alloc(100_000), Buffer.alloc(100_000, "period of 12"), fibonacci(100_000)]) {
      expect(forced(input, level).size).toBeLessThan(level < 6 ? 2500 : 700);
    }
  });

  test("takes a long match even where literals are free", () => {
    const literals = forced(Buffer.alloc(100_000), level).blocks.at(-1);
    expect(literals.length).toBeLessThan(3);
  });

  test("pays for a repeat of noise once, and for near-repeats only where they differ", () => {
    const once = noise(40_000);
    expect(forced(join(once, once, once), level).size).toBeLessThan(40_300);
    // 400 changes, each a new byte at a new place: about 20 bits.
    expect(forced(nearRepeats(40_000, 50, 100), level).size).toBeLessThan(2600);
  });

  test("does not depend on what the memory held", () => {
    const input = join(prose(20_000), program(15_001));
    const [first, second] = [0, 0xe8].map((dirt) => {
      soilMemory(dirt);
      return compress(input, { model: "matches", level });
    });
    expect(firstDifference(first, second)).toBe(-1);
  });
});

test("each kind of parse beats the one below, and the lazy one beats gzip", () => {
  const input = join(prose(100_000), logLines(100_000));
  const sizes = [2, 5, 6, 7].map((level) => forced(input, level).size);
  expect(sizes).toEqual([...sizes].sort((a, b) => b - a));
  expect(sizes[2]).toBeLessThan(gzipSync(input).length);
});

test.each([1024, 16_384])("slices of %i bytes total less than with gzip", (size) => {
  const slices = [prose, logLines, program].flatMap((make) =>
    [1, 2].map((seed) => make(size, new Random(seed))),
  );
  const total = (pack: (slice: Buffer) => Uint8Array) =>
    slices.reduce((sum, slice) => sum + pack(slice).length, 0);
  expect(total((slice) => compress(slice))).toBeLessThan(total((slice) => gzipSync(slice)));
});

test.each([2, 5, 6])("level %i finds the short repeats of lines that count", (level) => {
  // Most differ from the line before in one digit. The first 9,999 are too short for any parse to match.
  const lines = Array.from({ length: 60_000 }, (_, i) => `${1 + i}\n`);
  expect(encode(Buffer.from(lines.join("")), { level }).size).toBeLessThan(0.8 * lines.length);
});

test("a short chunk stores no table for its tokens or distances", () => {
  expect(forced(prose(1024)).kinds.slice(0, 2)).toEqual(["repeat", "repeat"]);
});

test.each([
  { codec: "rans" },
  { codec: "rans-standard" },
  { shuffle: "step" },
  { blockSize: 5000 },
  { tableLog: 6 },
])("takes %o", (options) => {
  const input = logLines(30_000);
  expect(forced(input, 5, options).size).toBeLessThan(input.length / 3);
});

test("filters calls in code, and nowhere else", () => {
  const code = program(50_000);
  const { layouts, size } = encode(code, {});
  expect(layouts).toEqual(["matches, x86 calls"]);
  expect(size).toBeLessThan(0.6 * gzipSync(code).length);
  expect(forced(Buffer.alloc(50_000, Buffer.from("e81020000090", "hex"))).layouts).toEqual(["matches"]);
});

test.each([
  ["x86 calls and operands", relocatableProgram(20_000)],
  ...[0, 1, 2, 3].map((first) => ["ARM64 branches", join(Buffer.alloc(first), arm64Program(20_000))]),
])("filters %s", (name, code) => {
  for (const options of [{}, { ultra: true }]) {
    const { layouts, size } = encode(code, options);
    expect(layouts[0]).toContain(name);
    expect(size).toBeLessThan(0.6 * gzipSync(code).length);
  }
});

test("keeps the low bits of aligned distances out of the raw bits", () => {
  // Distances average 8 × 64 bytes, which leaves under 6 raw bits for each record, and with the low three over 8.
  expect(forced(pooledRecords(8000, 64)).rawBytes).toBeLessThan((8000 * 6) / 8);
});

describe("the sample of repeats", () => {
  const plain = noise(1 << 20);

  test("turns down noise and weights", () => {
    expect(trialsOf(plain)).not.toContain("matches");
    expect(trialsOf(weights(100_000))).not.toContain("matches");
  });

  test.each([2, 5, 7])("finds 3% of a chunk repeated from its far end, at level %i", (level) => {
    const input = plain.slice(0, level < 7 ? 1 << 20 : 200_000);
    const repeated = Math.floor(0.03 * input.length);
    input.copyWithin(input.length - repeated - 7, 11, 11 + repeated);
    const { chunks, size } = encode(input, { level });
    expect(chunks.map(({ kind }) => kind)).toEqual([MATCHES]);
    expect(size).toBeLessThan(input.length - 0.9 * repeated);
  });
});

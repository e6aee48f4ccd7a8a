// What the encoder chooses, on sources whose information content is known.
import { describe, expect, it } from "vitest";
import { compress } from "../../src/index.js";
import { allCoders } from "../entropy/reference/sequences.js";
import { entropyBytes, geometric, join, markov, noise, walk, weights } from "../inputs.js";
import { encode } from "../methods/inspect.js";

describe("order 0", () => {
  it.each(["tans", "rans", "rans-standard"])(
    "comes within half a percent of the entropy with %s",
    (codec) => {
      const input = geometric(1_500_000, 0.9);
      expect(encode(input, { model: "order0", codec }).size).toBeLessThan(1.005 * entropyBytes(input));
    },
  );

  it("is all that level 1 does", () => {
    const { layouts, kinds } = encode(join(markov(200_000), walk(100_000, 1, 2)), { level: 1 });
    expect(layouts).toEqual([""]);
    expect(kinds.filter((kind) => kind !== "order0" && kind !== "stored")).toEqual([]);
  });

  it("starts a block where the statistics change, and only there", () => {
    const parts = [
      geometric(5 << 14, 0.5),
      geometric(7 << 14, 0.9, 2, 90),
      noise(2 << 14),
      new Uint8Array(3 << 14),
    ];
    const { blocks } = encode(join(...parts), { model: "order0" });
    expect(blocks.map(({ length }) => length)).toEqual(parts.map(({ length }) => length));
    expect(blocks.map(({ kind }) => kind)).toEqual(["order0", "order0", "stored", "run"]);
  });

  it("keeps to the block size, and repeats a table that still fits", () => {
    const { blocks, kinds } = encode(
      noise(50_000).map((byte) => byte % 20),
      { model: "order0", blockSize: 1000 },
    );
    expect(blocks.map(({ length }) => length)).toEqual(new Array(50).fill(1000));
    expect(kinds.filter((kind) => kind === "repeat").length).toBeGreaterThan(40);
  });

  it.each(allCoders)("repeats a table across blocks with different numbers of lanes: %j", (coder) => {
    const symbols = (length) => noise(length).map((byte) => byte & 31);
    const longThenShort = join(symbols(1 << 16), new Uint8Array(1 << 16), symbols(3000));
    const shortThenLong = join(symbols(1 << 12), new Uint8Array(7 << 12), symbols(1 << 15));
    for (const input of [longThenShort, shortThenLong]) {
      const { kinds, blocks } = encode(input, { ...coder, level: 1 });
      expect(kinds).toEqual(["order0", "run", "repeat"]);
      expect(blocks[0].lanes >= 16).not.toBe(blocks[2].lanes >= 16);
    }
  });

  it("gives a short block one state and a table of a few bytes", () => {
    const [block] = encode(geometric(256, 0.7), { model: "order0" }).blocks;
    expect(block.lanes).toBe(1);
    expect(block.tableBytes).toBeLessThanOrEqual(10);
  });

  it.each([
    ["keeps", 7, geometric(50_000, 0.7), 7],
    ["keeps", 15, geometric(1024, 0.7), 15],
    ["raises", 5, noise(50_000).map((byte) => byte % 40), 6],
    ["lowers", 15, geometric(128, 0.5), 12],
  ])("%s a table log of %i", (_, tableLog, input, expected) => {
    expect(encode(input, { model: "order0", tableLog }).blocks.map((block) => block.tables.tableLog)).toEqual(
      [expected],
    );
  });
});

describe("contexts", () => {
  it.each(["tans", "rans", "rans-standard"])(
    "reach the 2 bits a byte of a Markov source with %s",
    (codec) => {
      for (const model of ["order1", "auto"]) {
        const { size, kinds } = encode(markov(400_003), { codec, model });
        expect(kinds).toEqual(["order1"]);
        expect(size).toBeLessThan(1.02 * 100_000);
      }
    },
  );

  it("merge when they behave alike", () => {
    const input = geometric(300_000, 0.85).map((byte) => byte % 32);
    for (let i = 1; i < input.length; i++) input[i] += 64 * (input[i - 1] & 1);
    expect(encode(input, { model: "order1" }).blocks.map((block) => block.tables.count)).toEqual([2]);
  });

  it("come from the plane above when that is what predicts a byte", () => {
    const input = noise(400_000);
    for (let i = 0; i < input.length; i += 2) {
      input[i + 1] &= 31;
      input[i] = 100 + ((input[i + 1] * 3 + (input[i] & 63)) & 127);
    }
    const { size, kinds } = encode(input, { stride: 2 });
    expect(kinds).toContain("context");
    expect(size).toBeLessThan((1.02 * 200_000 * (5 + 6)) / 8);
  });

  it("are beaten by the adaptive model on a source that drifts", () => {
    const input = join(...Array.from({ length: 20 }, (_, i) => geometric(50_000, 0.8, i, 10 * i)));
    const { size, blocks } = encode(input, { model: "adaptive" });
    expect(blocks).toMatchObject([{ kind: "adaptive", tableBytes: 1 }]);
    expect(size).toBeLessThan(0.65 * entropyBytes(input));
  });
});

describe.each([3, 5, 9])("auto at level %i", (level) => {
  const header = (length) => markov(length);

  it.each([
    [1, 2, 45],
    [2, 2, 44],
    [2, 3, 43],
    [3, 4, 129],
    [1, 8, 7],
    [7, 2, 1],
  ])("finds %i channels of %i-byte numbers behind a header of %i bytes", (channels, word, headerLength) => {
    const records = Math.floor(120_000 / channels);
    const input = join(header(headerLength), walk(records, channels, word), noise(1));
    const { size, layouts } = encode(input, { level });
    // As byte planes, or as numbers.
    expect(layouts[0]).toMatch(new RegExp(`planes, ${8 * word}-bit delta|\\b[iu]${8 * word}\\b`));
    if (layouts[0].includes("planes")) expect(Number.parseInt(layouts[0], 10) % word).toBe(0);
    // 6 bits a number. Without contexts, the two low planes of a difference repeat some of each other.
    expect(size).toBeLessThan(((level < 4 ? 1.25 : 1.06) * records * channels * 6) / 8);
  });

  it("codes the top of floats and stores their noise", () => {
    const numbers = weights(200_000);
    const top = numbers.filter((_, i) => i % 4 === 3);
    const { size, layouts, kinds, rawBytes } = encode(join(header(83), numbers), { level });
    expect(layouts).toEqual(["4 planes"]);
    expect(rawBytes).toBe(3);
    expect(kinds.slice(-2)).toEqual(["stored", "stored"]);
    expect(size).toBeLessThan(600_000 + entropyBytes(top) + 500);
  });

  it("follows numbers whose alignment changes, as in an archive", () => {
    const members = [weights(90_000, 1), weights(70_000, 2), weights(80_000, 3)];
    const apart = members.reduce((sum, member) => sum + compress(member, { level }).length, 0);
    const together = encode(join(header(512), members[0], header(513), members[1], header(517), members[2]), {
      level,
    });
    expect(together.size).toBeLessThan(1.025 * apart);
  });

  it("packs a small alphabet", () => {
    const input = geometric(300_001, 0.5).map((byte) => "ACGT".charCodeAt(byte % 4));
    const { size, layouts } = encode(input, { level });
    if (level < 9) expect(layouts).toEqual(["packed 4 to a byte"]);
    expect(size).toBeLessThan(1.005 * entropyBytes(input));
  });

  it("does not pack when a rare byte that the sample missed would not fit", () => {
    const input = noise(1 << 20).map((byte) => byte & 15);
    input[777_777] = 200;
    expect(encode(input, { level }).size).toBeLessThan(1.005 * 2 ** 19);
  });
});

it("obeys a forced stride and delta", () => {
  const input = walk(20_000, 3, 2);
  expect(encode(input, { model: "order0", stride: 2 }).layouts).toEqual(["2 planes"]);
  expect(encode(input, { model: "order0", delta: true }).layouts).toEqual(["6 planes, 16-bit delta"]);
  expect(encode(input, { stride: 12 }).layouts).toEqual(["12 planes, 16-bit delta"]);
  expect(encode(input, { delta: false }).layouts[0]).not.toContain("delta");
  expect(encode(markov(20_000), { stride: 1, delta: true }).layouts).toEqual(["8-bit delta"]);
});

it.each([0, 1, 100, 70_000, 3_000_000])(
  "grows %i bytes of noise by at most 32 and one in 10,000",
  (length) => {
    for (const options of [
      {},
      { level: 1 },
      { model: "order1" },
      { model: "adaptive" },
      { stride: 7, delta: true },
    ]) {
      expect(encode(noise(length), options).size).toBeLessThanOrEqual(length * 1.0001 + 32);
    }
  },
);

describe("a long run of floats", () => {
  const numbers = weights(1_000_000);

  it("has the vector decoder's lanes in its long blocks", () => {
    const coded = encode(numbers, {}).blocks.filter(({ tables }) => tables);
    expect(new Set(coded.map(({ lanes }) => lanes))).toEqual(new Set([32]));
  });
});

it("gives short text with few letters a context, though matches gain much on it too", () => {
  const spelled = (letters, seed) => noise(40, seed).map((byte) => letters.charCodeAt(byte & 3));
  const lines = Array.from({ length: 400 }, (_, i) =>
    spelled(["ACGT", "wxyz", "0123", "+-*/"][i % 4], i + 1),
  );
  const { kinds, size } = encode(join(...lines), {});
  expect(kinds).toEqual(["order1"]);
  // Two bits a letter, and about seven for the end of a line.
  expect(size).toBeLessThan((1.05 * 400 * (2 * 40 + 7)) / 8);
});

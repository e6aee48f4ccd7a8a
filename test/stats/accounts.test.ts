import { describe, expect, test } from "vitest";
import { type CodecStats, type CompressOptions, compress, stats } from "../../src/index.js";
import { StatsCollector } from "../../src/stats/collector.js";
import { geometric, join, markov, mixture, noise, walk } from "../inputs.js";

const text = (words: string) => new TextEncoder().encode(words);
const outputBits = (run: CodecStats) => run.payloadBits + run.tableBits + run.containerBits;

function coderOf(run: CodecStats): CompressOptions {
  if (run.codec === "tans") return { shuffle: run.shuffle };
  return run.codec === "rans" ? { accuracy: run.accuracy } : { codec: run.codec };
}

function numbersIn(value: unknown): number[] {
  if (typeof value === "number") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(numbersIn) : [];
}

test("the worked example of docs/format.md is accounted for bit by bit", () => {
  const [tans] = stats(text("abaacabaabaacaabaaab"), { tableLog: 5 }).codecs;
  // 13 a, 5 b and 2 c under the frequencies 21, 6 and 5. Four bytes of table; four of stream, less two bits.
  const model = 13 * Math.log2(32 / 21) + 5 * Math.log2(32 / 6) + 2 * Math.log2(32 / 5);
  const entropy = 13 * Math.log2(20 / 13) + 5 * Math.log2(4) + 2 * Math.log2(10);
  const allowance = (13 / 42 + 5 / 12 + 2 / 10 + (20 * 3) / 64) * Math.LOG2E + 5;
  expect(tans).toEqual({
    codec: "tans",
    shuffle: "linear",
    payloadBits: 30,
    tableBits: 32,
    containerBits: 8 * 17 + 2,
    modelBits: expect.closeTo(model, 9),
    boundBits: expect.closeTo(model + allowance, 9),
    splitGainBits: 0,
    storedLossBits: 0,
    roundingBits: expect.closeTo(model - entropy, 9),
    redundancyBits: expect.closeTo(30 - model, 9),
    blocks: 1,
    codedBytes: 20,
    tableLogs: [5],
  });
});

const inputs = {
  empty: new Uint8Array(0),
  "one byte": text("x"),
  "one symbol": new Uint8Array(70_000).fill(9),
  noise: noise(70_000),
  skewed: geometric(70_000, 0.02),
  "runs, noise and text": join(new Uint8Array(40_000), noise(40_000), markov(40_000), geometric(40_000, 0.8)),
  "several pieces": mixture(2_200_000),
};

const optionSets: CompressOptions[] = [
  {},
  { level: 1, checksum: false },
  { level: 7, shuffle: "simple" },
  { shuffle: "precise", tableLog: 15 },
  { accuracy: 1, tableLog: 5 },
  { codec: "rans-standard", blockSize: 1000 },
  { model: "adaptive" },
  { model: "order1", stride: 2, delta: true },
];

describe.each(Object.entries(inputs))("%s", (_name, data) => {
  test.each(optionSets)("every figure agrees with compress, given %j", (options) => {
    const result = stats(data, options);
    expect(result.compressedBytes).toBe(compress(data, options).length);
    expect(numbersIn(result).filter((value) => !Number.isFinite(value) || Object.is(value, -0))).toEqual([]);

    const { level, tableLog, blockSize, checksum } = options;
    expect(result.codecs.map(({ codec }) => codec)).toEqual(["tans", "rans", "rans-standard"]);
    for (const run of result.codecs) {
      const real = compress(data, { level, tableLog, blockSize, checksum, model: "order0", ...coderOf(run) });
      expect(outputBits(run)).toBe(8 * real.length);
      const terms = -run.splitGainBits + run.storedLossBits + run.roundingBits + run.redundancyBits;
      expect(result.entropyBits + terms).toBeCloseTo(run.payloadBits, 4);
      if (run.codec !== "rans-standard") expect(run.payloadBits).toBeLessThanOrEqual(run.boundBits as number);
    }
  });
});

test("a parameter goes to its own codec, and a bound only to coders that have one", () => {
  const summary = (options: CompressOptions) =>
    stats(inputs.skewed, options).codecs.map((run) => [coderOf(run), run.boundBits !== null]);
  const standard = [{ codec: "rans-standard" }, false];
  expect(summary({ shuffle: "step" })).toEqual([
    [{ shuffle: "step" }, false],
    [{ accuracy: 3 }, true],
    standard,
  ]);
  expect(summary({ accuracy: 0 })).toEqual([
    [{ shuffle: "linear" }, true],
    [{ accuracy: 0 }, false],
    standard,
  ]);
});

test("the bound allows one initial state for each lane", () => {
  // 2^16 symbols go to 32 lanes, of r + k = 15 bits each.
  const [, rans] = stats(geometric(1 << 16, 0.8), { tableLog: 12 }).codecs;
  expect(rans.blocks).toBe(1);
  expect(rans.boundBits).toBeCloseTo(rans.modelBits + (2 ** 16 * Math.LOG2E) / 7 + 32 * 15, 6);
});

test("blocks that go below the entropy show a gain, and no negative rounding", () => {
  const data = Uint8Array.from({ length: 1 << 17 }, (_, index) => (index & 1) + 2 * (index >> 16));
  const { entropyBits, codecs } = stats(data);
  expect(entropyBits).toBe(2 * data.length);
  for (const run of codecs) {
    expect(run).toMatchObject({
      blocks: 2,
      splitGainBits: data.length,
      roundingBits: 0,
      modelBits: data.length,
    });
  }
});

test("a stored byte costs 8 bits of payload, and a run 8 bits of table", () => {
  expect(stats(text("abab")).codecs[0]).toMatchObject({
    payloadBits: 32,
    modelBits: 32,
    boundBits: 32,
    storedLossBits: 28,
    tableBits: 0,
    codedBytes: 0,
  });
  expect(stats(inputs["one symbol"]).codecs[0]).toMatchObject({
    payloadBits: 0,
    modelBits: 0,
    boundBits: 0,
    tableBits: 8,
    tableLogs: [],
  });
});

test("it says what auto chose", () => {
  const chosen = (data: Uint8Array) => stats(data).chosen;
  expect(chosen(markov(200_000))).toMatchObject({ codec: "tans linear", methods: [{ method: "order 1" }] });
  expect(chosen(walk(50_000, 1, 2)).methods[0].method).toMatch(/^2 planes, 16-bit delta/);
  expect(chosen(inputs.noise)).toMatchObject({ codec: null, methods: [{ method: "stored", bytes: 70_000 }] });
});

test.each([1, 4097, 65_536, 100_001])("the result is the same in parts of %i bytes", (size) => {
  const data = inputs["runs, noise and text"];
  const options = { blockSize: 1 << 16 };
  const collector = new StatsCollector(options);
  // One buffer is reused, as when reading a file.
  const buffer = new Uint8Array(size);
  for (let at = 0; at < data.length; at += size) {
    const part = data.subarray(at, at + size);
    buffer.set(part);
    collector.push(buffer.subarray(0, part.length));
  }
  expect(collector.end()).toEqual(stats(data, options));
});

describe("the sweep", () => {
  const data = Uint8Array.from(geometric(300, 0.7), (symbol, index) => (index < 40 ? index : symbol));

  test("is of real encodings, and says where r was raised or lowered", () => {
    const { sweep } = stats(data, { sweep: true });
    // 40 symbols need r = 6, and 300 bytes allow 9,600 slots.
    const used = [6, 6, 7, 8, 9, 10, 11, 12, 13, 13, 13];
    expect(sweep?.tableLogs.map(({ tableLog, shuffles }) => [tableLog, shuffles[0].tableLogs])).toEqual(
      used.map((tableLog, index) => [5 + index, [tableLog]]),
    );
    for (const { tableLog, shuffles } of sweep?.tableLogs ?? []) {
      expect(shuffles).toHaveLength(6);
      for (const run of shuffles) {
        expect(outputBits(run)).toBe(
          8 * compress(data, { model: "order0", tableLog, ...coderOf(run) }).length,
        );
      }
    }
    expect(sweep?.accuracies.map(outputBits)).toEqual(
      [0, 1, 2, 3, 4, 5, 6, 7, 8].map((accuracy) => 8 * compress(data, { model: "order0", accuracy }).length),
    );
  });

  test("is left out unless asked for", () => {
    expect(stats(data)).not.toHaveProperty("sweep");
  });
});

test("bad arguments are refused as compress refuses them", () => {
  const code = (code: string) => expect.objectContaining({ code });
  expect(() => stats("text" as never)).toThrow(code("INVALID_INPUT"));
  expect(() => stats(inputs.empty, { shuffle: "step", accuracy: 2 })).toThrow(code("INVALID_OPTION"));
  expect(() => stats(inputs.empty, { sweep: 1 as never })).toThrow(code("INVALID_OPTION"));
});

import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { AnsError, compress, decompress } from "../../src/index.js";
import { allCoders } from "../entropy/reference/sequences.js";
import { firstDifference, geometric, join, markov, mixture, noise, walk } from "../inputs.js";

const failure = (code, message) =>
  expect.objectContaining({ name: "AnsError", code, message: expect.stringMatching(message) });

it("writes an empty frame for no bytes, and stores one byte", () => {
  expect([...compress(new Uint8Array(0))]).toEqual([0x89, 0x41, 0x4e, 0x53, 1, 1, 0, 0]);
  expect([...compress(Uint8Array.of(7), { checksum: false })]).toEqual([
    0x89, 0x41, 0x4e, 0x53, 1, 0, 1, 1, 7, 0, 1,
  ]);
});

it("shows nothing of memory that was not cleared, and asks for none on behalf of shared input", () => {
  const input = join(markov(300_000), noise(100_001));
  const expected = compress(input);
  const dirty = vi.spyOn(Buffer, "allocUnsafeSlow").mockImplementation((size) => Buffer.alloc(size, 0xaa));
  onTestFinished(() => dirty.mockRestore());
  expect(firstDifference(new Uint8Array(compress(input).buffer), expected)).toBe(-1);
  expect(firstDifference(new Uint8Array(decompress(expected).buffer), input)).toBe(-1);
  const shared = new Uint8Array(new SharedArrayBuffer(expected.length));
  shared.set(expected);
  expect(firstDifference(decompress(shared), input)).toBe(-1);
  const results = [expected.length, input.length];
  expect(dirty.mock.calls.flat().filter((size) => results.includes(size))).toEqual(results);
});

it("notices every change in its options from one call to the next", () => {
  const input = markov(5000);
  const hasChecksum = (options) => (compress(input, options)[5] & 1) === 1;
  const options = { checksum: true };
  expect(hasChecksum(options)).toBe(true);
  options.checksum = false;
  expect([hasChecksum(options), hasChecksum({}), hasChecksum(Object.create(options))]).toEqual([
    false,
    true,
    false,
  ]);
  compress(input, { level: undefined });
  expect(() => compress(input, { levle: undefined })).toThrow(failure("INVALID_OPTION", /levle/));
  const shaped = { shape: [50, 100] };
  compress(input, shaped);
  shaped.shape[0] = 0;
  expect(() => compress(input, shaped)).toThrow(failure("INVALID_OPTION", /shape/));
});

it("round-trips under any options that agree", () => {
  const sources = [
    noise,
    markov,
    (n) => geometric(n, 0.3),
    (n) => new Uint8Array(n).fill(9),
    (n) => walk(n >> 2, 2, 2),
  ];
  const anyLength = fc.oneof(fc.nat(40), fc.nat(3000), fc.nat(70_000));
  const anyInput = fc
    .array(fc.tuple(fc.constantFrom(...sources), anyLength), { maxLength: 3 })
    .map((parts) => join(...parts.map(([source, length]) => source(length))));
  const anyOptions = fc.record(
    {
      level: fc.integer({ min: 1, max: 9 }),
      model: fc.constantFrom("auto", "order0", "order1", "adaptive"),
      tableLog: fc.integer({ min: 5, max: 15 }),
      stride: fc.integer({ min: 1, max: 16 }),
      delta: fc.boolean(),
      blockSize: fc.constantFrom(1, 7, 100, 4096, 8192, 10_000, 50_001, 2 ** 30),
      checksum: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  fc.assert(
    fc.property(
      anyInput,
      anyOptions,
      fc.oneof(fc.constant(allCoders[0]), fc.constantFrom(...allCoders)),
      (input, options, coder) => {
        fc.pre(options.model !== "adaptive" || coder.codec === "rans");
        const bytes = compress(input, { ...options, ...coder });
        expect(firstDifference(decompress(bytes), input)).toBe(-1);
        expect(bytes.length).toBeLessThanOrEqual(input.length + 48);
      },
    ),
    { seed: 41, numRuns: 400 },
  );
});

it.each([
  { level: 9 },
  { model: "order1" },
  { model: "adaptive" },
  { stride: 16, delta: true, codec: "rans-standard" },
])("fills the largest chunk with %j", (options) => {
  const input = mixture((4 << 20) + 5);
  expect(firstDifference(decompress(compress(input, { ...options, blockSize: 4 << 20 })), input)).toBe(-1);
});

it("gives the same bytes whatever was coded before", () => {
  const inputs = [markov(30_001), walk(9000, 3, 2), geometric(5001, 0.1), noise(999)];
  for (const options of [{}, { level: 9 }, { model: "adaptive" }]) {
    const first = inputs.map((input) => compress(input, options));
    decompress(compress(mixture(3 << 20)));
    expect(inputs.toReversed().map((input) => compress(input, options))).toEqual(first.toReversed());
  }
});

it("returns arrays of the caller's own", () => {
  const input = markov(5000);
  const packed = compress(input);
  const restored = decompress(packed);
  decompress(compress(noise(5000)));
  expect(restored).toEqual(input);
  expect([packed.buffer.byteLength, restored.buffer.byteLength]).toEqual([packed.length, 5000]);
});

it("takes any view or buffer as its own bytes", () => {
  const bytes = walk(1000, 2, 4);
  const expected = compress(bytes.slice(8, 4008));
  const shared = new Uint8Array(new SharedArrayBuffer(4000));
  shared.set(bytes.subarray(8, 4008));
  const foreign = runInNewContext("new Uint8Array(4000)");
  foreign.set(shared);
  const views = [
    new Float64Array(bytes.buffer, 8, 500),
    new DataView(bytes.buffer, 8, 4000),
    Buffer.from(bytes.buffer, 8, 4000),
  ];
  for (const data of [...views, bytes.buffer.slice(8, 4008), shared.buffer, foreign, foreign.buffer]) {
    expect(compress(data)).toEqual(expected);
  }
  expect(decompress(new Int8Array(expected.buffer))).toEqual(bytes.slice(8, 4008));
});

describe("says what was expected", () => {
  it.each([
    ["text", /expected a typed array.*not the string "text".*TextEncoder/],
    [[1, 2], /not an array/],
    [undefined, /not undefined/],
  ])("of the data %j", (data, message) => {
    for (const call of [compress, decompress])
      expect(() => call(data)).toThrow(failure("INVALID_INPUT", message));
  });

  it.each([
    [9, /options must be an object, not 9/],
    [{ levle: 3 }, /unknown option "levle"; expected one of level, codec/],
    [Object.create({ tableLog: 17 }), /tableLog must be a whole number from 5 to 15, not 17/],
    [{ level: 10 }, /level must be a whole number from 1 to 9, not 10/],
    [{ tableLog: "11" }, /tableLog must be a whole number from 5 to 15, not the string "11"/],
    [{ accuracy: 1.5 }, /from 0 to 8, not 1.5/],
    [{ codec: "huffman" }, /one of tans, rans, rans-standard/],
    [{ type: "i16", stride: 1 }, /stride 1 is too short for type i16/],
    [{ type: "i16", delta: true }, /delta does not go with type/],
    [{ stride: 32, delta: true }, /delta does not go with stride above 16/],
    [{ model: "numbers", delta: true }, /delta does not go with model numbers/],
    [{ model: "matches", delta: true }, /delta does not go with model matches/],
    [{ checksum: 0 }, /one of true, false, not 0/],
    [{ codec: "rans", shuffle: "step" }, /shuffle step needs codec tans, which contradicts codec rans/],
    [{ shuffle: "step", model: "adaptive" }, /model adaptive needs codec rans/],
  ])("of the options %j", (options, message) => {
    expect(() => compress(noise(9), options)).toThrow(failure("INVALID_OPTION", message));
  });
});

it("produces up to the output limit and no more", () => {
  const packed = compress(new Uint8Array(3 << 20));
  expect(decompress(packed, { maxOutputLength: 3 << 20 })).toHaveLength(3 << 20);
  const tooMuch = () => decompress(packed, { maxOutputLength: (3 << 20) - 1 });
  expect(tooMuch).toThrow(AnsError);
  expect(tooMuch).toThrow(failure("OUTPUT_LIMIT", /limit of 3145727 bytes/));
});

it("verifies a chunk before it believes what the later ones claim", () => {
  // 1,100 chunks that each claim 4 MiB, more in all than an array holds, and have no blocks.
  const claims = Buffer.from(`89414e530100${"02808080020100".repeat(1100)}`, "hex");
  expect(() => decompress(claims)).toThrow(failure("CORRUPT", /ends before its blocks do/));
});

it("grows its output for data that expands a great deal", () => {
  const input = new Uint8Array(40 << 20).map((_, i) => i >> 19);
  expect(firstDifference(decompress(compress(input)), input)).toBe(-1);
});

it("refuses a buffer that has been transferred away, rather than take it for empty", () => {
  const view = new Uint8Array(8);
  structuredClone(view.buffer, { transfer: [view.buffer] });
  for (const data of [view, view.buffer])
    expect(() => compress(data)).toThrow(failure("INVALID_INPUT", /transferred/));
});

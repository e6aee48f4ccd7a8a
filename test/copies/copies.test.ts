// `long` and `patchFrom`. The inputs are noise, so a size can be told from what is new in them.
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { FrameReader } from "../../src/container/reader.js";
import { AnsCompressionStream, compress, decompress, stats } from "../../src/index.js";
import { compressAsync, createCompressStream, decompressAsync } from "../../src/node/index.js";
import { APIS } from "../format/apis.js";
import { Random } from "../format/random.js";
import { recover } from "../format/recovering.js";
import { firstDifference, join, walk } from "../inputs.js";
import { edited, MIB, noise } from "./inputs.js";

const failure = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
const SMALL_CHUNKS = { blockSize: 1 << 16, level: 2 };

function sizeOf(data, options) {
  const file = compress(data, options);
  expect(firstDifference(decompress(file, { patchFrom: options.patchFrom }), data)).toBe(-1);
  return file.length;
}

describe("long", () => {
  const [first, between] = [noise(300_000, 1), noise(5 * MIB, 2)];
  const data = join(first, between, first);
  const file = compress(data, { long: true });

  test("stores a far repeat once, if the window reaches it", () => {
    const distance = first.length + between.length;
    expect(sizeOf(data, { long: distance })).toBeLessThan(distance + 100);
    expect(sizeOf(data, { long: distance - 1 })).toBeGreaterThan(data.length);
  });

  test("follows a repeat that returns for longer than the window lasts", () => {
    const rounds = join(...Array(12).fill(first));
    expect(sizeOf(rounds, { ...SMALL_CHUNKS, long: MIB })).toBeLessThan(1.02 * first.length);
  });

  test("gives the same bytes in every call and stream, on any number of threads", async () => {
    const stream = createCompressStream({ long: true });
    for (let at = 0; at < data.length; at += 777_777) stream.write(data.subarray(at, at + 777_777));
    const results = await Promise.all([
      ...[1, 3].map((threads) => compressAsync(data, { long: true, threads })),
      buffer(stream.end()),
      buffer(new Blob([data]).stream().pipeThrough(new AnsCompressionStream({ long: true }))),
    ]);
    for (const result of results) expect(firstDifference(result, file)).toBe(-1);
    expect(firstDifference(await decompressAsync(file, { threads: 3 }), data)).toBe(-1);
  });

  test("a window above the limit is refused by its header", () => {
    const header = file.subarray(0, 11);
    expect(() => decompress(header, { maxWindow: 2 ** 29 - 1 })).toThrow(
      failure("WINDOW_LIMIT", /--max-window/),
    );
    expect(() => decompress(header, { maxWindow: 2 ** 29 })).toThrow(failure("TRUNCATED"));
  });

  test("a huge window costs a tiny file nothing", () => {
    const before = process.memoryUsage().arrayBuffers;
    const tiny = compress(first.subarray(0, 100), { long: 2 ** 50 });
    expect(decompress(tiny, { maxWindow: Infinity })).toHaveLength(100);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(MIB);
    expect(() => decompress(tiny)).toThrow(failure("WINDOW_LIMIT"));
  });

  test("a range is right inside a copy", async () => {
    const range = { start: data.length - 1000, length: 10 };
    expect(decompress(file, { range })).toEqual(data.subarray(-1000, -990));
    expect(await decompressAsync(file, { range: { start: range.start } })).toEqual(data.subarray(-1000));
  });

  test("numbers with repeated stretches lose nothing by it", () => {
    const samples = walk(400_000, 1, 4);
    for (let at = 1_200_001; at < samples.length - 300; at += 3001)
      samples.copyWithin(at, at - 1_200_000, at - 1_199_701);
    expect(sizeOf(samples, { long: true })).toBeLessThan(1.06 * sizeOf(samples, {}));
  });

  test("stats accounts for the same output", () => {
    const { compressedBytes, chosen } = stats(join(first, first), { ...SMALL_CHUNKS, long: true });
    expect(compressedBytes).toBe(compress(join(first, first), { ...SMALL_CHUNKS, long: true }).length);
    expect(chosen.methods.map(({ method }) => method)).toContainEqual(expect.stringMatching(/^far copies/));
  });

  test("recovery keeps all but a lost chunk and the copies of it, and names those", () => {
    const [a, b, c] = [1, 2, 3].map((seed) => noise(1 << 16, seed));
    const mixed = join(a.subarray(0, 5000), b.subarray(100, 3000), c.subarray(0, 57_636));
    const original = join(a, b, mixed, mixed);
    const damaged = compress(original, { ...SMALL_CHUNKS, long: true });
    damaged[100_000] ^= 1;
    const { output, losses } = recover(damaged);
    const expected = [[1 << 16, 1 << 16], ...[2, 3].map((chunk) => [(chunk << 16) + 5000, 2900])];
    expect(losses.map(({ start, length }) => [start, length])).toEqual(expected);
    expect(losses.map(({ isCopy }) => isCopy ?? false)).toEqual([false, true, true]);
    for (const [start, length] of expected) original.fill(0, start, start + length);
    expect(firstDifference(output, original)).toBe(-1);
  });
});

test("recovery gives no byte that a carry from a lost one may have changed", () => {
  const [kept, lost] = [1, 2].map((seed) => noise(1 << 16, seed));
  // The copy's first number crosses from the lost chunk into the next, and carries there.
  const [before, after] = [Buffer.from(lost).fill(0xff, 65_535), Buffer.from(kept).fill(0x10, 0, 1)];
  const copy = join(before.subarray(1 << 15, -1), Uint8Array.of(0, 0x11), after.subarray(1, 1 << 15));
  // With others nearby, it is corrected, and does not end the copy.
  for (const offset of [-40, -20, 20, 40]) copy[(1 << 15) + offset] ^= 1;
  const original = join(before, after, copy);
  const damaged = compress(original, { ...SMALL_CHUNKS, long: true });
  damaged[1000] ^= 1;
  const { output, losses } = recover(damaged);
  for (const { start, length } of losses) original.fill(0, start, start + length);
  expect(losses.reduce((total, { length }) => total + length, 0)).toBeLessThan(100_000);
  expect(firstDifference(output, original)).toBe(-1);
});

describe("patchFrom", () => {
  const old = noise(200_000);
  const data = join(old.subarray(150_000), noise(100, 9), old.subarray(0, 150_000));
  const patch = compress(data, { patchFrom: old });

  test("stores only what is new", async () => {
    expect(patch.length).toBeLessThan(100 + 80);
    for (const api of APIS)
      expect(firstDifference((await api.run(patch, { patchFrom: old })).released, data), api.name).toBe(-1);
  });

  test.for([
    [undefined, /no base given.*200000 bytes/],
    [old.subarray(1), /wrong base.*199999/],
    [
      Buffer.from(old).fill(0, 7, 8),
      /wrong base: 200000 bytes with XXH64 (\w{16}) given.*200000 bytes with XXH64 (?!\1)/,
    ],
  ])("a missing or wrong base is named before any output (%#)", async ([patchFrom, message]) => {
    for (const file of [patch, compress(data, { patchFrom: old, checksum: false })]) {
      for (const api of APIS) {
        const outcome = await api.run(file, { patchFrom });
        expect(outcome).toEqual({
          released: Buffer.alloc(0),
          code: "WRONG_BASE",
          message: expect.stringMatching(message),
        });
      }
      expect(() => recover(file, { patchFrom })).toThrow(failure("WRONG_BASE"));
    }
  });

  test.for([{ level: 1 }, { model: "matches" }])(
    "bytes that all change a little are cheap with %j too",
    (options) => {
      const raised = old.map((byte, i) => byte + 1 + (i % 2));
      expect(sizeOf(raised, { ...options, patchFrom: old })).toBeLessThan(old.length / 4);
    },
  );

  test("a base that is taken away meanwhile is named", async () => {
    const patchFrom = new Uint8Array(old);
    const restoring = decompressAsync(patch, { patchFrom });
    structuredClone(patchFrom, { transfer: [patchFrom.buffer] });
    await expect(restoring).rejects.toEqual(failure("INVALID_INPUT", /base/));
  });

  test("addresses that all move by one amount cost about their places", () => {
    const program = Buffer.from(old);
    const random = new Random(1);
    let count = 0;
    for (let at = 100; at < program.length - 4; at += 12 + random.below(16), count++)
      program.writeInt32LE((program.readInt32LE(at) + 0x1290) | 0, at);
    expect(8 * sizeOf(program, { patchFrom: old })).toBeLessThan(6 * count);
  });

  test.for([2, 4, 8])("numbers of %i bytes that all change a little cost about the change", (width) => {
    const changed = Buffer.from(old);
    const random = new Random(width);
    for (let at = 0; at < changed.length; at += width)
      changed.writeInt16LE(((changed.readInt16LE(at) + random.between(-8, 7)) << 16) >> 16, at);
    expect(8 * sizeOf(changed, { patchFrom: old })).toBeLessThan((4.3 * old.length) / width);
  });

  test("an empty base and an empty input are fine, and the base cannot be the output", () => {
    expect(sizeOf(old, { patchFrom: new Uint8Array(0) })).toBeGreaterThan(old.length);
    expect(sizeOf(new Uint8Array(0), { patchFrom: old })).toBeLessThan(30);
    const room = Buffer.concat([old, old]);
    const options = { patchFrom: room.subarray(0, old.length), output: room };
    expect(() => decompress(patch, options)).toThrow(failure("INVALID_OPTION", /overlap/));
  });

  test.for(Array.from({ length: Number(process.env.ANS_ROUNDS ?? 40) }, (_, seed) => seed))(
    "random edits %i",
    (seed) => {
      const random = new Random(seed);
      const base = edited(old, random.below(60), seed + 1000);
      const target = edited(base, random.below(200), seed);
      const options = {
        patchFrom: random.oneIn(4) ? undefined : base,
        long: random.pick([true, 1024, 70_000, undefined]),
        rsyncable: random.oneIn(3),
        ...(random.oneIn(4) ? {} : SMALL_CHUNKS),
      };
      expect(sizeOf(target, options)).toBeLessThan(1.01 * target.length + 50);
    },
  );
});

describe("rsyncable", () => {
  const options = { ...SMALL_CHUNKS, rsyncable: true };
  const data = noise(MIB);
  const file = Buffer.from(compress(data, options));
  const headers = (bytes) => Array.from(new FrameReader().push(bytes), ({ header }) => header);
  const chunks = (bytes) =>
    headers(bytes).map(({ position, totalSize }) =>
      Buffer.from(bytes).subarray(position, position + totalSize),
    );
  const all = headers(file);

  test("an insertion changes few chunks, checksums included", () => {
    const known = new Set(chunks(file).map((chunk) => chunk.toString("hex")));
    const after = chunks(compress(join(data.subarray(0, 1000), noise(50, 1), data.subarray(1000)), options));
    expect(after.length).toBeGreaterThan(30);
    expect(after.filter((chunk) => !known.has(chunk.toString("hex"))).length).toBeLessThanOrEqual(3);
  });

  test("the cuts do not depend on how the input arrives", async () => {
    const stream = createCompressStream(options);
    for (let at = 0; at < data.length; at += 4099) stream.write(data.subarray(at, at + 4099));
    expect(firstDifference(await buffer(stream.end()), file)).toBe(-1);
  });

  test("chunks that are cut off, dropped, repeated or swapped are noticed", () => {
    const parts = [
      file.subarray(0, 6),
      ...chunks(file),
      file.subarray(all.at(-1).position + all.at(-1).totalSize),
    ];
    expect(firstDifference(decompress(join(...parts)), data)).toBe(-1);
    expect(() => decompress(join(...parts.slice(0, 9)))).toThrow(failure("TRUNCATED"));
    for (const spoilt of [
      parts.toSpliced(4, 1),
      parts.toSpliced(4, 0, parts[4]),
      parts.toSpliced(4, 2, parts[5], parts[4]),
    ])
      expect(() => decompress(join(...spoilt))).toThrow(failure("CORRUPT", /checksum/));
  });

  test("recovery after a chunk has gone missing keeps the one after it", () => {
    const shorter = join(file.subarray(0, all[3].position), file.subarray(all[4].position));
    const expected = Buffer.from(data).fill(0, all[3].start, all[4].start);
    expect(firstDifference(recover(shorter).output, expected)).toBe(-1);
  });

  test.for([
    ["a body", 3, 3, 100],
    ["a header", 3, 3, 0],
    ["three chunks", 3, 5, 0],
  ])("recovery after damage to %s loses no other chunk", ([, first, last, skip]) => {
    const damaged = Buffer.from(file).fill(0xff, all[first].position + skip, all[last].position + 200);
    const expected = Buffer.from(data).fill(0, all[first].start, all[last + 1].start);
    expect(firstDifference(recover(damaged).output, expected)).toBe(-1);
  });
});

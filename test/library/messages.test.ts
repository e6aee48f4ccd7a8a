// Dictionaries and flushes, as the calls and the streams offer them.
import { buffer } from "node:stream/consumers";
import { constants, createGzip } from "node:zlib";
import { describe, expect, test } from "vitest";
import { FrameReader } from "../../src/container/reader.js";
import { compress, Dictionary, decompress, decompressedLength, stats, train } from "../../src/index.js";
import { compressAsync, createCompressStream, decompressAsync } from "../../src/node/index.js";
import { APIS } from "../format/apis.js";
import { Random } from "../format/random.js";
import { recover } from "../format/recovering.js";
import { firstDifference, join, noise, walk } from "../inputs.js";

function events(count, seed = 1, topic = "order") {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, id) => {
    const state = random.pick(["placed", "paid for", "shipped", "returned"]);
    const event = {
      topic,
      id,
      state,
      customer: random.below(500),
      warehouse: random.pick(["north", "south"]),
    };
    return new TextEncoder().encode(`${JSON.stringify(event)}\n`);
  });
}

function flushed(messages, stream, ...kind) {
  for (const message of messages) {
    stream.write(message);
    stream.flush(...kind);
  }
  return buffer(stream.end());
}

const headers = (file) => Array.from(new FrameReader().push(file), ({ header }) => header);

test("flushes learn a repeat that the first of them codes poorly, with a window or without", async () => {
  const long = events(200, 2, Buffer.from(noise(400)).toString("hex"));
  const [plain, windowed] = await Promise.all(
    [{}, { long: true }].map((options) => flushed(long, createCompressStream(options))),
  );
  expect(firstDifference(decompress(windowed), join(...long))).toBe(-1);
  expect(plain.length).toBeLessThan(1000 + 30 * long.length);
  expect(windowed.length).toBeLessThan(plain.length + 20);
});

describe("a dictionary", () => {
  const bytes = train(events(300), { size: 4096 });
  const dictionary = new Dictionary(bytes);
  const [message] = events(1, 2);
  const frame = compress(message, { dictionary });

  test("serves every call and stream alike, prepared or not", async () => {
    expect(frame.length).toBeLessThan(message.length / 3);
    expect(compress(message, { dictionary: bytes })).toEqual(frame);
    expect(await compressAsync(message, { dictionary })).toEqual(frame);
    const stream = createCompressStream({ dictionary });
    stream.write(message.subarray(0, 9));
    expect(new Uint8Array(await buffer(stream.end(message.subarray(9))))).toEqual(frame);
    for (const api of APIS)
      expect(await api.run(join(frame, frame), { dictionary })).toEqual({
        released: Buffer.concat([message, message]),
      });
    expect(decompressedLength(frame)).toBe(message.length);
    expect(stats(message, { dictionary }).compressedBytes).toBe(frame.length);
  });

  test.for([true, false])("that is missing or wrong is named by its id (checksums: %s)", async (checksum) => {
    const id = dictionary.id.toString(16).padStart(8, "0");
    for (const given of [undefined, message])
      for (const api of APIS) {
        const outcome = await api.run(compress(message, { dictionary, checksum }), { dictionary: given });
        expect(outcome).toMatchObject({ code: "WRONG_DICTIONARY", message: expect.stringContaining(id) });
      }
  });

  test("leaves a frame that is cut anywhere truncated", () => {
    for (let length = 1; length < frame.length; length++)
      expect(() => decompress(frame.subarray(0, length), { dictionary })).toThrow(
        expect.objectContaining({ code: "TRUNCATED" }),
      );
  });

  test("costs only its id where it is of no use", () => {
    for (const data of [new Uint8Array(0), noise(500), walk(5000, 1, 2), walk(100_000, 1, 2)]) {
      const file = compress(data, { dictionary });
      expect(file.length).toBeLessThanOrEqual(compress(data).length + 4);
      expect(firstDifference(decompress(file, { dictionary }), data)).toBe(-1);
    }
  });

  test("is not mixed up with another in calls that interleave", async () => {
    const calls = Array.from({ length: 20 }, async (_, index) => {
      const secret = noise(300, index + 1);
      const file = await compressAsync(secret, { dictionary: secret });
      expect(file.length).toBeLessThan(30);
      expect(await decompressAsync(file, { dictionary: secret })).toEqual(secret);
    });
    await Promise.all(calls);
  });

  test("starts a flushed stream, and survives recovery", async () => {
    const messages = events(5, 3);
    const file = await flushed(messages, createCompressStream({ dictionary }));
    expect(file.length).toBeLessThan((await flushed(messages, createCompressStream())).length - 30);
    const recovered = recover(join(frame, file, frame), { dictionary });
    expect(recovered).toMatchObject({ output: Buffer.concat([message, ...messages, message]), losses: [] });
  });
});

describe("a flushed stream", () => {
  const messages = events(400);

  test("remembers, and is about as small as gzip's", async () => {
    const file = await flushed(messages, createCompressStream());
    expect(file.length).toBeLessThan((await flushed(messages, createGzip(), constants.Z_SYNC_FLUSH)).length);
    for (const api of APIS) expect(await api.run(file)).toEqual({ released: Buffer.concat(messages) });
  });

  test.for([{ independentFlushes: true }, { codec: "rans" }, { level: 1 }])(
    "forgets with %o",
    async (options) => {
      const file = await flushed(messages.slice(0, 20), createCompressStream(options));
      const alone = messages.slice(0, 20).map((message) => headers(compress(message, options))[0].totalSize);
      expect(headers(file).map(({ totalSize }) => totalSize)).toEqual(alone);
    },
  );

  test("copies from the base of a patch, but not over an independent flush", async () => {
    const [secret, patchFrom] = [noise(2000), Buffer.concat(messages.slice(0, 50))];
    const options = { patchFrom, independentFlushes: true };
    const sizes = headers(await flushed([secret, secret, patchFrom], createCompressStream(options))).map(
      ({ totalSize }) => totalSize,
    );
    expect(sizes[1]).toBeGreaterThan(secret.length);
    expect(sizes[2]).toBeLessThan(60);
  });

  test("still finds numbers, and goes on remembering after them", async () => {
    const samples = walk(4000, 1, 2);
    const parts = [noise(60), ...messages.slice(0, 9), samples, messages[8]];
    const file = await flushed(parts, createCompressStream());
    expect(headers(file).at(-2).totalSize).toBe(headers(compress(samples))[0].totalSize);
    expect(headers(file).at(-1).totalSize).toBeLessThan(14);
    expect(decompress(file)).toEqual(join(...parts));
  });

  describe("of more than one history", async () => {
    const SPAN = 1 << 22;
    const page = join(...messages.slice(0, 50));
    const pages = Array.from({ length: 1100 }, (_, index) => join(messages[index % 400], page));
    const original = join(...pages);
    const file = await flushed(pages, createCompressStream());
    const all = headers(file);

    test.for([10_000, SPAN - 5, SPAN + 20_000])("gives the range at %i", async (start) => {
      const range = { start, length: 9000 };
      expect(decompress(file, { range })).toEqual(original.subarray(start, start + 9000));
      expect(await decompressAsync(file, { range })).toEqual(original.subarray(start, start + 9000));
    });

    test.for([
      ["body", all[7].position + all[7].totalSize - 5],
      ["header", all[7].position],
    ])("loses only the rest of a history to a damaged %s, with or without its end", ([, position]) => {
      const damaged = Buffer.from(file).fill(0xff, position, position + 1);
      const expected = original.slice().fill(0, all[7].start, SPAN);
      for (const input of [damaged, damaged.subarray(0, -5)])
        expect(firstDifference(recover(input).output, expected)).toBe(-1);
      expect(
        decompress(Buffer.from(file).fill(0xff, all[7].position + 4, all[7].position + 5), {
          range: { start: SPAN },
        }),
      ).toEqual(original.subarray(SPAN));
    });
  });
});

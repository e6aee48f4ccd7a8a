// Through the built package, because worker threads load its files.
import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { AnsCompressionStream, AnsDecompressionStream, AnsError, compress, decompress } from "ans-codec";
import { createCompressStream, createDecompressStream, decompressAsync } from "ans-codec/node";
import { describe, expect, it } from "vitest";
import { firstDifference, join, markov, mixture, noise } from "../inputs.js";

const MiB = 1 << 20;
const large = mixture(7 * MiB + 123);
/** Forecast to be slow, and so coded on workers, though it is quick. Its chunks hold 1 MiB. */
const ON_WORKERS = { level: 7, model: "order0" };
const largePacked = compress(large, ON_WORKERS);
/** About 17 kB that stand for 1 GiB. */
const bomb = join(...new Array(256).fill(compress(new Uint8Array(4 * MiB), { level: 1 })));

function* cut(bytes, sizes) {
  for (let at = 0, i = 0; at < bytes.length; at += sizes[i++ % sizes.length])
    yield bytes.subarray(at, at + sizes[i % sizes.length]);
}

const web = (Stream) => (parts, options) =>
  buffer(ReadableStream.from(parts).pipeThrough(new Stream(options)));
const node = (create, threads) => (parts, options) =>
  pipeline(Readable.from(parts), create({ ...options, threads }), buffer);

describe.each([
  ["Web streams", web(AnsCompressionStream), web(AnsDecompressionStream)],
  ...[1, 3].map((n) => [
    `Node streams on ${n} threads`,
    node(createCompressStream, n),
    node(createDecompressStream, n),
  ]),
])("%s", (_, pack, unpack) => {
  it.each([[[1e9]], [[MiB]], [[65_536]], [[1, 0, MiB - 1, 3 * MiB + 7, 5]]])(
    "equal the one-shot call in writes of %j",
    async (sizes) => {
      expect(firstDifference(await pack(cut(large, sizes), ON_WORKERS), largePacked)).toBe(-1);
      expect(firstDifference(await unpack(cut(largePacked, sizes)), large)).toBe(-1);
    },
  );

  it("take no input at all", async () => {
    expect([...(await pack([]))]).toEqual([...compress(new Uint8Array(0))]);
    await expect(unpack([])).rejects.toMatchObject({ code: "TRUNCATED" });
  });

  it("take any view as its own bytes", async () => {
    const bytes = markov(4000);
    const views = [
      new Float32Array(bytes.buffer, 0, 500),
      new DataView(bytes.buffer, 2000, 1000),
      bytes.buffer.slice(3000),
    ];
    expect([...(await pack(views))]).toEqual([...compress(bytes)]);
  });

  it("run interleaved with each other and with calls", async () => {
    const settings = [
      { blockSize: MiB },
      { model: "order1", blockSize: 70_000 },
      { model: "adaptive" },
      { level: 1, codec: "rans-standard" },
    ];
    const input = large.subarray(0, 2 * MiB + 1);
    function* disturbed(bytes) {
      for (const part of cut(bytes, [300_001])) {
        decompress(compress(markov(2000)));
        yield part;
      }
    }
    const packed = await Promise.all(settings.map((options) => pack(disturbed(input), options)));
    expect(packed.map((bytes, i) => firstDifference(bytes, compress(input, settings[i])))).toEqual([
      -1, -1, -1, -1,
    ]);
    const restored = await Promise.all(packed.map((bytes) => unpack(disturbed(bytes))));
    expect(restored.map((bytes) => firstDifference(bytes, input))).toEqual([-1, -1, -1, -1]);
  });

  it("report the first fault, as an AnsError", async () => {
    const damaged = largePacked.slice(0, -MiB);
    damaged[damaged.length >> 1] ^= 1;
    const error = await unpack([damaged]).catch((error) => error);
    expect(error).toBeInstanceOf(AnsError);
    expect(error.code).toBe("CORRUPT");
  });

  it("keep to an output limit", async () => {
    await expect(unpack([bomb], { maxOutputLength: 9 * MiB })).rejects.toMatchObject({
      code: "OUTPUT_LIMIT",
    });
  });
});

describe("a Node stream", () => {
  it.each([1, 3])(
    "on %i threads holds little while nobody reads, and can then be destroyed",
    async (threads) => {
      const stream = createDecompressStream({ threads });
      const written = new Promise((resolve) => stream.write(bomb, resolve));
      for (let taken = 0; taken < 20 * MiB; taken += stream.read()?.length ?? 0) await sleep(1);
      await sleep(200);
      expect(stream.readableLength).toBeLessThanOrEqual(2 * MiB);
      stream.on("error", () => {}).destroy();
      await written;
      expect(stream.closed).toBe(true);
    },
  );

  it("stops taking input when its reader stalls with workers running", async () => {
    let taken = 0;
    const part = noise(MiB);
    const source = Readable.from(
      (function* () {
        for (; taken < 200; taken++) yield part;
      })(),
      { objectMode: false },
    );
    const stream = source.pipe(createCompressStream({ ...ON_WORKERS, threads: 2 }));
    let read = 0;
    for (; read < 20 * MiB; read += stream.read()?.length ?? 0) await sleep(1);
    await sleep(500);
    expect(taken - read / MiB).toBeLessThan(20);
    source.destroy();
    stream.destroy();
  });

  it.each([
    [0, 10],
    [MiB - 1, 2],
    [MiB + 5, 4 * MiB],
    [large.length - 3, 100],
    [large.length, 1],
    [77, 0],
  ])("gives the range %i:%i", async (start, length) => {
    const part = await node(createDecompressStream, 2)(cut(largePacked, [100_000]), {
      range: { start, length },
    });
    expect(firstDifference(part, large.subarray(start, start + length))).toBe(-1);
  });

  it("takes a signal and a high-water mark", async () => {
    const controller = new AbortController();
    const stream = createCompressStream({ signal: controller.signal, highWaterMark: 123 });
    expect(stream.writableHighWaterMark).toBe(123);
    controller.abort();
    expect((await once(stream, "error"))[0].name).toBe("AbortError");
  });

  it("keeps to the range that it was given at first", async () => {
    const range = { start: 5, length: 3 };
    const stream = createDecompressStream({ range });
    range.length = 100;
    expect([...(await buffer(stream.end(largePacked)))]).toEqual([...large.subarray(5, 8)]);
  });

  it("checks its options at once", () => {
    expect(() => createCompressStream({ threads: -1 })).toThrow(/threads must be a whole number/);
    expect(() => createDecompressStream({ range: [1, 2] })).toThrow(/range must be \{ start, length \}/);
  });
});

it("a call counts a range from the end, which a stream refuses", async () => {
  for (const [range, expected] of [
    [{ start: -500 }, large.subarray(-500)],
    [{ start: -500, length: 7 }, large.subarray(-500, -493)],
    [{ start: -2 * large.length }, large],
  ]) {
    expect(firstDifference(decompress(largePacked, { range }), expected)).toBe(-1);
    expect(firstDifference(await decompressAsync(largePacked, { range }), expected)).toBe(-1);
    expect(() => createDecompressStream({ range })).toThrow(/except in a stream/);
  }
});

describe("a Web stream", () => {
  it("ends with its range, though its input goes on", async () => {
    const { readable, writable } = new AnsDecompressionStream({ range: { start: 5, length: 3 } });
    const writer = writable.getWriter();
    const [part] = await Promise.all([buffer(readable), writer.write(largePacked)]);
    expect([...part]).toEqual([...large.subarray(5, 8)]);
    await writer.write(largePacked);
    await writer.close();
  });

  async function stalled() {
    const { readable, writable } = new AnsDecompressionStream();
    const [reader, writer] = [readable.getReader(), writable.getWriter()];
    const written = writer.write(bomb).then(
      () => "written",
      (reason) => reason,
    );
    expect((await reader.read()).value).toHaveLength(MiB);
    expect(await Promise.race([written, sleep(200, "waiting")])).toBe("waiting");
    return { reader, writer, written };
  }

  it("pauses within a write, and passes a cancellation to the writer", async () => {
    const { reader, writer, written } = await stalled();
    await reader.cancel("enough");
    expect(await written).toBe("enough");
    await expect(writer.closed).rejects.toBe("enough");
  });

  it("passes an abort to the reader", async () => {
    const { reader, writer } = await stalled();
    await writer.abort("gone").catch(() => {});
    await expect(reader.read()).rejects.toBe("gone");
  });

  it("counts its queue in bytes", () => {
    const writer = new AnsCompressionStream().writable.getWriter();
    const room = writer.desiredSize;
    writer.write(new Float64Array(100));
    expect(room - writer.desiredSize).toBe(800);
  });

  it("refuses text", async () => {
    await expect(web(AnsCompressionStream)(["text"])).rejects.toMatchObject({ code: "INVALID_INPUT" });
  });
});

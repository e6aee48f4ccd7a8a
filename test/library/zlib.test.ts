// Each habit is checked on node:zlib too, so that these are zlib's habits and not our idea of them.
import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import zlib from "node:zlib";
import { describe, expect, it } from "vitest";
import { compress } from "../../src/index.js";
import * as ans from "../../src/zlib/index.js";
import { noise } from "../inputs.js";

const {
  BROTLI_OPERATION_FINISH,
  BROTLI_OPERATION_FLUSH,
  Z_FINISH,
  Z_DEFAULT_COMPRESSION,
  Z_FULL_FLUSH,
  Z_NO_FLUSH,
  Z_SYNC_FLUSH,
} = zlib.constants;
const TEXT = "héllo, wörld; ".repeat(100);

describe.each([
  ["zlib", zlib.gzip, zlib.gzipSync, zlib.gunzip, zlib.gunzipSync, zlib.createGzip, zlib.createGunzip],
  [
    "ans",
    ans.ansCompress,
    ans.ansCompressSync,
    ans.ansDecompress,
    ans.ansDecompressSync,
    ans.createAnsCompress,
    ans.createAnsDecompress,
  ],
])("%s", (_name, pack, packSync, unpack, unpackSync, createPack, createUnpack) => {
  it("takes strings, and gives Buffers", async () => {
    expect(unpackSync(packSync(TEXT)).toString()).toBe(TEXT);
    const packed = await promisify(pack)(TEXT, { level: Z_DEFAULT_COMPRESSION, chunkSize: 1024 });
    expect(packed).toEqual(packSync(Buffer.from(TEXT)));
    expect((await promisify(unpack)(packed)).toString()).toBe(TEXT);
  });

  it("calls back with null or the error, and throws for a wrong argument", async () => {
    const outcome = (call, input) => new Promise((resolve) => call(input, (...results) => resolve(results)));
    expect(await outcome(pack, "")).toEqual([null, packSync("")]);
    expect(await outcome(unpack, "not compressed")).toEqual([expect.any(Error)]);
    expect(() => pack(TEXT)).toThrow(/callback/);
    expect(() => pack(5, () => {})).toThrow(/5/);
    expect(() => createPack({ flush: 9 })).toThrow(/flush/);
  });

  it("heeds info and maxOutputLength", async () => {
    const { buffer: packed, engine } = packSync(TEXT, { info: true });
    expect([packed, engine.bytesWritten]).toEqual([packSync(TEXT), 1600]);
    expect(packSync(TEXT, { maxOutputLength: packed.length })).toEqual(packed);
    expect(() => packSync(TEXT, { maxOutputLength: packed.length - 1 })).toThrow(/bytes/);
    await expect(promisify(unpack)(packed, { maxOutputLength: 1599 })).rejects.toThrow(/1599 bytes/);
  });

  it.each([[[]], [[Z_SYNC_FLUSH]], [[Z_FULL_FLUSH]]])(
    "flushes with %j, and counts its input",
    async (kind) => {
      const [sender, receiver] = [createPack(), createUnpack()];
      sender.write(TEXT);
      await new Promise((resolve) => sender.flush(...kind, resolve));
      const sent = sender.read();
      receiver.write(sent);
      await new Promise((resolve) => receiver.flush(...kind, resolve));
      expect([String(receiver.read()), sender.bytesWritten, receiver.bytesWritten]).toEqual([
        TEXT,
        1600,
        sent.length,
      ]);
    },
  );

  it("holds its input through Z_NO_FLUSH, and flushes each write if told to", async () => {
    const holding = createPack();
    holding.write(TEXT);
    await new Promise((resolve) => holding.flush(Z_NO_FLUSH, resolve));
    expect(await buffer(holding.end())).toEqual(packSync(TEXT));
    const sender = createPack({ flush: Z_SYNC_FLUSH });
    sender.write("now");
    expect(String(await once(sender.pipe(createUnpack()), "data"))).toBe("now");
  });

  it("reads an unfinished stream only with finishFlush", async () => {
    const sender = createPack();
    sender.write(TEXT);
    await new Promise((resolve) => sender.flush(resolve));
    const unfinished = sender.read();
    const lenient = { finishFlush: BROTLI_OPERATION_FLUSH };
    await expect(buffer(createUnpack().end(unfinished))).rejects.toThrow(/unexpected end/);
    expect(String(await buffer(createUnpack(lenient).end(unfinished)))).toBe(TEXT);
    await expect(buffer(createUnpack(lenient).end("not compressed"))).rejects.toThrow();
    expect(() => unpackSync(unfinished)).toThrow(/unexpected end/);
    expect(String(unpackSync(unfinished.subarray(0, 3), lenient))).toBe("");
    expect(String(unpackSync(unfinished, lenient))).toBe(TEXT);
    expect(String(await promisify(unpack)(unfinished, lenient))).toBe(TEXT);
  });

  it("takes one object of options everywhere, with a Transform's among them", async () => {
    const options = {
      level: 3,
      params: undefined,
      readableHighWaterMark: 99,
      writableHighWaterMark: 77,
      maxWindow: 1 << 20,
      encoding: "hex",
    };
    const [sender, receiver] = [createPack(options), createUnpack(options)];
    for (const stream of [sender, receiver])
      expect([stream.readableHighWaterMark, stream.writableHighWaterMark]).toEqual([99, 77]);
    const packed = await buffer(sender.end(TEXT));
    expect([packSync(TEXT, options), await promisify(pack)(TEXT, options)]).toEqual([packed, packed]);
    const restored = [
      unpackSync(packed, options),
      await promisify(unpack)(packed, options),
      await buffer(receiver.end(packed)),
    ];
    expect(restored.map(String)).toEqual([TEXT, TEXT, TEXT]);
  });

  it("gives a whole file at Z_FINISH, and adds nothing at the end", async () => {
    const sender = createPack();
    sender.write(TEXT);
    await new Promise((resolve) => sender.flush(Z_FINISH, resolve));
    expect(sender.read()).toEqual(packSync(TEXT));
    expect(await buffer(sender.end())).toEqual(Buffer.alloc(0));
  });

  it("closes, even twice", async () => {
    for (const stream of [createPack(), createUnpack()]) {
      await new Promise((resolve) => stream.close(resolve));
      expect(stream.destroyed).toBe(true);
      await new Promise((resolve) => stream.close(resolve));
    }
  });
});

it("passes other options to the library", async () => {
  const options = { level: 1, checksum: false };
  const expected = Buffer.from(compress(Buffer.from(TEXT), options));
  expect(ans.ansCompressSync(TEXT, { ...options, threads: 2 })).toEqual(expected);
  expect(await promisify(ans.ansCompress)(TEXT, options)).toEqual(expected);
  expect(await buffer(ans.createAnsCompress(options).end(TEXT))).toEqual(expected);
  expect(() => ans.ansCompressSync(TEXT, { windowBits: 15 })).toThrow('unknown option "windowBits"');
  expect(() => ans.ansCompressSync(TEXT, 9)).toThrow("options must be an object");
});

it("gives the library a base in both directions", async () => {
  const patchFrom = noise(50_000);
  const patch = ans.ansCompressSync(patchFrom, { patchFrom });
  expect(patch.length).toBeLessThan(200);
  expect((await buffer(ans.createAnsDecompress({ patchFrom }).end(patch))).equals(patchFrom)).toBe(true);
  await expect(promisify(ans.ansDecompress)(patch)).rejects.toMatchObject({ code: "WRONG_BASE" });
});

it("lets a stream make exactly maxOutputLength bytes, and not one more", async () => {
  const original = noise(1000);
  const packed = Buffer.from(compress(original));
  for (const [create, input, output] of [
    [ans.createAnsCompress, original, packed],
    [ans.createAnsDecompress, packed, Buffer.from(original)],
  ]) {
    expect(await buffer(create({ maxOutputLength: output.length }).end(input))).toEqual(output);
    const tooSmall = create({ maxOutputLength: output.length - 1 }).end(input);
    await expect(buffer(tooSmall)).rejects.toMatchObject({ code: "OUTPUT_LIMIT" });
  }
});

it("refuses input that is cut anywhere under BROTLI_OPERATION_FINISH, as brotli does", async () => {
  const options = { finishFlush: BROTLI_OPERATION_FINISH };
  expect(() => zlib.brotliDecompressSync(zlib.brotliCompressSync(TEXT).subarray(0, 9), options)).toThrow(
    /unexpected end/,
  );
  const packed = ans.ansCompressSync(TEXT);
  for (let length = 0; length < packed.length; length++) {
    const cut = packed.subarray(0, length);
    expect(() => ans.ansDecompressSync(cut, options)).toThrow(/unexpected end/);
    await expect(buffer(ans.createAnsDecompress(options).end(cut))).rejects.toMatchObject({
      code: "TRUNCATED",
    });
  }
});

it("begins a new frame with the first write after Z_FINISH", async () => {
  const expected = Buffer.concat([ans.ansCompressSync("one"), ans.ansCompressSync("two")]);
  const sender = ans.createAnsCompress();
  sender.write("one");
  sender.flush(Z_FINISH);
  sender.flush(Z_FINISH);
  sender.flush();
  expect(await buffer(sender.end("two"))).toEqual(expected);
  const finishingEachWrite = ans.createAnsCompress({ flush: Z_FINISH });
  finishingEachWrite.write("one");
  expect(await buffer(finishingEachWrite.end("two"))).toEqual(expected);
});

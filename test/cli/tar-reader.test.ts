// Reading tars that are damaged or made to mislead, however their bytes arrive.
import { createRequire } from "node:module";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { ByteStream } from "../../src/cli/archive/byte-stream.js";
import { IndexWriter } from "../../src/cli/archive/index-format.js";
import { isSameMember } from "../../src/cli/archive/member.js";
import { readTar, TarError } from "../../src/cli/archive/tar-reader.js";

// The command is bundled as CommonJS, and loads its packages with `require`.
vi.stubGlobal("require", createRequire(import.meta.url));

function withChecksum(block: Buffer): Buffer {
  block.fill(" ", 148, 156);
  block.write(
    `${block
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, "0")}\0`,
    148,
  );
  return block;
}

function entry(type: string, name: string, content = ""): Buffer[] {
  const header = Buffer.alloc(512);
  header.write(name);
  header.write("0000644", 100);
  header.write(content.length.toString(8).padStart(11, "0"), 124);
  header.write(type, 156);
  header.write("ustar\x0000", 257);
  return [withChecksum(header), ...(content ? [Buffer.concat([Buffer.from(content, "latin1")], 512)] : [])];
}

const BLOCKS = [
  ...entry("g", "global", "14 comment=hi\n"),
  ...entry("x", "pax", "13 path=a\n\xe9b\n13 mtime=1.5\n"),
  ...entry("0", "short", "text"),
  ...entry("L", "long", "a/long/name\0"),
  ...entry("5", "short/"),
  Buffer.alloc(512),
  Buffer.alloc(512),
];

async function membersOf(tar: Buffer, pieceLength: number) {
  const stream = new ByteStream(async (sink) => {
    for (let at = 0; at < tar.length; at += pieceLength) await sink(tar.subarray(at, at + pieceLength));
  });
  const members = [];
  try {
    for await (const member of readTar(stream)) members.push(member);
  } finally {
    await stream.close();
  }
  return members;
}

it.each([1, 500, 1 << 20])("finds the members in pieces of %i bytes", async (pieceLength) => {
  expect(await membersOf(Buffer.concat(BLOCKS), pieceLength)).toMatchObject([
    { name: "a\n\udce9b", type: "file", size: 4, mtime: 1, mtimeFraction: 0.5, offset: 0, headerBytes: 2560 },
    { name: "a/long/name", type: "directory", offset: 3072, headerBytes: 1536 },
  ]);
});

it.each(["gx", "xg", "xgx"])("a global header changes no value, in the order %s", async (order) => {
  const headers = [...order].flatMap((type) =>
    entry(type, "pax", type === "g" ? "14 mtime=1000\n" : "14 comment=hi\n"),
  );
  expect(await membersOf(Buffer.concat([...headers, ...entry("0", "f")]), 512)).toMatchObject([
    { name: "f", mtime: 0, headerBytes: 1024 * order.length + 512 },
  ]);
});

it.each(["10 path=a\n", "14 linkpath=a\n", "10 size=1\n", "21 GNU.sparse.size=1\n"])(
  "refuses the global record %j",
  async (record) => {
    const tar = Buffer.concat([...entry("g", "global", `14 comment=hi\n${record}`), ...entry("0", "f")]);
    await expect(membersOf(tar, 512)).rejects.toThrow("has a global pax record");
  },
);

it.each([..."12346"])("refuses a header of type %s with a size", async (type) => {
  await expect(membersOf(Buffer.concat(entry(type, "f", "text")), 512)).rejects.toThrow(
    "whose size is not 0",
  );
});

it("of the folders, only one of type 5 loses its size", async () => {
  const tar = Buffer.concat([
    entry("5", "a/", "text")[0],
    ...entry("0", "b/", "text"),
    ...entry("D", "c/", "text"),
  ]);
  expect(await membersOf(tar, 512)).toMatchObject([0, 4, 4].map((size) => ({ type: "directory", size })));
});

it("changed headers give a clear error, or members that an index can hold", async () => {
  const change = fc.record({
    block: fc.nat(BLOCKS.length - 1),
    at: fc.oneof(
      fc.nat(30),
      fc.integer({ min: 100, max: 160 }),
      fc.constantFrom(124, 136, 156, 257, 345, 482),
    ),
    byte: fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff, ...Buffer.from("0129-SLKxgD "))),
  });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 4 }), async (changes) => {
      const blocks = BLOCKS.map((block) => Buffer.from(block));
      for (const { block, at, byte } of changes) {
        blocks[block][at] = byte;
        if (BLOCKS[block][257]) withChecksum(blocks[block]);
      }
      const members = await membersOf(Buffer.concat(blocks), 3000).catch(
        (error) => expect(error).toBeInstanceOf(TarError) && undefined,
      );
      outcomes.add(members ? "read" : "refused");
      const index = new IndexWriter();
      for (const member of members ?? []) index.add(member);
      expect([...index.members()].map((listed, at) => isSameMember(listed, members[at]))).toEqual(
        (members ?? []).map(() => true),
      );
    }),
    { seed: 1, numRuns: Number(process.env.ANS_TAR_CASES ?? 1000) },
  );
  expect([...outcomes].sort()).toEqual(["read", "refused"]);
});

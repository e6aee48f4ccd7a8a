// The index of an archive: its bytes, and what becomes of a wrong one.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseIndex } from "../../src/cli/archive/index-format.js";
import { decompress } from "../../src/index.js";
import { blocksOf } from "../manual.js";
import { type Row, writeIndex } from "./index-layout.js";
import { test } from "./sandbox.js";

const TAR_BYTES = 3072;
const COLUMN_COUNT_AT = 9;
const common = { headerBlocks: 1, mtime: 1_000_000_000, size: 0 };
const ROWS: Row[] = [
  { ...common, type: "5", mode: 0o755, name: Buffer.from("d/") },
  { ...common, type: "0", mode: 0o644, name: Buffer.from("d/hi.txt"), size: 3 },
  { ...common, type: "1", mode: 0o644, name: Buffer.from("d/hi2.txt"), linkTarget: Buffer.from("d/hi.txt") },
];

test("the manual's example is what the command writes, and what its layout says", ({ box }) => {
  box.write("d/hi.txt", "hi\n");
  box.ok(
    "ln d/hi.txt d/hi2.txt; chmod 755 d; chmod 644 d/hi.txt; TZ=UTC touch -t 200109090146.40 d/hi.txt d; ans -a d",
  );
  const index = Buffer.from(decompress(readFileSync(box.path("d.tar.ans")))).subarray(TAR_BYTES);
  const [{ code }] = blocksOf("docs/archives.md", "text");
  const lines = code
    .trimEnd()
    .split("\n")
    .map((line) => line.split(/ {2,}/)[0]);
  const shown = lines.map((line) =>
    line.replace(/^00 × (\d+)$/, (_, count) => "00".repeat(Number(count))).replaceAll(" ", ""),
  );
  expect(index.toString("hex")).toBe(shown.join(""));
  expect(index).toEqual(writeIndex(ROWS, TAR_BYTES));
});

it.each<[string, Partial<Row>]>([
  ["an unknown type", { type: "7" }],
  ["no header", { headerBlocks: 0 }],
  ["too large a mode", { mode: 0o10000 }],
  ["a time that no date has", { mtime: 2 ** 50 }],
  ["a name longer than its headers", { name: Buffer.alloc(512, "n") }],
  ["a name of 2^23 bytes", { name: Buffer.alloc(1 << 23, "n"), headerBlocks: 20_000 }],
  ["an offset of 2^53", { size: 2 ** 53 - 1024 }],
  ["a FIFO with content", { type: "6" }],
  ["a symlink with content", { type: "2", linkTarget: Buffer.from("t") }],
  ["a link without a target", { type: "2", size: 0 }],
  ["a target without a link", { linkTarget: Buffer.from("t") }],
])("an index with %s is invalid", (_name, change) => {
  expect(
    parseIndex(writeIndex(ROWS.with(1, { ...ROWS[1], ...change }), TAR_BYTES), TAR_BYTES),
  ).toBeUndefined();
});

it("columns after the eighth are skipped, but fewer columns and version 0 are invalid", () => {
  const index = parseIndex(writeIndex(ROWS, TAR_BYTES, 1, [[1, 2, 3], [], [4]]), TAR_BYTES);
  expect(typeof index === "object" && [...index.members()].map(({ name }) => name)).toEqual([
    "d/",
    "d/hi.txt",
    "d/hi2.txt",
  ]);
  expect(
    parseIndex(writeIndex([], TAR_BYTES).fill(7, COLUMN_COUNT_AT, COLUMN_COUNT_AT + 1), TAR_BYTES),
  ).toBeUndefined();
  expect(parseIndex(writeIndex(ROWS, TAR_BYTES, 0), TAR_BYTES)).toBeUndefined();
});

it("no change of one byte makes reading an index throw, or goes unnoticed", () => {
  const sound = writeIndex(ROWS, TAR_BYTES);
  const read = (bytes: Buffer): string => {
    const index = parseIndex(bytes, TAR_BYTES);
    return JSON.stringify(typeof index === "object" ? [...index.members()] : (index ?? null));
  };
  expect(JSON.parse(read(sound)).map(({ name, offset }) => [name, offset])).toEqual([
    ["d/", 0],
    ["d/hi.txt", 512],
    ["d/hi2.txt", 1536],
  ]);
  for (let at = 0; at < sound.length; at++)
    // A higher count only turns some of the padding into empty columns.
    for (const flip of at === COLUMN_COUNT_AT ? [8] : [1, 0x80])
      expect(read(Buffer.from(sound.with(at, sound[at] ^ flip))), `byte ${at}`).not.toBe(read(sound));
});

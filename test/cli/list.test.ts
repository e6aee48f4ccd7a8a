import { expect } from "vitest";
import { walk } from "../inputs.js";
import { letters, MIB, noise, TEXT, test } from "./sandbox.js";

test("list --json gives one object of exact figures for each input", ({ box }) => {
  box.write("a");
  box.write("empty", "");
  box.ok("ans -c --codec rans a a > two.ans; ans --no-check empty");
  const lines = box.ok("ans list --json two.ans - < empty.ans").trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    {
      file: "two.ans",
      frames: 2,
      chunks: 2,
      bytes: 2 * TEXT.length,
      compressedBytes: box.size("two.ans"),
      ratio: (2 * TEXT.length) / box.size("two.ans"),
      checksum: true,
      codecs: [expect.stringMatching(/^rans/)],
    },
    { file: "stdin", frames: 1, chunks: 0, bytes: 0, ratio: 0, checksum: false, codecs: [], methods: [] },
  ]);
});

test("list prints a row for each file, and a total", ({ box }) => {
  box.write("a", letters(2048));
  box.write("b", noise(MIB));
  const lines = box.ok("ans -1 a b; ans -l a.ans b.ans").trimEnd().split("\n");
  const ratio = (2048 / box.size("a.ans")).toFixed(3);
  expect(lines).toEqual([
    expect.stringMatching(/^Frames +Blocks +Compressed +Original +Ratio +Check +Codec +File$/),
    expect.stringMatching(
      new RegExp(`^ +1 +1 +${box.size("a.ans")} B +2.00 KiB +${ratio} +yes +tans.* a.ans$`),
    ),
    expect.stringMatching(/1\.00 MiB +1\.00 MiB +1\.000 +yes +- +b\.ans$/),
    expect.stringMatching(/^ +2 .*\(2 files\)$/),
  ]);
  expect(lines[1].indexOf("a.ans")).toBe(lines[0].indexOf("File"));
});

test("list -v says what was chosen, and -vv where", ({ box }) => {
  box.write("a", letters(2 * MIB));
  box.ok("ans --stride 2 --delta a");
  expect(box.ok("ans -l a.ans")).not.toContain("planes");
  expect(box.ok("ans -lv a.ans")).toMatch(/Method\n +2 .* 2 planes, .*delta/);
  expect(box.ok("ans -lvv a.ans")).toMatch(/Offset.*\n.* 0 .*\n.* 1048576 /);
  expect(JSON.parse(box.ok("ans list -vv --json a.ans")).chunkList).toMatchObject([
    { offset: 0, bytes: MIB },
    { offset: MIB, bytes: MIB },
  ]);
});

test("list goes on after a bad file", ({ box }) => {
  box.write("a");
  expect(box.run("ans a; ans list a a.ans")).toEqual({
    status: 1,
    stdout: expect.stringMatching(/ a\.ans\n$/),
    stderr: expect.stringMatching(/^ans: a: .*\n$/),
  });
});

test("numbers that are mixed have a codec, though no block of theirs is coded", ({ box }) => {
  box.write(
    "a",
    walk(8000, 2, 2).map((byte, i) => (i % 4000 < 2000 && i % 2 === 0 ? byte & 0xfc : byte)),
  );
  const { codecs, methods } = JSON.parse(box.ok("ans -c --ultra a | ans list --json"));
  expect(methods[0].method).toMatch(/mix.*i16|i16.*mix|mix.*u16|u16.*mix/);
  expect(codecs).toEqual(["rans k=4"]);
  expect(JSON.parse(box.ok("ans stats --json --ultra a")).chosen.codec).toBe("rans k=4");
});

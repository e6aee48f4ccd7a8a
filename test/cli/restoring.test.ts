// What decompressing does besides decoding: copying other formats, and leaving holes.
import { statSync } from "node:fs";
import { describe, expect } from "vitest";
import { compress } from "../../src/index.js";
import { letters, MIB, noise, type Sandbox, TEXT, test, works } from "./sandbox.js";

describe("-dcf", () => {
  test("copies what is not ours, among files that are", ({ box }) => {
    const files = { short: "a", empty: "", "picture.ans": "\x89PNG\r\n\x1a\n", long: TEXT };
    for (const [name, text] of Object.entries(files)) box.write(name, Buffer.from(text, "latin1"));
    box.write("ours", compress(Buffer.from("decoded")));
    box.ok("ans -dcf short empty ours picture.ans long > out");
    expect(box.read("out")).toBe(`adecoded${files["picture.ans"]}${TEXT}`);
  });

  test("tells them apart on a pipe, however the first bytes arrive", ({ box }) => {
    box.write("a", noise(2 * MIB));
    box.write("a.ans", compress(noise(2 * MIB)));
    box.ok(
      "for file in a a.ans; do (head -c 2 $file; sleep 0.2; tail -c +3 $file) | ans -df | cmp - a; done",
    );
  });

  test("still fails on a file of ours that is damaged", ({ box }) => {
    const file = Buffer.from(compress(Buffer.from(TEXT)));
    const damaged = {
      cut: file.subarray(0, 3),
      magic: Buffer.concat([Buffer.of(0), file.subarray(1)]),
      body: Buffer.concat([file.subarray(0, 20), file.subarray(21)]),
      "head.ans": Buffer.concat([Buffer.from("ZZZZ"), file.subarray(4)]),
      "empty.ans": "",
    };
    for (const [name, bytes] of Object.entries(damaged)) box.write(name, bytes);
    const { status, stdout, stderr } = box.run(`ans -dcf ${Object.keys(damaged).join(" ")}`);
    expect([status, stdout, stderr.match(/(?<=^ans: )[^:]+/gm)]).toEqual([1, "", Object.keys(damaged)]);
  });

  test("copies only with -f, and only to stdout", ({ box }) => {
    box.write("a.ans");
    box.fails("ans -dc a.ans", "not in ans format");
    box.fails("ans -df --rm a.ans", "not in ans format");
    expect(box.names()).toEqual(["a.ans"]);
  });

  test("heeds --range and --max-output", ({ box }) => {
    box.write("a", "0123456789");
    expect(box.ok("ans -dcf --range 2:3 a; cat a | ans -df --range 8:9")).toBe("23489");
    box.fails("ans -dcf --max-output 9 a", "--max-output");
  });
});

describe.skipIf(!works("truncate -s 8M a && test $(du -k a | cut -f1) -lt 100"))("runs of zeros", () => {
  // Holes at both ends, and at no multiple of a page.
  const original = Buffer.concat([
    Buffer.alloc(MIB + 5),
    letters(10_000),
    Buffer.alloc(2 * MIB),
    Buffer.of(1),
    Buffer.alloc(MIB + 77),
  ]);
  const isSparse = (box: Sandbox, name: string): boolean => statSync(box.path(name)).blocks * 512 < MIB / 4;

  test.for([
    ["ans -d a.ans -o out", true],
    ["ans -d --no-sparse a.ans -o out", false],
    ["ans -dc a.ans > out", false],
    ["ans -dc --sparse a.ans > out", true],
    ["ans -d --sparse a.ans -o /dev/fd/3 3> out", true],
    ["ans -dc --sparse a.ans >> out", false],
    ["ans -dc --sparse a.ans | cat > out", false],
  ] as const)("%s: holes %s", ([script, sparse], { box }) => {
    box.write("a.ans", compress(original));
    box.ok(script);
    expect(box.read("out") === original.toString("latin1")).toBe(true);
    expect(isSparse(box, "out")).toBe(sparse);
  });

  test("in a redirected stdout, spare what others write before and after, and cover what was there", ({
    box,
  }) => {
    box.write("a", original);
    box.write("a.ans", compress(original));
    box.write("old", noise(5 * MIB));
    box.ok(`(echo head; cat a; echo tail) > expected
      (echo head; ans -dc --sparse a.ans; echo tail) > shared; cmp shared expected
      echo head > appended; ans -dc --sparse a.ans >> appended; echo tail >> appended; cmp appended expected
      ans -dc --sparse a.ans 1<> old; cmp -n ${original.length} old a`);
    expect(box.size("old")).toBe(5 * MIB);
  });
});

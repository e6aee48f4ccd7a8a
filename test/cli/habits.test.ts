// What users of zstd and xz expect: defaults from the environment, a tree of outputs, and open ranges.
import { gzipSync } from "node:zlib";
import { describe, expect } from "vitest";
import { compress } from "../../src/index.js";
import { letters, noise, TEXT, test } from "./sandbox.js";

const packed = (text, options = {}) => Buffer.from(compress(Buffer.from(text), options));

describe("the environment", () => {
  test("sets the level, which a flag overrides", ({ box }) => {
    box.write("a");
    box.ok("export ANS_LEVEL=1; ans a -o one; ans -2 a -o two");
    expect(box.read("one")).toBe(packed(TEXT, { level: 1 }).toString("latin1"));
    expect(box.read("two")).toBe(packed(TEXT, { level: 2 }).toString("latin1"));
    expect(box.size("one")).toBeGreaterThan(10 * box.size("two"));
  });

  test("sets the number of threads, which -T overrides", ({ box }) => {
    box.write("a", letters(12 << 20));
    box.preload(`require("node:os").availableParallelism = () => 4;
      const threads = require("node:worker_threads");
      threads.Worker = class { constructor() { note("worker"); process.exit(0); } };`);
    expect(box.run("ANS_THREADS=1 ans -6 --block-size 256K -c a > /dev/null").stderr).toBe("");
    expect(box.run("ANS_THREADS=1 ans -6 --block-size 256K -T4 -c a > /dev/null").stderr).toBe("worker\n");
  });

  test.for(["ANS_LEVEL=10", "ANS_LEVEL=0x2", "ANS_THREADS=-1", "ANS_THREADS=257"])(
    "%s is named once and ignored",
    (setting, { box }) => {
      box.write("a");
      box.write("b");
      const { status, stderr } = box.run(`ANS_LEVEL= ANS_THREADS= ${setting} ans a b`);
      expect(status).toBe(0);
      expect(stderr).toMatch(new RegExp(`^ans: warning: ${setting} is ignored, .*whole number from.*\n$`));
      expect(box.read("b.ans")).toBe(packed(TEXT).toString("latin1"));
    },
  );
});

describe("--output-dir", () => {
  test("mirrors the folders in both directions, and keeps private ones private", ({ box }) => {
    box.write("in/a", "one");
    box.write("in/sub/a", "two");
    box.ok("umask 022; chmod 700 in/sub; ans -r --rm in --output-dir new/out");
    expect(box.ok("find . -type f | sort")).toBe("./new/out/in/a.ans\n./new/out/in/sub/a.ans\n");
    expect([box.mode("new/out/in"), box.mode("new/out/in/sub")]).toEqual([0o755, 0o700]);
    box.ok("cd new/out; ans -dr . --output-dir ../../back");
    expect([box.read("back/in/a"), box.read("back/in/sub/a")]).toEqual(["one", "two"]);
  });

  test("leaves out the root and all up to a ..", ({ box }) => {
    for (const name of ["a", "x/b", "x/y/c"]) box.write(name);
    box.ok(`cd x; ans --output-dir out ../a y/../../x/./b "${box.path("x/y/c")}"`);
    const expected = ["x/out/a.ans", "x/out/x/b.ans", `x/out${box.path("x/y/c")}.ans`];
    expect(box.ok("find * -name '*.ans'").trim().split("\n").sort()).toEqual(expected.sort());
  });

  test("lets no two inputs share an output, even with -f", ({ box }) => {
    box.write("x/a", "first");
    box.write("a", "second");
    box.fails(
      "cd x; ans -f --rm --output-dir ../out a ../a",
      "../a: would share the output ../out/a.ans with a",
    );
    expect([box.ok("ans -dc out/a.ans"), box.read("a")]).toEqual(["first", "second"]);
  });

  test("follows no link out of its folder", ({ box }) => {
    for (const name of ["sub/a", "b", "c", "elsewhere/kept"]) box.write(name);
    box.ok(
      "mkdir out; cd out; ln -s ../elsewhere sub; ln -s ../elsewhere/kept b.ans; ln -s ../fifo c.ans; mkfifo ../fifo",
    );
    box.fails("ans -f --output-dir out sub/a", "out/sub: is a symlink");
    box.fails("ans -f --output-dir out c", "out/c.ans: is not a regular file");
    box.ok("ans -f --output-dir out b");
    expect([box.names("elsewhere"), box.read("elsewhere/kept")]).toEqual([["kept"], TEXT]);
  });

  test("is not walked", ({ box }) => {
    box.write("a.ans.ans", compress(packed("text")));
    box.ok("mkdir out; ans -dr . --output-dir out");
    expect(box.names("out")).toEqual(["a.ans"]);
  });

  test("needs named inputs, and a directory", ({ box }) => {
    box.write("a");
    box.fails("ans --output-dir out < a", "needs files", 2);
    box.fails("ans --output-dir out -c a", /--output-dir.*--stdout/, 2);
    box.fails("ans --output-dir out - < a", "stdin: has no name");
    box.fails("ans --output-dir a/out a", "a: is not a directory");
    expect(box.names()).toEqual(["a"]);
  });
});

test("--skip-compressed goes by a file's first bytes, and removes nothing that it skips", ({ box }) => {
  box.write("in/archive", gzipSync(TEXT));
  box.write("in/photo", Buffer.concat([Buffer.from("ffd8ffe0", "hex"), noise(500)]));
  box.write("in/page.br", noise(500));
  box.write("in/misnamed.gz");
  box.write("in/empty", "");
  box.ok("ans -r --rm --skip-compressed in");
  expect(box.names("in")).toEqual(["archive", "empty.ans", "misnamed.gz.ans", "page.br", "photo"]);
  expect(box.run("ans --skip-compressed in/photo")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^ans: .*in\/photo: skipped, because it is compressed already \(JPEG\)\n$/),
  });
});

describe("an open range", () => {
  const text = String(letters(300_000));
  const options = { level: 1, blockSize: 1 << 16 };
  const frames = Buffer.concat([
    packed(text.slice(0, 200_000), options),
    packed(text.slice(200_000), options),
  ]);

  test.for([
    ["100K:", text.slice(102_400)],
    ["-500:", text.slice(-500)],
    ["-128K:", text.slice(-131_072)],
    ["-100001:7", text.slice(-100_001, -99_994)],
    ["-9T:", text],
    ["-0:", ""],
  ])("%s of a file or a pipe, compressed or plain", ([range, expected], { box }) => {
    box.write("a", text);
    box.write("a.ans", frames);
    const output = box.ok(`anscat --range=${range} a a.ans > out
      for file in a a.ans; do cat $file | ans -df --range ${range} >> out; done; wc -c < out`);
    expect(Number(output)).toBe(4 * expected.length);
    expect(box.read("out") === expected.repeat(4)).toBe(true);
  });

  test("from the end decodes only its own chunks of a file, but needs that end", ({ box }) => {
    box.write("a.ans", Buffer.from(frames).fill(0, 1000, 1100));
    expect(box.ok("ans -dc --range=-9: a.ans")).toBe(text.slice(-9));
    box.write("cut.ans", frames.subarray(0, -1000));
    box.fails("ans -dc --range=-9: cut.ans", "truncated");
    box.fails("cat cut.ans | ans -d --range=-9:", "truncated");
  });

  test("is what --max-output limits", ({ box }) => {
    box.write("a.ans", frames);
    expect(box.ok("cat a.ans | ans -d --range=-9: --max-output 9")).toBe(text.slice(-9));
    box.fails("cat a.ans | ans -d --range=-10: --max-output 9", "--max-output");
  });
});

test("anscat joins plain and compressed files, whatever their names", ({ box }) => {
  box.write("list", packed("one "));
  box.write("plain", "two");
  expect(box.run("anscat list missing - < plain")).toEqual({
    status: 1,
    stdout: "one two",
    stderr: "anscat: missing: no such file or directory\n",
  });
});

test("numpy's names of types mean what the short ones do", ({ box }) => {
  const ramp = Int16Array.from({ length: 4000 }, (_, i) => 7 * i + (i % 3));
  const as = (type) => Buffer.from(compress(ramp, { type, model: "numbers" })).toString("latin1");
  const names = {
    float64: "f64",
    int16: "i16",
    uint8: "u8",
    int8: "i8",
    bfloat16: "bf16",
    uint32be: "u32be",
  };
  for (const [long, short] of Object.entries(names)) expect(as(long), long).toBe(as(short));
  expect(as("int16")).not.toBe(as("float64"));
  box.write("a", new Uint8Array(ramp.buffer));
  box.ok("ans --model numbers --type float64 a");
  expect(box.read("a.ans")).toBe(as("f64"));
  box.fails("ans --type float8 a", "--type must be one of", 2);
});

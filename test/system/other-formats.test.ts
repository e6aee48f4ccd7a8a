// --convert, anscat and ansgrep on the files of gzip, zstd, xz and bzip2.
import { readFileSync, statSync } from "node:fs";
import { describe, expect } from "vitest";
import { compress } from "../../src/index.js";
import { ansCompressSync, createAnsCompress } from "../../src/zlib/index.js";
import { letters, MIB, type Sandbox, TEXT, test } from "../cli/sandbox.js";

const LOG = Array.from(
  { length: 20_000 },
  (_, line) => `request ${line} took ${(line * line) % 997} ms\n`,
).join("");

function expectConverted(box: Sandbox, name: string, content: string | Buffer, options = {}): void {
  expect(readFileSync(box.path(name)).equals(compress(Buffer.from(content), options)), name).toBe(true);
}

describe.for([
  ["gzip", "gz", "tgz"],
  ["zstd", "zst", "tzst"],
  ["xz", "xz", "txz"],
  ["bzip2", "bz2", "tbz2"],
])("%s", ([program, suffix, tarSuffix]) => {
  const file = `a.log.${suffix}`;

  test("is converted to what compressing its content gives, with its mode and time", ({ box }) => {
    box.write("log", LOG);
    box.ok(`${program} < log > ${file}; chmod 640 ${file}; touch -d @1000000000 ${file}; cat ${file} ${file} > '$(x) -b.${tarSuffix}'
      ${program} < /dev/null > empty.${suffix}; cat ${file} | ans --convert -2 > piped; ans --convert --rm *.${suffix} ./*.${tarSuffix}`);
    expect(box.names()).toEqual(["$(x) -b.tar.ans", "a.log.ans", "empty.ans", "log", "piped"]);
    expectConverted(box, "a.log.ans", LOG);
    expectConverted(box, "$(x) -b.tar.ans", LOG + LOG);
    expectConverted(box, "empty.ans", "");
    expectConverted(box, "piped", LOG, { level: 2 });
    expect([box.mode("a.log.ans"), statSync(box.path("a.log.ans")).mtimeMs]).toEqual([0o640, 1e12]);
  });

  test("of several chunks goes through threads and pipes", ({ box }) => {
    box.write("a", letters(3 * MIB));
    box.ok(`${program} -1 < a | ans --convert -3 -T3 --verify -o out`);
    expectConverted(box, "out", letters(3 * MIB), { level: 3 });
  });

  test.for<[string, (bytes: Buffer) => Buffer]>([
    ["is cut in its data", (bytes) => bytes.subarray(0, bytes.length >> 1)],
    ["lacks its last byte", (bytes) => bytes.subarray(0, -1)],
    ["is empty", (bytes) => bytes.subarray(0, 0)],
    ["has a wrong first byte", (bytes) => Buffer.from(bytes.with(0, 33))],
    ["has a wrong byte in its data", (bytes) => Buffer.from(bytes.with(900, bytes[900] ^ 16))],
    ["is followed by text", (bytes) => Buffer.concat([bytes, Buffer.from("other bytes")])],
    ["is followed by one byte", (bytes) => Buffer.concat([bytes, bytes.subarray(0, 1)])],
    ["is followed by zeros and more", (bytes) => Buffer.concat([bytes, Buffer.alloc(3), bytes])],
  ])("that %s is an error, and is kept", ([, spoil], { box }) => {
    box.write("log", LOG);
    box.ok(`${program} < log > ${file}`);
    box.write(file, spoil(readFileSync(box.path(file))));
    box.fails(
      `BZIP2=-q XZ_OPT=--single-stream ans --convert --rm ${file}`,
      new RegExp(`^ans: ${file}: .*${program}`),
    );
    box.fails(`anscat ${file} > /dev/null`, program);
    box.fails(`ansgrep absent ${file}`, program, 2);
    expect(box.names()).toEqual([file, "log"]);
  });

  test("inside an .ans file is an error for ansgrep, and never a file with no match", ({ box }) => {
    box.write("a.log", LOG);
    box.ok(`${program} -c a.log > ${file}; ans -r --rm ${file}`);
    box.fails(
      `ansgrep 'request 19999 ' ${file}.ans`,
      `${file}.ans: its content is compressed again (${program})`,
      2,
    );
    expect(box.ok(`anscat ${file}.ans | ansgrep -c 'request 1999'`)).toBe("11\n");
  });

  test("is read by anscat and ansgrep, under any name, but still copied by ans -dcf", ({ box }) => {
    box.write("log", LOG);
    box.ok(
      `mkdir d; ${program} < log > d/${file}; cp d/${file} bare; anscat -r d | cmp - log; cat bare | anscat | cmp - log; ans -dcf bare | cmp - bare`,
    );
    expect(box.ok("ansgrep -rn 'request 19999 ' d bare")).toBe(
      [`d/${file}`, "bare"].map((name) => `${name}:20000:${LOG.split("\n").at(-2)}\n`).join(""),
    );
    expect(box.ok("ansgrep -m1 took bare; anscat --range 8:3 bare; anscat --range=-4: bare")).toBe(
      "request 0 took 0 ms\n0 t ms\n",
    );
    expect(box.run("ansgrep absent bare")).toEqual({ status: 1, stdout: "", stderr: "" });
    box.fails("ans --convert --max-output 1K bare -o out", "--max-output");
  });
});

test("a missing program is named, and gzip needs none", ({ box }) => {
  box.write("a");
  box.ok("xz -k a; gzip a; mkdir bin; ln -s $(which ans anscat ansgrep grep) bin");
  const message = "a.xz: needs the program xz, which is not installed";
  box.fails("PATH=$PWD/bin ans --convert --rm a.xz", message);
  box.fails("PATH=$PWD/bin anscat a.xz", message);
  box.fails("PATH=$PWD/bin ansgrep common a.xz", message, 2);
  expect(box.ok("PATH=$PWD/bin anscat a.gz")).toBe(TEXT);
});

test("a decoder that fails does not wait for more input", async ({ box }) => {
  const { child, finished } = box.start("--convert");
  child.stdin.write(Buffer.concat([Buffer.from("fd377a585a00", "hex"), letters(20_000)]));
  expect(await finished).toMatchObject({ status: 1, stderr: expect.stringMatching("xz failed") });
});

test("ansgrep names a file that ans has compressed twice, and goes on to the next", ({ box }) => {
  box.write("a", LOG);
  box.ok("ans a; ans -f a.ans");
  expect(box.run("ansgrep -l 'request 19999 ' a.ans.ans a.ans")).toEqual({
    status: 2,
    stdout: "a.ans\n",
    stderr: expect.stringContaining("a.ans.ans: its content is compressed again (ans)"),
  });
});

test("ansgrep searches a cut gzip file up to the cut", ({ box }) => {
  box.write("log", LOG);
  expect(box.run("gzip < log | head -c 500 > a.gz; ansgrep 'request 7 ' a.gz")).toMatchObject({
    status: 2,
    stdout: "request 7 took 49 ms\n",
  });
});

test("-r takes those formats by their suffixes, and leaves other files alone", ({ box }) => {
  for (const name of ["a", "sub/b", "plain", "own"]) box.write(`d/${name}`, name);
  box.ok(
    "gzip d/a; zstd -q --rm d/sub/b; ans --rm d/own; ans --convert -r d --output-dir out; ans --convert -r --rm d",
  );
  expect(box.ok("find d out -type f | sort | xargs")).toBe(
    "d/a.ans d/own.ans d/plain d/sub/b.ans out/d/a.ans out/d/own.ans out/d/sub/b.ans\n",
  );
  expectConverted(box, "out/d/sub/b.ans", "sub/b");
  box.fails("ans --convert d/plain -o x", "is not a gzip, zstd, xz, bzip2 or ans file");
  box.fails("gzip < d/plain > bare; ans --convert bare", "choose the output with -o or -c");
});

test("two inputs never share an output, even with -f", ({ box }) => {
  box.fails(
    "echo one | gzip > a.gz; echo two | xz > a.xz; ans --convert -f --rm a.gz a.xz",
    "a.xz: would share the output a.ans with a.gz",
  );
  expect([box.names(), box.ok("anscat a.ans")]).toEqual([["a.ans", "a.xz"], "one\n"]);
});

describe("repacking in place", () => {
  test("needs -f, shrinks a live log, and is not undone by --rm", async ({ box }) => {
    const live = createAnsCompress({ flush: 2 });
    const lines = LOG.split(/(?<=\n)/).slice(0, 3000);
    for (const line of lines) live.write(line);
    box.write("a.ans", Buffer.concat(await live.end().toArray()));
    const before = box.size("a.ans");
    box.fails("ans --convert a.ans", "use -f to repack it in place");
    box.ok("chmod 600 a.ans; ans --convert -f --rm a.ans");
    expectConverted(box, "a.ans", lines.join(""));
    expect([box.names(), box.mode("a.ans"), box.size("a.ans") < 0.6 * before]).toEqual([
      ["a.ans"],
      0o600,
      true,
    ]);
  });

  test.for([
    ["is unfinished", "truncate -s -2 a.ans", "", "truncated"],
    [
      "grows meanwhile",
      "",
      `wrap("writeSync", (real, fd, ...rest) => { if (rest[2] > 20) fs.truncateSync("a.ans", 9999); return real(fd, ...rest); });`,
      "so it is not replaced",
    ],
    [
      "is written wrongly",
      "",
      `wrap("writeSync", (real, fd, bytes, ...rest) => { if (rest[1] > 20 && fd > 2) bytes[15] ^= 1; return real(fd, bytes, ...rest); });`,
      "failed verification",
    ],
  ])("keeps a file that %s", ([, script, hook, message], { box }) => {
    box.write("a.ans", ansCompressSync(TEXT, { level: 1 }));
    box.ok(script);
    const before = box.read("a.ans");
    box.preload(hook);
    box.fails("ans --convert -f a.ans", message);
    expect([box.names(), box.read("a.ans").slice(0, before.length)]).toEqual([["a.ans"], before]);
  });
});

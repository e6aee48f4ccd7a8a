// `make install` in c/, and what it installs: the command ansdec, and the library with its pkg-config file.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { compress } from "../../src/index.js";
import { geometric } from "../inputs.js";
import { blocksOf } from "../manual.js";
import { make } from "../native/build.js";
import { table } from "../native/encoded.js";
import { ROOT, scratchDirectory } from "../scratch.js";

const MIB = 2 ** 20;
const scratch = scratchDirectory();
const prefix = join(scratch, "prefix");
const env = {
  PATH: `${prefix}/bin:${process.env.PATH}`,
  PKG_CONFIG_PATH: `${prefix}/lib/pkgconfig`,
  SAMPLES: join(ROOT, "fixtures/samples"),
};

const write = (name: string, bytes: Uint8Array | string) => writeFileSync(join(scratch, name), bytes);

function shell(line: string) {
  const { status, stdout, stderr } = spawnSync("bash", ["--norc", "-c", line], {
    cwd: scratch,
    env,
    maxBuffer: Infinity,
  });
  return { status, stdout: stdout.toString("latin1"), stderr: stderr.toString() };
}

const success = (stdout: string) => ({ status: 0, stdout, stderr: "" });
const long = Buffer.from(geometric(3.5 * MIB, 0.8));
const text = table(300).toString("latin1");

beforeAll(async () => {
  await make(join(scratch, "build"), { CC: "cc", CFLAGS: "-O1" }, "install", `PREFIX=${prefix}`);
  const original = Buffer.from(text, "latin1");
  write("one.ans", compress(Buffer.from("one\n")));
  write("two.ans", compress(Buffer.from("two\n")));
  write("-dash.ans", compress(Buffer.from("dash\n")));
  write("plain", "plain\n");
  write("long.ans", compress(long, { level: 1 }));
  write("old", original.subarray(500));
  write("patch.ans", compress(original, { patchFrom: original.subarray(500) }));
  write("message.ans", compress(original.subarray(0, 900), { dictionary: original.subarray(500) }));
});

describe("ansdec", () => {
  test.for([
    ["ansdec one.ans two.ans", "one\ntwo\n"],
    ["cat one.ans two.ans | ansdec", "one\ntwo\n"],
    ["ansdec -dck two.ans - --stdout < one.ans", "two\none\n"],
    ["ansdec -- -dash.ans", "dash\n"],
    ["ansdec -t one.ans long.ans", ""],
    ["ansdec --max-output 4 one.ans two.ans", "one\ntwo\n"],
    ["cat plain one.ans > both; (head -c 6 >/dev/null; ansdec --range=-3:) < both", "ne\n"],
    ["ansdec --patch-from old patch.ans", text],
    ["ansdec --patch-from=<(cat old) patch.ans", text],
    ["ansdec -D old message.ans", text.slice(0, 900)],
    ["ansdec -cDold message.ans", text.slice(0, 900)],
  ])("%s", ([line, stdout]) => expect(shell(line)).toEqual(success(stdout)));

  test.for([
    ["1M:1KiB", MIB, MIB + 1024],
    ["2097150:5", 2 * MIB - 2, 2 * MIB + 3],
    ["3m:", 3 * MIB, long.length],
    ["3584K:9", long.length, long.length],
    ["-500:", long.length - 500, long.length],
    ["-0:", long.length, long.length],
    ["-1536K:7", 2 * MIB, 2 * MIB + 7],
    ["-1G:3", 0, 3],
  ] as const)("--range %s, of a file and of a pipe", ([range, start, end]) => {
    const expected = success(long.toString("latin1", start, end));
    expect(shell(`ansdec --range ${range} long.ans`)).toEqual(expected);
    expect(shell(`cat long.ans 2>/dev/null | ansdec --range ${range}`)).toEqual(expected);
  });

  test.for([
    ["ansdec missing", "missing: No such file"],
    ["ansdec .", ".: Is a directory"],
    ["ansdec plain", "plain: not in the .ans format"],
    ["ansdec < /dev/null", "stdin: the input is empty"],
    ["head -c 9 one.ans | ansdec", "stdin: the input ends too soon"],
    ["ansdec -t $SAMPLES/bad/checksum.data.ans", "damaged data at byte 6: a chunk's checksum does not match"],
    ["ansdec $SAMPLES/unsupported/codec.21.ans", "unsupported codec at byte 6; a later release may read it"],
    ["ansdec --range 5: one.ans", "the range starts at byte 5, but the original has only 4"],
    ["ansdec --max-output 3 one.ans", "larger than --max-output allows"],
    ["ansdec --max-output 0 one.ans", "larger than --max-output allows"],
    ["ansdec --max-window 0 patch.ans", "the limit is 0; raise it with --max-window"],
    ["ansdec patch.ans", `no base was given: the input needs one of ${text.length - 500} bytes`],
    ["ansdec -D plain message.ans", "wrong dictionary: the input needs the one with the id"],
    ["ansdec -D $SAMPLES/bad/dictionary-table.dictionary one.ans", ".dictionary: the dictionary is damaged"],
    ["ansdec one.ans > /dev/full", "stdout: No space left"],
  ])("%s fails", ([line, message]) => {
    expect(shell(line)).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
  });

  test.for([
    ["--bogus", "--bogus: unknown option"],
    ["-dx", "-dx: unknown option"],
    ["-D", "--dictionary: needs a value"],
    ["--test=yes", "--test: takes no value"],
    ["--patch-from -", "stdin is for the input"],
    ["--range 3", "expected START:LENGTH"],
    ["--range 1:2 -t", "cannot be used with -t"],
    ["--max-output 1.5M", "expected a size"],
    ["--max-output 99999999T", "expected a size"],
  ])("%s is wrong usage", ([args, message]) => {
    const expected = { status: 2, stdout: "", stderr: expect.stringContaining(message) };
    expect(shell(`ansdec one.ans ${args}`)).toEqual(expected);
  });

  test("goes on after a file fails, and has written only its verified chunks", () => {
    const damaged = readFileSync(join(scratch, "long.ans"));
    damaged[damaged.length - 7] ^= 1;
    write("damaged.ans", damaged);
    const { status, stdout } = shell("ansdec damaged.ans one.ans");
    expect(status).toBe(1);
    expect(stdout === `${long.toString("latin1", 0, 3 * MIB)}one\n`).toBe(true);
  });

  test("exits with 141, silently, when its reader goes away", () => {
    expect(shell("set -o pipefail; ansdec long.ans | true")).toEqual({ status: 141, stdout: "", stderr: "" });
  });

  test("prints a hostile name as text", () => {
    const { stderr } = shell(String.raw`ansdec $'é\e[2J\n\xc2\x9b\xe9\xe2\x80\xae'`);
    expect(stderr).toBe(
      `${String.raw`ansdec: é\x1b[2J\x0a\xc2\x9b\xe9\xe2\x80\xae`}: No such file or directory\n`,
    );
  });

  test("decodes a gigabyte within 100 MiB of address space", () => {
    write("part.ans", compress(Buffer.concat(new Array(160).fill(table(300))).subarray(0, 2 * MIB)));
    const line = "for i in {1..512}; do cat part.ans; done | (ulimit -v 102400; ansdec) | wc -c";
    expect(shell(line)).toEqual(success(`${2 ** 30}\n`));
  });

  test("has the version of its header", () => {
    expect(shell("ansdec -V").stdout).toBe(`ansdec ${shell("pkg-config --modversion ans").stdout}`);
  });
});

describe("with other programs", () => {
  test("tar -I ansdec -xf", () => {
    cpSync(join(ROOT, "docs/format"), join(scratch, "tree/pages"), { recursive: true });
    write("tree.tar.ans", compress(execFileSync("tar", ["-c", "tree"], { cwd: scratch })));
    const line = "mkdir out && tar -I ansdec -xf tree.tar.ans -C out && diff -r tree out/tree && echo same";
    expect(shell(line)).toEqual(success("same\n"));
  });

  test("rg --pre ansdec", () => {
    mkdirSync(join(scratch, "logs"));
    write("logs/a.ans", compress(Buffer.from(`${text}a needle\n`, "latin1")));
    write("logs/b", "plain needle\n");
    expect(shell("rg --pre ansdec -n needle logs/a.ans")).toEqual(success("301:a needle\n"));
    const line = "rg --pre ansdec --pre-glob '*.ans' --sort path needle logs";
    expect(shell(line)).toEqual(success("logs/a.ans:a needle\nlogs/b:plain needle\n"));
  });

  test("the README's examples run as they are written", () => {
    const { code } = blocksOf("c/README.md", "sh").find(({ code }) => code.startsWith("ansdec"));
    const log = `${"a line\n".repeat(100)}PATTERN\n`;
    mkdirSync(join(scratch, "readme/logs"), { recursive: true });
    for (const name of ["table.csv", "log", "logs/a"])
      write(`readme/${name}.ans`, compress(Buffer.from(log)));
    write("packed", "a member\n");
    write("readme/folder.tar.ans", compress(execFileSync("tar", ["-c", "packed"], { cwd: scratch })));
    expect(shell(`set -e; cd readme\n${code}cat table.csv packed`)).toEqual(
      success(`${log.slice(-500)}logs/a.ans:PATTERN\n${log}a member\n`),
    );
  });

  test.for([
    ["shared", `-Wl,-rpath,${prefix}/lib`],
    ["static", "-static"],
  ])("the README's program builds through pkg-config against the %s library", ([, flag]) => {
    write("example.c", /^```c\n(.*?)^```$/ms.exec(readFileSync(join(ROOT, "c/README.md"), "utf8"))[1]);
    const build = `cc -std=c99 -Wall -Wextra -Werror example.c $(pkg-config --cflags --libs ans) ${flag} -o example`;
    expect(shell(`${build} && cat one.ans two.ans | ./example`)).toEqual(success("one\ntwo\n"));
  });

  test("the shared library exports just what the header declares", () => {
    const header = readFileSync(join(prefix, "include/ans.h"), "utf8");
    const declared = Array.from(header.matchAll(/^ANS_API .*?(\w+)\(/gm), ([, name]) => name);
    const exported = shell(`nm -D --defined-only --format=just-symbols ${prefix}/lib/libans.so`).stdout;
    expect(exported.trim().split("\n").sort()).toEqual(declared.sort());
  });

  test("the library has no writable globals, and cannot print or exit", () => {
    const { stdout } = shell(`objdump -t ${prefix}/lib/libans.a`);
    expect(stdout).toContain("ans_decompress");
    expect(
      stdout.match(/ O \.(bss|data)\s.*|\*UND\*.* (_?exit|abort|f?printf|f?puts|f?write)$/gm),
    ).toBeNull();
  });
});

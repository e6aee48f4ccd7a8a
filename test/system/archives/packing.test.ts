// `ans -a`, with the command's other options.
import { readFileSync, statSync } from "node:fs";
import { describe, expect } from "vitest";
import { compress } from "../../../src/index.js";
import { letters, MIB, noise, TEXT, test, works } from "../../cli/sandbox.js";
import { prose } from "../../shapes.js";
import { describeTree, plantTree } from "./trees.js";

test.for([
  ["", ""],
  ["-1 --no-check --verify", ""],
  ["-9 --long --rsyncable", ""],
  ["--block-size 64K -T3", "-T3"],
  ["-D ../d/text", "-D ../d/text"],
  ["--patch-from ../d/sub/large --verify", "--patch-from ../d/sub/large"],
])("modes, times, links and odd names come back after ans -a %s", ([packing, unpacking], { box }) => {
  plantTree(box);
  box.ok(`mkdir all named piped; cd all; ans -a ${packing} ../d; ans -x ${unpacking} ../d.tar.ans
    cd ../named; ans -x ${unpacking} ../d.tar.ans d; cd ../piped; cat ../d.tar.ans | ans -x ${unpacking}`);
  for (const folder of ["all", "named", "piped"])
    expect(describeTree(box, `${folder}/d`)).toEqual(describeTree(box, "d"));
  expect(box.ok("ans --members d.tar.ans d/sub/large")).toBe("d/sub/large\n");
});

test("levels and --long take effect, and threads and pipes change nothing", ({ box }) => {
  for (const name of ["a", "c"]) box.write(`d/${name}`, noise(MIB));
  box.write("d/b", prose(5 * MIB, 1));
  box.ok("ans -a -T1 d; ans -ac -T4 d | cmp - d.tar.ans; ans -a -1 d -o fast; ans -a --long d -o long");
  expect(box.size("fast")).toBeGreaterThan(box.size("d.tar.ans") + MIB / 4);
  expect(box.size("long")).toBeLessThan(box.size("d.tar.ans") - 0.99 * MIB);
});

test("unlike tables take within 1% of what they take singly, each in chunks of its own", ({ box }) => {
  const random = noise(40_000);
  const tables = [
    (row: number) => `${row},${random[row]}.${random[row + 1] % 10},${["north", "south"][random[row] & 1]}`,
    (row: number) => `2024-01-${10 + (row >> 11)}\t${row * 7 + random[row]}\tok`,
    (row: number) => `{"id":${row},"load":${random[row] / 8},"up":${random[row + 9] > 30}}`,
  ].map((line) => Buffer.from(Array.from({ length: 30_000 }, (_, row) => `${line(row)}\n`).join("")));
  for (const [index, table] of tables.entries()) box.write(`d/${index}`, table);
  const { chunkList } = JSON.parse(box.ok("ans -a d; ans -lvv --json d.tar.ans"));
  expect(chunkList.map(({ bytes }) => bytes)).toEqual(
    expect.arrayContaining(tables.map(({ length }) => length)),
  );
  expect(box.size("d.tar.ans")).toBeLessThan(
    1.01 * tables.reduce((sum, table) => sum + compress(table).length, 0),
  );
});

test("names are relative, and none is stored twice", ({ box }) => {
  for (const name of ["in/d/a", "in/f", "in/d/f"]) box.write(name, name);
  const members = (script: string) => box.ok(`${script} | ans --members`).split("\n").slice(0, -1);
  expect(members("cd in/d; ans -ac . ../d/")).toEqual(["./", "a", "f", "d/", "d/a", "d/f"]);
  expect(members("ans -ac in/d/a ./in//d in/d")).toEqual(["in/d/a", "in/d/", "in/d/f"]);
  expect(members('ans -ac "$PWD/in/f"')).toEqual([box.path("in/f").slice(1)]);
  expect(box.run("cd in/d; ans -a f ../f -o ../../t").stderr).toMatch(
    "../f: is left out, because another file is already stored as f",
  );
  box.ok("ans -a in/d/ --output-dir out; test -f out/in/d.tar.ans");
});

test("an archive never includes itself, nor replaces what it is to hold", ({ box }) => {
  box.write("d/a");
  box.ok("ans -a d -o d/self");
  for (const script of ["", "ans -af d -o d/self", "ans -ac d > d/self"]) {
    expect(box.run(script)).toMatchObject({
      status: 0,
      stderr: script && "ans: warning: d/self: left out, because it is the archive itself\n",
    });
    expect(box.ok("ans --members d/self")).toBe("d/\nd/a\n");
  }
  box.fails("ans -af d/a -o d/a", "cannot be the archive too");
  box.fails("ans -a d -o d/self", "already exists");
  box.fails("ans -a d gone -o t", "gone: no such file");
  expect([box.names(), box.read("d/a")]).toEqual([["d"], TEXT]);
});

describe("what cannot be stored is named", () => {
  test("a socket, a device, and a FIFO when unpacking", ({ box }) => {
    box.ok(
      `mkdir d; mkfifo d/pipe; python3 -c 'import socket; socket.socket(socket.AF_UNIX).bind("d/socket")'`,
    );
    expect(box.run("ans -a d /dev/null -o t")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/d\/socket: left out.*socket\n.*null: left out.*device\n$/),
    });
    expect(box.run("ans -x t --output-dir out")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching("d/pipe: skipped"),
    });
  });

  test.for([
    ["openSync", "d/b", ["d/", "d/a", "d/c/", "d/c/e"]],
    ["readdirSync", "d/c", ["d/", "d/a", "d/b", "d/c/"]],
  ] as const)("%s fails on %s, and the rest is packed", ([call, path, members], { box }) => {
    for (const name of ["a", "b", "c/e"]) box.write(`d/${name}`);
    box.preload(
      `wrap("${call}", (real, path, ...rest) => { if (path === "${path}") throw failure("EACCES"); return real(path, ...rest); });`,
    );
    expect(box.run("ans -a d")).toMatchObject({
      status: 1,
      stderr: `ans: ${path}: permission denied\nans: d.tar.ans: is written, but is incomplete because of that error\n`,
    });
    expect(box.ok("tar -I ans -tf d.tar.ans")).toBe(`${members.join("\n")}\n`);
  });

  test.for([
    [100, 1, "d/a: it has fewer bytes than its size said, so zeros stand for its last 4900 bytes"],
    [9000, 0, "d/a: grew while it was being read; only its first 5000 bytes are stored"],
  ] as const)("a file whose size changes to %i", ([size, status, message], { box }) => {
    box.write("d/a", letters(5000));
    box.write("d/b");
    box.preload(
      `wrap("readSync", (real, ...args) => { if (args[3] === 5000) fs.truncateSync("d/a", ${size}); return real(...args); });`,
    );
    expect(box.run("ans -a d")).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect(box.ok("tar -I ans -xOf d.tar.ans")).toBe(
      String(Buffer.concat([readFileSync(box.path("d/a"))], 5000)) + TEXT,
    );
  });
});

test.skipIf(!works("touch a && chown 3000000:5678 a"))(
  "owners come back, however large their numbers",
  ({ box }) => {
    box.write("d/a");
    box.ok(
      "chown 3000000:5678 d d/a; ans -a d; ans -x d.tar.ans --output-dir ours; mkdir tars; tar -I ans -xf d.tar.ans -C tars",
    );
    for (const path of ["ours/d", "ours/d/a", "tars/d/a"])
      expect(statSync(box.path(path))).toMatchObject({ uid: 3_000_000, gid: 5678 });
  },
);

test("a failed write leaves no archive", ({ box }) => {
  box.write("d/a", noise(MIB));
  box.preload(
    `wrap("writeSync", (real, fd, ...rest) => { if (fd > 2 && rest[2] > 9999) throw failure("ENOSPC"); return real(fd, ...rest); });`,
  );
  box.fails("ans -a d", "d.tar.ans: no space left");
  expect(box.names()).toEqual(["d"]);
});

test("packing and unpacking show a bar on a terminal, and names are escaped", ({ box }) => {
  box.write("d/\x1b[7m");
  box.preload("let now = 0; Date.now = () => (now += 1000);");
  expect(box.onTerminal("ans -a d").stdout).toMatch(/d +\[=* *\] +\d+%/);
  expect(box.onTerminal("ans -x d.tar.ans --output-dir out").stdout).toMatch(/d\.tar\.ans +\[=* *\] +\d+%/);
  for (const script of [
    "ans -afv d",
    "ans -xfv d.tar.ans",
    "ans -x d.tar.ans",
    "ans --members d.tar.ans",
    "ans --members -v d.tar.ans",
  ]) {
    const { stdout } = box.onTerminal(script);
    expect([stdout.includes("d/\\x1b[7m"), stdout.includes("\x1b[7m")], script).toEqual([true, false]);
  }
});

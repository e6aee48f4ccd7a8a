// Unpacking writes nothing outside its folder, and overwrites nothing unasked. The archives are made by Python.
import { existsSync, lstatSync, statSync } from "node:fs";
import { describe, expect } from "vitest";
import { type Sandbox, test } from "../../cli/sandbox.js";
import { describeTree } from "./trees.js";

/** A file's text, or a link's target. */
type Made = [
  type: "file" | "folder" | "symlink" | "hardlink" | "fifo",
  name: string,
  value?: string,
  mode?: number,
];

const MAKE_TAR = `import io, json, sys, tarfile
with tarfile.open("t.tar", "w") as tar:
    for kind, name, value, mode in json.load(open("members.json")):
        member = tarfile.TarInfo(name)
        member.type = {"file": b"0", "hardlink": b"1", "symlink": b"2", "folder": b"5", "fifo": b"6"}[kind]
        member.mode, member.size, member.linkname = mode, len(value) * (kind == "file"), value * ("link" in kind)
        tar.addfile(member, io.BytesIO(value.encode()))`;

function makeArchive(box: Sandbox, members: Made[]): void {
  box.write(
    "members.json",
    JSON.stringify(members.map(([type, name, value = "", mode = 0o755]) => [type, name, value, mode])),
  );
  box.ok(`python3 -c '${MAKE_TAR}'; ans --index t.tar -o t`);
}

describe.for(["-x", "-xf"])("ans %s", (flags) => {
  test.for<[string, Made[], string]>([
    ["..", [["file", "../outside/new", "x"]], 'contains ".."'],
    [".. within a name", [["folder", "a/../../outside"]], 'contains ".."'],
    [
      "a symlink to a folder",
      [
        ["symlink", "s", "../outside"],
        ["file", "s/kept", "x"],
      ],
      "s is a symlink",
    ],
    [
      "a symlink further up",
      [
        ["symlink", "s", ".."],
        ["folder", "s/outside/new"],
      ],
      "s is a symlink",
    ],
    ["a symlink that was there", [["file", "planted/kept", "x"]], "planted is a symlink"],
    ["a hard link", [["hardlink", "h", "../outside/kept"]], "not a file in the archive"],
    [
      "a hard link through a symlink",
      [
        ["symlink", "s", "../outside"],
        ["hardlink", "h", "s/kept"],
      ],
      "not a file in the archive",
    ],
    [
      "a symlink in a folder's place",
      [
        ["folder", "s"],
        ["symlink", "s", "../outside"],
        ["file", "s/kept", "x"],
      ],
      "s: is a folder",
    ],
    ["the folder's own name", [["symlink", ".", "../outside"]], "is a folder"],
  ])("does not leave its folder by %s", ([, members, message], { box }) => {
    box.write("outside/kept");
    makeArchive(box, [...members, ["file", "last", "done"]]);
    const before = describeTree(box, "outside");
    box.fails(`mkdir in; cd in; ln -s ../outside planted; ans ${flags} ../t`, message);
    expect([
      describeTree(box, "outside"),
      statSync(box.path("outside/kept")).nlink,
      box.read("in/last"),
    ]).toEqual([before, 1, "done"]);
  });

  test("makes no hard link to a name whose member was skipped", ({ box }) => {
    box.write("outside/kept");
    makeArchive(box, [
      ["symlink", "s", "../outside"],
      ["fifo", "s/kept"],
      ["hardlink", "h", "s/kept"],
    ]);
    expect(box.run(`ans ${flags} t --output-dir in`).stderr).toMatch(/s\/kept: skipped.*\n.*h: skipped/);
    expect([box.names("in"), statSync(box.path("outside/kept")).nlink]).toEqual([["s"], 1]);
  });

  test("replaces a symlink of the archive's, and does not write through it", ({ box }) => {
    box.write("outside/kept");
    makeArchive(box, [
      ["symlink", "f", "../outside/kept"],
      ["file", "f", "new"],
      ["symlink", "d", "../outside"],
      ["folder", "d", "", 0o711],
      ["file", "d/kept", "new"],
    ]);
    const before = describeTree(box, "outside");
    box.ok(`ans ${flags} t --output-dir in`);
    expect([describeTree(box, "outside"), box.read("in/f"), box.read("in/d/kept")]).toEqual([
      before,
      "new",
      "new",
    ]);
  });
});

test("an absolute name goes under the folder, with a warning", ({ box }) => {
  makeArchive(box, [["file", box.path("absolute"), "x"]]);
  expect(box.run("ans -x t --output-dir in")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching("without their first /"),
  });
  expect([existsSync(box.path("absolute")), box.read(`in${box.path("absolute")}`)]).toEqual([false, "x"]);
});

test("what exists is replaced only with -f, and then by name alone", ({ box }) => {
  makeArchive(box, [
    ["folder", "d", "", 0o777],
    ["file", "d/f", "new"],
    ["symlink", "d/s", "f"],
    ["hardlink", "d/h", "d/f"],
    ["hardlink", "d/free", "d/f"],
  ]);
  for (const name of ["f", "s", "h"]) box.write(`d/${name}`, "old");
  box.ok("chmod 700 d; ln d/f other");
  const { status, stderr } = box.run("ans -x t");
  expect([status, stderr.match(/d\/\w(?=: already exists)/g)?.sort()]).toEqual([1, ["d/f", "d/h", "d/s"]]);
  expect([box.mode("d"), ...["f", "s", "h"].map((name) => box.read(`d/${name}`))]).toEqual([
    0o700,
    "old",
    "old",
    "old",
  ]);
  box.ok("ans -xf t; ans -xf t");
  expect([
    box.names("d"),
    box.read("d/h"),
    box.read("other"),
    lstatSync(box.path("d/s")).isSymbolicLink(),
  ]).toEqual([["f", "free", "h", "s"], "new", "old", true]);
});

test("the archive and its dictionary are never replaced", ({ box }) => {
  makeArchive(box, [
    ["file", "t", "x"],
    ["file", "t.tar", "x"],
  ]);
  expect(box.run("ans -xf -D t.tar t").stderr).toBe(
    "ans: t: is the archive, and is not replaced\nans: t.tar: is the dictionary, and is not replaced\n",
  );
});

test("a later member replaces an earlier of its name, but a link keeps the content that it had", ({
  box,
}) => {
  makeArchive(box, [
    ["file", "f", "one"],
    ["hardlink", "g", "f"],
    ["hardlink", "h", "g"],
    ["file", "f", "two"],
    ["hardlink", "f", "f"],
  ]);
  box.ok("ans -x t --output-dir in");
  expect([box.names("in"), box.read("in/f"), box.read("in/h"), box.ok("ans -xc t h")]).toEqual([
    ["f", "g", "h"],
    "two",
    "one",
    "one",
  ]);
});

test("a set-user-ID bit is dropped, with a warning", ({ box }) => {
  makeArchive(box, [["file", "f", "x", 0o4755]]);
  expect(box.run("ans -x t").stderr).toMatch("f: its set-user-ID or set-group-ID bit is not restored");
  expect(box.mode("f")).toBe(0o755);
});

test("a name of thousands of folders is refused before any is made", ({ box }) => {
  makeArchive(box, [["file", `${"d/".repeat(30_000)}f`, "x"]]);
  box.fails("ans -x t", "the name is too long");
  expect(existsSync(box.path("d"))).toBe(false);
});

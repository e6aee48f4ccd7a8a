// `--members` and `-x`: with the index, without it, and against it.
import { statSync } from "node:fs";
import { describe, expect } from "vitest";
import { type Row, writeIndex } from "../../cli/index-layout.js";
import { letters, type Sandbox, TEXT, test } from "../../cli/sandbox.js";
import { damageChunks, splitArchive, writeFrames } from "./trees.js";

const NAMES = "d/\nd/a\nd/b\nd/c\nd/e\n";
const LARGE = letters(600_000);

/** Small files around two large ones, so that there are five chunks. */
function pack(box: Sandbox, flags = ""): void {
  box.write("d/a", "first\n");
  box.write("d/b", LARGE.subarray(0, 300_000));
  box.write("d/c", LARGE.subarray(300_000));
  box.write("d/e");
  box.ok(`chmod 755 d; chmod 644 d/*; touch -d @1000000000 d/* d; ans -a ${flags} d`);
}

test("--members gives names, details or JSON", ({ box }) => {
  pack(box);
  expect(box.ok("ans --members d.tar.ans")).toBe(NAMES);
  expect(box.ok("ans --members -v d.tar.ans ./d/a")).toBe(
    "-rw-r--r--            6 2001-09-09T01:46:40Z d/a\n",
  );
  const member = JSON.parse(box.ok("ans --members --json d.tar.ans d/e"));
  expect(member).toMatchObject({
    name: "d/e",
    type: "file",
    size: TEXT.length,
    mode: 0o644,
    mtime: 1_000_000_000,
  });
  expect(box.ok(`anscat --range ${member.offset}:${member.size} d.tar.ans`)).toBe(TEXT);
});

test("a name selects a member or a whole folder, and one that selects nothing is an error", ({ box }) => {
  for (const name of ["d/a/x", "d/a/y", "d/ab", "d/c"]) box.write(name, `${name}\n`);
  expect(box.ok("ans -a d; ans -xc d.tar.ans d/c d/a/ d/a/x")).toBe("d/a/x\nd/a/y\nd/c\n");
  box.fails("ans -x d.tar.ans d/c d/a/z --output-dir out", "d.tar.ans: has no member named d/a/z");
  box.fails("ans --members d.tar.ans c", "has no member named c");
  box.fails("ans -x d.tar.ans d/c d/z -o both 2>&1 | tail -1 >&2; exit 1", "both: is not written");
  box.ok("ans -x d.tar.ans d/c -o one; cmp one d/c");
  expect([box.names(), box.names("out/d")]).toEqual([["d", "d.tar.ans", "one", "out"], ["c"]]);
});

describe("only the chunks that are needed are decoded", () => {
  test("for members far apart", ({ box }) => {
    pack(box);
    expect(damageChunks(box, "d.tar.ans", ({ bytes }) => bytes === 300_000)).toBe(2);
    box.fails("ans -t d.tar.ans", "damaged");
    expect(box.ok("ans --members d.tar.ans; ans -xc d.tar.ans d/e d/a")).toBe(`${NAMES}first\n${TEXT}`);
  });

  test("under --long: none of the tar for the list, and none after the member", ({ box }) => {
    pack(box, "--long");
    expect(
      damageChunks(box, "d.tar.ans", ({ frame, offset }) => frame === 0 && offset > 303_000),
    ).toBeGreaterThan(0);
    expect(box.ok("ans --members d.tar.ans; ans -xc d.tar.ans d/b | cmp - d/b")).toBe(NAMES);
    box.fails("ans -xc d.tar.ans d/e", "damaged");
  });

  test("after the archive has been repacked into one frame", ({ box }) => {
    pack(box);
    box.ok("ans --convert -f --block-size 64K d.tar.ans");
    expect(damageChunks(box, "d.tar.ans", ({ offset }) => offset > 0 && offset < 500_000)).toBe(7);
    expect(box.ok("ans -xc d.tar.ans d/e")).toBe(TEXT);
  });
});

describe("the tar is read through", () => {
  const spoilers: [string, (box: Sandbox) => unknown, string][] = [
    ["with no index", (box) => box.ok("tar --sort=name -I ans -cf d.tar.ans d"), ""],
    ["if it is a plain tar", (box) => box.ok("ans -d d.tar.ans; mv d.tar d.tar.ans"), ""],
    ["if it is a gzip file", (box) => box.ok("tar --sort=name -czf d.tar.ans d"), ""],
    [
      "with an index of a later version",
      (box) => {
        const { tar } = splitArchive(box, "d.tar.ans");
        writeFrames(box, "d.tar.ans", tar, writeIndex([], tar.length, 2));
      },
      "",
    ],
    [
      "with a damaged index",
      (box) => damageChunks(box, "d.tar.ans", ({ frame, bytes }) => frame === 1 && bytes === 512),
      "every member is intact, but the index",
    ],
    [
      "with an index cut short",
      (box) => box.ok("truncate -s -20 d.tar.ans"),
      "every member is intact, but the index",
    ],
    [
      "with a second archive after it",
      (box) => box.ok("cat d.tar.ans d.tar.ans > two; mv two d.tar.ans"),
      "is not a valid index",
    ],
  ];

  test.for(spoilers)("%s", ([, spoil, warning], { box }) => {
    pack(box);
    spoil(box);
    const stderr = warning && expect.stringMatching(new RegExp(`^ans: warning: .*${warning}.*\n$`));
    expect(box.run("ans --members d.tar.ans")).toEqual({ status: 0, stdout: NAMES, stderr });
    expect(box.run("ans -xc d.tar.ans d/e")).toEqual({ status: 0, stdout: TEXT, stderr });
    expect(box.run("cat d.tar.ans | ans -xc - d/e")).toEqual({ status: 0, stdout: TEXT, stderr });
  });
});

test("an index that has survived tar -r is ignored, and --index replaces it", ({ box }) => {
  box.write("f", "old\n");
  box.write("g", "added\n");
  box.ok("tar -c f | ans --index | ans -d > u.tar; echo new > f; tar -rf u.tar f g; ans u.tar");
  const stderr = expect.stringMatching("the index is out of date");
  expect(box.run("ans --members u.tar.ans")).toEqual({ status: 0, stdout: "f\nf\ng\n", stderr });
  expect(box.run("ans -x u.tar.ans f --output-dir out")).toMatchObject({ status: 0, stderr });
  expect([box.read("out/f"), box.ok("ans --index -f u.tar; ans -xc u.tar.ans g")]).toEqual([
    "new\n",
    "added\n",
  ]);
});

describe("an index that disagrees with the tar is an error", () => {
  const row = (name: string, size: number, type = "0"): Row => ({
    type,
    headerBlocks: 1,
    mode: type === "0" ? 0o644 : 0o755,
    mtime: 1_000_000_000,
    size,
    name: Buffer.from(name),
  });
  const TRUE_ROWS = [
    row("d/", 0, "5"),
    row("d/a", 6),
    row("d/b", 300_000),
    row("d/c", 300_000),
    row("d/e", TEXT.length),
  ];

  test.for<[string, Row[], string]>([
    ["a name", TRUE_ROWS.with(1, row("d/z", 6)), "d/z"],
    ["a size", TRUE_ROWS.with(1, row("d/a", 5)), "d/a"],
    ["a mode", TRUE_ROWS.with(1, { ...TRUE_ROWS[1], mode: 0o777 }), "d/a"],
    ["a place", TRUE_ROWS.with(2, row("d/b", 300_000 - 512)).with(3, row("d/c", 300_000 + 512)), "d/c"],
    ["a member beyond the tar", [...TRUE_ROWS, row("d/z", 1 << 30)], "d/z"],
  ])("about %s", ([, rows, member], { box }) => {
    pack(box);
    const { tar, index } = splitArchive(box, "d.tar.ans");
    expect(index).toEqual(writeIndex(TRUE_ROWS, tar.length));
    writeFrames(box, "bad", tar, writeIndex(rows, tar.length));
    box.fails(`ans -xc bad ${member}`, "bad: the index disagrees with the tar");
    box.fails("ans -x bad --output-dir out", "bad: the index disagrees with the tar");
    box.fails("cat bad | ans --members > /dev/null", "the index disagrees with the tar");
  });
});

describe("a hard link is extracted alone", () => {
  test.for(["ans -a d", "tar --sort=name -I ans -cf d.tar.ans d"])(
    "from the archive of %s",
    (script, { box }) => {
      box.write("d/a");
      box.ok(`ln d/a d/b; ln d/a d/c; ${script}; ans -x d.tar.ans d/b d/c --output-dir out`);
      expect([box.names("out/d"), box.read("out/d/c"), statSync(box.path("out/d/b")).nlink]).toEqual([
        ["b", "c"],
        TEXT,
        2,
      ]);
      expect(box.ok("ans -xc d.tar.ans d/c")).toBe(TEXT);
      box.fails("cat d.tar.ans | ans -xc - d/c", "d/c: is a hard link to d/a, which was not extracted");
    },
  );
});

test("--max-output counts the members' bytes, and stops before the one that would pass it", ({ box }) => {
  pack(box);
  expect(box.ok("ans -xc --max-output 6 d.tar.ans d/a")).toBe("first\n");
  box.fails("ans -xc --max-output 5 d.tar.ans d/a", "--max-output");
  box.fails("cat d.tar.ans | ans -x --max-output 600005 --output-dir out", "--max-output");
  expect(box.names("out/d")).toEqual(["a", "b"]);
});

test.for(["", "d"])("damage leaves no part of a file (members: %j)", (members, { box }) => {
  pack(box, "--block-size 64K");
  damageChunks(box, "d.tar.ans", ({ offset }) => offset > 400_000 && offset < 500_000);
  box.fails(`ans -x d.tar.ans ${members} --output-dir out`, /d\.tar\.ans: cannot read d\/c: damaged data/);
  expect([box.names("out/d"), box.mode("out/d")]).toEqual([["a", "b"], 0o755]);
});

test("a signal leaves no part of a file", async ({ box }) => {
  pack(box, "--block-size 64K");
  box.ok("cd d; ans -a --block-size 64K b -o ../t; rm -r ../d");
  const { child, finished } = box.start("-x");
  child.stdin.write(box.read("t").slice(0, -20_000), "latin1");
  await box.temporaryFile();
  child.kill("SIGTERM");
  expect([(await finished).signal, box.names()]).toEqual(["SIGTERM", ["d.tar.ans", "t"]]);
});

test("--recover still gives the members after a damaged one their places", ({ box }) => {
  pack(box);
  damageChunks(box, "d.tar.ans", ({ offset, bytes }) => bytes === 300_000 && offset < 9999);
  expect(box.run("ans -d --recover d.tar.ans").status).toBe(1);
  box.ok("ans -xc d.tar d/c | cmp - d/c");
  box.run("mkdir out; tar --ignore-zeros -xf d.tar -C out");
  expect(["a", "b", "e"].map((name) => box.read(`out/d/${name}`))).toEqual([
    "first\n",
    "\0".repeat(300_000),
    TEXT,
  ]);
});

// --long, --patch-from, -D and --train.
import { existsSync, readFileSync } from "node:fs";
import { describe, expect } from "vitest";
import { MIB, noise, test } from "./sandbox.js";

const OLD = noise(100_000);
const NEW = Buffer.concat([OLD.subarray(500), Buffer.from("and more")]);

function patched(box) {
  box.write("old", OLD);
  box.write("new", NEW);
  box.ok("ans --patch-from old new -o patch");
}

test("--long takes no file for its size, works in pipes, and shows in list", ({ box }) => {
  box.write("a", Buffer.concat([noise(3 * MIB), noise(3 * MIB)]));
  box.ok("ans --long a; ans -2 --long=16M < a | tee piped | ans -d | cmp - a");
  expect(Math.max(box.size("a.ans"), box.size("piped"))).toBeLessThan(3.01 * MIB);
  expect(box.ok("ans -l a.ans")).toMatch(/window 512(\.0)? MiB/);
  box.fails("ans -t --max-window 8M piped", /needs a window of 16777216 bytes.*--max-window/);
  expect(box.run("echo | ans --long=3G > wide").stderr).toMatch(/takes --max-window/);
  box.fails("ans --long=27 a", /--long must be a size of 1024 bytes or more, not 27/, 2);
  box.fails("ans --long --independent-flushes a", "--long does not go with --independent-flushes", 2);
});

describe("--patch-from", () => {
  test("makes a small patch, from a file or a pipe, which needs that base", ({ box }) => {
    patched(box);
    expect(box.size("patch")).toBeLessThan(70);
    box.ok("cat old | ans -dc --patch-from /dev/stdin patch | cmp - new; ans -t --patch-from old patch");
    box.fails("ans -d patch -o out", "no base given");
    box.fails("ans -d --patch-from new patch -o out", "wrong base");
    box.fails("ans -d --patch-from gone patch -o out", "gone: no such file");
    expect(box.names()).toEqual(["new", "old", "patch"]);
  });

  test("replaces the base only when told to, and only with a whole file", ({ box }) => {
    patched(box);
    box.fails("ans -d --patch-from old patch -o old", "already exists");
    box.fails("ans -f --patch-from old new -o old", "is the base");
    box.fails("ans -df --range 0:9 --patch-from old patch -o old 2>&1 | tail -1 >&2; exit 1", "is the base");
    box.fails("ans -dc --patch-from old patch >> old", "is the base");
    box.fails("head -c -3 patch | ans -df --patch-from old -o old", "truncated");
    expect(box.run("ans --rm --patch-from old old").stderr).toMatch("not removed, because it is the base");
    expect(box.read("old")).toBe(OLD.toString("latin1"));
    box.ok("ans -df --rm --patch-from old patch -o old; cmp old new");
  });
});

describe("a base or dictionary is known by its inode, whatever its name", () => {
  test.for(["/dev/stdin", "/dev/fd/0", "/dev/fd/3", "link", "hard"])("given as %s", (name, { box }) => {
    box.write("d/old", OLD);
    box.write("d/new", NEW);
    box.ok("ln -s d/old link; ln d/old hard");
    const redirections = "< d/old 3< d/old";
    box.fails(`ans -f --patch-from ${name} d/new -o d/old ${redirections}`, "d/old: is the base");
    box.fails(`ans -c -D ${name} d/new ${redirections} >> d/old`, "stdout: is the dictionary");
    expect(box.run(`ans --rm -r -D ${name} d ${redirections}`)).toMatchObject({
      status: 0,
      stderr: "ans: warning: d/old: not removed, because it is the dictionary\n",
    });
    expect(box.names("d")).toEqual(["new.ans", "old", "old.ans"]);
    expect(box.read("d/old") === OLD.toString("latin1")).toBe(true);
  });
});

test.for([
  ["cat a | ans --patch-from /dev/stdin", "both the base and the input"],
  ["ans --patch-from /dev/stdin a - < a", "both the base and the input"],
  ["cat a | ans -d -D /dev/fd/3 3<&0", "both the dictionary and the input"],
  ["cat a | ans stats -D /dev/stdin", "both the dictionary and the input"],
  ["cat a | ans --patch-from /dev/stdin -D /dev/fd/0 a", "both the dictionary and the base"],
  ["mkfifo pipe; ans -t --patch-from pipe ./pipe", "both the base and the input"],
])("nothing is read twice that can be read only once: %s", ([script, message], { box }) => {
  box.write("a");
  box.fails(script, message, 2);
});

// The first claims to be empty, and the second to have 4096 bytes.
describe.for(["/proc/version", "/sys/devices/system/cpu/possible"].filter(existsSync))(
  "%s, whose size is misstated,",
  (path) => {
    test("is read to its end as a base or a dictionary", ({ box }) => {
      box.ok(`cat ${path} > copy; cat copy copy > new`);
      for (const flag of ["--patch-from", "-D"])
        box.ok(`ans -c ${flag} ${path} new > a.ans; ans -c ${flag} copy new | cmp - a.ans`);
    });

    test("has its last bytes found", ({ box }) => {
      expect(box.ok(`anscat --range=-2: ${path}`)).toBe(readFileSync(path, "utf8").slice(-2));
    });
  },
);

describe("--train", () => {
  const lines = Array.from(
    { length: 200 },
    (_, i) => `GET /shop/items/${(i * i) % 97} answered in ${i % 13} ms\n`,
  );

  test("makes a dictionary that -D uses and list names", ({ box }) => {
    box.write("log", lines.join(""));
    box.write("line", lines[5]);
    box.ok("ans --train --lines --max-dictionary 1K log -o dict; ans -D dict --verify line");
    expect(box.size("dict")).toBeLessThanOrEqual(1024);
    expect(box.size("line.ans")).toBeLessThan(25);
    const [id] = JSON.parse(box.ok("ans list --json line.ans")).dictionaries;
    box.fails("ans -t line.ans", id);
    expect(box.ok("anscat -D dict line.ans")).toBe(lines[5]);
    box.fails("ans -f -D dict line -o dict", "is the dictionary");
  });

  test("takes files as samples, and says what is wrong", ({ box }) => {
    for (const [index, line] of lines.slice(0, 20).entries()) box.write(`samples/${index}`, line);
    box.ok("ans --train -r samples -o dict");
    box.fails("ans --train samples/1 -o few", /too few samples.*--lines/);
    box.fails("ans --train -rf samples -o samples/3", "is one of the samples");
    box.fails("ans --train -r samples", "needs -o", 2);
    box.fails("ans --lines dict", "needs --train", 2);
    expect(box.names()).toEqual(["dict", "samples"]);
  });
});

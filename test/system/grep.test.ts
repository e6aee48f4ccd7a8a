// `ansgrep` on a tree in which some files are compressed must do what grep does on the plain tree.
import { describe, expect } from "vitest";
import { compress } from "../../src/index.js";
import { letters, MIB, test } from "../cli/sandbox.js";

const FILES = {
  a: "one\ntwo\nthree\nfour\nfive\n-n\n",
  b: "Two\nsix\ntwo more",
  none: "nothing\n",
  empty: "",
  binary: "two\0\n",
  "dir/c.log": "two in c\n",
  "dir/sub/d.txt": "two in d\n",
  "$(touch x); 'q' \n|&.log": "two `touch y`\n",
  "-v": "two dashes\n",
};
const PLAIN = ["b", "dir/sub/d.txt"];

function plant(box) {
  for (const [name, text] of Object.entries(FILES)) {
    box.write(`plain/${name}`, text);
    box.write(`mixed/${name}`, PLAIN.includes(name) ? text : compress(Buffer.from(text)));
  }
  box.write("patterns", "six\nfour\n");
}

/** Directories have no order, and each program puts its own name before a message. */
function outcome({ status, stdout, stderr }, sorted) {
  const lines = stdout.split("\n");
  return {
    status,
    lines: sorted ? lines.sort() : lines,
    stderr: stderr.replace(/^ansgrep/gm, "grep").toLowerCase(),
  };
}

describe("does as grep does", () => {
  test.for([
    "GREP two a",
    "GREP -in two a b none empty",
    "GREP absent a b",
    "GREP -c two a none b",
    "GREP -l two a none b",
    "GREP -L two a none b",
    "GREP -hb two a b",
    "GREP -oH 't.o' a",
    "GREP -A1 two none a none b",
    "GREP -1n --group-separator=== two a b",
    "GREP --no-group-sep -C 1 two a b",
    "GREP --color=always -B1 two a b",
    "GREP --color two a",
    "GREP a b -e one --regexp six -vxe-n",
    "GREP --max 1 --reg=o --ignore a b",
    "GREP -f ../patterns a b",
    "cat ../patterns | GREP -f - a b",
    "GREP -E 'one|six' a b",
    "GREP '' empty none",
    "GREP two binary a",
    "GREP -az two binary",
    "GREP -- two -v a",
    "GREP -F '`touch y`' ./*.log a; ls",
    "GREP two < a",
    "cat a | GREP --label=piped two b -",
    "cat b | GREP -H two",
    "printf two | GREP -c two",
    "GREP two a missing b",
    "GREP -s two missing a",
    "GREP -q two missing a",
    "GREP -q two a missing",
    "GREP two dir a",
    "GREP -d skip two dir a",
    "GREP -r two dir",
    "GREP -rl two",
    "GREP -r two a",
    "GREP -d recurse --exclude-dir sub two dir",
    "GREP -r --include '*.log' two . a",
    "GREP --exclude=a two a b",
    "GREP '\\(' a b",
    "GREP --count=3 two a b",
    "GREP --nonsense two a b",
    "cp a $(printf 'd\\351'); GREP two d? a | od -c; GREP -rl one | sort | od -c",
    "printf 'caf\\351\\ncafe\\n' > e; GREP -c $(printf 'f\\351') a e",
  ])("%s", (script, { box }) => {
    plant(box);
    const run = (folder, program) =>
      outcome(box.run(`cd ${folder}; ${script.replaceAll("GREP", program)}`), /-r|recurse/.test(script));
    expect(run("mixed", "ansgrep")).toEqual(run("plain", "grep"));
  });

  test("on a terminal", ({ box }) => {
    plant(box);
    const { stdout } = box.onTerminal("cd mixed; ansgrep --color=auto -A1 two a b");
    expect(stdout).toContain("\x1b[01;31m");
    expect(stdout).toBe(box.onTerminal("cd plain; grep --color=auto -A1 two a b").stdout);
  });
});

test("a damaged file is an error, after what is intact of it", ({ box }) => {
  const whole = compress(Buffer.concat([Buffer.from("found\n"), letters(2 * MIB)]), { level: 1 });
  box.write("cut.ans", whole.subarray(0, -100));
  box.write("plain", "found\n");
  expect(box.run("ansgrep -s found cut.ans plain")).toEqual({
    status: 2,
    stdout: "cut.ans:found\nplain:found\n",
    stderr: expect.stringMatching(/^ansgrep: cut.ans: .*truncated.*\n$/),
  });
});

test("says what to do with a file that needs a dictionary", ({ box }) => {
  box.write("a.ans", compress(Buffer.from("found\n"), { dictionary: letters(100) }));
  box.fails("ansgrep found a.ans", "pipe ans -dc into grep", 2);
});

test("stops reading when grep has its answer, or its reader has gone", ({ box }) => {
  expect(box.ok("yes | ans -1 | ansgrep -m2 y")).toBe("y\ny\n");
  expect(box.ok("yes | ansgrep y | head -1")).toBe("y\n");
  box.ok("mkfifo idle; exec 3<> idle; echo 'a whole line' >&3; ansgrep -q whole < idle");
});

test("does not search its own output", ({ box }) => {
  box.write("a", "found\n");
  box.fails("ansgrep -r found > out", "out: is also the output", 2);
  expect(box.read("out")).toBe("a:found\n");
});

test("leaves no copy of its patterns", ({ box }) => {
  box.write("a", "found\n");
  expect(box.ok("echo found | TMPDIR=. ansgrep -f - a")).toBe("found\n");
  expect(box.names()).toEqual(["a"]);
});

test("wrong usage, and a missing grep, are status 2", ({ box }) => {
  box.fails("ansgrep -i", "no pattern", 2);
  box.fails("ansgrep x -A", "'-A' needs a value", 2);
  box.fails("ansgrep -f missing", "missing: no such file", 2);
  box.fails("program=$(command -v ansgrep); PATH=$PWD $program x", "cannot run grep", 2);
});

// Small files are compressed ahead of their turn, on several threads. Nothing that a user sees may show it.
import { readFileSync, statSync, utimesSync } from "node:fs";
import { expect } from "vitest";
import { compress } from "../../src/index.js";
import { markov } from "../inputs.js";
import { COUNT_TASKS, INTERCEPT } from "../threads.js";
import { TEXT, test } from "./sandbox.js";

/** `--ultra` is slow enough that files of this size are given to workers at once. */
const SLOW = Array.from({ length: 5 }, (_, i) => markov(520_000 + i, i + 1));
const COUNT_ANSWERS = `${COUNT_TASKS} process.on("exit", () => fs.writeFileSync("answers", String(tasks)));`;

function writeSlow(box): void {
  for (const [i, bytes] of SLOW.entries()) box.write(`tree/${i}`, bytes);
}

test("files that workers compress have the library's bytes, and are reported in order", ({ box }) => {
  writeSlow(box);
  box.write("tree/2.ans", "in the way");
  box.write("tree/3-empty", "");
  box.preload(COUNT_ANSWERS);
  const { status, stderr } = box.run("ans -v --ultra -T2 -r tree missing");
  expect(status).toBe(1);
  expect(stderr.split("\n").map((line) => /tree\/[\w.-]+|missing/.exec(line)?.[0])).toEqual([
    ...["0", "1", "2.ans", "2.ans", "3", "3-empty", "4"].map((name) => `tree/${name}`),
    "missing",
    undefined,
  ]);
  expect(box.read("answers")).toBe("4");
  expect(box.read("tree/2.ans")).toBe("in the way");
  expect(readFileSync(box.path("tree/4.ans")).equals(compress(SLOW[4], { ultra: true }))).toBe(true);
  box.ok("for i in 0 1 3 3-empty; do ans -dc tree/$i.ans | cmp - tree/$i; done");
});

test("a worker that dies costs no file", ({ box }) => {
  for (const [i, bytes] of SLOW.slice(0, 2).entries()) box.write(`tree/${i}`, bytes);
  box.preload(`${INTERCEPT}
    let first;
    process.once("worker", (worker) => (first = worker));
    intercept((request, send) => (first.threadId > 0 ? first.terminate() : send(request)));`);
  box.ok("ans --ultra -T1 -r tree");
  box.preload("");
  box.ok("for i in 0 1; do ans -dc tree/$i.ans | cmp - tree/$i; done");
});

test("a file that changes while it waits for its turn is not removed", ({ box }) => {
  for (const [i, bytes] of SLOW.slice(0, 2).entries()) box.write(`tree/${i}`, bytes);
  box.preload(`wrap("linkSync", (real, from, to) => {
    if (to.endsWith("0.ans")) fs.appendFileSync("tree/1", "more");
    real(from, to);
  });`);
  box.fails("ans --ultra -T2 --rm -r tree", /tree\/1: changed while it was being read, so it is kept/);
  expect(box.names("tree")).toEqual(["0.ans", "1", "1.ans"]);
});

test("an operand may be the output of the one before, by its name or through a link", ({ box }) => {
  box.write("a");
  box.write("a.ans", "stale");
  box.ok("ln -s a.ans link; ans -f a link a.ans");
  expect(box.ok("ans -dc link.ans | ans -d; ans -dc a.ans.ans | ans -d")).toBe(TEXT + TEXT);
});

test("the time of access that is copied is the one before the file was read", ({ box }) => {
  for (const name of ["a", "b"]) {
    box.write(name);
    utimesSync(box.path(name), 1000, 2000);
  }
  box.ok("ans a b");
  expect(statSync(box.path("b.ans"))).toMatchObject({ atimeMs: 1e6, mtimeMs: 2e6 });
});

test("few descriptors are enough for many files", ({ box }) => {
  for (let i = 0; i < 100; i++) box.write(`tree/${i}`, markov(20_000, i + 1));
  box.preload(`require("node:os").availableParallelism = () => 4;`);
  box.ok("ulimit -n 40; ans -9 -T2 --rm -r tree; ans -t tree/*");
  expect(box.names("tree")).toHaveLength(100);
});

test("a folder of very many files starts a worker before any is timed, unless one thread is asked for", ({
  box,
}) => {
  for (let i = 0; i < 500; i++) box.write(`tree/${i}`, "");
  box.preload(`process.on("worker", () => fs.appendFileSync("workers", "+"));`);
  box.write("workers", "");
  box.ok("ans -T1 -r tree; rm tree/*.ans; ans -T2 tree/1*; rm tree/*.ans");
  expect(box.read("workers")).toBe("");
  box.ok("ans -T2 -r tree");
  expect(box.read("workers")).toBe("+");
  expect(box.names("tree")).toHaveLength(1000);
});

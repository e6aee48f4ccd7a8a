import { constants, createWriteStream } from "node:fs";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect } from "vitest";
import { compress } from "../../src/index.js";
import { letters, MIB, noise, type Sandbox, TEXT, test, until } from "./sandbox.js";

/** Waits until a stream that nobody reads has taken in all that it will. */
function untilBackedUp(stream: Readable): Promise<void> {
  return until(() => stream.readableLength >= stream.readableHighWaterMark);
}

describe("a closed pipe ends the command silently by SIGPIPE, which a shell shows as 141", () => {
  test.for(["-c -T1 a a", "-dc -T2 a.ans"])("ans %s", (args, { box }) => {
    box.write("a", letters(12 * MIB));
    box.ok(`ans a; (set +e; ans ${args}; echo $? > status) | head -c 1 > /dev/null`);
    expect(box.read("status")).toBe("141\n");
  });

  test("ans list", async ({ box }) => {
    box.write("a");
    box.ok("ans a");
    const { child, finished } = box.start("list");
    child.stdout.destroy();
    child.stdin.end(box.read("a.ans"), "latin1");
    expect(await finished).toEqual({ status: null, signal: "SIGPIPE", stderr: "" });
  });
});

test("a closed stderr does not stop the work", async ({ box }) => {
  box.write("a");
  const { child, finished } = box.start("-v", "missing", "a");
  child.stderr.destroy();
  expect(await finished).toMatchObject({ status: 1 });
  expect(box.ok("ans -dc a.ans")).toBe(TEXT);
});

describe("a non-blocking descriptor is waited for, not polled", () => {
  /** Node makes a pipe non-blocking when it opens a stream on it. Each EAGAIN adds a mark to a file. */
  const countRefusals = (stream: string, call: string): string => `process.${stream};
    wrap("${call}", (real, ...args) => {
      const done = args.pop();
      real(...args, (error, count) => { if (error) fs.appendFileSync("refusals", error.code); done(error, count); });
    });`;

  test.for([
    ["stdin", "read"],
    ["stdout", "write"],
  ])("%s", async ([stream, call], { box }) => {
    const data = noise(4 * MIB);
    box.write("a", data);
    box.ok("ans a");
    box.preload(countRefusals(stream, call));
    const { child, finished } = box.start("-T1", ...(stream === "stdout" ? ["-c", "a"] : []));
    await until(() => box.names().includes("refusals"));
    await sleep(100);
    child.stdin.end(data);
    const output = await buffer(child.stdout);
    expect(await finished).toEqual({ status: 0, signal: null, stderr: "" });
    expect(output.toString("latin1") === box.read("a.ans")).toBe(true);
    expect(box.read("refusals")).toBe("EAGAIN");
  });
});

describe("a signal is obeyed, with handlers installed for an earlier file,", () => {
  test.for([
    ["while opening a FIFO that nobody writes", "mkfifo b"],
    ["while opening a FIFO that nobody reads", "cp a b; mkfifo b.ans"],
  ])("%s", async ([, prepare], { box }) => {
    box.write("a");
    box.ok(prepare);
    box.preload(`wrap("open", (real, ...args) => { real(...args); fs.writeFileSync("opening", ""); });`);
    const { child, finished } = box.start("a", "b");
    await until(() => box.names().includes("opening"));
    child.kill("SIGTERM");
    expect(await finished).toMatchObject({ signal: "SIGTERM" });
  });

  test("while writing to a reader that has stalled", async ({ box }) => {
    box.write("a");
    const { child, finished } = box.start("-T1", "a", "-");
    child.stdin.write(noise(8 * MIB));
    await untilBackedUp(child.stdout);
    child.kill("SIGINT");
    expect(await finished).toMatchObject({ signal: "SIGINT" });
  });
});

describe.skipIf(process.platform !== "linux")("a signal leaves a shared pipe blocking:", () => {
  const isNonBlocking = (flags: string): boolean =>
    (Number.parseInt(flags.split("\t")[1], 8) & constants.O_NONBLOCK) !== 0;
  /** Kills `ans` once it has made the pipe on descriptor 7 non-blocking, and returns the flags that are left. */
  const killed = (box: Sandbox, start: string): string =>
    box.ok(`mkfifo pipe idle; exec 7<> pipe 8<> idle; ${start} &
      until grep -q '^flags.*[4-7]...$' /proc/$$/fdinfo/7; do sleep 0.05; done
      sleep 0.1; kill -USR2 $!; wait $! 2> /dev/null || grep flags /proc/$$/fdinfo/7`);

  test.for([
    ["a long one", "head -c 1500000 /dev/zero > pipe & ans -1 <&7 > /dev/null"],
    ["a live one", "ans --flush-timeout 10 <&7 > /dev/null"],
  ])("%s", ([, start], { box }) => {
    expect(isNonBlocking(killed(box, start))).toBe(false);
  });
});

test("a runtime that drops a read does not make for a silent failure", ({ box }) => {
  box.preload(`wrap("read", () => {});`);
  box.fails("echo data | ans -o out", "stopped before the work was done");
  expect(box.names()).toEqual([]);
});

test("--flush-timeout writes out what an idle pipe has given", async ({ box }) => {
  const { child, finished } = box.start("--flush-timeout", "20");
  const reader = box.start("-d", "--flush-timeout", "20");
  child.stdout.pipe(reader.child.stdin);
  let text = "";
  reader.child.stdout.on("data", (more) => {
    text += more;
  });
  for (const line of ["first\n", "second\n"]) {
    child.stdin.write(line);
    await until(() => text.endsWith(line));
  }
  child.stdin.end();
  expect([(await finished).status, (await reader.finished).status, text]).toEqual([0, 0, "first\nsecond\n"]);
  box.fails("ans --flush-timeout 9999999999", "--flush-timeout must be", 2);
});

test("bad data ends the command though its input stays open", async ({ box }) => {
  const { child, finished } = box.start("-d");
  child.stdin.write(TEXT);
  expect(await finished).toMatchObject({ status: 1, stderr: expect.stringMatching(/^ans: stdin: .*\n$/) });
});

// Runs expand so much that workers start while the input is still short.
test.for([
  ["a long input", () => letters(40 * MIB)],
  ["a short one", () => Buffer.alloc(200 * MIB)],
])(
  "a fault that a worker finds in %s ends the command though the pipe is idle",
  async ([, make], { box }) => {
    box.write("a", make());
    box.ok("ans a; mkfifo fifo");
    box.preload(`require("node:os").availableParallelism = () => 4;`);
    const frame = Buffer.from(box.read("a.ans"), "latin1");
    const damaged = Buffer.from(compress(letters(MIB)).subarray(0, -4));
    damaged[damaged.length - 1] ^= 1;
    for (const operand of ["-", "fifo"]) {
      const { child, finished } = box.start("-t", "-T2", operand);
      const pipe = operand === "-" ? child.stdin : createWriteStream(box.path("fifo"));
      await new Promise((resolve) => pipe.write(frame, resolve));
      await sleep(1000);
      pipe.write(damaged);
      expect(await finished).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/fails its checksum/),
      });
      pipe.destroy();
    }
  },
);

test("nothing prompts: an answer on stdin overwrites nothing and is not consumed", ({ box }) => {
  box.write("a");
  box.write("a.ans", "old");
  expect(box.run("echo y | (ans a; cat)").stdout).toBe("y\n");
  expect(box.read("a.ans")).toBe("old");
});

test("a stalled reader stops the intake, so memory cannot grow", async ({ box }) => {
  const piece = noise(MIB);
  const { child } = box.start("-T2");
  let accepted = 0;
  const offer = (): void => {
    child.stdin.write(piece, (error) => {
      if (!error && ++accepted < 200) offer();
    });
  };
  offer();
  await untilBackedUp(child.stdout);
  for (let before = -1; before !== accepted; await sleep(300)) before = accepted;
  expect(accepted).toBeLessThan(48);
});

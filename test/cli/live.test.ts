// --flush-timeout on a pipe: nothing that was read is lost, however the command ends.
import { buffer } from "node:stream/consumers";
import { describe, expect } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { MIB, noise, type Sandbox, TEXT, test, until } from "./sandbox.js";

/** Starts a logger that writes a file, and waits until it has flushed `TEXT`. */
async function logger(box: Sandbox, ...args: string[]) {
  const running = box.start("--flush-timeout", "10", "-o", "out", ...args);
  running.child.stdin.write(TEXT);
  const temporary = await box.temporaryFile();
  await until(() => box.size(temporary) > 6);
  return running;
}

describe.for(["SIGTERM", "SIGINT", "SIGHUP"] as const)("%s", (signal) => {
  test("leaves a whole file under its name, even if it comes twice", async ({ box }) => {
    const { child, finished } = await logger(box, "--verify");
    child.kill(signal);
    setTimeout(() => child.kill(signal), 10);
    expect(await finished).toEqual({ status: null, signal, stderr: "" });
    expect([box.names(), box.ok("ans -dc out")]).toEqual([["out"], TEXT]);
  });

  test("writes what is held to stdout, and ends the frame", async ({ box }) => {
    const { child, finished } = box.start("--flush-timeout", "1000000");
    child.stdin.write(TEXT);
    await new Promise((resolve) => child.stdout.once("readable", resolve));
    const output = buffer(child.stdout);
    child.kill(signal);
    expect(Buffer.from(decompress(await output)).toString()).toBe(TEXT);
    expect(await finished).toMatchObject({ signal });
  });
});

test("a signal does not wait for ever for a reader that has stalled", async ({ box }) => {
  const { child, finished } = box.start("--flush-timeout", "10");
  child.stdin.write(noise(8 * MIB));
  await until(() => child.stdout.readableLength >= child.stdout.readableHighWaterMark);
  child.kill("SIGTERM");
  expect(await finished).toMatchObject({ signal: "SIGTERM" });
});

describe("a failure keeps what was flushed", () => {
  const FULL = `wrap("writeSync", (real, fd, ...rest) => {
    if (fd > 2 && fs.fstatSync(fd).size > 6) throw failure("ENOSPC");
    return real(fd, ...rest);
  });`;

  test.for([false, true])("and replaces no whole file (there is one: %s)", async (taken, { box }) => {
    if (taken) box.write("out", "old");
    box.preload(FULL);
    const { child, finished } = await logger(box, "-f");
    child.stdin.write("more");
    const { status, stderr } = await finished;
    const [kept] = box.names();
    expect([status, kept === "out", box.names().length]).toEqual([1, !taken, taken ? 2 : 1]);
    expect(stderr).toMatch(new RegExp(`${kept}: is unfinished, but kept.*\\n.*no space left`));
    expect(box.run(`ans -dc --recover ${kept}`).stdout).toBe(TEXT);
  });
});

test("a closed output does not wait for more input", async ({ box }) => {
  const { child, finished } = box.start("--flush-timeout", "300");
  child.stdin.write(TEXT);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await finished).toEqual({ status: null, signal: "SIGPIPE", stderr: "" });
});

test.for(["-t", "-d", "-l"])("ans %s names a frame that was cut, and --recover", (flag, { box }) => {
  const frame = compress(Buffer.from(TEXT));
  box.write("a.ans", Buffer.concat([frame.subarray(0, -3), frame]));
  box.fails(`ans ${flag} a.ans`, /: a frame is cut short, and another .*; ans -d --recover restores/);
  expect(box.run("ans -dc --recover a.ans").stdout).toBe(TEXT + TEXT);
});

test("--recover is suggested only where there may be something to restore", ({ box }) => {
  const frame = Buffer.from(compress(Buffer.from(TEXT)));
  const suggests = (bytes: string | Uint8Array) => {
    box.write("a.ans", bytes);
    return box.run("ans -t a.ans").stderr.includes("--recover");
  };
  const damaged = [
    frame.subarray(0, -1),
    Buffer.from(frame).fill(1, 0, 1),
    Buffer.from(frame).fill(99, 6, 7),
  ];
  expect([...damaged, "", TEXT, frame.subarray(0, 5)].map(suggests)).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});

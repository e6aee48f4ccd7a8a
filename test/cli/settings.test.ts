// Descriptors that others share, containers, and odd options of Node's.
import { describe, expect } from "vitest";
import { compress } from "../../src/index.js";
import { letters, MIB, noise, TEXT, test, until, works } from "./sandbox.js";

test("appending never truncates, which would cut off what another process has added", ({ box }) => {
  box.write("a.ans", compress(Buffer.alloc(MIB)));
  box.preload(`wrap("ftruncateSync", () => note("truncated"));`);
  box.ok("ans -dc --sparse a.ans >> log");
  expect(box.size("log")).toBe(MIB);
});

test.runIf(process.platform === "linux")("a message leaves a shared stderr blocking", ({ box }) => {
  const flags = box.ok(`mkfifo pipe idle; exec 7<> pipe 8<> idle; ans missing - <&8 > /dev/null 2>&7 &
    read message <&7; grep flags /proc/$$/fdinfo/7; kill $!`);
  expect(Number.parseInt(flags.split("\t")[1], 8) & 0o4000).toBe(0);
});

test("a signal is heard while a message waits for a full pipe", ({ box }) => {
  box.write("a");
  const script = `mkfifo pipe; exec 7<> pipe; head -c 65536 /dev/zero >&7; ans a missing 2>&7 &
    until [ -f a.ans ]; do sleep 0.05; done; sleep 0.2; kill $!; wait $! 2> /dev/null`;
  expect(box.run(script).status).toBe(143);
});

test.runIf(works("python3 -c ''")).for(["True", "False"])(
  "packet sockets serve as stdin and stdout (blocking: %s)",
  (blocking, { box }) => {
    box.write("a", noise(3 * MIB));
    box.write(
      "drive.py",
      `import socket, subprocess, sys, threading
(source, stdin), (sink, stdout) = [socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET) for _ in "io"]
for end in stdin, stdout: end.setblocking(${blocking})
child = subprocess.Popen(["ans"], stdin=stdin, stdout=stdout)
stdin.close(); stdout.close()
def feed():
    with source, open("a", "rb") as file:
        while part := file.read(50000): source.send(part)
threading.Thread(target=feed).start()
while part := sink.recv(1 << 23): sys.stdout.buffer.write(part)
sys.exit(child.wait())`,
    );
    box.ok("python3 drive.py > a.ans; ans -dc a.ans | cmp - a");
  },
);

describe.runIf(works("unshare -pf true"))("as a container's first process", () => {
  test.for(["-o out", "> /dev/null"])("ans %s obeys SIGTERM while it waits for input", (output, { box }) => {
    box.preload(`wrap("read", (real, ...args) => { real(...args); fs.writeFileSync("reading", ""); });`);
    const script = `mkfifo pipe; exec 8<> pipe; unshare -pf ans <&8 ${output} &
      until [ -f reading ]; do sleep 0.05; done; kill $(cat /proc/$!/task/$!/children); wait $!`;
    expect([box.run(script).status, box.names()]).toEqual([143, ["pipe", "reading"]]);
  });

  test("data and the exit status pass through", ({ box }) => {
    box.write("a");
    expect(box.ok("unshare -pf ans < a | unshare -pf ans -d")).toBe(TEXT);
    box.fails("unshare -pf ans --nonsense", "unknown option", 2);
  });
});

test.runIf(works("mkdir d; setfacl -d -m o::- d"))(
  "a folder's default ACL decides the mode of new output",
  ({ box }) => {
    box.ok("mkdir team; setfacl -d -m u::rwx,g::rwx,o::- team; umask 022; echo x | ans -o team/a.ans");
    expect(box.mode("team/a.ans")).toBe(0o660);
  },
);

test.runIf(process.allowedNodeEnvironmentFlags.has("--cpu-prof"))(
  "a profiler in NODE_OPTIONS keeps its signal",
  ({ box }) => {
    box.write("a", letters(4 * MIB));
    box.ok("NODE_OPTIONS=--cpu-prof ans a");
    expect(box.names()).toEqual(expect.arrayContaining(["a.ans", expect.stringMatching(/cpuprofile$/)]));
  },
);

test("a signal that something else in the process listens for is left to it", async ({ box }) => {
  box.preload(`process.on("SIGUSR2", () => fs.writeFileSync("heard", ""));`);
  const { child, finished } = box.start("-o", "out");
  await box.temporaryFile();
  child.kill("SIGUSR2");
  await until(() => box.names().includes("heard"));
  child.stdin.end(TEXT);
  expect(await finished).toMatchObject({ status: 0 });
});

test("a missing WebAssembly is named", ({ box }) => {
  box.write("a");
  const { status, stderr } = box.run("NODE_OPTIONS=--jitless ans a");
  expect([status, box.names()]).toEqual([1, ["a"]]);
  expect(stderr).toMatch(/ans: a: this runtime has no WebAssembly; run node without --jitless\n$/);
});

describe("on what claims to be Windows", () => {
  const WINDOWS = `Object.defineProperty(process, "platform", { value: "win32" });`;

  test("Ctrl-Break removes the unfinished file", ({ box }) => {
    box.write("a");
    box.preload(`${WINDOWS} wrap("fchmodSync", () => process.emit("SIGBREAK"));`);
    expect([box.run("ans a").status === 0, box.names()]).toEqual([false, ["a"]]);
  });

  test("text for a console goes through the streams that convert it", ({ box }) => {
    box.write("é.ans", compress(Buffer.from(TEXT)));
    box.preload(`${WINDOWS} require("node:tty").isatty = (fd) => fd > 0;
      for (const name of ["stdout", "stderr"])
        Object.defineProperty(process, name, { value: { write(text, done) { fs.appendFileSync(name, text); done?.(); } } });`);
    expect(box.run("ans -l é.ans ü.ans")).toEqual({ status: 1, stdout: "", stderr: "" });
    expect(box.ok("grep -c é stdout; grep -c ü stderr")).toBe("1\n1\n");
  });
});

test("a block device is not written without -f", ({ box }) => {
  box.write("a");
  box.preload(`wrap("lstatSync", (real, path, ...rest) => {
    const status = real(path, ...rest);
    return path === "/dev/null" ? Object.assign(status, { isBlockDevice: () => true }) : status;
  });`);
  box.fails("ans a -o /dev/null", "/dev/null: already exists; use -f");
  box.ok("ans -f a -o /dev/null");
});

test("a range that takes the whole file's name gets a warning", ({ box }) => {
  box.write("a.ans", compress(Buffer.from(TEXT)));
  expect(box.run("ans -d --range 5:5 a.ans")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^ans: warning: a: will hold only the range/),
  });
  expect([box.read("a"), box.ok("ans -dc --range 5:5 a.ans")]).toEqual(["bytes", "bytes"]);
});

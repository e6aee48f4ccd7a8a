import { lstatSync, statSync } from "node:fs";
import { describe, expect } from "vitest";
import { letters, MIB, noise, type Sandbox, TEXT, test, until, works } from "./sandbox.js";

describe("an existing target", () => {
  test("is replaced only with -f", ({ box }) => {
    box.write("a");
    box.write("a.ans", "old");
    box.fails("ans a", "a.ans: already exists; use -f");
    expect(box.read("a.ans")).toBe("old");
    expect(box.ok("ans -f a; ans -dc a.ans")).toBe(TEXT);
  });

  test("survives a failure late in the input, even with -f", ({ box }) => {
    box.write("a", letters(3 * MIB));
    box.ok("ans -c a > whole; echo old > a");
    box.fails(`head -c ${box.size("whole") - 9} whole > a.ans; ans -df a.ans`, "a.ans: ");
    expect(box.read("a")).toBe("old\n");
    expect(box.names()).toEqual(["a", "a.ans", "whole"]);
  });

  test.for([
    ["with", ""],
    ["without", `wrap("linkSync", () => { throw failure("EPERM"); });`],
  ])("that appears meanwhile is kept, on a file system %s hard links", async ([, hook], { box }) => {
    box.preload(hook);
    expect(box.ok("echo fine | ans -o other; ans -dc other")).toBe("fine\n");
    const { child, finished } = box.start("-o", "out");
    await box.temporaryFile();
    box.write("out", "theirs");
    child.stdin.end(TEXT);
    expect(await finished).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("out: already exists"),
    });
    expect(box.read("out")).toBe("theirs");
    expect(box.names()).toEqual(["other", "out"]);
  });

  test.for(["precious", "nowhere", "a.ans"])(
    "that is a symlink to %s is not written through",
    (referent, { box }) => {
      box.write("a");
      box.write("precious", "old");
      box.fails(`ln -s ${referent} a.ans; ans a`, "a.ans: already exists");
      box.ok("ans -f a");
      expect(lstatSync(box.path("a.ans")).isFile()).toBe(true);
      expect(box.read("precious")).toBe("old");
      expect(box.names()).toEqual(["a", "a.ans", "precious"]);
    },
  );

  test("that is a directory is refused", ({ box }) => {
    box.write("a");
    box.fails("mkdir a.ans; ans -f a", "a.ans: is a directory");
  });
});

describe("an unfinished file", () => {
  const signals = "INT TERM HUP QUIT ALRM USR1 USR2 VTALRM PROF XCPU ABRT TRAP SYS";
  const linuxSignals = process.platform === "linux" ? " IO PWR STKFLT" : "";

  test.for((signals + linuxSignals).split(" ").map((name) => `SIG${name}` as NodeJS.Signals))(
    "is private, and %s removes it",
    async (signal, { box }) => {
      box.write("out", "old");
      const { child, finished } = box.start("-f", "-T1", "-o", "out");
      child.stdin.write(TEXT);
      const temporary = await box.temporaryFile();
      await until(() => box.size(temporary) > 0);
      expect(box.mode(temporary)).toBe(0o600);
      child.kill(signal);
      expect(await finished).toEqual({ status: null, signal, stderr: "" });
      expect(box.names()).toEqual(["out"]);
      expect(box.read("out")).toBe("old");
    },
  );

  test("is removed by a signal that comes at the last moment", async ({ box }) => {
    box.write("a");
    box.preload(`wrap("fsyncSync", () => process.kill(process.pid, "SIGTERM"));`);
    expect(await box.start("--rm", "a").finished).toMatchObject({ signal: "SIGTERM" });
    expect(box.names()).toEqual(["a"]);
  });

  test.skipIf(!works("ulimit -f 8"))("is removed when there is no more room", ({ box }) => {
    box.write("a", noise(100_000));
    box.write("a.ans", "old");
    box.fails("ulimit -f 8; ans -f --rm a", "a.ans: file too large");
    expect(box.names()).toEqual(["a", "a.ans"]);
    expect(box.read("a.ans")).toBe("old");
  });

  test.for([
    ["closeSync", "EDQUOT", "disk quota exceeded"],
    ["fsyncSync", "EIO", "i/o error"],
  ])("is removed when %s fails", ([call, code, cause], { box }) => {
    box.write("a");
    box.preload(`let output;
      wrap("openSync", (real, path, ...rest) => { const fd = real(path, ...rest); if (/\\.tmp$/.test(path)) output = fd; return fd; });
      wrap("${call}", (real, fd) => { real(fd); if (fd === output) throw failure("${code}"); });`);
    box.fails("ans --rm a", `a.ans: ${cause}`);
    expect(box.names()).toEqual(["a"]);
  });
});

test("short writes are continued", ({ box }) => {
  box.write("a");
  box.preload(
    `wrap("writeSync", (real, fd, bytes, start, length, at) => real(fd, bytes, start, Math.min(7, length ?? bytes.length), at));`,
  );
  expect(box.ok("ans a; ans -dc a.ans")).toBe(TEXT);
});

test("interrupted calls are made again", ({ box }) => {
  box.write("a");
  box.preload(`
    const interruptEveryOther = (name, interrupt) => {
      let calls = 0;
      wrap(name, (real, ...args) => (calls++ % 2 ? real(...args) : interrupt(args)));
    };
    // Once the bundle has been read.
    wrap("fstatSync", (real, ...args) => { if (args[1]?.bigint) start(); return real(...args); });
    let start = () => {
      start = () => {};
      for (const name of ["openSync", "readSync", "writeSync", "fsyncSync"]) interruptEveryOther(name, () => { throw failure("EINTR"); });
      for (const name of ["read", "write"]) interruptEveryOther(name, (args) => setImmediate(args.at(-1), failure("EINTR")));
    };`);
  expect(box.ok("ans --rm a; cat a.ans | ans -d")).toBe(TEXT);
});

test("an output that cannot be made is named", ({ box }) => {
  box.write("a");
  box.fails("ans a -o missing/out", "ans: missing/out: no such file or directory");
});

describe("the input itself is refused as the output", () => {
  test.for([
    "ans -f a -o ./a",
    "ln a a.ans; ans -f a",
    "ln -s a a.ans; ans -f a",
    "ln -s a link; ans -f link -o a",
    "ans -f -o a < a",
    "ans -c a >> a",
    "ans a -o /dev/fd/3 3>> a",
  ])("%s", (script, { box }) => {
    box.write("a");
    box.fails(script, "is the same file as the output");
    expect(box.read("a")).toBe(TEXT);
  });
});

describe("special outputs are written in place", () => {
  const canMakeDevices = process.platform === "linux" && works("mknod null c 1 3 && echo > null");

  test("a FIFO, even with -f and --rm", ({ box }) => {
    box.write("a");
    const { stdout, stderr } = box.run("mkfifo -m 620 pipe; ans -d < pipe & ans -f --rm a -o pipe; wait");
    expect(stdout).toBe(TEXT);
    expect(stderr).toContain("a: not removed");
    expect(statSync(box.path("pipe")).isFIFO()).toBe(true);
    expect(box.mode("pipe")).toBe(0o620);
    expect(box.names()).toEqual(["a", "pipe"]);
  });

  test.skipIf(!canMakeDevices)(
    "a device, directly or through a symlink, in success and failure",
    ({ box }) => {
      box.write("a");
      box.ok("mknod -m 622 null c 1 3; ln -s null link; ans a -o null; ans -f a -o link");
      box.fails("ans -df a -o null", "ans: a: ");
      box.fails("ans null", "null: is a device");
      expect(lstatSync(box.path("null")).isCharacterDevice()).toBe(true);
      expect(lstatSync(box.path("link")).isSymbolicLink()).toBe(true);
      expect(box.mode("null")).toBe(0o622);
    },
  );

  test.skipIf(!canMakeDevices)("a full device, whose error counts", ({ box }) => {
    box.write("a");
    box.ok("mknod full c 1 7; ans a");
    box.fails("ans a -o full", "full: no space left on device");
    box.fails("ans -dc a.ans > full", "stdout: no space left on device");
    box.fails("ans list a.ans > full", "stdout: no space left on device");
  });

  test("an inherited descriptor, keeping what >> has there", ({ box }) => {
    box.write("a");
    box.ok("ans a -o - > out; ans a -o /dev/stdout >> out; ans a -o /dev/fd/4 4>> out");
    expect(box.ok("ans -dc out")).toBe(TEXT.repeat(3));
  });
});

describe("metadata", () => {
  const modified = (box: Sandbox, name: string) => statSync(box.path(name), { bigint: true }).mtimeNs;

  test("an output is never older than its input, and no more than a microsecond newer", ({ box }) => {
    const fractions = ["000000001", "000001", "123456789", "3", "7000001", "999999", "999999999"];
    const times = ["1969-07-20", "1970-01-01", "2024-01-01"].flatMap((day) =>
      fractions.map((part) => `${day}T00:00:00.${part}Z`),
    );
    box.ok(`for time in ${times.join(" ")}; do touch -d $time $time; done; ans *`);
    for (const time of times) {
      const lead = modified(box, `${time}.ans`) - modified(box, time);
      expect(lead >= 0n && lead <= 1000n, `${time}: ${lead}`).toBe(true);
    }
  });

  test("nor is it on a file system that keeps even seconds only", ({ box }) => {
    box.preload(`wrap("futimesSync", (real, fd, read, written) => real(fd, read, written - (written % 2)));`);
    box.ok(
      "touch -d 2001-09-09T01:46:40Z a; touch -d 2001-09-09T01:46:40.5Z b; touch -d 2001-09-09T01:46:43Z c; ans a b c",
    );
    expect(["a", "b", "c"].map((name) => statSync(box.path(`${name}.ans`)).mtimeMs - 1e12)).toEqual([
      0, 2000, 4000,
    ]);
  });

  test("the mode carries over even if the times cannot", ({ box }) => {
    box.write("a");
    box.preload(`wrap("futimesSync", () => { throw failure("EPERM"); });`);
    expect(box.run("chmod 664 a; ans a")).toMatchObject({
      status: 0,
      stderr: "ans: warning: a.ans: cannot set the time: operation not permitted\n",
    });
    expect(box.mode("a.ans")).toBe(0o664);
  });

  test("mode and modification time carry over both ways, whatever the umask", ({ box }) => {
    box.write("a");
    box.ok("chmod 4754 a; touch -d 2001-02-03T04:05:06.123Z a; umask 077; ans --rm a; ans -d a.ans");
    for (const name of ["a.ans", "a"]) {
      expect(box.mode(name)).toBe(0o754);
      expect(modified(box, name) / 1000n).toBe(981_173_106_123_000n);
    }
  });

  test("a time before 1970 carries over", ({ box }) => {
    box.write("a");
    box.ok("touch -d 1969-12-31T00:00:00Z a; ans a");
    expect(statSync(box.path("a.ans")).mtimeMs).toBe(-86_400_000);
  });

  test("output from stdin honours the umask", ({ box }) => {
    box.write("a");
    box.ok("chmod 700 a; umask 027; ans -o redirected < a; umask 002; cat a | ans -o piped");
    expect([box.mode("redirected"), box.mode("piped")]).toEqual([0o640, 0o664]);
  });

  test.skipIf(!works("touch a && chgrp 1234 a"))("a mirrored folder takes its source's group", ({ box }) => {
    box.write("private/a");
    box.ok("umask 022; chgrp 1234 private; chmod 770 private; ans -r private --output-dir out");
    expect([statSync(box.path("out/private")).gid, box.mode("out/private")]).toEqual([1234, 0o750]);
  });

  test.for([
    ["750", 0o700],
    ["705", 0o700],
    ["751", 0o711],
  ] as const)(
    "a mirrored folder of mode %s that cannot take the group lets no other in",
    ([mode, expected], { box }) => {
      box.write("private/a");
      box.preload(`wrap("lchownSync", () => { throw failure("EPERM"); });`);
      box.ok(`umask 022; chmod ${mode} private; ans -r private --output-dir out`);
      expect(box.mode("out/private")).toBe(expected);
    },
  );

  test.skipIf(!works("touch a && chown 1234:5678 a"))(
    "the owner carries over where that is allowed",
    ({ box }) => {
      box.write("a");
      box.ok("chown 1234:5678 a; ans a");
      expect(statSync(box.path("a.ans"))).toMatchObject({ uid: 1234, gid: 5678 });
    },
  );

  test("a group that cannot be kept gains no access", ({ box }) => {
    box.write("a");
    box.write("b");
    box.preload(`wrap("fchownSync", () => { throw failure("EPERM"); });`);
    box.ok("chmod 674 a; chmod 604 b; ans a b");
    expect([box.mode("a.ans"), box.mode("b.ans")]).toEqual([0o644, 0o600]);
  });
});

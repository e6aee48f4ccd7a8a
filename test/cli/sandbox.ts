import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { createCipheriv } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { test as base, expect } from "vitest";

const BIN = fileURLToPath(new URL("../../bin", import.meta.url));
const HANG_MILLISECONDS = 60_000;

export const MIB = 1 << 20;
export const TEXT = "Some bytes are common, and some of them are scarce. \n".repeat(200);

/** The same incompressible bytes on every run. */
export function noise(length: number): Buffer {
  return createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));
}

/** Letters of about three bits each. */
export function letters(length: number): Buffer {
  const bytes = noise(length);
  for (let index = 0; index < length; index++) bytes[index] = 97 + (bytes[index] & (bytes[index] >> 4));
  return bytes;
}

export interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  finished: Promise<{ status: number | null; signal: string | null; stderr: string }>;
}

/** An empty directory, and a shell in it that knows the built programs. */
export class Sandbox {
  readonly #root = mkdtempSync(join(tmpdir(), "ans-cli-"));
  readonly #directory = join(this.#root, "work");
  readonly #children: ChildProcessWithoutNullStreams[] = [];
  readonly #environment = { PATH: `${this.#root}:${process.env.PATH}`, TERM: "xterm", SHELL: "/bin/sh" };

  constructor() {
    mkdirSync(this.#directory);
    this.preload("");
  }

  /** Runs `code` inside each later `ans`, before it starts, to watch or upset its calls of `fs`. */
  preload(code: string): void {
    const hook = join(this.#root, "hook.cjs");
    const prelude = `
      const fs = require("node:fs");
      const note = (line) => fs.writeSync(2, line + "\\n");
      const failure = (code) => Object.assign(new Error(code), { code, errno: -require("node:os").constants.errno[code] });
      const wrap = (name, wrapper) => { const real = fs[name]; fs[name] = (...args) => wrapper(real, ...args); };`;
    writeFileSync(hook, `${prelude}\nif (require("node:worker_threads").isMainThread) { ${code} }`);
    for (const program of ["ans", "anscat", "ansgrep"]) {
      const launch = `exec "${process.execPath}" ${code ? `--require "${hook}"` : ""} "${BIN}/${program}.js" "$@"`;
      writeFileSync(join(this.#root, program), `#!/bin/sh\nulimit -c 0\n${launch}\n`, { mode: 0o755 });
    }
  }

  path(name: string): string {
    return join(this.#directory, name);
  }

  write(name: string, contents: string | Uint8Array = TEXT): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), contents);
  }

  read(name: string): string {
    return readFileSync(this.path(name), "latin1");
  }

  size(name: string): number {
    return statSync(this.path(name)).size;
  }

  mode(name: string): number {
    return statSync(this.path(name)).mode & 0o7777;
  }

  names(directory = "."): string[] {
    return readdirSync(this.path(directory)).sort();
  }

  run(script: string): Result {
    const { status, stdout, stderr } = spawnSync("sh", ["-c", script], {
      cwd: this.#directory,
      env: this.#environment,
      encoding: "utf8",
      timeout: HANG_MILLISECONDS,
    });
    return { status, stdout, stderr };
  }

  /** Runs a script in which every step must succeed without a message, and returns its output. */
  ok(script: string): string {
    const { status, stdout, stderr } = this.run(`set -e\n${script}`);
    expect({ status, stderr }, stdout.slice(0, 200)).toEqual({ status: 0, stderr: "" });
    return stdout;
  }

  /** Runs a script that must end with `status`, no output, and one line that matches `message`. */
  fails(script: string, message: RegExp | string, status = 1): void {
    const result = this.run(script);
    expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(/^ans(cat|grep)?: .*\n$/) });
    expect(result.stderr).toMatch(message);
  }

  /** Runs a script on a pseudo-terminal. Its `stdout` is all that appeared there. */
  onTerminal(script: string): Result {
    writeFileSync(join(this.#root, "terminal.sh"), script);
    return this.run(`script -qec 'sh "${this.#root}/terminal.sh"' /dev/null`);
  }

  start(...args: string[]): Running {
    const child = spawn(join(this.#root, "ans"), args, { cwd: this.#directory, env: this.#environment });
    this.#children.push(child);
    let stderr = "";
    child.stdin.on("error", () => {});
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    child.on("exit", () => child.stdout.resume());
    const finished: Running["finished"] = new Promise((resolve) => {
      child.on("close", (status, signal) => resolve({ status, signal, stderr }));
    });
    return { child, finished };
  }

  /** Waits until `ans` has begun an output file, and returns its name. */
  async temporaryFile(): Promise<string> {
    const find = () => this.names().find((name) => name.endsWith(".tmp"));
    await until(() => find() !== undefined);
    return find() as string;
  }

  dispose(): void {
    for (const child of this.#children) child.kill("SIGKILL");
    rmSync(this.#root, { recursive: true, force: true });
  }
}

export async function until(condition: () => boolean): Promise<void> {
  for (const deadline = Date.now() + HANG_MILLISECONDS; !condition(); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`still waiting for ${condition}`);
  }
}

/** Whether `script` succeeds here, for tests that need more than a POSIX shell. */
export function works(script: string): boolean {
  const sandbox = new Sandbox();
  const { status } = sandbox.run(script);
  sandbox.dispose();
  return status === 0;
}

export const test = base.extend<{ box: Sandbox }>({
  // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's needs from this pattern
  box: async ({}, use) => {
    const sandbox = new Sandbox();
    await use(sandbox);
    sandbox.dispose();
  },
});

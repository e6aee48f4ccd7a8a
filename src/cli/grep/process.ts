// Running the system's grep. It is given an array of arguments, so no shell sees them.
import type { Readable, Writable } from "node:stream";
import { describeError, UsageError } from "../errors.js";
import { lazy } from "../lazy.js";
import { atEnd, listenForSignals } from "../signals.js";

export const GrepStatus = { match: 0, noMatch: 1, trouble: 2 } as const;

export interface Grep {
  /** Null if it was given a descriptor. */
  stdin: Writable | null;
  stdout: Readable;
  stderr: Readable;
  status: Promise<number>;
}

let latest: { kill(): void } | undefined;

export function startGrep(args: string[], stdin: number | "pipe" | "ignore"): Grep {
  if (!latest) {
    listenForSignals();
    atEnd(() => latest?.kill());
  }
  const child = lazy.childProcess().spawn("grep", args, { stdio: [stdin, "pipe", "pipe"] });
  latest = child;
  const status = new Promise<number>((resolve, reject) => {
    child.on("error", (error) => reject(new UsageError(`cannot run grep: ${describeError(error)}`)));
    child.on("exit", (code, signal) =>
      code === null ? reject(new Error(`grep was ended by ${signal}`)) : resolve(code),
    );
  });
  // Grep stops reading once it knows the answer.
  child.stdin?.on("error", () => {});
  return { stdin: child.stdin, stdout: child.stdout as Readable, stderr: child.stderr as Readable, status };
}

async function gather(stream: Readable): Promise<Buffer> {
  return Buffer.concat(await stream.toArray());
}

/** Runs grep to its end, with nothing on stdin. */
export async function askGrep(args: string[]): Promise<{ status: number; output: Buffer; messages: string }> {
  const grep = startGrep(args, "ignore");
  const [status, output, messages] = await Promise.all([
    grep.status,
    gather(grep.stdout),
    gather(grep.stderr),
  ]);
  return { status, output, messages: String(messages) };
}

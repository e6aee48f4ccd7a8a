// `ans --serve`: one long-lived process that compresses for a program in another language. See docs/serve.md.
import { UsageError } from "../errors.js";
import { STDIN, STDOUT, standardOutput } from "../files/standard-streams.js";
import type { Flags } from "../options/flags.js";
import { toThreads } from "../options/library.js";
import { dieOf } from "../signals.js";
import { isTerminal } from "../terminal/detect.js";
import { answerRequests } from "./server.js";

const ACCEPTED_FLAGS: readonly string[] = ["serve", "threads", "verbosity"] satisfies (keyof Flags)[];
const PARENT_CHECK_MILLISECONDS = 200;

function checkUsage(files: string[], { checksum, ...flags }: Flags): void {
  if (files.length > 0) throw new UsageError("--serve takes no files; its requests come on stdin");
  // The parser sets `checksum` even when no flag names it.
  if (checksum === false || Object.keys(flags).some((name) => !ACCEPTED_FLAGS.includes(name)))
    throw new UsageError("--serve goes only with -T, -q and -v; other options belong in its start request");
  if (isTerminal(STDIN) || isTerminal(STDOUT))
    throw new UsageError("--serve is for programs, and does not talk to a terminal");
}

/** The end of stdin is noticed only between requests, and one request at the slowest level can take minutes. */
function exitWithParent(): void {
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && dieOf("SIGKILL"), PARENT_CHECK_MILLISECONDS).unref();
}

export async function serve(files: string[], flags: Flags): Promise<boolean> {
  checkUsage(files, flags);
  exitWithParent();
  await answerRequests(process.stdin, (message) => standardOutput().write(message), toThreads(flags));
  return true;
}

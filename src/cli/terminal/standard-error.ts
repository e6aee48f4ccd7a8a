// Writing to standard error without `process.stderr`, which would make a pipe non-blocking for all who share it.
// That nobody reads the messages is no reason to stop the work, so no failure is reported.
import { fstatSync } from "node:fs";
import { isConsole, STDERR } from "../files/standard-streams.js";
import { Writer, writeFully } from "../files/writer.js";
import { isEnding } from "../signals.js";

/** Text that waits for a pipe. It goes through the thread pool, so that a stalled reader makes us deaf to no signal. */
let waiting = "";
let sending: Promise<void> | undefined;
let writer: Writer | undefined;

function takeWaiting(): Buffer {
  const bytes = Buffer.from(waiting);
  waiting = "";
  return bytes;
}

function writeWaiting(): void {
  try {
    writeFully(STDERR, takeWaiting());
  } catch {}
}

async function sendWaiting(): Promise<void> {
  if (!writer) process.on("exit", writeWaiting);
  writer ??= new Writer(STDERR, "stderr", { onClosed: () => {} });
  while (waiting) await writer.write(takeWaiting())?.catch(() => {});
  sending = undefined;
}

export function writeError(text: string): void {
  if (isConsole(STDERR)) {
    process.stderr.write(text);
    return;
  }
  waiting += text;
  const status = fstatSync(STDERR);
  if (isEnding() || !(status.isFIFO() || status.isSocket())) writeWaiting();
  else sending ??= sendWaiting();
}

/** Resolves once every message has been written: a pipe takes them only as fast as they are read. */
export async function flushMessages(): Promise<void> {
  await sending;
}

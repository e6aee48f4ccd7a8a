import { lazy } from "../lazy.js";
import { Writer } from "./writer.js";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

let writer: Writer | undefined;

/** The one writer of standard output, which data and text share. */
export function standardOutput(): Writer {
  writer ??= new Writer(STDOUT, "stdout", { openStream: () => process.stdout });
  return writer;
}

/** Whether text must go through Node's own stream: a Windows console would read our UTF-8 in its code page. */
export function isConsole(descriptor: number): boolean {
  return process.platform === "win32" && lazy.tty().isatty(descriptor);
}

/** Writes text to standard output. Unlike `console.log`, it notices a closed pipe and a full disk. */
export async function print(text: string): Promise<void> {
  if (isConsole(STDOUT)) await new Promise((resolve) => process.stdout.write(text, resolve));
  else await standardOutput().write(Buffer.from(text));
}

import { Writer } from "./writer.js";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

let writer: Writer | undefined;

/** The one writer of standard output, which data and text share. */
export function standardOutput(): Writer {
  writer ??= new Writer(STDOUT, "stdout", () => process.stdout);
  return writer;
}

/** Writes text to standard output. Unlike `console.log`, it notices a closed pipe and a full disk. */
export async function print(text: string): Promise<void> {
  await standardOutput().write(Buffer.from(text));
}

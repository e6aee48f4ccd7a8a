// `--verify`: the output is read back from its file, and must give the original, before it takes its name.
import { readSync } from "node:fs";
import { Digest } from "../../base/digest/index.js";
import { AnsError } from "../../base/errors.js";
import type { Sink, StreamContext } from "../../node/context.js";
import { FileError, uninterrupted } from "../errors.js";
import { heedSignalsWhenDue } from "./waiting.js";

const READ_BYTES = 1 << 20;
let buffer: Buffer | undefined;

async function readBack(descriptor: number, take: (bytes: Uint8Array) => unknown): Promise<void> {
  buffer ??= Buffer.allocUnsafeSlow(READ_BYTES);
  const room = buffer;
  for (let position = 0; ; await heedSignalsWhenDue()) {
    const count = uninterrupted(() => readSync(descriptor, room, 0, room.length, position));
    if (count === 0) return;
    position += count;
    await take(room.subarray(0, count));
  }
}

async function decodeBack(descriptor: number, context: StreamContext): Promise<void> {
  try {
    await readBack(descriptor, (bytes) => context.write(bytes));
    await context.end();
  } finally {
    context.destroy();
  }
}

export interface Verification {
  original: Digest;
  /** If the output is compressed. */
  decoder?(sink: Sink, size: number): StreamContext;
}

export async function verify(
  descriptor: number,
  name: string,
  inputName: string,
  { original, decoder }: Verification,
): Promise<void> {
  const failure = (cause: string): FileError =>
    new FileError(name, `failed verification, so ${inputName} is kept: ${cause}`);
  const found = new Digest();
  const sink = Object.assign((bytes: Uint8Array): void => void found.add(bytes), { prompt: true });
  try {
    await (decoder ? decodeBack(descriptor, decoder(sink, original.length)) : readBack(descriptor, sink));
  } catch (error) {
    if (!(error instanceof AnsError)) throw error;
    throw failure(error.code === "OUTPUT_LIMIT" ? "it holds more than the original" : error.message);
  }
  if (!found.equals(original)) throw failure("it does not match the original");
}

import { closeSync, readSync } from "node:fs";
import { blame, uninterrupted } from "../errors.js";
import { lazy } from "../lazy.js";
import { createTemporary, removeTemporary } from "./cleanup.js";
import type { Input } from "./input.js";
import { PRIVATE } from "./metadata.js";
import { temporaryName } from "./names.js";
import { writeFully } from "./writer.js";

/** Copies input that cannot be read twice to a file with no name, and returns its descriptor. It stops soon after `most`. */
export async function spool(input: Input, most = Infinity): Promise<number> {
  const directory = lazy.os().tmpdir();
  const inDirectory = <Result>(work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw blame(`${input.name}: cannot keep a copy in ${directory}`, error);
    }
  };
  const path = temporaryName(directory);
  const descriptor = inDirectory(() => createTemporary(path, PRIVATE));
  removeTemporary(path);
  try {
    await input.readAll((bytes) => inDirectory(() => writeFully(descriptor, bytes)), most);
    return descriptor;
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

/** Fills `target` from a file, which must not have shrunk. */
export function readFully(descriptor: number, target: Uint8Array, position: number): void {
  for (let held = 0; held < target.length; ) {
    const count = uninterrupted(() =>
      readSync(descriptor, target, held, target.length - held, position + held),
    );
    if (count === 0) throw new Error("changed while it was being read");
    held += count;
  }
}

// What must be undone however the process ends: temporary files, and the mode of pipes that others share.
import { openSync, unlinkSync } from "node:fs";
import { uninterrupted } from "../errors.js";
import { atEnd, listenForSignals } from "../signals.js";
import { rawName } from "./raw-names.js";

/** Each temporary file, and what is to become of it if it is never finished. */
const temporaries = new Map<string, () => void>();
const borrowedPipes = new Set<() => void>();
let watching = false;

function watch(): void {
  if (watching) return;
  watching = true;
  listenForSignals();
  atEnd(() => {
    for (const undo of [...temporaries.values(), ...borrowedPipes]) undo();
  });
}

/** Creates the file `path`, to be written and read, and sees that it does not outlive the process. */
export function createTemporary(path: string, mode: number): number {
  watch();
  const descriptor = uninterrupted(() => openSync(rawName(path), "wx+", mode));
  temporaries.set(path, () => removeTemporary(path));
  return descriptor;
}

/** From now on, `salvage` is called in place of removing the file unfinished. */
export function spareTemporary(path: string, salvage: () => void): void {
  temporaries.set(path, salvage);
}

/** Deals with a file that will not be finished, unless that has been done. */
export function discardTemporary(path: string): void {
  temporaries.get(path)?.();
}

/** For a temporary file that has been renamed. */
export function forgetTemporary(path: string): void {
  temporaries.delete(path);
}

/** Removes the name `path`, unless that has been done. */
export function removeTemporary(path: string): void {
  if (!temporaries.delete(path)) return;
  try {
    unlinkSync(rawName(path));
  } catch {
    // The failure that led here is the one worth reporting.
  }
}

/**
 * A stream makes its pipe non-blocking, for every process that shares it, and most programs then fail with EAGAIN.
 * Returns a function that makes it blocking again, which a fatal signal calls too.
 */
export function borrowPipe(stream: object): () => void {
  watch();
  const giveBack = (): void => {
    borrowedPipes.delete(giveBack);
    // Node has no public way to do this.
    (stream as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);
  };
  borrowedPipes.add(giveBack);
  return giveBack;
}

import { unlinkSync } from "node:fs";
import { nextTurn } from "./waiting.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU"] as const;

const temporaryPaths = new Set<string>();
let listening = false;

function removeAll(): void {
  for (const path of temporaryPaths) removeTemporary(path);
}

/** Dying of the signal itself, not with a status, is what makes a shell stop the loop or script around us. */
function dieOf(signal: NodeJS.Signals): void {
  removeAll();
  process.removeListener(signal, dieOf);
  process.kill(process.pid, signal);
}

/** Calls `create`, which makes the file `path`, and sees that the file does not outlive the process. */
export function createTemporary(path: string, create: () => number): number {
  // The listeners stay for good: a signal that had arrived but not yet been heard would be lost with them.
  if (!listening) {
    listening = true;
    process.on("exit", removeAll);
    for (const signal of SIGNALS) process.on(signal, dieOf);
  }
  const descriptor = create();
  temporaryPaths.add(path);
  return descriptor;
}

/** Removes the name `path`, if it is still there. */
export function removeTemporary(path: string): void {
  temporaryPaths.delete(path);
  try {
    unlinkSync(path);
  } catch {
    // It has been renamed, or else the failure that led here is the one worth reporting.
  }
}

/** Lets a signal that has already arrived take effect. One turn may end without polling; two cannot. */
export async function heedSignals(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

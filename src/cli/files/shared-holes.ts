// `--sparse` for a file that the shell has opened for us, as in `ans -dc --sparse disk.ans > disk`.
import { constants, fstatSync, ftruncateSync, readFileSync } from "node:fs";
import { blame } from "../errors.js";
import { forEachRun } from "./holes.js";
import { writeFully } from "./writer.js";

/**
 * Whether the file is open for appending, or the system does not say. Other programs may add to such a file at any
 * moment, so it must never be truncated.
 */
export function isAppending(descriptor: number): boolean {
  try {
    const flags = /^flags:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${descriptor}`, "latin1"));
    return !flags || (Number.parseInt(flags[1], 8) & constants.O_APPEND) !== 0;
  } catch {
    return true;
  }
}

/**
 * The next program to use the descriptor must find its offset after our data, and Node cannot seek. So zeros are
 * written like any other bytes. If that added them to the end of the file, they are cut off and put back as a hole.
 */
export function writeWithHoles(descriptor: number, name: string, bytes: Uint8Array): void {
  const size = (): number => fstatSync(descriptor).size;
  try {
    forEachRun(bytes, size(), (run, isHole) => {
      const before = size();
      writeFully(descriptor, run);
      if (!isHole || size() !== before + run.length) return;
      ftruncateSync(descriptor, before);
      ftruncateSync(descriptor, before + run.length);
    });
  } catch (error) {
    throw blame(name, error);
  }
}

import { fstatSync, statSync } from "node:fs";
import { lazy } from "../lazy.js";

/** `isatty`, without loading its module for a file, a pipe or the null device. */
export function isTerminal(descriptor: number): boolean {
  const status = fstatSync(descriptor);
  if (!status.isCharacterDevice()) return false;
  if (status.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev) return false;
  return lazy.tty().isatty(descriptor);
}

import { fstatSync, lstatSync, unlinkSync } from "node:fs";
import { describeError, FileError } from "../errors.js";
import { reportWarning } from "../terminal/messages.js";
import { isSameFile } from "./identity.js";
import type { Input } from "./input.js";
import type { Output } from "./output.js";
import { rawName } from "./raw-names.js";

export function hasChanged({ descriptor, status }: Input): boolean {
  if (!status.isFile()) return false;
  const now = fstatSync(descriptor, { bigint: true });
  return now.size !== status.size || now.mtimeNs !== status.mtimeNs;
}

export function warnIfChanged(input: Input): void {
  if (hasChanged(input)) reportWarning(`${input.name}: changed while it was being read`);
}

/** `--rm`: removes the input, provided that the committed `output` can stand in for it. */
export function removeInput(input: Input, output: Output): void {
  const { path, status } = input;
  if (path === undefined) return;
  const entry = lstatSync(rawName(path), { bigint: true, throwIfNoEntry: false });
  if (!output.durable) {
    reportWarning(`${path}: not removed, because the output goes to ${output.name}`);
  } else if (entry && !entry.isFile()) {
    reportWarning(`${path}: not removed, because it is not a regular file`);
  } else if (!isSameFile(entry, status) || hasChanged(input)) {
    throw new FileError(
      path,
      `changed while it was being read, so it is kept; ${output.name} may be out of date`,
    );
  } else {
    try {
      unlinkSync(rawName(path));
    } catch (error) {
      throw new FileError(path, `cannot be removed: ${describeError(error)}`);
    }
  }
}

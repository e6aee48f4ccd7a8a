import { AnsError } from "../base/errors.js";
import { lazy } from "./lazy.js";

export const ExitStatus = {
  success: 0,
  failure: 1,
  usage: 2,
} as const;

/** The command was typed wrongly. Thrown before any file is touched. */
export class UsageError extends Error {}

/** A failure whose message already names its file. */
export class FileError extends Error {
  constructor(name: string, cause: string) {
    super(`${name}: ${cause}`);
  }
}

/** The name of a failed system call's error, such as "ENOENT". */
export function systemCode(error: unknown): string | undefined {
  return isSystemError(error) ? error.code : undefined;
}

/** Makes a system call, again and again while a signal interrupts it. */
export function uninterrupted<Result>(call: () => Result): Result {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (systemCode(error) !== "EINTR") throw error;
    }
  }
}

function isSystemError(error: unknown): error is Error & { code: string; errno: number } {
  return error instanceof Error && "code" in error && "errno" in error;
}

/** The cause alone: Node's own messages add the system call, and a path that may be a temporary one. */
export function describeError(error: unknown): string {
  if (error instanceof AnsError && error.code === "OUTPUT_LIMIT") {
    return "the output is larger than --max-output allows";
  }
  if (isSystemError(error)) {
    // Node has no text for this one.
    if (error.errno === -lazy.os().constants.errno.EDQUOT) return "disk quota exceeded";
    return lazy.util().getSystemErrorMap().get(error.errno)?.[1] ?? error.message;
  }
  return error instanceof Error ? error.message : String(error);
}

/** Makes `error` name the file `name`, unless it names a file already. */
export function blame(name: string, error: unknown): FileError {
  if (error instanceof FileError) return error;
  // Such an argument may have been garbled before it reached us, or on a system that keeps no copy of its bytes.
  const isGarbled = systemCode(error) === "ENOENT" && name.includes("\ufffd");
  return new FileError(
    name,
    isGarbled ? "the name is not valid UTF-8; use -r on its directory, or < and >" : describeError(error),
  );
}

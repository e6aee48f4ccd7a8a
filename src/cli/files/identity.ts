// A file may have many names: links, /dev/stdin, another letter case. Only its device and inode tell it from others.
import { type BigIntStats, lstatSync, type statSync } from "node:fs";
import { rawName } from "./raw-names.js";

type Identity = Pick<BigIntStats, "dev" | "ino">;

export function isSameFile(a: Identity | undefined, b: Identity | undefined): boolean {
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

/** A key for a map of files. */
export function fileKey({ dev, ino }: Identity): string {
  return `${dev}:${ino}`;
}

/** The status of `path`, if it can be had. A failure will be met again, with a message, when the file is opened. */
export function statusOf(path: string, stat: typeof statSync = lstatSync): BigIntStats | undefined {
  try {
    return stat(rawName(path), { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

// `--output-dir`: a tree of outputs that mirrors the inputs' folders.
import { type BigIntStats, lstatSync, mkdirSync, statSync } from "node:fs";
import { basename, dirname, parse } from "node:path";
import { blame, FileError, systemCode } from "../errors.js";
import { syncDirectory } from "./atomic-output.js";
import { inDirectory } from "./names.js";
import { rawName } from "./raw-names.js";

const OWNER_ACCESS = 0o700;
const ALL_ACCESS = 0o777;

function lookAt(path: string, stat: typeof statSync = lstatSync): BigIntStats | undefined {
  try {
    return stat(rawName(path), { bigint: true, throwIfNoEntry: false });
  } catch {
    // It will fail again, with a message, when it is opened.
    return undefined;
  }
}

/** The same for all names of a file, as where a file system ignores letter case. */
function identity(status: BigIntStats | undefined): string | undefined {
  return status && `${status.dev}:${status.ino}`;
}

/** The folders on the way to `path`, outermost first. As in tar, the root and all up to the last `..` are left out. */
function foldersOf(path: string): string[] {
  const folders: string[] = [];
  for (
    let folder = dirname(path);
    folder !== parse(folder).root && folder !== ".";
    folder = dirname(folder)
  ) {
    if (basename(folder) === "..") break;
    if (basename(folder) !== ".") folders.unshift(folder);
  }
  return folders;
}

export class OutputDirectory {
  readonly #root: string;
  readonly #durable: boolean;
  /** For each output so far, its input. */
  readonly #sources = new Map<string | undefined, string>();

  /** If `durable`, new folders are synced to disk, as the files in them will be. */
  constructor(root: string, durable: boolean) {
    this.#root = root;
    this.#durable = durable;
  }

  isAt(path: string): boolean {
    const status = lookAt(path);
    return status?.isDirectory() === true && identity(status) === identity(lookAt(this.#root, statSync));
  }

  /** Makes the folders for the output that would otherwise be written at `beside`, and gives its path. */
  place(beside: string, inputName: string): string {
    this.#makeRoot(this.#root);
    let folder = this.#root;
    for (const source of foldersOf(beside)) {
      folder = inDirectory(folder, basename(source));
      // A private folder may be all that keeps its files private.
      if (!lookAt(folder)) this.#make(folder, Number(lookAt(source, statSync)?.mode ?? 0) & ALL_ACCESS);
      if (lookAt(folder)?.isSymbolicLink())
        throw new FileError(folder, "is a symlink, and --output-dir follows none");
    }
    const target = inDirectory(folder, basename(beside));
    // A device or FIFO would be written in place, wherever it leads.
    if (lookAt(target, statSync)?.isFile() === false) throw new FileError(target, "is not a regular file");
    const entry = lookAt(target);
    const earlier = entry && this.#sources.get(identity(entry));
    if (earlier) throw new FileError(inputName, `would share the output ${target} with ${earlier}`);
    return target;
  }

  /** Notes that `target` has been written, so that no other input replaces it. */
  claim(target: string, inputName: string): void {
    this.#sources.set(identity(lookAt(target)), inputName);
  }

  #makeRoot(path: string): void {
    const status = lookAt(path, statSync);
    if (status?.isDirectory()) return;
    if (status) throw new FileError(path, "is not a directory");
    if (dirname(path) !== path) this.#makeRoot(dirname(path));
    this.#make(path, ALL_ACCESS);
  }

  #make(path: string, mode: number): void {
    try {
      mkdirSync(rawName(path), mode | OWNER_ACCESS);
      if (this.#durable) syncDirectory(dirname(path));
    } catch (error) {
      // Another process may be filling the same tree.
      if (systemCode(error) !== "EEXIST") throw blame(path, error);
    }
  }
}

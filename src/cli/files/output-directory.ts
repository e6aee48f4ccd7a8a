// `--output-dir`: a tree of outputs that mirrors the inputs' folders.
import { type BigIntStats, mkdirSync, statSync } from "node:fs";
import { basename, dirname, parse } from "node:path";
import { blame, FileError, systemCode } from "../errors.js";
import { syncDirectory } from "./atomic-output.js";
import { isSameFile, statusOf } from "./identity.js";
import { makeFolderLike } from "./metadata.js";
import { inDirectory } from "./names.js";
import { rawName } from "./raw-names.js";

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

  /** If `durable`, new folders are synced to disk, as the files in them will be. */
  constructor(root: string, durable: boolean) {
    this.#root = root;
    this.#durable = durable;
  }

  isAt(path: string): boolean {
    const status = statusOf(path);
    return status?.isDirectory() === true && isSameFile(status, statusOf(this.#root, statSync));
  }

  /** Makes the folders for the output that would otherwise be written at `beside`, and gives its path. */
  place(beside: string): string {
    this.#makeRoot(this.#root);
    let folder = this.#root;
    for (const source of foldersOf(beside)) {
      folder = inDirectory(folder, basename(source));
      if (!statusOf(folder)) this.#make(folder, statSync(rawName(source), { bigint: true }));
      if (statusOf(folder)?.isSymbolicLink())
        throw new FileError(folder, "is a symlink, and --output-dir follows none");
    }
    const target = inDirectory(folder, basename(beside));
    // A device or FIFO would be written in place, wherever it leads.
    if (statusOf(target, statSync)?.isFile() === false) throw new FileError(target, "is not a regular file");
    return target;
  }

  #makeRoot(path: string): void {
    const status = statusOf(path, statSync);
    if (status?.isDirectory()) return;
    if (status) throw new FileError(path, "is not a directory");
    if (dirname(path) !== path) this.#makeRoot(dirname(path));
    this.#make(path);
  }

  #make(path: string, source?: BigIntStats): void {
    try {
      if (source) makeFolderLike(path, source);
      else mkdirSync(rawName(path));
      if (this.#durable) syncDirectory(dirname(path));
    } catch (error) {
      // Another process may be filling the same tree.
      if (systemCode(error) !== "EEXIST") throw blame(path, error);
    }
  }
}

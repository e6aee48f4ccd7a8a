import { type BigIntStats, closeSync, fsyncSync, linkSync, lstatSync, openSync, renameSync } from "node:fs";
import { dirname } from "node:path";
import { describeError, FileError, systemCode } from "../errors.js";
import { reportWarning } from "../terminal/messages.js";
import { createTemporary, heedSignals, removeTemporary } from "./cleanup.js";
import { applyMetadata } from "./metadata.js";
import { inDirectory } from "./names.js";
import type { Output } from "./output.js";
import { Writer } from "./writer.js";

export interface AtomicOptions {
  replace: boolean;
  durable: boolean;
  /** The file whose owner, mode and times to copy. */
  source: BigIntStats | undefined;
}

export function alreadyExists(path: string): FileError {
  return new FileError(path, "already exists; use -f to overwrite it");
}

function checkTarget(path: string, replace: boolean): void {
  const existing = lstatSync(path, { throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isFile() && !existing.isSymbolicLink()) throw new FileError(path, "is not a regular file");
  if (!replace) throw alreadyExists(path);
}

function syncDirectory(path: string): void {
  // Windows cannot sync a directory.
  if (process.platform === "win32") return;
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A regular file that is written under a private name, and gets its real one only when it is complete. */
export class AtomicOutput implements Output {
  readonly name: string;
  readonly descriptor: number;
  readonly writer: Writer;
  readonly durable: boolean;
  readonly #options: AtomicOptions;
  readonly #temporaryPath: string;
  #open = true;

  constructor(path: string, options: AtomicOptions) {
    checkTarget(path, options.replace);
    this.name = path;
    this.durable = options.durable;
    this.#options = options;
    // Not made from the target's name, which may already be as long as a name can be.
    const temporaryPath = inDirectory(dirname(path), `.ans-${Math.random().toString(36).slice(2)}.tmp`);
    this.#temporaryPath = temporaryPath;
    this.descriptor = createTemporary(temporaryPath, () => openSync(temporaryPath, "wx", 0o600));
    this.writer = new Writer(this.descriptor, path);
  }

  async commit(): Promise<void> {
    try {
      applyMetadata(this.descriptor, this.#options.source);
    } catch (error) {
      // Some file systems have no such thing, and the data matters more.
      reportWarning(`${this.name}: cannot set the mode and times: ${describeError(error)}`);
    }
    if (this.durable) fsyncSync(this.descriptor);
    this.#open = false;
    closeSync(this.descriptor);
    // Ctrl-C also ends the program that feeds us, and that must not pass for the end of the data.
    await heedSignals();
    this.#moveIntoPlace();
    removeTemporary(this.#temporaryPath);
    if (this.durable) syncDirectory(dirname(this.name));
  }

  async release(): Promise<void> {
    if (this.#open) {
      try {
        closeSync(this.descriptor);
      } catch {
        // The file is being thrown away because of an earlier failure, and that is the one to report.
      }
    }
    removeTemporary(this.#temporaryPath);
  }

  #moveIntoPlace(): void {
    if (!this.#options.replace) {
      try {
        // Unlike a rename, this fails if the name has been taken while we worked.
        linkSync(this.#temporaryPath, this.name);
        return;
      } catch (error) {
        if (systemCode(error) === "EEXIST") throw alreadyExists(this.name);
        // The file system has no hard links. Looking just before the rename is the next best thing.
      }
    }
    checkTarget(this.name, this.#options.replace);
    renameSync(this.#temporaryPath, this.name);
  }
}

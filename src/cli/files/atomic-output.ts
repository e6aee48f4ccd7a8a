import {
  type BigIntStats,
  closeSync,
  fstatSync,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  renameSync,
} from "node:fs";
import { dirname } from "node:path";
import { blame, describeError, FileError, systemCode, uninterrupted } from "../errors.js";
import { reportWarning } from "../terminal/messages.js";
import {
  createTemporary,
  discardTemporary,
  forgetTemporary,
  removeTemporary,
  spareTemporary,
} from "./cleanup.js";
import { FileWriter } from "./file-writer.js";
import { applyMetadata, type Metadata, makePrivate, PRIVATE } from "./metadata.js";
import { temporaryName } from "./names.js";
import type { Output } from "./output.js";
import { rawName } from "./raw-names.js";
import { heedSignals, heedSignalsWhenDue } from "./waiting.js";

export interface AtomicOptions {
  replace: boolean;
  durable: boolean;
  sparse: boolean;
  live: boolean;
  /** The owner, mode and times to give it. */
  source: Metadata | undefined;
}

export function alreadyExists(path: string): FileError {
  return new FileError(path, "already exists; use -f only if you no longer need what it holds");
}

function checkTarget(path: string, replace: boolean): void {
  const existing = lstatSync(rawName(path), { throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isFile() && !existing.isSymbolicLink()) throw new FileError(path, "is not a regular file");
  if (!replace) throw alreadyExists(path);
}

/** How systems say that a directory may not be opened, or that they have no way to sync one. */
const CANNOT_SYNC: unknown[] = ["EACCES", "EPERM", "EISDIR", "EINVAL", "EBADF", "ENOTSUP", "ENOSYS", "EROFS"];

/** A sync that is not to be had is done without. One that was tried and failed puts the file in doubt. */
export function syncDirectory(path: string): void {
  try {
    const descriptor = uninterrupted(() => openSync(rawName(path), "r"));
    try {
      uninterrupted(() => fsyncSync(descriptor));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (!CANNOT_SYNC.includes(systemCode(error))) throw error;
  }
}

/** A regular file that is written under a private name, and gets its real one only when it is complete. */
export class AtomicOutput implements Output {
  readonly name: string;
  readonly kind = "other";
  readonly prompt = true;
  readonly isOwn = true;
  readonly durable: boolean;
  readonly #options: AtomicOptions;
  readonly #temporaryPath: string;
  readonly #descriptor: number;
  readonly #writer: FileWriter;
  /** Without a source: the mode that the umask, or the folder's default ACL, gives a new file. */
  readonly #newMode: number | undefined;
  #open = true;

  constructor(path: string, options: AtomicOptions) {
    this.name = path;
    this.durable = options.durable;
    this.#options = options;
    this.#temporaryPath = temporaryName(dirname(path));
    this.#descriptor = createTemporary(this.#temporaryPath, options.source ? PRIVATE : 0o666);
    this.#newMode = options.source ? undefined : makePrivate(this.#descriptor);
    this.#writer = new FileWriter(this.#descriptor, options.sparse);
  }

  write(bytes: Uint8Array): void {
    try {
      this.#writer.write(bytes);
      // What comes from a pipe may have no sequel for hours.
      if (!this.#options.source) this.#writer.flush();
      if (this.#options.live) spareTemporary(this.#temporaryPath, () => this.#salvage());
    } catch (error) {
      throw blame(this.name, error);
    }
  }

  temporaryFile(): BigIntStats {
    return fstatSync(this.#descriptor, { bigint: true });
  }

  async commit(check?: (descriptor: number) => Promise<void>): Promise<void> {
    const { source } = this.#options;
    this.#writer.end();
    // Before the times are set, since reading changes one of them.
    await check?.(this.#descriptor);
    applyMetadata(this.#descriptor, source ?? this.#newMode, (what, error) => {
      // Some file systems have no such thing, and the data matters more.
      reportWarning(`${this.name}: cannot set the ${what}: ${describeError(error)}`);
    });
    if (this.durable) uninterrupted(() => fsyncSync(this.#descriptor));
    this.#open = false;
    closeSync(this.#descriptor);
    // Ctrl-C also ends the program that feeds us, and that must not pass for the end of the data.
    await (source && !this.durable ? heedSignalsWhenDue() : heedSignals());
    this.#moveIntoPlace(this.#options.replace);
    if (this.durable) syncDirectory(dirname(this.name));
  }

  async release(): Promise<void> {
    discardTemporary(this.#temporaryPath);
    if (this.#open) {
      try {
        closeSync(this.#descriptor);
      } catch {
        // The file is being thrown away because of an earlier failure, and that is the one to report.
      }
    }
  }

  /** Keeps an unfinished file: under its name if that is free, since it must not replace a whole one. */
  #salvage(): void {
    let place = this.name;
    try {
      if (this.#open) applyMetadata(this.#descriptor, this.#newMode, () => {});
      this.#moveIntoPlace(false);
    } catch {
      place = this.#temporaryPath;
      forgetTemporary(place);
    }
    reportWarning(`${place}: is unfinished, but kept; ans -d --recover restores what was written`);
  }

  #moveIntoPlace(replace: boolean): void {
    const [from, to] = [rawName(this.#temporaryPath), rawName(this.name)];
    if (!replace) {
      try {
        // Unlike a rename, this fails if the name has been taken while we worked.
        linkSync(from, to);
        removeTemporary(this.#temporaryPath);
        return;
      } catch (error) {
        if (systemCode(error) === "EEXIST") throw alreadyExists(this.name);
        // The file system has no hard links. Looking just before the rename is the next best thing.
      }
    }
    checkTarget(this.name, replace);
    renameSync(from, to);
    forgetTemporary(this.#temporaryPath);
  }
}

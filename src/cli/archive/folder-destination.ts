// Unpacking members into a folder. Nothing is ever written outside it: a name with `..` is refused, every folder on
// the way must be a real one, and an existing file is replaced by renaming, never opened.
import {
  type BigIntStats,
  closeSync,
  constants,
  fchmodSync,
  fstatSync,
  lchownSync,
  linkSync,
  lstatSync,
  lutimesSync,
  mkdirSync,
  openSync,
  renameSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { dirname } from "node:path";
import { describeError, FileError } from "../errors.js";
import { AtomicOutput, alreadyExists } from "../files/atomic-output.js";
import { applyMetadata, type Metadata, toTime } from "../files/metadata.js";
import { inDirectory, temporaryName } from "../files/names.js";
import { rawName } from "../files/raw-names.js";
import type { Entry } from "./archive-reader.js";
import { type Destination, refuseUnreadable } from "./extraction.js";
import { normalName } from "./member.js";
import type { Reporter } from "./reporter.js";
import type { TarMember } from "./tar-reader.js";

const SET_ID = 0o6000;
/** On a folder these give nobody any power, and the sticky bit protects its files. */
const SET_GROUP_AND_STICKY = 0o3000;
const PRIVATE_FOLDER = 0o700;
/** Linux takes no longer path. Refusing one at once spares making its thousands of folders. */
const MAX_PATH = 4096;

export interface FolderOptions {
  /** Undefined for the current folder. It is made if it is missing. */
  root: string | undefined;
  force: boolean;
  sparse: boolean;
  /** What an existing file is to this run, such as "archive", if it must not be replaced. */
  roleOf(status: BigIntStats): string | undefined;
}

function metadataOf({ mode, uid, gid, mtime, mtimeFraction }: TarMember): Metadata {
  const mtimeNs = (BigInt(mtime) * 1_000_000n + BigInt(Math.round(mtimeFraction * 1e6))) * 1000n;
  return { mode, uid, gid, mtimeNs, atimeNs: BigInt(Date.now()) * 1_000_000n };
}

function entryAt(path: string): BigIntStats | undefined {
  return lstatSync(rawName(path), { bigint: true, throwIfNoEntry: false });
}

/** The name as a path inside the folder. */
function confine(name: string): string {
  if (name.split("/").includes("..")) throw new Error('is not extracted, because its name contains ".."');
  if (process.platform === "win32" && /[\\:]/.test(name))
    throw new Error("is not extracted, because Windows does not allow its name");
  return normalName(name);
}

export class FolderDestination implements Destination {
  readonly #options: FolderOptions;
  readonly #reporter: Reporter;
  /** The folders known to be real, and whether this run made them. A folder is never replaced, so that stays true. */
  readonly #folders = new Map<string, { isNew: boolean }>();
  /** The other names that this run has made. A later member of the same name replaces the earlier, as in tar. */
  readonly #written = new Set<string>();
  /** Modes and times wait until a folder has been filled. */
  readonly #unfinished = new Map<string, Metadata>();
  readonly #warnings = new Set<string>();

  constructor(options: FolderOptions, reporter: Reporter) {
    this.#options = options;
    this.#reporter = reporter;
  }

  get hasWritten(): boolean {
    return this.#written.size > 0;
  }

  async put(entry: Entry): Promise<void> {
    const { member } = entry;
    const name = confine(member.name);
    refuseUnreadable(member);
    if (member.name.startsWith("/"))
      this.#warnOnce(member, "absolute names are extracted without their first /");
    if (member.hasAclOrAttributes)
      this.#warnOnce(member, "ACLs and extended attributes are not restored; use tar -I ans -xf for those");
    switch (member.type) {
      case "directory":
        return this.#putFolder(name, member);
      case "file":
        return this.#putFile(name, entry);
      case "symlink":
        return this.#putLink(name, (path) => this.#makeSymlink(path, member));
      case "hardlink":
        return this.#putLink(name, (path) =>
          linkSync(rawName(this.#pathOf(confine(member.linkTarget))), rawName(path)),
        );
      default:
        return this.#reporter.warn(
          member.name,
          `skipped, because ans makes no special files (${member.type}); use tar -I ans -xf`,
        );
    }
  }

  /** Gives the folders their modes and times. The deepest come first, since a mode may shut us out. */
  finish(): void {
    for (const [name, metadata] of [...this.#unfinished].sort(([a], [b]) => b.length - a.length)) {
      const path = this.#pathOf(name);
      try {
        const descriptor = openSync(
          rawName(path),
          constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW,
        );
        applyMetadata(descriptor, metadata, (what, error) =>
          this.#reporter.warn(path, `cannot set the ${what}: ${describeError(error)}`),
        );
        const special = Number(metadata.mode) & SET_GROUP_AND_STICKY;
        if (special) fchmodSync(descriptor, fstatSync(descriptor).mode | special);
        closeSync(descriptor);
      } catch (error) {
        this.#reporter.warn(path, `cannot set the mode and time: ${describeError(error)}`);
      }
    }
  }

  #pathOf(name: string): string {
    const { root } = this.#options;
    return root === undefined ? name || "." : inDirectory(root, name);
  }

  #warnOnce({ name }: TarMember, message: string): void {
    if (!this.#warnings.has(message)) this.#reporter.warn(name, message);
    this.#warnings.add(message);
  }

  /** Makes sure that `name`, and each folder on the way to it, is a real folder. */
  #enterFolder(name: string, mode?: number): { isNew: boolean } {
    let folder = this.#folders.get(name);
    if (folder) return folder;
    const path = this.#pathOf(name);
    if (name === "") {
      // The user chose this one, so it may be a symlink.
      folder = { isNew: mkdirSync(rawName(path), { recursive: true }) !== undefined };
    } else {
      const existing = this.#entryInFolder(name);
      if (existing?.isSymbolicLink()) throw new Error(`is not extracted, because ${path} is a symlink`);
      if (existing && !existing.isDirectory())
        throw new Error(`is not extracted, because ${path} is not a folder`);
      if (!existing) mkdirSync(rawName(path), mode);
      folder = { isNew: !existing };
    }
    this.#folders.set(name, folder);
    return folder;
  }

  /** Enters the folder of `name`, and gives what is there under that name. */
  #entryInFolder(name: string): BigIntStats | undefined {
    if (name.length > MAX_PATH) throw new Error("the name is too long");
    this.#enterFolder(name.slice(0, Math.max(name.lastIndexOf("/"), 0)));
    return entryAt(this.#pathOf(name));
  }

  /** Throws unless what has the name now may be replaced. */
  #checkReplaceable(name: string, existing: BigIntStats): void {
    const path = this.#pathOf(name);
    const role = this.#options.roleOf(existing);
    if (role) throw new FileError(path, `is the ${role}, and is not replaced`);
    if (existing.isDirectory()) throw new FileError(path, "is a folder, and is not replaced");
    if (!this.#options.force && !this.#written.has(name)) throw alreadyExists(path);
  }

  #putFolder(name: string, member: TarMember): void {
    const existing = name === "" ? undefined : this.#entryInFolder(name);
    if (existing && !existing.isDirectory()) {
      this.#checkReplaceable(name, existing);
      unlinkSync(rawName(this.#pathOf(name)));
    }
    const { isNew } = this.#enterFolder(name, PRIVATE_FOLDER);
    if (isNew || (this.#options.force && name !== "")) this.#unfinished.set(name, metadataOf(member));
  }

  /** Returns whether the name is taken by something that is to be replaced. */
  #prepareName(name: string): boolean {
    const existing = this.#entryInFolder(name);
    if (existing) this.#checkReplaceable(name, existing);
    return existing !== undefined;
  }

  async #putFile(name: string, { member, readContent }: Entry): Promise<void> {
    const replace = this.#prepareName(name);
    const output = new AtomicOutput(this.#pathOf(name), {
      replace,
      durable: false,
      live: false,
      sparse: this.#options.sparse,
      source: metadataOf(member),
    });
    try {
      await readContent((bytes) => output.write(bytes));
      await output.commit();
    } finally {
      await output.release();
    }
    this.#written.add(name);
    if (member.mode & SET_ID)
      this.#reporter.warn(member.name, "its set-user-ID or set-group-ID bit is not restored");
  }

  #putLink(name: string, make: (path: string) => void): void {
    const path = this.#pathOf(name);
    if (this.#prepareName(name)) {
      const temporary = temporaryName(dirname(path));
      try {
        make(temporary);
        renameSync(rawName(temporary), rawName(path));
      } finally {
        // Renaming does nothing if both names are already links to one file.
        if (entryAt(temporary)) unlinkSync(rawName(temporary));
      }
    } else {
      make(path);
    }
    this.#written.add(name);
  }

  #makeSymlink(path: string, member: TarMember): void {
    const { atimeNs, mtimeNs } = metadataOf(member);
    symlinkSync(rawName(member.linkTarget), rawName(path));
    lutimesSync(rawName(path), toTime(atimeNs, 1n), toTime(mtimeNs, 1n));
    try {
      lchownSync(rawName(path), member.uid, member.gid);
    } catch {
      // As with files, the owner comes back only where we may give things away.
    }
  }
}

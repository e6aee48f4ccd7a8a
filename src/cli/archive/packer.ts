// `-a`: turning files into the members of a tar.
import { type BigIntStats, readlinkSync } from "node:fs";
import { describeError } from "../errors.js";
import { hasChanged } from "../files/finish-input.js";
import { fileKey } from "../files/identity.js";
import { Input } from "../files/input.js";
import { fromBytes, rawName } from "../files/raw-names.js";
import { heedSignalsWhenDue } from "../files/waiting.js";
import type { ArchiveWriter } from "./archive-writer.js";
import type { FoundFile } from "./find-files.js";
import { MAX_MODE } from "./index-format.js";
import { endOf } from "./member.js";
import type { Reporter } from "./reporter.js";
import { encodeHeaders, type NewMember } from "./tar-header.js";

const ZEROS = new Uint8Array(1 << 16);
const MAX_READ = 1 << 20;

/** A member that is ready to be written, and its file if it has content. */
interface Prepared {
  member: NewMember;
  input?: Input;
}

export class Packer {
  readonly #writer: ArchiveWriter;
  readonly #reporter: Reporter;
  readonly #isOutput: (status: BigIntStats) => boolean;
  /** The name under which each file that has several was stored first. */
  readonly #firstNames = new Map<string, string>();

  constructor(writer: ArchiveWriter, reporter: Reporter, isOutput: (status: BigIntStats) => boolean) {
    this.#writer = writer;
    this.#reporter = reporter;
    this.#isOutput = isOutput;
  }

  /** A file that cannot be read is reported. Only a failure to write the archive is thrown. */
  async add(file: FoundFile): Promise<void> {
    const prepared = await this.#prepare(file).catch((error: unknown) =>
      this.#reporter.fail(file.path, error),
    );
    if (!prepared) return;
    const { input } = prepared;
    const writer = this.#writer;
    try {
      await this.#reporter.announce(prepared.member.name);
      const headers = encodeHeaders(prepared.member);
      const member = { ...prepared.member, offset: writer.position, headerBytes: headers.length };
      await writer.write(headers);
      await writer.addMember(member, async () => input && this.#copyContent(input, member.size));
      await this.#writeZeros(endOf(member) - writer.position);
    } finally {
      input?.close();
    }
    await this.#advance();
  }

  async #prepare({ path, name, status: entry }: FoundFile): Promise<Prepared | undefined> {
    const describe = (type: NewMember["type"], status = entry, linkTarget = ""): NewMember => ({
      name: type === "directory" ? `${name || "."}/` : name,
      type,
      linkTarget,
      mode: Number(status.mode) & MAX_MODE,
      mtime: Math.floor(Number(status.mtimeMs) / 1000),
      size: type === "file" ? Number(status.size) : 0,
      uid: Number(status.uid),
      gid: Number(status.gid),
    });
    if (entry.isDirectory()) return { member: describe("directory") };
    const firstName = entry.nlink > 1 ? this.#firstNames.get(fileKey(entry)) : undefined;
    if (firstName !== undefined) return { member: describe("hardlink", entry, firstName) };
    if (entry.isSymbolicLink()) {
      const target = fromBytes(readlinkSync(rawName(path), "buffer"));
      if (entry.nlink > 1) this.#firstNames.set(fileKey(entry), name);
      return { member: describe("symlink", entry, target) };
    }
    if (entry.isFIFO()) return { member: describe("fifo") };
    if (!entry.isFile() || this.#isOutput(entry)) {
      const what = entry.isFile() ? "the archive itself" : entry.isSocket() ? "a socket" : "a device";
      this.#reporter.warn(path, `left out, because it is ${what}`);
      return undefined;
    }
    const input = await Input.open(path, entry);
    input.progress.stop();
    if (entry.nlink > 1) this.#firstNames.set(fileKey(input.status), name);
    return { member: describe("file", input.status), input };
  }

  /** The header has promised `size` bytes, so exactly that many are written, whatever happens to the file. */
  async #copyContent(input: Input, size: number): Promise<void> {
    let cause = "it has fewer bytes than its size said";
    const read = (most: number): Promise<Uint8Array> =>
      input.read(Math.min(most, MAX_READ)).catch((error: unknown) => {
        cause = describeError(error);
        return ZEROS.subarray(0, 0);
      });
    while (input.position < size) {
      const bytes = await read(size - input.position);
      if (bytes.length === 0) {
        this.#reporter.fail(
          input.name,
          `${cause}, so zeros stand for its last ${size - input.position} bytes`,
        );
        return this.#writeZeros(size - input.position);
      }
      await this.#writer.write(bytes);
      await this.#advance();
    }
    if ((await read(1)).length > 0)
      this.#reporter.warn(
        input.name,
        `grew while it was being read; only its first ${size} bytes are stored`,
      );
    else if (hasChanged(input)) this.#reporter.warn(input.name, "changed while it was being read");
  }

  async #writeZeros(count: number): Promise<void> {
    for (let left = count; left > 0; left -= ZEROS.length) await this.#writer.write(ZEROS.subarray(0, left));
  }

  #advance(): Promise<void> | undefined {
    this.#reporter.progress?.update(this.#writer.position);
    return heedSignalsWhenDue();
  }
}

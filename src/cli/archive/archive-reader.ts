// Finding an archive's members: by its index where that can be reached, and otherwise by reading through the tar.
import { AnsError } from "../../base/errors.js";
import type { Sink } from "../../node/context.js";
import { blame, FileError } from "../errors.js";
import type { Input } from "../files/input.js";
import { isForeign } from "../files/pass-through.js";
import { type Restoring, restore } from "../files/restore.js";
import { readAfterTar } from "./after-tar.js";
import { ByteStream } from "./byte-stream.js";
import {
  type Index,
  IndexWriter,
  indexOffsetIn,
  MAX_INDEX_BYTES,
  parseIndex,
  TRAILER_BYTES,
} from "./index-format.js";
import { END_BYTES, endOf, isSameMember, type Member } from "./member.js";
import { RandomAccess, type Range } from "./random-access.js";
import type { Reporter } from "./reporter.js";
import { readContent, readTar, TarError, type TarMember } from "./tar-reader.js";

/** A member, whose content can be read until the next member is asked for. */
export interface Entry {
  member: TarMember;
  readContent(sink: Sink): Promise<void>;
}

/** A fault of the archive, after which no more of it can be read. */
export class ArchiveError extends FileError {}

type Indexed = Index & { original: RandomAccess };

/** Undefined if there is no index to use. If that is for a fault, reading through will come to it and report it. */
async function loadIndex(input: Input, flags: Restoring): Promise<Indexed | undefined> {
  if (input.knownSize() === undefined || (await isForeign(input))) return undefined;
  try {
    const original = await RandomAccess.open(input, flags);
    const end = original.size;
    const start = indexOffsetIn(await original.read({ start: Math.max(end - TRAILER_BYTES, 0), end }));
    if (start === undefined || start >= end || end - start > MAX_INDEX_BYTES) return undefined;
    const index = parseIndex(await original.read({ start, end }), start);
    if (typeof index !== "object" || index.membersEnd + END_BYTES > start) return undefined;
    // `tar -r` writes new members over the closing zeros, and may leave the old index whole.
    const closing = await original.read({ start: index.membersEnd, end: index.membersEnd + END_BYTES });
    return closing.some(Boolean) ? undefined : { ...index, original };
  } catch (error) {
    if (error instanceof AnsError) return undefined;
    throw error;
  }
}

function rangesOf(members: readonly Member[]): Range[] {
  const ranges: Range[] = [];
  for (const member of members) {
    const last = ranges.at(-1);
    if (last?.end === member.offset) last.end = endOf(member);
    else ranges.push({ start: member.offset, end: endOf(member) });
  }
  return ranges;
}

function disagreement(member: Member | undefined): Error {
  return new Error(`the index disagrees with the tar${member ? ` about ${member.name}` : ""}`);
}

export class ArchiveReader {
  readonly #input: Input;
  readonly #flags: Restoring;
  readonly #reporter: Reporter;
  readonly #index: Indexed | undefined;
  /** The members that were met on reading through. */
  #met: IndexWriter | undefined;

  /** The index is of no use to a caller who wants the content of every member. */
  static async open(
    input: Input,
    flags: Restoring,
    reporter: Reporter,
    usesIndex: boolean,
  ): Promise<ArchiveReader> {
    return new ArchiveReader(input, flags, reporter, usesIndex ? await loadIndex(input, flags) : undefined);
  }

  private constructor(input: Input, flags: Restoring, reporter: Reporter, index: Indexed | undefined) {
    this.#input = input;
    // That limit is for the members that come out, and not for the tar around them.
    this.#flags = { ...flags, maxOutput: undefined };
    this.#reporter = reporter;
    this.#index = index;
  }

  /** Whether `entries` may be called more than once. */
  get canRewind(): boolean {
    return this.#input.seekable;
  }

  /** Every member, if there is an index. Otherwise, those that have been read through. */
  knownMembers(): Iterable<Member> {
    return (this.#index ?? this.#met)?.members() ?? [];
  }

  /** Calls `visit` for every member, without reading the tar if there is an index. */
  async list(visit: (member: Member) => Promise<void> | undefined): Promise<void> {
    if (this.#index) for (const member of this.#index.members()) await visit(member);
    else for await (const { member } of this.#readThrough(() => true)) await visit(member);
  }

  /** The wanted members, in the tar's order. */
  entries(isWanted: (member: Member) => boolean): AsyncGenerator<Entry> {
    return this.#index ? this.#readByIndex(this.#index, isWanted) : this.#readThrough(isWanted);
  }

  /** The bytes of the wanted members, side by side, are a tar too. Each of its headers must match the index. */
  async *#readByIndex(index: Indexed, isWanted: (member: Member) => boolean): AsyncGenerator<Entry> {
    const wanted: Member[] = [];
    for (const member of index.members()) if (isWanted(member)) wanted.push(member);
    const stream = new ByteStream((sink) => index.original.decode(rangesOf(wanted), sink));
    const tar = readTar(stream);
    try {
      for (const listed of wanted) {
        const { value: member } = await tar.next().catch((error: unknown) => {
          throw error instanceof TarError ? disagreement(listed) : error;
        });
        if (!member || !isSameMember(member, listed)) throw disagreement(listed);
        yield { ...this.#entryFor(stream, member), member: { ...member, offset: listed.offset } };
      }
    } finally {
      await stream.close();
    }
  }

  async *#readThrough(isWanted: (member: Member) => boolean): AsyncGenerator<Entry> {
    const input = this.#input;
    const met = this.#met ? undefined : new IndexWriter();
    this.#met ??= met;
    if (input.seekable) input.position = 0;
    const stream = new ByteStream((sink) => restore(input, this.#flags, sink, "decode"));
    const warn = met && ((message: string): void => this.#reporter.warn(input.name, message));
    try {
      for await (const member of readTar(stream, warn)) {
        met?.add(member);
        if (isWanted(member)) yield this.#entryFor(stream, member);
      }
      if (met) await this.#checkEnd(stream);
    } finally {
      await stream.close();
    }
  }

  async #checkEnd(stream: ByteStream): Promise<void> {
    const { name } = this.#input;
    // Every chunk of ours is verified before it is read, so a fault after the last member has harmed none of them.
    const rest = await readAfterTar(stream).catch((error: unknown) => {
      if (!(error instanceof AnsError)) throw error;
      this.#reporter.warn(
        name,
        `every member is intact, but the index or other data after them is not: ${error.message}`,
      );
    });
    if (rest === "other data")
      this.#reporter.warn(name, "the data after the end of the tar is not a valid index, and is ignored");
    if (typeof rest !== "object") return;
    const listed = rest.members()[Symbol.iterator]();
    for (const member of this.knownMembers()) {
      const { value } = listed.next();
      if (!value)
        return this.#reporter.warn(name, "the index is out of date, and is ignored; ans --index replaces it");
      if (!isSameMember(member, value)) throw disagreement(member);
    }
    const { value: surplus } = listed.next();
    if (surplus) throw disagreement(surplus);
  }

  #entryFor(stream: ByteStream, member: TarMember): Entry {
    return {
      member,
      readContent: (sink) =>
        readContent(stream, member, sink).catch((error: unknown) => {
          // What the sink throws names its own file.
          if (error instanceof FileError) throw error;
          throw new ArchiveError(this.#input.name, blame(`cannot read ${member.name}`, error).message);
        }),
    };
  }
}

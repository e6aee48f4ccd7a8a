// The index that follows a tar. docs/archives.md specifies it.
import { ByteReader, signedVarint, varint } from "../../base/bytes.js";
import { AnsError, corrupt } from "../../base/errors.js";
import { fromBytes, toBytes } from "../files/raw-names.js";
import {
  BLOCK,
  endOf,
  isLink,
  type Member,
  type MemberType,
  mustBeEmpty,
  TYPE_CODES,
  wholeBlocks,
} from "./member.js";

const MAGIC = Buffer.from("ANSINDEX");
const VERSION = 1;
/** The offset of the index, in 8 bytes, and the magic again. */
export const TRAILER_BYTES = 8 + MAGIC.length;
/** The index is held in memory. This is enough for about ten million members. */
export const MAX_INDEX_BYTES = 1 << 28;
/** A name or a link's target is shorter than this. */
const NAME_LIMIT = 1 << 23;
export const MAX_MODE = 0o7777;
/** In either direction from 1970: the range of a `Date`. */
export const MAX_MTIME = 8_640_000_000_000;

/** In the order in which they are stored. Like values side by side compress better than whole rows do. */
const COLUMNS = [
  "types",
  "headerBlocks",
  "modes",
  "mtimes",
  "sizes",
  "prefixLengths",
  "nameEndings",
  "linkTargets",
] as const;
type Columns<Column> = Record<(typeof COLUMNS)[number], Column>;

function makeColumns<Column>(make: () => Column): Columns<Column> {
  return Object.fromEntries(COLUMNS.map((name) => [name, make()])) as Columns<Column>;
}

const typeByCode = new Map(
  Object.entries(TYPE_CODES).map(([type, code]) => [code.charCodeAt(0), type as MemberType]),
);

class ColumnWriter {
  #buffer = Buffer.alloc(256);
  #length = 0;

  get bytes(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  add(bytes: ArrayLike<number>): void {
    const end = this.#length + bytes.length;
    if (end > this.#buffer.length) this.#buffer = Buffer.concat([this.bytes], 2 * end);
    this.#buffer.set(bytes, this.#length);
    this.#length = end;
  }

  addText(bytes: Uint8Array): void {
    this.add(bytes);
    this.add([0]);
  }
}

export class IndexWriter {
  readonly #columns = makeColumns(() => new ColumnWriter());
  #previousName: Uint8Array = Buffer.alloc(0);
  #previousMtime = 0;

  /** Members must come in the tar's order. */
  add({ name, type, mode, mtime, size, linkTarget, headerBytes }: Member): void {
    const columns = this.#columns;
    const nameBytes = toBytes(name);
    let shared = 0;
    while (shared < nameBytes.length && nameBytes[shared] === this.#previousName[shared]) shared++;
    columns.types.add([TYPE_CODES[type].charCodeAt(0)]);
    columns.headerBlocks.add(varint(headerBytes / BLOCK));
    columns.modes.add(varint(mode));
    columns.mtimes.add(signedVarint(mtime - this.#previousMtime));
    columns.sizes.add(varint(size));
    columns.prefixLengths.add(varint(shared));
    columns.nameEndings.addText(nameBytes.subarray(shared));
    if (isLink(type)) columns.linkTargets.addText(toBytes(linkTarget));
    this.#previousName = nameBytes;
    this.#previousMtime = mtime;
  }

  /** The index, to be written at `offset`. */
  finish(offset: number): Buffer {
    const columns = COLUMNS.map((name) => this.#columns[name].bytes);
    const parts = [
      MAGIC,
      Uint8Array.of(VERSION, COLUMNS.length),
      ...columns.flatMap((bytes) => [Buffer.from(varint(bytes.length)), bytes]),
    ];
    const index = Buffer.concat(
      parts,
      wholeBlocks(parts.reduce((sum, { length }) => sum + length, TRAILER_BYTES)),
    );
    index.writeBigUInt64LE(BigInt(offset), index.length - TRAILER_BYTES);
    index.set(MAGIC, index.length - MAGIC.length);
    return index;
  }

  /** The members added so far. */
  members(): Iterable<Member> {
    return readMembers(this.finish(0));
  }
}

export function startsIndex(bytes: Uint8Array): boolean {
  return MAGIC.equals(bytes.subarray(0, MAGIC.length));
}

/** Where the index starts, if these last bytes of an original are the end of one. */
export function indexOffsetIn(ending: Buffer): number | undefined {
  if (ending.length < TRAILER_BYTES || !MAGIC.equals(ending.subarray(-MAGIC.length))) return undefined;
  return Number(ending.readBigUInt64LE(ending.length - TRAILER_BYTES));
}

/** A name or a link's target, in a buffer that is used again for the next. */
class Text {
  length = 0;
  #bytes = Buffer.alloc(256);

  /** Keeps the first `kept` bytes, and adds those of `column` up to a zero. */
  read(column: ByteReader, kept: number): void {
    this.length = kept;
    for (let byte = column.byte(); byte !== 0; byte = column.byte()) {
      if (this.length + 1 >= NAME_LIMIT) throw corrupt("an index has too long a name");
      if (this.length === this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * this.length);
      this.#bytes[this.length++] = byte;
    }
  }

  toString(): string {
    return fromBytes(this.#bytes, this.length);
  }
}

/** Steps through the members of an index, and checks each. It allocates nothing until a member is asked for. */
class Cursor {
  /** Where the current member ends. */
  end = 0;
  readonly #columns: Columns<ByteReader>;
  readonly #fields = { type: "other" as MemberType, mode: 0, mtime: 0, size: 0, offset: 0, headerBytes: 0 };
  readonly #name = new Text();
  readonly #linkTarget = new Text();

  constructor(index: Buffer) {
    const reader = new ByteReader(index.subarray(MAGIC.length + 1, -TRAILER_BYTES));
    const columnCount = reader.byte();
    if (columnCount < COLUMNS.length) throw corrupt("an index has too few columns");
    this.#columns = makeColumns(() => new ByteReader(reader.take(reader.varint())));
    // A later release may add columns.
    for (let column = COLUMNS.length; column < columnCount; column++) reader.take(reader.varint());
    if (reader.remaining >= BLOCK || reader.take(reader.remaining).some(Boolean))
      throw corrupt("an index has wrong padding");
  }

  /** Moves to the next member, and returns whether there is one. */
  advance(): boolean {
    const columns = this.#columns;
    const fields = this.#fields;
    if (columns.types.remaining === 0) {
      if (COLUMNS.some((name) => columns[name].remaining > 0))
        throw corrupt("an index has columns of different lengths");
      return false;
    }
    const type = typeByCode.get(columns.types.byte());
    const prefixLength = columns.prefixLengths.varint();
    if (!type || prefixLength > this.#name.length) throw corrupt("an index has an impossible member");
    fields.type = type;
    fields.offset = this.end;
    fields.headerBytes = columns.headerBlocks.varint() * BLOCK;
    fields.mode = columns.modes.varint();
    fields.mtime += columns.mtimes.signed();
    fields.size = columns.sizes.varint();
    this.#name.read(columns.nameEndings, prefixLength);
    if (isLink(type)) this.#linkTarget.read(columns.linkTargets, 0);
    this.end = endOf(fields);
    // A name lies within its headers. So however names repeat, reading them takes no longer than reading the tar.
    if (
      this.#name.length >= fields.headerBytes ||
      !Number.isSafeInteger(this.end) ||
      (mustBeEmpty(type) && fields.size > 0) ||
      fields.mode > MAX_MODE ||
      Math.abs(fields.mtime) > MAX_MTIME
    )
      throw corrupt("an index has an impossible member");
    return true;
  }

  member(): Member {
    const { type, mode, mtime, size, offset, headerBytes } = this.#fields;
    const linkTarget = isLink(type) ? this.#linkTarget.toString() : "";
    return { name: this.#name.toString(), linkTarget, type, mode, mtime, size, offset, headerBytes };
  }
}

function* readMembers(index: Buffer): Generator<Member> {
  for (const cursor = new Cursor(index); cursor.advance(); ) yield cursor.member();
}

export interface Index {
  members(): Iterable<Member>;
  /** Where the last member ends. */
  membersEnd: number;
}

/**
 * Reads the bytes from `offset` to the end of an original. Undefined if they are not a whole and valid index.
 * It is for the caller to check that the tar ends at `membersEnd`.
 */
export function parseIndex(bytes: Buffer, offset: number): Index | "newer version" | undefined {
  const isWholeBlocks = offset % BLOCK === 0 && bytes.length % BLOCK === 0;
  if (!isWholeBlocks || !startsIndex(bytes) || indexOffsetIn(bytes) !== offset) return undefined;
  if (bytes[MAGIC.length] > VERSION) return "newer version";
  if (bytes[MAGIC.length] < VERSION) return undefined;
  try {
    const cursor = new Cursor(bytes);
    while (cursor.advance());
    return { members: () => readMembers(bytes), membersEnd: cursor.end };
  } catch (error) {
    if (error instanceof AnsError) return undefined;
    throw error;
  }
}

// The index that follows a tar. docs/archives.md specifies it.
import { ByteReader, signedVarint, varint } from "../../base/bytes.js";
import { AnsError, corrupt } from "../../base/errors.js";
import { fromBytes, toBytes } from "../files/raw-names.js";
import { BLOCK, endOf, isLink, type Member, type MemberType, TYPE_CODES, wholeBlocks } from "./member.js";

const MAGIC = Buffer.from("ANSINDEX");
const VERSION = 1;
/** The offset of the index, in 8 bytes, and the magic again. */
export const TRAILER_BYTES = 8 + MAGIC.length;
/** The index is held in memory. This is enough for about ten million members. */
export const MAX_INDEX_BYTES = 1 << 28;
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
      Uint8Array.of(VERSION),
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
    return readMembers(splitColumns(this.finish(0)));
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

function splitColumns(index: Buffer): Columns<Uint8Array> {
  const reader = new ByteReader(index.subarray(MAGIC.length + 1, -TRAILER_BYTES));
  const columns = makeColumns(() => reader.take(reader.varint()));
  if (reader.remaining >= BLOCK || reader.take(reader.remaining).some(Boolean))
    throw corrupt("an index has wrong padding");
  return columns;
}

/** A member whose name is not yet joined to the start of the name before it. */
type Row = Omit<Member, "name" | "linkTarget"> & {
  prefixLength: number;
  nameEnding: Uint8Array;
  linkTarget: Uint8Array | undefined;
};

function* readRows(columns: Columns<Uint8Array>): Generator<Row> {
  const readers = Object.fromEntries(
    COLUMNS.map((name) => [name, new ByteReader(columns[name])]),
  ) as Columns<ByteReader>;
  const takeText = (name: "nameEndings" | "linkTargets"): Uint8Array => {
    const start = columns[name].length - readers[name].remaining;
    while (readers[name].byte() !== 0);
    return columns[name].subarray(start, -readers[name].remaining - 1);
  };
  for (let offset = 0, mtime = 0, nameLength = 0; readers.types.remaining > 0; ) {
    const type = typeByCode.get(readers.types.byte());
    const headerBytes = readers.headerBlocks.varint() * BLOCK;
    const mode = readers.modes.varint();
    const size = readers.sizes.varint();
    const prefixLength = readers.prefixLengths.varint();
    const nameEnding = takeText("nameEndings");
    mtime += readers.mtimes.signed();
    // A name lies within its headers. So however names repeat, reading them takes no longer than reading the tar.
    const isNameSound = prefixLength <= nameLength && prefixLength + nameEnding.length < headerBytes;
    if (!type || !isNameSound || mode > MAX_MODE || Math.abs(mtime) > MAX_MTIME)
      throw corrupt("an index has an impossible member");
    const linkTarget = isLink(type) ? takeText("linkTargets") : undefined;
    const row = { type, mode, mtime, size, offset, headerBytes, prefixLength, nameEnding, linkTarget };
    yield row;
    nameLength = prefixLength + nameEnding.length;
    offset = endOf(row);
  }
  if (COLUMNS.some((name) => readers[name].remaining > 0))
    throw corrupt("an index has columns of different lengths");
}

function* readMembers(columns: Columns<Uint8Array>): Generator<Member> {
  let name = Buffer.alloc(256);
  for (const {
    type,
    mode,
    mtime,
    size,
    offset,
    headerBytes,
    prefixLength,
    nameEnding,
    linkTarget,
  } of readRows(columns)) {
    const length = prefixLength + nameEnding.length;
    if (length > name.length) name = Buffer.concat([name], 2 * length);
    name.set(nameEnding, prefixLength);
    yield {
      name: fromBytes(name.subarray(0, length)),
      linkTarget: linkTarget ? fromBytes(Buffer.from(linkTarget)) : "",
      type,
      mode,
      mtime,
      size,
      offset,
      headerBytes,
    };
  }
}

export interface Index {
  members(): Iterable<Member>;
  /** Where the last member ends. */
  membersEnd: number;
}

/** Reads the bytes from `offset` to the end of an original. Undefined if they are not a whole and valid index. */
export function parseIndex(bytes: Buffer, offset: number): Index | "newer version" | undefined {
  const isWholeBlocks = offset % BLOCK === 0 && bytes.length % BLOCK === 0;
  if (!isWholeBlocks || !startsIndex(bytes) || indexOffsetIn(bytes) !== offset) return undefined;
  if (bytes[MAGIC.length] > VERSION) return "newer version";
  if (bytes[MAGIC.length] < VERSION) return undefined;
  try {
    const columns = splitColumns(bytes);
    let membersEnd = 0;
    for (const row of readRows(columns)) membersEnd = endOf(row);
    return { members: () => readMembers(columns), membersEnd };
  } catch (error) {
    if (error instanceof AnsError) return undefined;
    throw error;
  }
}

// Reading a tar's members. The package tar-stream interprets the headers, in all their dialects. It is shown only
// headers, a block at a time, so that we know where each member lies and can handle content without copying it.
import type { Header } from "tar-stream";
import { fromBytes } from "../files/raw-names.js";
import { heedSignalsWhenDue } from "../files/waiting.js";
import { lazy } from "../lazy.js";
import type { ByteStream } from "./byte-stream.js";
import { MAX_MODE, MAX_MTIME } from "./index-format.js";
import { BLOCK, endOf, isLink, type Member, type MemberType, mustBeEmpty, wholeBlocks } from "./member.js";

/** A member with the details that only its header has. */
export interface TarMember extends Member {
  uid: number;
  gid: number;
  /** Of a second, after `mtime`. */
  mtimeFraction: number;
  hasAclOrAttributes: boolean;
}

/** The bytes are not a sound tar. */
export class TarError extends Error {}

const MAX_HEADER_BYTES = 1 << 23;
const TYPE_AT = 156;
const GLOBAL_HEADER = "g".charCodeAt(0);
/** GNU's sparse header, and each block that continues it, has a flag here that says whether another such block follows. */
const SPARSE_CONTINUES_AT = { header: 482, continuation: 504 };
const ZEROS = Buffer.alloc(BLOCK);

type Pax = Partial<Record<string, string>>;

export function isZero(block: Buffer): boolean {
  return block.equals(ZEROS.subarray(0, block.length));
}

function cutShort(stream: ByteStream): TarError {
  return new TarError(`the tar is cut short at byte ${stream.position}`);
}

function badHeader(offset: number): TarError {
  return new TarError(
    offset === 0 ? "is not a tar archive" : `the tar has a damaged header at byte ${offset}`,
  );
}

/** Gives the library one block. It answers with the member's header if that is now whole, or else with nothing. */
function headerParser(): (block: Buffer) => Promise<Header | Error | undefined> {
  // Latin-1 keeps every byte of a name. With no room in its queue, the stream says "drain" after each block.
  const options = { filenameEncoding: "latin1", allowUnknownFormat: true, highWaterMark: 0 };
  const parser = lazy.tarStream().extract(options);
  let answer: (result: Header | Error | undefined) => void;
  parser.on("entry", (header) => answer(header));
  parser.on("error", (error) => answer(error));
  parser.on("drain", () => answer(undefined));
  return (block) =>
    new Promise((resolve) => {
      answer = resolve;
      parser.write(block);
    });
}

function typeOf({ type, name }: Header, code: string, pax: Pax): MemberType {
  if (code === "S" || Object.keys(pax).some((key) => key.startsWith("GNU.sparse."))) return "sparse";
  // GNU's incremental archives store a folder as `D`, and the oldest tars as a file whose name ends in a slash.
  if (code === "D" || (type === "file" && name.endsWith("/"))) return "directory";
  if (type === "contiguous-file") return "file";
  return type === "link" ? "hardlink" : (type ?? "other");
}

/** The library reads pax records as UTF-8, which loses any other bytes. Such a value is looked up in the blocks. */
function paxText(pax: Pax, key: string, blocks: Buffer[]): string | undefined {
  const value = pax[key];
  if (!value?.includes("\ufffd")) return value?.split("\0")[0] || undefined;
  const headers = Buffer.concat(blocks);
  const record = new RegExp(`(?<=[\\n\\0])(\\d{1,9}) ${key}=`).exec(headers.toString("latin1"));
  const bytes =
    record && headers.subarray(record.index + record[0].length, record.index + Number(record[1]) - 1);
  return (bytes?.toString() === value ? fromBytes(bytes) : value).split("\0")[0];
}

/** The header's fields, as the pax records before it override them. */
function describe(header: Header, code: string, blocks: Buffer[]): Omit<TarMember, "offset" | "headerBytes"> {
  const pax = (header.pax ?? {}) as Pax;
  const type = typeOf(header, code, pax);
  const text = (key: string, latin1: string | null): string =>
    paxText(pax, key, blocks) ?? fromBytes(Buffer.from(latin1 ?? "", "latin1"));
  const seconds = pax.mtime ? Number(pax.mtime) : header.mtime.getTime() / 1000;
  const time = Math.abs(seconds) <= MAX_MTIME ? seconds : 0;
  return {
    name: paxText(pax, "GNU.sparse.name", blocks) ?? text("path", header.name),
    linkTarget: isLink(type) ? text("linkpath", header.linkname) : "",
    type,
    mode: header.mode & MAX_MODE,
    mtime: Math.floor(time),
    mtimeFraction: time - Math.floor(time),
    size: code === "5" ? 0 : header.size,
    uid: Number(pax.uid ?? header.uid),
    gid: Number(pax.gid ?? header.gid),
    hasAclOrAttributes: Object.keys(pax).some((key) => /\.(acl|xattr)\./.test(key)),
  };
}

/** The size that a header gives, unless it is damaged. */
function sizeIn(block: Buffer): number | undefined {
  try {
    const { cksumValid, size } = new (lazy.tarHeader().Header)(block);
    return cksumValid ? size : undefined;
  } catch {
    return undefined;
  }
}

/** Throws if a global header has a record by which other tars would find different members. */
function checkGlobalRecords(records: string): void {
  for (let at = 0; at < records.length; ) {
    // A record is "LENGTH KEY=VALUE\n", and its length counts all of that.
    const length = Number.parseInt(records.slice(at, records.indexOf(" ", at)), 10);
    if (!(length > 0)) return;
    const key = /^\s*\d+\s+(path=|linkpath=|size=|GNU\.sparse\.)/.exec(records.slice(at, at + length))?.[1];
    if (key) throw new TarError(`the tar has a global pax record "${key}", which ans does not support`);
    at += length;
  }
}

/**
 * Reads the next header that is not a global pax header, such as `git archive` writes. Those are passed over, because
 * what they say would be unknown to a reader that goes straight to a later member.
 */
async function readPastGlobalHeaders(stream: ByteStream): Promise<Buffer> {
  for (;;) {
    const block = await stream.read(BLOCK);
    if (block.length < BLOCK || block[TYPE_AT] !== GLOBAL_HEADER) return block;
    const size = sizeIn(block);
    if (size === undefined || size > MAX_HEADER_BYTES) throw badHeader(stream.position - BLOCK);
    const records = await stream.read(wholeBlocks(size));
    if (records.length < wholeBlocks(size)) throw cutShort(stream);
    checkGlobalRecords(records.toString("latin1", 0, size));
  }
}

async function readHeaders(stream: ByteStream): Promise<TarMember | undefined> {
  const offset = stream.position;
  const first = await readPastGlobalHeaders(stream);
  // Like tar, accept an archive that stops after a member, without its blocks of zeros.
  if (first.length === 0 ? stream.position > 0 : first.length === BLOCK && isZero(first)) return undefined;
  const blocks: Buffer[] = [];
  const parse = headerParser();
  /** Where the content of the latest long name or pax header ends. */
  let nextHeaderAt = offset;
  const readBlock = (): Promise<Buffer> =>
    stream.position < nextHeaderAt ? stream.read(BLOCK) : readPastGlobalHeaders(stream);
  for (let block = first; ; block = await readBlock()) {
    if (block.length < BLOCK) throw stream.position < BLOCK ? badHeader(0) : cutShort(stream);
    blocks.push(block);
    const header = await parse(block);
    if (header instanceof Error || stream.position - offset > MAX_HEADER_BYTES) throw badHeader(offset);
    if (!header) {
      if (stream.position > nextHeaderAt) nextHeaderAt = stream.position + wholeBlocks(sizeIn(block) ?? 0);
      continue;
    }
    if (!Number.isSafeInteger(header.size)) throw badHeader(offset);
    const code = String.fromCharCode(block[TYPE_AT]);
    let continues = code === "S" && block[SPARSE_CONTINUES_AT.header];
    while (continues) continues = (await stream.read(BLOCK))[SPARSE_CONTINUES_AT.continuation];
    if (stream.position % BLOCK !== 0) throw cutShort(stream);
    const member = describe(header, code, blocks);
    if (mustBeEmpty(member.type) && member.size > 0)
      throw new TarError(`the tar has a ${member.type} whose size is not 0, at byte ${offset}`);
    return Object.assign(member, { offset, headerBytes: stream.position - offset });
  }
}

/** Gives `sink` the stream's bytes up to `position`. */
async function passUpTo(
  stream: ByteStream,
  position: number,
  sink?: (bytes: Uint8Array) => unknown,
): Promise<void> {
  while (stream.position < position) {
    const bytes = await stream.take(position - stream.position);
    if (bytes.length === 0) throw cutShort(stream);
    await sink?.(bytes);
  }
}

/** Takes the content of the member that `readTar` has just given. */
export function readContent(
  stream: ByteStream,
  { offset, headerBytes, size }: Member,
  sink?: (bytes: Uint8Array) => unknown,
): Promise<void> {
  return passUpTo(stream, offset + headerBytes + size, sink);
}

/** Each member in turn, with the stream at the start of its content. Whatever of that is not taken is passed over. */
export async function* readTar(
  stream: ByteStream,
  warn?: (message: string) => void,
): AsyncGenerator<TarMember> {
  let membersEnd = 0;
  for (let member = await readHeaders(stream); member; member = await readHeaders(stream)) {
    yield member;
    membersEnd = endOf(member);
    await passUpTo(stream, membersEnd);
    await heedSignalsWhenDue();
  }
  if (stream.position === membersEnd)
    warn?.("the tar lacks its closing zeros, so it may have been cut short");
}

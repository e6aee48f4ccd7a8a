// Writing a member's headers, with the package tar. Names go in as their own bytes, and long ones in GNU's extra
// members: pax records would have to be UTF-8, and some tars then complain unless their locale is too.
import type { HeaderData } from "tar/header";
import { toBytes } from "../files/raw-names.js";
import { lazy } from "../lazy.js";
import { BLOCK, type Description, wholeBlocks } from "./member.js";

export type NewMember = Description & { type: keyof typeof TYPE_NAMES; uid: number; gid: number };

const TYPE_NAMES = {
  file: "File",
  directory: "Directory",
  hardlink: "Link",
  symlink: "SymbolicLink",
  fifo: "FIFO",
} as const;
/** The bytes that a header has for a name, less the zero that ends it. */
const MAX_SHORT_NAME = 99;

function encode(data: HeaderData): Buffer {
  const block = Buffer.alloc(BLOCK);
  new (lazy.tarHeader().Header)(data).encode(block, 0);
  return block;
}

/** The name to put in the header, and the blocks that must come before it if that is not the whole name. */
function placeName(
  name: string,
  type: "NextFileHasLongPath" | "NextFileHasLongLinkpath",
): [string, Buffer[]] {
  const bytes = toBytes(name);
  if (bytes.length <= MAX_SHORT_NAME && bytes.toString() === name) return [name, []];
  const size = bytes.length + 1;
  const header = encode({
    path: "././@LongLink",
    type,
    size,
    mode: 0o644,
    uid: 0,
    gid: 0,
    mtime: new Date(0),
  });
  const shortened = name.slice(0, MAX_SHORT_NAME).replace(/[^ -~]|\/$/g, "_");
  return [shortened, [header, Buffer.concat([bytes], wholeBlocks(size))]];
}

export function encodeHeaders({ name, linkTarget, type, mode, mtime, size, uid, gid }: NewMember): Buffer {
  const [linkpath, longLink] = placeName(linkTarget, "NextFileHasLongLinkpath");
  const [path, longName] = placeName(name, "NextFileHasLongPath");
  const header = encode({
    path,
    linkpath,
    type: TYPE_NAMES[type],
    mode,
    mtime: new Date(mtime * 1000),
    size,
    uid,
    gid,
  });
  return Buffer.concat([...longLink, ...longName, header]);
}

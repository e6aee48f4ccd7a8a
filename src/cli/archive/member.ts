// A member of an archive: a file, folder or link, and the place in the tar where it lies.

/** A tar consists of blocks of this many bytes. */
export const BLOCK = 512;
/** A tar ends with at least this many zeros. */
export const END_BYTES = 2 * BLOCK;

/** Each type, and its code in the index. The digits and `S` are tar's own codes. */
export const TYPE_CODES = {
  file: "0",
  hardlink: "1",
  symlink: "2",
  "character-device": "3",
  "block-device": "4",
  directory: "5",
  fifo: "6",
  sparse: "S",
  other: "?",
} as const;
export type MemberType = keyof typeof TYPE_CODES;

/** What a tar's header and the index both say of a member. */
export interface Description {
  /** As the tar has it. Bytes that are not UTF-8 are kept: see `raw-names.ts`. */
  name: string;
  type: MemberType;
  mode: number;
  /** Whole seconds since 1970. */
  mtime: number;
  /** The bytes of content in the tar. */
  size: number;
  /** Empty unless it is a link. */
  linkTarget: string;
}

export interface Member extends Description {
  /** Where its first header starts in the tar. */
  offset: number;
  /** The length of all its headers. Its content follows them. */
  headerBytes: number;
}

export function isLink(type: MemberType): boolean {
  return type === "hardlink" || type === "symlink";
}

/** Whether its size must be 0. Tars disagree on where the next member starts if it is not. */
export function mustBeEmpty(type: MemberType): boolean {
  return isLink(type) || type === "character-device" || type === "block-device" || type === "fifo";
}

export function wholeBlocks(bytes: number): number {
  return Math.ceil(bytes / BLOCK) * BLOCK;
}

/** Where the next member starts. */
export function endOf({
  offset,
  headerBytes,
  size,
}: Pick<Member, "offset" | "headerBytes" | "size">): number {
  return offset + headerBytes + wholeBlocks(size);
}

const COMPARED = ["name", "type", "mode", "mtime", "size", "linkTarget", "headerBytes"] as const;

/** Whether they are alike in all but their offsets. */
export function isSameMember(a: Member, b: Member): boolean {
  return COMPARED.every((field) => a[field] === b[field]);
}

/** A name without slashes at its ends, and without empty or `.` parts: `./a//b/` is `a/b`, and `.` is empty. */
export function normalName(name: string): string {
  // Most names are normal but for a first "./" or a last "/", and an index may have millions.
  const inner = name.slice(name.startsWith("./") ? 2 : 0, name.endsWith("/") ? -1 : name.length);
  if (!/^\.?(\/|$)|\/\.?(\/|$)/.test(inner)) return inner;
  return name
    .split("/")
    .filter((part) => part !== "" && part !== ".")
    .join("/");
}

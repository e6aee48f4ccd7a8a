// The other compressed formats that `--convert`, `anscat` and `ansgrep` read.
import { FileError } from "../errors.js";
import { formatWithSignature } from "../files/compressed-formats.js";
import type { Input } from "../files/input.js";

export interface Format {
  /** Also the name of the program that decodes it. */
  name: "gzip" | "zstd" | "xz" | "bzip2";
  magic: readonly number[];
  /** Each suffix of its files, and what takes its place in the name of the content. */
  suffixes: Record<string, string>;
}

/** Enough for the signature of each. */
const SIGNATURE_BYTES = 6;

const FORMATS: readonly Format[] = [
  { name: "gzip", magic: [0x1f, 0x8b, 0x08], suffixes: { ".gz": "", ".tgz": ".tar" } },
  { name: "zstd", magic: [0x28, 0xb5, 0x2f, 0xfd], suffixes: { ".zst": "", ".zstd": "", ".tzst": ".tar" } },
  { name: "xz", magic: [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00], suffixes: { ".xz": "", ".txz": ".tar" } },
  { name: "bzip2", magic: [0x42, 0x5a, 0x68], suffixes: { ".bz2": "", ".tbz": ".tar", ".tbz2": ".tar" } },
];

function suffixOf(path: string): string {
  return /(?<=[^/])\.[^./]+$/.exec(path)?.[0].toLowerCase() ?? "";
}

function formatBySuffix(path: string): Format | undefined {
  return FORMATS.find(({ suffixes }) => Object.hasOwn(suffixes, suffixOf(path)));
}

export function hasFormatSuffix(path: string): boolean {
  return formatBySuffix(path) !== undefined;
}

/** `a.log` for `a.log.gz`, and `a.tar` for `a.tgz`. */
export function contentName(path: string): string {
  const suffix = suffixOf(path);
  const replacement = formatBySuffix(path)?.suffixes[suffix];
  if (replacement === undefined)
    throw new FileError(
      path,
      "the name does not end in .gz, .zst, .xz, .bz2 or the like; choose the output with -o or -c",
    );
  return path.slice(0, -suffix.length) + replacement;
}

/** The name of the format of data that starts with these bytes, if it is ours or one of these. */
export function readableFormatOf(start: Uint8Array): string | undefined {
  const signed = formatWithSignature(start.subarray(0, SIGNATURE_BYTES));
  return signed === "ans" || FORMATS.some(({ name }) => name === signed) ? signed : undefined;
}

/**
 * The format of `input`, by its first bytes. If its name gives a format, a file that is cut short there or has one
 * wrong byte counts too, so that it fails as damaged and does not pass for plain data.
 */
export async function formatOf(input: Input): Promise<Format | undefined> {
  const head = await input.peek(SIGNATURE_BYTES);
  const signed = formatWithSignature(head);
  const named = formatBySuffix(input.name);
  const wrongBytes =
    named?.magic.filter((byte, index) => index < head.length && head[index] !== byte).length ?? Infinity;
  const isDamaged = wrongBytes === 0 || (wrongBytes === 1 && head.length === SIGNATURE_BYTES);
  return FORMATS.find(({ name }) => name === signed) ?? (isDamaged ? named : undefined);
}

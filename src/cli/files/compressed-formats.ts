// `--skip-compressed`: formats that no compressor shrinks by much, known by their first bytes.
import { closeSync, constants, openSync, readSync, statSync } from "node:fs";
import { rawName } from "./raw-names.js";

const HEAD_BYTES = 16;

/** Patterns over the head of a file in hexadecimal. */
const SIGNATURES = {
  ans: "89414e53",
  gzip: "1f8b08",
  compress: "1f9d",
  zstd: "28b52ffd|5.2a4d18",
  xz: "fd377a585a00",
  lzma: "5d0000..0.(ffffffff|......00)",
  lzip: "4c5a495001",
  bzip2: "425a683[1-9](3141|1772)",
  bzip3: "425a337631",
  lz4: "04224d18|02214c18",
  lzop: "894c5a4f00",
  zip: "504b0304",
  "7z": "377abcaf271c",
  rar: "526172211a07",
  cab: "4d53434600000000",
  deb: "213c617263683e0a64656269616e2d62",
  rpm: "edabeedb",
  JPEG: "ffd8ff",
  "JPEG 2000 or XL": "0000000c(6a502020|4a584c20)0d0a870a",
  PNG: "89504e470d0a1a0a",
  GIF: "474946383[79]61",
  WebP: "52494646.{8}57454250",
  "MP4, HEIF or AVIF": "0000.{4}66747970",
  "Matroska or WebM": "1a45dfa3",
  Ogg: "4f67675300",
  FLAC: "664c6143[08]0",
  MP3: "4944330[2-4]00",
  WOFF: "774f46(46|32)(0001|4f54)",
};

/** Those with no signature, or one so short that raw numbers would often match it. */
const SUFFIXES = /\.(br|mp3|aac)$/i;

/** The format of data that begins with `head`, if it is one of these. */
export function formatWithSignature(head: Uint8Array): string | undefined {
  const digits = Buffer.from(head).toString("hex");
  return Object.entries(SIGNATURES).find(([, pattern]) => new RegExp(`^(${pattern})`).test(digits))?.[0];
}

function headOf(path: string | Buffer): Buffer {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/** The compressed format of a regular file, if it has one. A failure is left to be met when the file is read. */
export function compressedFormat(path: string): string | undefined {
  try {
    if (!statSync(rawName(path)).isFile()) return undefined;
    return formatWithSignature(headOf(rawName(path))) ?? SUFFIXES.exec(path)?.[1];
  } catch {
    return undefined;
  }
}

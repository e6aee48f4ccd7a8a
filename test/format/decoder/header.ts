// docs/format.md, "Frames": the version, the flags and their fields.

import { checksum, xxh64 } from "./checksum.js";
import { NO_DICTIONARY, readDictionary } from "./history/dictionary.js";
import type { Reader } from "./reader.js";
import { check } from "./rules.js";

export const MAGIC = [0x89, 0x41, 0x4e, 0x53];
const FLAGS = ["checksums", "window", "base", "dictionary", "linked", "single"] as const;

/** What a decoder is given besides the file, under the library's names. */
export interface Given {
  patchFrom?: Uint8Array;
  dictionary?: Uint8Array;
}

/** Of a window. It is the library's default. */
const LIMIT = 2 ** 31;

/** Checks the dictionary, whether or not a frame will name it. */
export function prepare({ patchFrom, dictionary }: Given, met: Set<string>) {
  return {
    patchFrom,
    dictionary: dictionary && { ...readDictionary(dictionary, met), id: checksum(dictionary) },
  };
}

export type Prepared = ReturnType<typeof prepare>;
export type Header = ReturnType<typeof readHeader>;

export function uncut(byte: number) {
  check(byte !== MAGIC[0], "cut-frame");
  return byte;
}

export function readHeader(input: Reader, { patchFrom, dictionary }: Prepared, met: Set<string>) {
  check(uncut(input.byte()) === 1, "version");
  const flags = uncut(input.byte());
  check(flags < 2 ** FLAGS.length, "flags");
  const has = new Set(FLAGS.filter((_, bit) => (flags >> bit) & 1));
  for (const flag of has) met.add(flag);
  if (!has.has("checksums")) met.add("no checksums");

  const window = has.has("window") ? input.varint() : 0;
  check(window >= 1 || !has.has("window"), "window-zero");
  const base = has.has("base") && {
    length: input.varint(),
    hash: Buffer.from(input.bytes(8)).readBigUInt64LE(),
  };
  const id = has.has("dictionary") ? input.bits(32) : undefined;

  check(window <= LIMIT, "window-limit");
  if (base) check(patchFrom?.length === base.length && xxh64(patchFrom) === base.hash, "wrong-base");
  if (id !== undefined) check(dictionary?.id === id, "wrong-dictionary");
  return {
    checked: has.has("checksums"),
    linked: has.has("linked"),
    single: has.has("single"),
    window,
    base: base ? patchFrom : new Uint8Array(0),
    dictionary: id === undefined ? NO_DICTIONARY : dictionary,
  };
}

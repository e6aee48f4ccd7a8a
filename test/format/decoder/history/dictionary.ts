// docs/format/history.md, "Dictionaries".

import { checksum } from "../checksum.js";
import { div, Reader } from "../reader.js";
import { check } from "../rules.js";
import { CONTEXTS, FAMILIES, symbolsOf, Tables } from "./tables.js";

export const DICTIONARY_MAGIC = [0x89, 0x41, 0x4e, 0x44];
export const MOST_CONTENT = 2 ** 22;

export interface Dictionary {
  content: Uint8Array;
  tables: Tables;
}

export const NO_DICTIONARY: Dictionary = { content: new Uint8Array(0), tables: new Tables() };

export function readDictionary(file: Uint8Array, met: Set<string>): Dictionary {
  const tables = new Tables();
  if (DICTIONARY_MAGIC.some((byte, i) => file[i] !== byte)) {
    met.add("dictionary plain");
    return { content: file.subarray(-MOST_CONTENT), tables };
  }
  met.add("dictionary trained");
  const input = new Reader(file, "dictionary-ends");
  const [, version, expected] = [32, 8, 32].map((width) => input.bits(width));
  check(version === 1, "dictionary-version");
  check(checksum(file.subarray(9)) === expected, "dictionary-checksum");

  for (let index = -1, gap = input.varint(); gap !== 0; gap = input.varint()) {
    index += gap;
    check(index < FAMILIES * CONTEXTS, "dictionary-table");
    const count = new Array(symbolsOf(index)).fill(0);
    for (let symbol = -1, left = input.varint(); left > 0; left--) {
      const entry = input.varint();
      symbol += 1 + div(entry, 16);
      check(symbol < count.length, "dictionary-symbol");
      const level = entry % 16;
      count[symbol] = (4 + 2 * (level % 2)) * 2 ** div(level, 2);
    }
    tables.build(index, count);
  }
  const content = input.bytes(input.bitsLeft / 8);
  check(content.length <= MOST_CONTENT, "dictionary-content");
  return { content, tables };
}

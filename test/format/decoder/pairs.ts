// docs/format.md, "Pairs".

import { type Codec, readPayload } from "./payloads.js";
import { div, Reader } from "./reader.js";
import { check } from "./rules.js";

export const PAIRS_TABLE_LOG = 12;
export const PAIRS_LANES = 32;
export const ESCAPE = 0;

export function readPairs(content: Reader, codec: Codec, length: number, met: Set<string>) {
  const { pairs, table } = readPairTable(content);
  check(content.bits(content.bitsLeft % 8) === 0, "table-padding");
  const escaped = new Reader(content.bytes(2 * content.varint()), "escape-count");
  const odd = content.bytes(length % 2);
  if (escaped.bitsLeft > 0) met.add("pairs escaped");
  if (odd.length > 0) met.add("pairs and a byte");

  const model = { r: PAIRS_TABLE_LOG, tableFor: () => table };
  const bytes = Buffer.alloc(length);
  for (const [i, symbol] of readPayload(content, codec, model, PAIRS_LANES, div(length, 2)).entries()) {
    bytes.writeUInt16LE(symbol === ESCAPE ? escaped.bits(16) : pairs[symbol], 2 * i);
  }
  check(escaped.bitsLeft === 0, "escape-count");
  bytes.set(odd, length - odd.length);
  return bytes;
}

/** For each symbol, its pair and its frequency. */
function readPairTable(content: Reader) {
  const size = content.gamma();
  const pairs = [-1];
  const table = [2 ** PAIRS_TABLE_LOG];
  for (let symbol = 1; symbol < size; symbol++) {
    pairs[symbol] = pairs[symbol - 1] + content.gamma();
    check(pairs[symbol] <= 65_535, "pair-range");
    table[symbol] = content.gamma();
    table[ESCAPE] -= table[symbol];
    check(table[ESCAPE] >= 1, "pair-slots");
  }
  return { pairs, table };
}

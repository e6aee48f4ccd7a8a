// Runs the kernels on tables of the test's choosing.

import { bytesOf, copyIn, heap, heap16, withMemory } from "../../../src/base/memory.js";
import { decodeStatic } from "../../../src/entropy/codecs/decoder.js";
import { encodeStatic } from "../../../src/entropy/codecs/encoder.js";
import { type Codec, type Coding, NO_CONTEXTS } from "../../../src/entropy/codecs/index.js";
import { FREQUENCIES, MAP, SOURCE } from "../../memory.js";

export function codingOf(codec: Codec, tableLog: number, lanes: number, count: number): Coding {
  const tables = { tableLog, count: 1, frequencies: FREQUENCIES, map: MAP };
  return { codec, tables, lanes, symbols: SOURCE, contexts: NO_CONTEXTS, count };
}

/** With several tables, a symbol uses the one numbered by the symbol a round earlier, modulo their number. */
export function load(codec: Codec, tables: number[][], lanes: number, count: number): Coding {
  tables.forEach((table, i) => {
    const first = FREQUENCIES / 2 + 256 * i;
    heap16.fill(0, first, first + 256).set(table, first);
  });
  for (let context = 0; context < 256; context++) heap[MAP + context] = context % tables.length;
  const coding = codingOf(
    codec,
    Math.log2(tables[0].reduce((sum, frequency) => sum + frequency)),
    lanes,
    count,
  );
  coding.tables.count = tables.length;
  return { ...coding, contexts: tables.length > 1 ? SOURCE - lanes : NO_CONTEXTS };
}

export function withSymbols(symbols: ArrayLike<number>, encode: () => Uint8Array): Uint8Array {
  heap.set(symbols, SOURCE);
  return withMemory(symbols.length, () => encode().slice());
}

export function withPayload(
  bytes: Uint8Array,
  count: number,
  decode: (payload: Uint8Array) => void,
): number[] {
  heap.fill(0xee, SOURCE, SOURCE + count);
  withMemory(count, () => decode(bytesOf(copyIn(bytes))));
  return Array.from(heap.subarray(SOURCE, SOURCE + count));
}

export function kernelEncode(codec: Codec, tables: number[][], lanes: number, symbols: number[]): Uint8Array {
  return withSymbols(symbols, () => encodeStatic(load(codec, tables, lanes, symbols.length)));
}

export function kernelDecode(
  codec: Codec,
  tables: number[][],
  lanes: number,
  bytes: Uint8Array,
  count: number,
) {
  return withPayload(bytes, count, (payload) => decodeStatic(load(codec, tables, lanes, count), payload));
}

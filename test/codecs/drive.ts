// Runs the kernels on tables of the test's choosing.
import type { Codec } from "../../src/codecs/index.js";
import { decodeStatic, encodeStatic, type Stream } from "../../src/codecs/stream.js";
import { heap, heap16, NO_CONTEXTS } from "../../src/kernels/index.js";
import { BODY, CONTEXT_MAP, FREQUENCIES, LANES } from "../../src/kernels/layout.js";

export function streamOf(codec: Codec, tableLog: number, lanes: number, count: number): Stream {
  return { codec, tableLog, lanes, symbols: LANES, contexts: NO_CONTEXTS, count };
}

/** With several tables, a symbol uses the one numbered by the symbol a round earlier, modulo their number. */
function load(codec: Codec, tables: number[][], lanes: number, count: number): Stream {
  tables.forEach((table, i) => {
    const first = FREQUENCIES / 2 + 256 * i;
    heap16.fill(0, first, first + 256).set(table, first);
  });
  for (let context = 0; context < 256; context++) heap[CONTEXT_MAP + context] = context % tables.length;
  const tableLog = Math.log2(tables[0].reduce((sum, frequency) => sum + frequency));
  const contexts = tables.length > 1 ? LANES - lanes : NO_CONTEXTS;
  return { ...streamOf(codec, tableLog, lanes, count), contexts };
}

export function withSymbols(symbols: ArrayLike<number>, encode: () => Uint8Array): Uint8Array {
  heap.set(symbols, LANES);
  return encode().slice();
}

export function withPayload(
  bytes: Uint8Array,
  count: number,
  decode: (payload: Uint8Array) => void,
): number[] {
  heap.fill(0xee, LANES, LANES + count).set(bytes, BODY);
  decode(heap.subarray(BODY, BODY + bytes.length));
  return Array.from(heap.subarray(LANES, LANES + count));
}

export function kernelEncode(codec: Codec, tables: number[][], lanes: number, symbols: number[]): Uint8Array {
  return withSymbols(symbols, () => encodeStatic(load(codec, tables, lanes, symbols.length), tables.length));
}

export function kernelDecode(
  codec: Codec,
  tables: number[][],
  lanes: number,
  bytes: Uint8Array,
  count: number,
) {
  return withPayload(bytes, count, (payload) =>
    decodeStatic(load(codec, tables, lanes, count), tables.length, payload),
  );
}

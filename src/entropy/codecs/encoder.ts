import { type Address, allocate, heap } from "../../base/memory.js";
import { FREQUENCIES_BYTES, MAX_LANES, SHUFFLE } from "./addresses.js";
import { kernels } from "./generated/encoder.js";
import { type Codec, type Coding, ransStandard, type Tables } from "./index.js";

/** Writes the same bytes by explicit division. It is there to be measured against, as in the paper's Table 1. */
export const ransStandardDividing: Codec = /* @__PURE__ */ Object.assign({}, ransStandard, {
  label: "rans-standard, dividing",
});

/** Fills SHUFFLE. A predefined table is shuffled only once, since that would be a tenth of the work for a short input. */
function shuffle(tag: number, frequencies: Address, tables?: Tables): void {
  const known = tables?.shuffles?.get(tag);
  if (known) {
    heap.set(known, SHUFFLE);
    return;
  }
  kernels.shuffle(tag, frequencies);
  tables?.shuffles?.set(tag, heap.slice(SHUFFLE, SHUFFLE + (2 << tables.tableLog)));
}

/** Makes the frequencies table number `table` of the payload being written. Tables go in ascending order. */
export function buildEncoder(codec: Codec, table: number, frequencies: Address, tables?: Tables): void {
  const { coder, tag } = codec;
  if (coder.codec === "tans") {
    shuffle(tag, frequencies, tables);
    kernels.tansBuildEncoder(table, frequencies);
  } else if (coder.codec === "rans") kernels.ransBuildEncoder(table, frequencies, coder.accuracy);
  else kernels.standardBuildEncoder(table, frequencies, codec !== ransStandardDividing);
}

/** Pushes `count` symbols, the last first. */
export function pushSymbols(codec: Codec, symbols: Address, contexts: Address, count: number): void {
  const { coder } = codec;
  if (coder.codec === "tans") kernels.tansEncode(symbols, contexts, count);
  else if (coder.codec === "rans") kernels.ransEncode(symbols, contexts, count, coder.accuracy);
  else if (codec === ransStandardDividing) kernels.standardEncodeDividing(symbols, contexts, count);
  else kernels.standardEncode(symbols, contexts, count);
}

/** Starts a payload, lets `push` fill it, and returns its bytes, which last as long as the scope. */
export function writePayload(coding: Coding, push: () => void): Uint8Array {
  const { codec, tables, lanes, symbols, contexts, count } = coding;
  const { initial, bits, padded } = codec.states(tables.tableLog);
  // A symbol takes at most two bytes, and a state four.
  const room = 2 * count + 4 * MAX_LANES + 1;
  const end = allocate(room) + room;
  kernels.configure(tables.tableLog, lanes, symbols, contexts, tables.map);
  if (tables.pairs) kernels.usePairs(tables.pairs.values, tables.pairs.size);
  kernels.beginWriting(end, initial);
  push();
  return heap.subarray(kernels.finishWriting(bits, padded), end);
}

/** The tables are always built afresh, to suit the number of lanes. */
export function encodeStatic(coding: Coding): Uint8Array {
  const { codec, tables } = coding;
  return writePayload(coding, () => {
    for (let table = 0; table < tables.count; table++)
      buildEncoder(codec, table, tables.frequencies + table * FREQUENCIES_BYTES, tables);
    pushSymbols(codec, coding.symbols, coding.contexts, coding.count);
  });
}

/** Encodes `count` pairs. Returns those that were escaped, too. */
export function encodePairs(coding: Coding): { escapes: Uint8Array; payload: Uint8Array } {
  const end = allocate(2 * coding.count) + 2 * coding.count;
  kernels.escapesFrom(end);
  const payload = encodeStatic(coding);
  return { escapes: heap.subarray(kernels.escapesStart(), end), payload };
}

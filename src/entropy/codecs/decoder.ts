import { corrupt } from "../../base/errors.js";
import type { Address } from "../../base/memory.js";
import { FREQUENCIES_BYTES } from "./addresses.js";
import { kernels } from "./generated/decoder.js";
import type { Codec, Coding } from "./index.js";

/** Makes the frequencies table number `table` of the payload being read. Tables go in ascending order. */
export function buildDecoder({ coder, tag }: Codec, table: number, frequencies: Address): void {
  if (coder.codec === "tans") {
    kernels.shuffle(tag, frequencies);
    kernels.tansBuildDecoder(table, frequencies);
  } else if (coder.codec === "rans") kernels.ransBuildDecoder(table, frequencies, coder.accuracy);
  else kernels.standardBuildDecoder(table, frequencies);
}

/** A decoder's tables suit any number of lanes, and serve until others are built. */
export function buildDecoders({ codec, tables }: Coding): void {
  for (let table = 0; table < tables.count; table++)
    buildDecoder(codec, table, tables.frequencies + table * FREQUENCIES_BYTES);
}

/** Pops the next `count` symbols. */
export function popSymbols({ coder }: Codec, symbols: Address, contexts: Address, count: number): void {
  if (coder.codec === "tans") kernels.tansDecode(symbols, contexts, count);
  else if (coder.codec === "rans") kernels.ransDecode(symbols, contexts, count, coder.accuracy);
  else kernels.standardDecode(symbols, contexts, count);
}

/** Opens `payload`, a view of kernel memory, lets `pop` empty it, and checks that it did. */
export function readPayload(coding: Coding, payload: Uint8Array, pop: () => void): void {
  const { codec, tables, lanes, symbols, contexts } = coding;
  const { initial, bits, padded } = codec.states(tables.tableLog);
  kernels.configure(tables.tableLog, lanes, symbols, contexts, tables.map);
  if (tables.pairs) kernels.usePairs(tables.pairs.values, tables.pairs.size);
  if (kernels.beginReading(payload.byteOffset, initial, bits, padded)) {
    pop();
    if (kernels.finishReading(payload.byteOffset + payload.length, initial)) return;
  }
  throw corrupt("a block's payload does not match its length and tables");
}

export function decodeStatic(coding: Coding, payload: Uint8Array, build = true): void {
  readPayload(coding, payload, () => {
    if (build) buildDecoders(coding);
    popSymbols(coding.codec, coding.symbols, coding.contexts, coding.count);
  });
}

import { corrupt } from "../errors.js";
import { type Address, heap, kernels } from "../kernels/index.js";
import { STREAM_END } from "../kernels/layout.js";
import type { Codec } from "./codec.js";

/** Symbols in kernel memory, and how they are coded. */
export interface Stream {
  codec: Codec;
  tableLog: number;
  lanes: number;
  symbols: Address;
  /** The contexts select tables through CONTEXT_MAP. */
  contexts: Address;
  count: number;
}

/** Starts a stream, lets `push` fill it, and returns its bytes: a view that the next stream overwrites. */
export function writeStream(
  { codec, tableLog, lanes, symbols, contexts }: Stream,
  push: () => void,
): Uint8Array {
  const { initial, bits, padded } = codec.states(tableLog);
  kernels.configure(tableLog, lanes, symbols, contexts);
  kernels.beginWriting(initial);
  push();
  return heap.subarray(kernels.finishWriting(bits, padded), STREAM_END);
}

/** Opens `payload`, a view of kernel memory, lets `pop` empty it, and checks that it did. */
export function readStream(
  { codec, tableLog, lanes, symbols, contexts }: Stream,
  payload: Uint8Array,
  pop: () => void,
): void {
  const { initial, bits, padded } = codec.states(tableLog);
  kernels.configure(tableLog, lanes, symbols, contexts);
  if (kernels.beginReading(payload.byteOffset, initial, bits, padded)) {
    pop();
    if (kernels.finishReading(payload.byteOffset + payload.length, initial)) return;
  }
  throw corrupt("a block's payload does not match its length and tables");
}

/** Encodes under the first `tables` tables of FREQUENCIES. They are always built afresh, to suit the stream's lanes. */
export function encodeStatic(stream: Stream, tables: number): Uint8Array {
  return writeStream(stream, () => {
    for (let table = 0; table < tables; table++) stream.codec.buildEncoder(table);
    stream.codec.encode(stream.symbols, stream.contexts, stream.count);
  });
}

/** With no new tables, decodes under the one last built: a decoder's tables suit any number of lanes. */
export function decodeStatic(stream: Stream, newTables: number, payload: Uint8Array): void {
  readStream(stream, payload, () => {
    for (let table = 0; table < newTables; table++) stream.codec.buildDecoder(table);
    stream.codec.decode(stream.symbols, stream.contexts, stream.count);
  });
}

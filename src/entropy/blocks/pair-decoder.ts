// Blocks whose symbols are pairs of bytes, so that each table step yields two; see "Pairs" in docs/format.md.

import { ByteReader } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { heap, heap16 } from "../../base/memory.js";
import { buildDecoders, popSymbols, readPayload } from "../codecs/decoder.js";
import { type Coding, NO_CONTEXTS, type Pairs } from "../codecs/index.js";
import { kernels } from "./generated/decoder.js";

/** Escapes are put in place after this many bytes, while those are still in the cache. */
const SPAN = 1 << 14;

/** `coding.count` is in bytes, and `rest` is the block's content after its table. */
export function decodePairs(coding: Coding, { values }: Pairs, rest: Uint8Array): void {
  const { codec, symbols, count } = coding;
  const reader = new ByteReader(rest);
  const escapes = reader.span(2 * reader.varint());
  const end = symbols + (count & ~1);
  heap.set(reader.take(count & 1), end);
  let next = escapes.address;
  readPayload(coding, reader.take(reader.remaining), () => {
    buildDecoders(coding);
    for (let at = symbols; at < end; at += SPAN) {
      const stop = Math.min(at + SPAN, end);
      popSymbols(codec, at, NO_CONTEXTS, (stop - at) / 2);
      next = kernels.patchEscapes(at, stop, heap16[values >> 1], next);
    }
  });
  if (next !== escapes.address + escapes.length)
    throw corrupt("a block does not use its escaped pairs exactly");
}

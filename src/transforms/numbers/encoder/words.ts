// Reading a field of records into a column of words: see assembly/words.ts.
import { type Address, allocate, heap } from "../../../base/memory.js";
import { kernels } from "../generated/encoder.js";
import { type Field, isFloat, WIDE } from "../shape.js";
import type { Records } from "./sample.js";

/** The 32 bits of a field that say most about its order. */
export function topOf(field: Field): Field {
  if (field.width < WIDE) return field;
  const high = field.bigEndian ? 0 : 4;
  return { ...field, width: 4, offset: field.offset + (field.kind === "float" ? high : 4 - high) };
}

/** Words of 32 bits, from a field of up to four bytes. */
export function readWords(
  { address, stride, count }: Records,
  field: Field,
  words = allocate(4 * count),
): Address {
  const { offset, width, bigEndian, kind } = field;
  kernels.readWords(
    address + offset,
    stride,
    width,
    bigEndian,
    kind !== "unsigned",
    isFloat(field),
    words,
    count,
  );
  return words;
}

/** Words of 64 bits, from any field. */
export function readWideWords(records: Records, field: Field, words = allocate(8 * records.count)): Address {
  const { address, stride, count } = records;
  if (field.width === WIDE) {
    kernels.readWideWords(address + field.offset, stride, field.bigEndian, isFloat(field), words, count);
  } else {
    // The narrow words go in the upper half, where each is read before it is overwritten.
    kernels.widen(readWords(records, field, words + 4 * count + 16), words, count);
  }
  return words;
}

export function wideWordsAt(words: Address, count: number): BigInt64Array {
  return new BigInt64Array(heap.buffer, words, count);
}

export function sliceRecords({ address, stride, count }: Records, start: number, length: number): Records {
  return { address: address + start * stride, stride, count: Math.min(length, count - start) };
}

import { type Address, allocate, heap } from "../../base/memory.js";

/** For each of a source's `length` bytes, the number of its tape. */
export function tapeContexts(tapeLengths: number[], length: number): Address {
  const contexts = allocate(length);
  let at = contexts;
  [...tapeLengths, length].forEach((bytes, tape) => {
    heap.fill(tape, at, Math.min(at + bytes, contexts + length));
    at += bytes;
  });
  return contexts;
}

// Turning a delta into the bytes of its chunk.
import { ByteReader } from "../base/bytes.js";
import { corrupt } from "../base/errors.js";
import type { Sources } from "./sources.js";

/** The differences are the digits of one number, each from -128 to 127, so a shifted address always has the same ones. */
function addDifferences(bytes: Uint8Array, at: number, differences: Uint8Array): void {
  for (let index = 0, carry = 0; index < differences.length; index++) {
    const total = bytes[at + index] + ((differences[index] << 24) >> 24) + carry;
    bytes[at + index] = total;
    carry = total >> 8;
  }
}

/** Told of each copy: where it goes in the chunk, the position of its source, and how many bytes have differences. */
export type OnCopy = (at: number, length: number, source: number, corrected: number) => void;

/** Fills `output`, which is to follow `sources`. */
export function applyDelta(parts: Uint8Array[], sources: Sources, output: Uint8Array, onCopy?: OnCopy): void {
  const readers = parts.map((part) => new ByteReader(part));
  const [gaps, shifts, corrections, copies, differences, literals] = readers;
  const { baseLength, end, window } = sources;
  let at = 0;
  for (let distance = baseLength; gaps.remaining > 0; ) {
    const gap = literals.take(gaps.varint());
    distance += shifts.signed();
    const corrected = differences.take(corrections.varint());
    const length = corrected.length + copies.varint();
    if (at + gap.length + length > output.length) throw corrupt("a copy runs past its chunk");
    output.set(gap, at);
    at += gap.length;
    const source = end + at - distance;
    const isInReach = source < baseLength ? source + length <= baseLength : distance <= window;
    if (length < 1 || length > distance || source < 0 || !isInReach)
      throw corrupt("a copy's source is out of reach");
    const earlier = Math.max(0, Math.min(length, end - source));
    sources.read(source, output.subarray(at, at + earlier));
    if (earlier < length) output.copyWithin(at + earlier, source + earlier - end, source + length - end);
    addDifferences(output, at, corrected);
    onCopy?.(at, length, source, corrected.length);
    at += length;
  }
  if (at + literals.remaining !== output.length) throw corrupt("a delta does not fill its chunk");
  output.set(literals.take(literals.remaining), at);
  if (readers.some(({ remaining }) => remaining > 0)) throw corrupt("a delta has bytes left over");
}

// A second decoder, written from docs/format.md and docs/format/ alone. It shares no code with src/, and is
// slow so that it can be plain. This file is the sections "Frames" and "Chunks".

import xxhash from "xxhash-wasm";
import { CHUNK_KINDS, readBody } from "./methods.js";
import { Reader } from "./reader.js";
import { check } from "./rules.js";

const { h64Raw } = await xxhash();

export const MAGIC = [0x89, 0x41, 0x4e, 0x53];

export const checksum = (original: Uint8Array, before: number) =>
  Number(h64Raw(original, BigInt(before)) % 2n ** 32n);

/** Returns the original bytes or throws a `Fault`. Adds to `met` a name for each feature that it meets. */
export function decode(file: Uint8Array, met = new Set<string>()): Buffer {
  const input = new Reader(file, "input-ends");
  for (const byte of MAGIC) check(input.byte() === byte, "no-magic");
  const frames = [readFrame(input, met)];
  while (input.bitsLeft > 0) {
    const first = input.byte();
    if (first === 0) {
      met.add("zero padding");
      continue;
    }
    check(first === MAGIC[0], "after-frame");
    for (const byte of MAGIC.slice(1)) check(input.byte() === byte, "after-frame");
    met.add("concatenation");
    frames.push(readFrame(input, met));
  }
  return Buffer.concat(frames);
}

function uncut(byte: number) {
  check(byte !== MAGIC[0], "cut-frame");
  return byte;
}

function readFrame(input: Reader, met: Set<string>) {
  check(uncut(input.byte()) === 1, "version");
  const flags = uncut(input.byte());
  check(flags <= 1, "flags");
  met.add(flags === 1 ? "checksums" : "no checksums");

  const chunks = [];
  let total = 0;
  for (let first = input.byte(); first !== 0; first = input.byte()) {
    const chunk = readChunk(input, uncut(first), flags === 1, total, met);
    chunks.push(chunk);
    total += chunk.length;
  }
  check(input.varint() === total, "frame-total");
  if (total === 0) met.add("empty frame");
  return Buffer.concat(chunks);
}

function readChunk(input: Reader, first: number, checked: boolean, before: number, met: Set<string>) {
  const kind = first % 128;
  const name = CHUNK_KINDS[kind];
  check(name !== undefined, "chunk-kind");
  check(kind !== 0 && first >= 128 === checked, "checksum-bit");
  met.add(`chunk ${name}`);
  const size = input.varint();
  check(size >= 1 && size <= 2 ** 22, "chunk-size");
  const length = name === "stored" ? size : input.varint();
  check(length >= 1 && length <= size, "body-length");
  const body = input.bytes(length);
  const expected = checked ? input.bits(32) : undefined;

  const original = readBody(body, name, size, met);
  if (checked) check(checksum(original, before) === expected, "checksum");
  return original;
}

// docs/format.md, "Methods", and the body of a coded chunk.

import { type Chunk, streamsOf } from "./blocks.js";
import { readColumns } from "./columns/sources.js";
import { readDelta } from "./copies.js";
import { readMatches } from "./matches.js";
import { readMixing } from "./mixing/models.js";
import { type ReadParts, readMask, readRegions } from "./nesting.js";
import { readNumbers } from "./numbers/series.js";
import { codecOf } from "./payloads.js";
import { div, Reader } from "./reader.js";
import { check } from "./rules.js";

const METHODS: Record<string, (chunk: Chunk, size: number, parts: ReadParts) => Uint8Array> = {
  plain: (chunk, size) => streamsOf(chunk, [size])(),
  transpose: readTranspose,
  packed: readPacked,
  matches: readMatches,
  numbers: readNumbers,
  mixing: (chunk, size) => readMixing(chunk, size),
  regions: readRegions,
  mask: readMask,
  columns: readColumns,
  copies: readDelta,
};

/** By their numbers. The methods are in order above, but none has the kind 9. */
export const CHUNK_KINDS = [
  "end",
  "stored",
  ...Object.keys(METHODS),
  "first message",
  "next message",
].toSpliced(9, 0, undefined);

export const MOST_DEPTH = 3;
export const MOST_TIMES_SIZE = 8;

/** Of copies, this gives the delta. A chunk has the depth 0. All its parts share one `allowance`, of bytes that they may yet have. */
export function readBody(
  bytes: Uint8Array,
  method: string,
  size: number,
  met: Set<string>,
  depth = 0,
  allowance = { left: MOST_TIMES_SIZE * size },
): Uint8Array {
  if (method === "stored") return bytes;
  const body = new Reader(bytes, "body-ends");

  function findPart(partSize: number) {
    check(depth < MOST_DEPTH, "part-depth");
    check(partSize <= size, "part-size");
    allowance.left -= partSize;
    check(allowance.left >= 0, "parts-total");
    met.add(`part at depth ${depth + 1}`);
    if (partSize === size) met.add("part as large as its holder");
    if (allowance.left === 0) met.add("parts of the largest total");
    if (partSize === 0) {
      met.add("part empty");
      return () => new Uint8Array(0);
    }
    const name = CHUNK_KINDS[body.byte()];
    check(name === "stored" || (name in METHODS && name !== "copies"), "part-kind");
    met.add(`part ${name}`);
    const length = name === "stored" ? partSize : body.varint();
    check(length <= partSize, "part-length");
    const partBody = body.bytes(length);
    return () => readBody(partBody, name, partSize, met, depth + 1, allowance);
  }

  function readParts(sizes: number[], hasBlocks = false) {
    const found = sizes.map(findPart);
    check(hasBlocks || body.bitsLeft === 0, "after-streams");
    return found.map((open) => open());
  }

  return METHODS[method]({ body, codec: codecOf(body.byte()), met }, size, readParts);
}

function readTranspose(chunk: Chunk, size: number) {
  const { body, met } = chunk;
  const stride = body.bits(4) + 1;
  const offset = body.bits(4);
  const word = body.byte();
  check(word <= 8, "word-size");
  check(size >= offset + stride, "no-record");
  check(offset < stride, "record-offset");
  check(word === 0 || stride % word === 0, "word-stride");
  met.add(`word ${word}`);
  if (offset > 0) met.add("record offset");

  const head = body.bytes(offset);
  const tail = body.bytes((size - offset) % stride);
  const count = div(size - offset, stride);
  const next = streamsOf(chunk, new Array(stride).fill(count));
  const records = new Uint8Array(count * stride);
  for (let p = stride - 1; p >= 0; p--) {
    const plane = next(p === stride - 1 ? {} : { contextOf: (i) => records[i * stride + p + 1] });
    for (let i = 0; i < count; i++) records[i * stride + p] = plane[i];
  }
  if (word > 0) addDifferences(records, stride, word);
  return Buffer.concat([head, records, tail]);
}

export const wordAt = (bytes: Uint8Array, at: number, word: number) =>
  bytes.subarray(at, at + word).reduceRight((value, byte) => 256n * value + BigInt(byte), 0n);

/** Stores `value` modulo 2^(8 × `word`). */
export function setWord(bytes: Uint8Array, at: number, word: number, value: bigint) {
  for (let i = 0; i < word; i++) bytes[at + i] = Number((value >> BigInt(8 * i)) & 255n);
}

function addDifferences(records: Uint8Array, stride: number, word: number) {
  for (let at = stride; at < records.length; at += word) {
    const z = wordAt(records, at, word);
    const difference = z % 2n === 0n ? z / 2n : -(z + 1n) / 2n;
    setWord(records, at, word, wordAt(records, at - stride, word) + difference);
  }
}

export const indexWidth = (entries: number) => (entries <= 2 ? 1 : entries <= 4 ? 2 : 4);

function readPacked(chunk: Chunk, size: number) {
  const entries = chunk.body.byte();
  check(entries >= 2 && entries <= 16, "alphabet-size");
  const alphabet = chunk.body.bytes(entries);
  const w = indexWidth(entries);
  chunk.met.add(`index width ${w}`);
  const indices = new Reader(streamsOf(chunk, [div(size * w + 7, 8)])(), "body-ends");
  return new Uint8Array(size).map(() => alphabet[indices.bits(w)] ?? 0);
}
